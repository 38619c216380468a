"""What a table's headings say about its columns."""

import re
from collections.abc import Collection, Sequence
from typing import Any

END_HEADINGS = [
    ("from", "to"),
    ("source", "target"),
    ("sender", "receiver"),
    ("tail", "head"),
    ("ego", "alter"),
    ("src", "dst"),
    ("fromnode", "tonode"),
    ("fromnodeid", "tonodeid"),
    ("fromid", "toid"),
    ("sourceid", "targetid"),
    *((f"{stem}1", f"{stem}2") for stem in ("node", "actor", "vertex", "name", "id")),
]
# In a frame these are headings, but on a file's first line they are as likely to be actors.
SHORT_END_HEADINGS = [("i", "j"), ("u", "v"), ("v1", "v2")]
ALL_END_HEADINGS = END_HEADINGS + SHORT_END_HEADINGS


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


SENDERS = _set(
    "from source src sender send ego respondent nominator chooser origin caller citing follower "
    "exporter giver donor lender seller parent start who von quelle absender de desde origen van"
)
RECEIVERS = _set(
    "to target dst dest destination receiver receive recipient alter nominee chosen named callee "
    "cited followee followed following importer borrower buyer child end whom nach an ziel "
    "empfänger vers cible destinataire hacia destino para naar"
)
NOMINATIONS = _set(
    "friend friends nom nomination nominations nominee choice alter alters contact contacts "
    "advice advisor adviser partner peer pick neighbor neighbors neighbour neighbours freund ami"
)
ACTORS = _set(
    "id name node vertex actor person student pupil user member employee participant subject "
    "individual author character country firm company organization organisation animal species "
    "gene protein player team event group item"
)
TIMES = _set(
    "time timestamp t date datetime day week month quarter semester term year yr wave period "
    "round session visit"
)
LAYERS = TIMES | _set("layer relation relationship network type kind question")
VALUES = _set("value values strength count n freq frequency intensity score amount w weights")


def plain(heading: Any) -> str:
    """Return the heading in lower case, without spaces or punctuation."""
    return re.sub(r"[\s_.-]", "", str(heading)).lower()


def has_word(heading: Any, words: Collection[str]) -> bool:
    """Test whether a heading such as `SenderID` or `send_col2` holds one of the words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(heading)).lower()
    return any(word in words for word in re.findall(r"[^\W\d_]+", spaced))


def is_heading(cell: str) -> bool:
    """Test whether a cell reads as the heading of a column of actors."""
    return has_word(cell, SENDERS | RECEIVERS | NOMINATIONS | ACTORS)


def heads_row_labels(heading: Any) -> bool:
    """Test whether this is what pandas or R calls a first column that has no heading."""
    return heading in ("", "Unnamed: 0", "X", "...1")


def end_columns(
    headings: Sequence[Any], known: Sequence[tuple[str, str]] = END_HEADINGS
) -> tuple[int, int] | None:
    """Return the positions of the columns of a tie's two ends, if the headings name them."""
    words = [plain(heading) for heading in headings]
    for sender, receiver in known:
        if sender in words and receiver in words:
            return words.index(sender), words.index(receiver)
    return None


def surely_ends(headings: Sequence[Any]) -> bool:
    """Test whether the headings name two ends, which are not just two of a matrix's labels."""
    if end_columns(headings) is None:
        return False
    words = set(map(plain, headings))
    return any(
        sender in words and receiver in words and f"{receiver.removesuffix('2')}3" not in words
        for sender, receiver in END_HEADINGS
    )


def worded_ends(headings: Sequence[Any]) -> tuple[int, int] | None:
    """Return the first columns whose headings hold a word for a sender, and for a receiver."""
    timeless = {k: heading for k, heading in enumerate(headings) if not has_word(heading, TIMES)}
    sender, receiver = (
        next((k for k, heading in timeless.items() if has_word(heading, words)), None)
        for words in (SENDERS, RECEIVERS)
    )
    return None if sender is None or receiver is None or sender == receiver else (sender, receiver)


def numbered_series(headings: Sequence[Any]) -> dict[str, list[int]]:
    """Group the columns whose headings differ only by a number or a last letter, in its order.

    `friend1` and `friend2` make the series "friend", and `q5a` and `q5b` the series "q5".
    """
    series: dict[str, list[tuple[int, int]]] = {}
    for k, heading in enumerate(map(str, headings)):
        if found := re.fullmatch(r"(.*[\d_. ])([a-jA-J])", heading):
            stem, place = found[1], ord(found[2].lower())
        elif found := re.fullmatch(r"(|.*\D)(\d{1,4})(?:st|nd|rd|th)?(\D*)", heading):
            stem, place = found[1] + found[3], int(found[2])
        else:
            continue
        series.setdefault(stem.strip(" _.-").lower(), []).append((place, k))
    return {stem: [k for _, k in sorted(found)] for stem, found in series.items() if len(found) > 1}
