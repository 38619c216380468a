"""What every source of network data is turned into, before it is checked and tidied."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.messages import examples, quote
from pylpcm.network.network import Pairs, Rows

ROUNDING = 1e-12
"""Two weights that differ by less than this share of their size are the same."""


@dataclass(frozen=True)
class Direction:
    """The direction that a source declares or suggests, and the reason as a clause."""

    directed: bool
    reason: str
    is_weak: bool = False
    """True if nothing in the data speaks for either."""


@dataclass(frozen=True, eq=False)
class Draft:
    """Actors and pairs as a source gives them: in any order, perhaps repeated or both ways."""

    vertices: pd.DataFrame
    """The actors' attributes, indexed by name."""
    ties: Pairs
    tie_attributes: pd.DataFrame
    direction: Direction
    unobserved: Pairs = field(default_factory=lambda: np.empty((0, 2), dtype=np.int64))
    named: bool = True
    """False if the names are only positions, which a vertex table may replace."""
    mutual: bool = False
    """True if the source says that each pair stands for both of its directions."""
    square: bool = False
    """True for an adjacency matrix, where one triangle may have been left blank."""
    first_mode: NDArray[np.bool_] | None = None
    """Which actors are in the first mode, if the source says so."""
    loops: bool = False
    """True if an actor's tie to itself is a dyad. If not, no self-pair counts as unobserved."""
    unobserved_attributes: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Those of the first unobserved pairs, such as their wave, with an index from 0."""
    rows: Rows | None = None
    """What a network that is made again had kept of its source."""
    listed: NDArray[np.intp] | None = None
    """The actors that have a row as senders, even if they name nobody."""
    is_survey: bool = False
    """True if every actor who answered has such a row."""
    is_verbatim: bool = False
    """True for our own output, whose names keep even their spaces."""
    reinterpreted: frozenset[str] = frozenset()
    """The cells that were guessed to mean nobody, or to hold several names."""

    def keeping(self, ties: Any = slice(None), unobserved: Any = slice(None)) -> "Draft":
        """Keep the ties and the unobserved pairs that the masks or positions choose."""
        of_unobserved = self.unobserved_attributes.reindex(range(len(self.unobserved)))
        return replace(
            self,
            ties=self.ties[ties],
            tie_attributes=self.tie_attributes.iloc[ties],
            unobserved=self.unobserved[unobserved],
            unobserved_attributes=of_unobserved.iloc[unobserved].reset_index(drop=True),
        )


def actor_names(labels: Iterable[Any], where: str) -> pd.Index:
    """Make an index of the labels, which must be distinct and not missing."""
    if isinstance(labels, pd.RangeIndex):
        return labels
    try:
        names = pd.Index(list(labels), tupleize_cols=False)
        repeated = names[names.duplicated()].unique()
        set(names)
    except (TypeError, ValueError):
        raise InputError(f"The names in {where} must be text or numbers.") from None
    if names.hasnans or "" in names:
        raise InputError(f"A name is missing in {where}. Give every actor a name.")
    if len(repeated):
        raise InputError(
            f"There are duplicate names in {where}: {examples(repeated)}. "
            "Give every actor a name of its own."
        )
    return names


def appearance(name: Any) -> str:
    """Normalise a name, so that names that look the same are equal however they are encoded."""
    return unicodedata.normalize("NFKC", str(name))


def positions(names: pd.Index, among: pd.Index) -> NDArray[np.intp]:
    """Return each name's position in `among`, or -1.

    Files give text and frames give numbers, so 7 may match '7'.
    """
    found = among.get_indexer(names)
    if (found < 0).any():
        text, among_text = names.map(appearance), among.map(appearance)
        if text.is_unique and among_text.is_unique:
            found_as_text = among_text.get_indexer(text)
            if (found_as_text >= 0).sum() > (found >= 0).sum():
                return found_as_text
    return found


def pair_keys(pairs: Pairs, n: int) -> NDArray[np.int64]:
    """Encode each ordered pair as one integer, which sorts as the pairs do."""
    return pairs[:, 0].astype(np.int64) * n + pairs[:, 1]


def are_among(keys: NDArray[np.int64], others: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Do as `np.isin` does, which takes ten times as long over a million keys."""
    if not len(keys) or not len(others):
        return np.zeros(len(keys), bool)
    others = np.sort(others)
    return np.asarray(others.take(np.searchsorted(others, keys), mode="clip") == keys)


def name_pair(names: pd.Index, pairs: Pairs) -> str:
    """Name the first of the pairs, as an example in a message."""
    sender, receiver = names[pairs[0]]
    return f"{quote(sender)} to {quote(receiver)}"


def without_loops(pairs: Pairs) -> Pairs:
    return pairs.compress(pairs[:, 0] != pairs[:, 1], axis=0)
