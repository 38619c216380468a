"""The network that every other part of pylpcm works on."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import count, examples, network_options

Pairs = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Rows:
    """A source's rows before those of a pair were merged, from which its layers can be parted.

    table     the names `from` and `to`, and then the attributes
    observed  false for the rows of unobserved dyads
    directed  false if each row stands for both directions
    repeats   the option by which they were merged
    """

    table: pd.DataFrame
    observed: NDArray[np.bool_]
    directed: bool
    repeats: str | None


class Network:
    """Actors and the ties between them, stored sparsely. It cannot be changed.

    Make one with `as_network` or `read_network`, which check the data. The constructor
    trusts its arguments and is not part of the public interface.
    """

    _rows: Rows | None = None  # which an older pickle lacks

    def __init__(
        self,
        *,
        vertices: pd.DataFrame,
        ties: Pairs,
        tie_attributes: pd.DataFrame,
        unobserved: Pairs,
        directed: bool,
        bipartite: int | None,
        direction_note: str,
        loops: bool = False,
        rows: Rows | None = None,
    ) -> None:
        self._vertices = vertices.rename_axis("name").copy()
        self._ties = _read_only(ties)
        self._tie_attributes = tie_attributes.reset_index(drop=True)
        self._unobserved = _read_only(unobserved)
        self._directed = directed
        self._bipartite = bipartite
        self._direction_note = direction_note
        self._loops = loops
        self._rows = rows

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickling and copying make arrays writable again.
        self.__dict__.update(state)
        self._ties = _read_only(self._ties)
        self._unobserved = _read_only(self._unobserved)

    @property
    def n(self) -> int:
        """The number of actors."""
        return len(self._vertices)

    @property
    def names(self) -> pd.Index:
        """The actors' names, in order."""
        return self._vertices.index.copy()

    @property
    def directed(self) -> bool:
        """Whether a tie from i to j differs from one from j to i."""
        return self._directed

    @property
    def direction_note(self) -> str:
        """Which direction was chosen, why, and how to override it."""
        # The note may have been saved from another language, so its advice is written anew.
        taken, has_advice, _ = self._direction_note.partition("; pass ")
        return with_override(taken, self._directed, bool(self._bipartite)) if has_advice else taken

    @property
    def bipartite(self) -> int | None:
        """The number of first-mode actors, which come first, or None for a one-mode network."""
        return self._bipartite

    @property
    def loops(self) -> bool:
        """Whether an actor's tie to itself is a dyad, which a model then describes."""
        return self._loops

    @property
    def vertices(self) -> pd.DataFrame:
        """A copy of the actors' attributes, indexed by name."""
        return self._vertices.copy()

    @property
    def edges(self) -> pd.DataFrame:
        """One row for each row of `ties`: the names `from` and `to`, then the attributes."""
        names = self._vertices.index
        ends = pd.DataFrame({"from": names[self._ties[:, 0]], "to": names[self._ties[:, 1]]})
        return pd.concat([ends, self._tie_attributes], axis=1)

    @property
    def ties(self) -> Pairs:
        """The ties as (m, 2) actor positions, sorted, without repeats.

        An undirected tie appears once, with i <= j. A self-tie has i == j.
        """
        return self._ties

    @property
    def unobserved(self) -> Pairs:
        """The dyads whose state is unknown, laid out like `ties`; i == j only with `loops`."""
        return self._unobserved

    @property
    def n_dyads(self) -> int:
        """The number of observed dyads, tied or not. Self-pairs count only with `loops`.

        Pairs are ordered if the network is directed, and span the modes if it is bipartite.
        """
        if self._bipartite is not None:
            possible = self._bipartite * (self.n - self._bipartite)
        else:
            possible = self.n * (self.n - 1) // (1 if self._directed else 2)
        return possible + self._loops * self.n - len(self._unobserved)

    def to_numpy(self, attr: str | None = None) -> NDArray[np.float64]:
        """Return the n x n adjacency matrix, with NaN for unobserved dyads.

        A tie is 1, or its value of the edge attribute `attr`.
        """
        tie_values = 1.0 if attr is None else self._numeric_attribute(attr)
        if self.n > 1000:  # a smaller matrix is made faster than the free memory is read
            what = f"A matrix of {self.n:,} x {self.n:,}"
            limits.check_memory(8 * self.n**2, what, "Use the list of ties, network.edges.")
        matrix = np.zeros((self.n, self.n))
        for pairs, values in ((self._ties, tie_values), (self._unobserved, np.nan)):
            matrix[pairs[:, 0], pairs[:, 1]] = values
            if not self._directed:
                matrix[pairs[:, 1], pairs[:, 0]] = values
        return matrix

    def subset(self, actors: Any) -> "Network":
        """Return the network among some actors, in their present order.

        `actors` is a list of names, a truth value for each actor, as in
        `net.vertices["age"] > 30`, or the attributes' values to keep, as in {"office": "Boston"}.
        """
        return _parts().subset(self, actors)

    def largest_component(self) -> "Network":
        """Return the largest set of actors that ties connect, whatever their direction."""
        return _parts().largest_component(self)

    def without_isolates(self) -> "Network":
        """Leave out the actors that have no tie to or from another."""
        return _parts().without_isolates(self)

    def without_missing(self, *attributes: str) -> "Network":
        """Leave out the actors that lack any of these attributes, or by default any at all."""
        return _parts().without_missing(self, attributes)

    def split(self, by: str, *, repeats: str | None = None) -> dict[Any, "Network"]:
        """Return a network for each value of an attribute, such as a layer or a wave.

        For an attribute of the ties, each has all the actors and the rows with that value, even
        those that were merged as repeats. `repeats` is as in `as_network`, and by default as it
        was there. For an attribute of the actors, each is a `subset`.
        """
        return _parts().split(self, by, repeats)

    def describe(self) -> str:
        """Return one line on the network's size and kind."""
        actors = count(self.n, "actor")
        if self._bipartite is not None:
            actors += f" in two modes ({self._bipartite:,} and {self.n - self._bipartite:,})"
        ties = count(len(self._ties), "tie")
        if self_ties := int(np.sum(self._ties[:, 0] == self._ties[:, 1])):
            ties += f" (including {count(self_ties, 'self-tie')})"
        parts = [actors, ties, "directed" if self._directed else "undirected"]
        if self._loops:
            parts.append("self-ties allowed")
        if len(self._unobserved):
            parts.append(count(len(self._unobserved), "unobserved dyad"))
        return ", ".join(parts)

    def __repr__(self) -> str:
        lines = [f"Network: {self.describe()}", self.direction_note]
        for kind, table in (("Vertex", self._vertices), ("Edge", self._tie_attributes)):
            if len(table.columns):
                lines.append(f"{kind} attributes: {', '.join(map(str, table.columns))}")
        return "\n  ".join(lines)

    def _numeric_attribute(self, attr: str) -> NDArray[np.float64]:
        known = list(self._tie_attributes.columns)
        if attr not in known:
            raise InputError(
                f"The network has no edge attribute {attr!r}. It has {examples(known, 10)}; "
                "leave the attribute out for a matrix of 0 and 1."
            )
        try:
            return self._tie_attributes[attr].to_numpy(dtype=float, na_value=np.nan)
        except (TypeError, ValueError):
            raise InputError(
                f"The edge attribute {attr!r} is not numeric, so it cannot fill a matrix. "
                "Read it from the network's `edges`."
            ) from None


def with_override(taken: str, directed: bool, two_mode: bool) -> str:
    """Complete a clause on the direction that was taken with how to choose the other."""
    settings = ["bipartite=False"] * two_mode + [f"directed={not directed}"]
    return f"{taken}; pass {network_options(*settings)} to override."


def _parts() -> Any:
    from pylpcm.network import parts  # which builds on this class

    return parts


def _read_only(pairs: Pairs) -> Pairs:
    pairs = np.array(pairs, dtype=np.int64, order="C").reshape(-1, 2).copy()
    pairs.flags.writeable = False
    return pairs
