"""Which columns of a table hold its actors, from the user's word, the headings and the values."""

from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from itertools import combinations
from typing import Any, NamedTuple

from pylpcm.errors import InputError
from pylpcm.messages import count, examples, network_options, quote, say
from pylpcm.network.cells import NOBODY, all_values
from pylpcm.network.options import TableOptions
from pylpcm.network.tables import headings as words
from pylpcm.network.tables.headings import ALL_END_HEADINGS, end_columns, has_word, plain

# Returns the cells of the column at a position, as text.
Columns = Callable[[int], Sequence[str]]
# Columns beyond these are not searched for a tie's ends or for the respondents.
MOST_SEARCHED = 12
# A respondent seldom names anyone twice, whereas a matrix or a rating scale repeats its values.
MOST_REPEATS, ROWS_FOR_REPEATS = 0.1, 200


class Layout(NamedTuple):
    """The columns of each row's sender, and of those whom it names, in order of rank.

    `kind` is "edgelist", "nominations" or "adjlist", and `doubt` a warning about a guess.
    """

    sender: int
    receivers: tuple[int, ...]
    kind: str = "edgelist"
    doubt: str | None = None

    @property
    def columns(self) -> tuple[int, ...]:
        return self.sender, *self.receivers


def find_layout(headings: Sequence[Any], column: Columns, options: TableOptions) -> Layout:
    kind = options.layout
    if options.ends is not None:
        sender, *receivers = _given_ends(headings, options.ends)
        usual = "edgelist" if len(receivers) == 1 else "nominations"
        return Layout(sender, tuple(receivers), usual if kind in (None, "edgelist") else kind or "")
    if kind in (None, "nominations") and (sheet := find_sheet(headings, column, options)):
        return sheet._replace(doubt=None) if kind else sheet
    if kind in ("nominations", "adjlist"):
        return Layout(0, tuple(range(1, len(headings))), kind)
    layout = _edge_list(headings, column, options)
    if "weight" in (plain(headings[end]) for end in layout.columns):
        raise InputError(
            f"The edge list's columns are {examples(headings)}, but a tie needs two actors. "
            "Name the columns of its ends 'from' and 'to'."
        )
    return layout


def find_column(headings: Sequence[Any], name: Any) -> int | None:
    """Return the position of the column with this heading, or this number from 1."""
    places = {str(k + 1): k for k in range(len(headings))}
    places |= {plain(heading): k for k, heading in enumerate(headings) if isinstance(heading, str)}
    exact = (k for k, heading in enumerate(headings) if isinstance(name, str) and heading == name)
    return next(exact, places.get(plain(name)))


def _given_ends(headings: Sequence[Any], ends: Sequence[Any]) -> list[int]:
    found: list[int | None] = []
    for end in ends:
        like = [k for k, heading in enumerate(headings) if fnmatchcase(plain(heading), plain(end))]
        found += like if "*" in str(end) and like else [find_column(headings, end)]
    places = [k for k in dict.fromkeys(found) if k is not None]
    if len(places) < len(found):
        raise InputError(
            f"{say:ends} must be two of the {count(len(headings), 'column')}, or more for "
            f"nominations, by number or by heading ({examples(filter(None, headings), 10)})."
        )
    return places


def _ends_option(columns: Sequence[int]) -> str:
    return network_options(f"ends={tuple(k + 1 for k in columns)}")


def find_sheet(headings: Sequence[Any], column: Columns, options: TableOptions) -> Layout | None:
    """Recognise a row for each respondent, with columns that name other respondents."""
    pair = end_columns(headings, ALL_END_HEADINGS)
    has_worded_pair = pair and not plain(headings[pair[0]]).endswith("1")
    if len(headings) < 3 or has_worded_pair or options.bipartite:
        return None
    series = words.numbered_series(headings)
    sheets = {
        stem: Layout(sender, tuple(receivers), "nominations")
        for stem, receivers in series.items()
        if (sender := _respondents(headings, column, receivers)) is not None
    }
    if len(sheets) > 1:
        # A scale such as closeness1, closeness2 can pass for actors' numbers in a small sheet.
        sheets = {s: x for s, x in sheets.items() if has_word(s, words.NOMINATIONS)} or sheets
    if len(sheets) > 1:
        raise InputError(
            f"There are several sets of nominations: {examples(sheets, 10)}. Name the respondents' "
            f"column and those to read, as in {_ends_option(next(iter(sheets.values())).columns)}."
        )
    stem, sheet = next(iter(sheets.items()), ("", None))
    if sheet is None:
        receivers = [k for k in range(1, len(headings)) if _names_respondents(column, k)]
        if len(receivers) < 2 or _respondents(headings[:1], column, receivers) is None:
            return None
        sheet = Layout(0, tuple(receivers), "nominations")
    answers = set().union(*map(column, sheet.receivers))
    has_gaps = any(x.lower() in NOBODY or x in options.codes for x in answers)
    is_text = not all_values(column(sheet.sender))
    if has_gaps or has_word(stem, words.NOMINATIONS) or (is_text and stem):
        return sheet
    if pair and not is_text:  # an edge list whose rows are numbered
        return None
    doubt = (
        f"Read columns {', '.join(str(k + 1) for k in sheet.receivers)} as the nominations of "
        f"the respondents in column {sheet.sender + 1}. Pass {_ends_option(sheet.columns)} to "
        "confirm it, or the two columns of a tie's ends if each row is one tie."
    )
    return sheet._replace(doubt=doubt)


def _names_respondents(column: Columns, k: int) -> bool:
    if all_values(column(k)[:ROWS_FOR_REPEATS]):
        return False
    named = _filled(column(k))
    return 2 * len(named.intersection(column(0))) >= len(named)


def _respondents(headings: Sequence[Any], column: Columns, receivers: list[int]) -> int | None:
    """Return the column that lists those whom the `receivers` name, if there is one."""
    others = [k for k in range(min(len(headings), MOST_SEARCHED)) if k not in receivers]
    if not others or (len(receivers) >= len(column(0)) and all_values(column(receivers[0]))):
        return None  # it is as wide as a matrix
    rows = list(zip(*(column(k)[:ROWS_FOR_REPEATS] for k in receivers), strict=True))
    named, scores = _filled(*map(column, receivers)), {}
    for k in others:
        listed = set(column(k))
        shared = len(named & listed)
        cells = [[cell for cell in row if cell in listed and cell != "0"] for row in rows]
        repeats = sum(len(row) - len(set(row)) for row in cells)
        is_list = shared >= max(2, len(named) / 2, 0.3 * len(listed))
        is_varied = repeats <= MOST_REPEATS * sum(map(len, cells))
        if is_list and is_varied and _keys_rows(headings, column, k):
            scores[k] = shared, words.is_heading(str(headings[k]))
    return max(scores, key=scores.__getitem__, default=None)


def _keys_rows(headings: Sequence[Any], column: Columns, k: int) -> bool:
    """Test whether nearly every row has its own value in column k, at least within a wave."""
    waves = [column(j) for j, heading in enumerate(headings) if has_word(heading, words.LAYERS)]
    return len(set(zip(column(k), *waves, strict=True))) >= 0.9 * len(column(k))


def _filled(*columns: Sequence[str]) -> set[str]:
    return {cell for cell in set().union(*columns) if cell.lower() not in NOBODY}


def _edge_list(headings: Sequence[Any], column: Columns, options: TableOptions) -> Layout:
    """Take the columns that the headings name, or else the first two unless they cannot be ends."""
    if pair := end_columns(headings, ALL_END_HEADINGS):
        return Layout(pair[0], pair[1:])
    worded = words.worded_ends(headings)
    first_two = Layout(1, (0,)) if worded == (1, 0) else Layout(0, (1,))
    if len(headings) == 2:
        return first_two
    other = None if options.bipartite else _likeliest_pair(headings, column, worded)
    if other and set(other) != {0, 1} and _are_no_ends(headings, column, other):
        doubt = (
            f"Took columns {other[0] + 1} and {other[1] + 1} as each tie's ends, because column "
            f"{other[1] + 1} looks like actors, and the same ones as in column {other[0] + 1}. "
            f"Pass {_ends_option(other)} to confirm, or the two that are."
        )
        return Layout(other[0], other[1:], doubt=None if other == worded else doubt)
    return first_two._replace(doubt=_doubt_of_first_two(headings, column, other))


def _likeliest_pair(
    headings: Sequence[Any], column: Columns, worded: tuple[int, int] | None
) -> tuple[int, int] | None:
    """Return two columns that name the same actors, preferring those that the headings suggest."""
    if worded and _filled(column(worded[0])) & _filled(column(worded[1])):
        return worded
    searched = [k for k, heading in enumerate(headings[:MOST_SEARCHED]) if heading != "weight"]
    values = {k: _filled(column(k)) for k in searched}
    shared = {
        (j, k): len(values[j] & values[k])
        for j, k in combinations(searched, 2)
        if 2 * len(values[j] & values[k]) >= max(len(values[j] | values[k]), 4)
        and 5 * sum(map(str.__eq__, column(j), column(k))) < len(column(j))
    }
    return max(shared, key=shared.__getitem__, default=None)


def _are_no_ends(headings: Sequence[Any], column: Columns, other: tuple[int, int]) -> bool:
    """Test whether the first two columns tell the rows apart far worse, or number or time them."""
    first, others = (len(set(zip(*map(column, pair), strict=True))) for pair in ((0, 1), other))
    is_time = any(has_word(headings[k], words.TIMES) for k in {0, 1} - set(other))
    is_apart = 0 not in other and _filled(column(0)).isdisjoint(column(1))
    # In a log of contacts, the times rise and the pairs recur.
    is_log = is_apart and 2 * others <= first and _rises(column(0))
    return 2 * first <= others or is_time or is_log or (is_apart and _counts_rows(column(0)))


def _rises(cells: Sequence[str]) -> bool:
    keys = [(len(cell), cell) for cell in cells]
    return all(map(str.isdecimal, cells)) and keys == sorted(keys)


def _counts_rows(cells: Sequence[str]) -> bool:
    return len(cells) > 2 and any(
        all(cell == str(k) for k, cell in enumerate(cells, start)) for start in (0, 1)
    )


def _doubt_of_first_two(
    headings: Sequence[Any], column: Columns, other: tuple[int, int] | None
) -> str | None:
    series = next(
        (
            places
            for places in words.numbered_series(headings).values()
            if 0 not in places and (1 in places or _share_actors(column, 0, places[0]))
        ),
        [],
    )
    for k in (k for k in range(2, len(headings)) if plain(headings[k]) != "weight"):
        if k in series or _holds_actors(column(k), column(0), column(1)):
            pair = other if other and k in other else (1, k)
            return (
                f"Took the first two columns as each tie's ends, but column {k + 1}"
                f"{f' ({quote(headings[k])})' * bool(headings[k])} looks like actors too. Pass "
                f"{_ends_option((0, 1))} to confirm, {_ends_option(pair)} if those are the ends, "
                f"or {_ends_option((0, *(series if k in series else (1, k))))} for nominations."
            )
    return None


def _share_actors(column: Columns, j: int, k: int) -> bool:
    first, second = _filled(column(j)), _filled(column(k))
    return 2 * len(first & second) > max(len(first), len(second))


def _holds_actors(column: Sequence[str], first: Sequence[str], second: Sequence[str]) -> bool:
    """Test whether `column` seems to name the same actors as the first two columns.

    Small weights look like actors' numbers, so a column of numbers needs more evidence.
    """
    values, senders, receivers = _filled(column), set(first), set(second)
    if 2 * len(values & (senders | receivers)) < max(len(values), 1):
        return False
    if not all_values(values):
        return True
    numbers_rows = len(first) > 3 and first[0] == "1" and _counts_rows(first)
    return len(values) > 2 and (numbers_rows or len(values & receivers) > len(senders & receivers))
