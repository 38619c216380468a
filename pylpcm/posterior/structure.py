"""The statistics on which simulated networks are compared with the observed one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from pylpcm.model import Model
from pylpcm.model.covariates import Array, design
from pylpcm.model.families import Link, Ordinal
from pylpcm.model.responses import Responses, pair_matrix
from pylpcm.posterior.blocks import blocks
from pylpcm.posterior.paths import reached_by_step, two_paths
from pylpcm.posterior.sizes import check_dyads
from pylpcm.posterior.triads import UNDIRECTED_TYPES, triad_census

MOST_VALUE_BINS = 12
DISTANCE_SOURCES = 256


@dataclass(frozen=True, eq=False)
class Structure:
    """A network's statistics, over the observed dyads alone.

    A tie is a value above `threshold` between distinct actors.
    """

    model: Model
    responses: Responses
    threshold: float

    @cached_property
    def ties(self) -> sparse.csr_array:
        responses = self.responses
        if self.threshold < 0:  # then every 0 is a tie too
            check_dyads(self.model, "A threshold below 0", "Give a threshold of 0 or more.")
            i, j, y = responses.observed()
            pairs = np.column_stack([i, j])[y > self.threshold]
        else:
            pairs = responses.pairs[responses.values > self.threshold]
        ties = pair_matrix(responses.n, pairs.astype(np.int64))
        return ties if responses.directed else ties + ties.T

    @property
    def _repeats(self) -> int:
        """The number of cells of the adjacency matrix that each dyad fills."""
        return 1 if self.responses.directed else 2

    def degree(self, axis: int | None = 1, mode: int | None = None) -> pd.Series:
        """Count the actors by their ties sent (axis 1), received (axis 0) or both (None)."""
        ties = self.ties
        degrees = (ties + ties.T).sum(axis=1) if axis is None else ties.sum(axis=axis)
        return pd.Series(np.bincount(np.asarray(degrees[self._actors(mode)], int)))

    def distance(self) -> pd.Series:
        """Count the pairs by the length of their shortest path, along the ties' direction.

        In a large network, only pairs that start at one of its `distance_sources` are counted.
        """
        n = self.responses.n
        if self.responses.is_large:
            sources = distance_sources(n)
            counts = reached_by_step(self.ties, sources)
            counts[n] = len(sources) * n - counts.sum()
        else:
            counts = np.zeros(n + 1, np.int64)
            for block in blocks(n, n):
                steps = shortest_path(self.ties, "D", unweighted=True, indices=np.arange(n)[block])
                counts += np.bincount(np.minimum(steps, n).astype(int).ravel(), minlength=n + 1)
            counts //= self._repeats
        lengths = np.flatnonzero(counts[1:n]) + 1
        levels = np.array([*lengths.tolist(), np.inf], object)
        return pd.Series(counts[[*lengths, n]], pd.Index(levels))

    def espartners(self) -> pd.Series:
        """Count the ties i to j by their number of paths i to k to j."""
        counts = np.zeros(self.responses.n, np.int64)
        for paths, ties in two_paths(self.ties, self.ties, self.ties):
            _add_tally(counts, paths.multiply(ties).data)
        return self._with_zeros(counts, self.ties.nnz)

    def dspartners(self, mode: int | None = None) -> pd.Series:
        """Count all pairs, or those within a mode, by their number of two-step paths."""
        actors, counts = self._actors(mode), np.zeros(self.responses.n, np.int64)
        first, done = self.ties[actors], actors.start or 0
        for (paths,) in two_paths(first, self.ties):
            _add_tally(counts, paths.data)
            _add_tally(counts, paths.diagonal(done), -1)
            done += paths.shape[0]
        return self._with_zeros(counts, first.shape[0] * (first.shape[0] - 1))

    def triadcensus(self) -> pd.Series:
        census = pd.Series(triad_census(self.ties))
        if self.responses.directed:
            return census
        return census[list(UNDIRECTED_TYPES)].set_axis(list("0123"))

    def mutual(self) -> pd.Series:
        """Count the pairs that are tied one way only, and those tied both ways."""
        returned = self.ties.multiply(self.ties.T).count_nonzero()
        return pd.Series([self.ties.nnz - returned, returned // 2], ["one-way", "mutual"])

    def strength(self) -> pd.Series:
        """Count the actors by the sum of their values, in bins that the observed network sets."""
        tops, labels = _strength_bins(self.model)
        places = np.searchsorted(tops, _strengths(self.responses))
        return pd.Series(np.bincount(places, minlength=len(labels)), labels)

    def values(self) -> pd.Series:
        """Count the dyads by their value, in bins that the observed network sets."""
        tops, labels = _value_bins(self.model)
        counts = np.bincount(np.searchsorted(tops, self.responses.values), minlength=len(labels))
        counts[np.searchsorted(tops, 0)] += self.responses.n_observed - len(self.responses.values)
        return pd.Series(counts, labels)

    def model_statistics(self) -> pd.Series:
        """Sum each covariate over the dyads, weighted by their values."""
        sums = self.responses.values @ design(self.model.covariates, *self.responses.pairs.T)
        return pd.Series(sums, [coefficient.name for coefficient in self.model.coefficients])

    def _actors(self, mode: int | None) -> slice:
        first = self.responses.first_mode
        return {None: slice(None), 1: slice(first), 2: slice(first, None)}[mode]

    def _with_zeros(self, counts: NDArray[np.int64], cells: int) -> pd.Series:
        counts[0] = cells - counts[1:].sum()
        return pd.Series(counts[: np.flatnonzero(counts).max(initial=0) + 1] // self._repeats)


@dataclass(frozen=True)
class Statistic:
    """A statistic: `of` is what it counts, `by` what it groups them by, `kinds` its networks."""

    measure: Callable[[Structure], pd.Series]
    of: str
    by: str
    kinds: tuple[str, ...] = ("directed", "undirected", "bipartite")


_ONE_MODE, _DIRECTED, _TWO_MODE = ("directed", "undirected"), ("directed",), ("bipartite",)
STATISTICS = {
    "degree": Statistic(
        lambda s: s.degree(None if s.responses.directed else 1), "Actors", "Degree"
    ),
    "idegree": Statistic(lambda s: s.degree(0), "Actors", "In-degree", _DIRECTED),
    "odegree": Statistic(lambda s: s.degree(1), "Actors", "Out-degree", _DIRECTED),
    "b1degree": Statistic(lambda s: s.degree(mode=1), "First-mode actors", "Degree", _TWO_MODE),
    "b2degree": Statistic(lambda s: s.degree(mode=2), "Second-mode actors", "Degree", _TWO_MODE),
    "distance": Statistic(Structure.distance, "Pairs", "Geodesic distance"),
    "espartners": Statistic(Structure.espartners, "Ties", "Shared partners", _ONE_MODE),
    "dspartners": Statistic(Structure.dspartners, "Pairs", "Shared partners"),
    "b1dspartners": Statistic(
        lambda s: s.dspartners(1), "First-mode pairs", "Shared partners", _TWO_MODE
    ),
    "b2dspartners": Statistic(
        lambda s: s.dspartners(2), "Second-mode pairs", "Shared partners", _TWO_MODE
    ),
    "triadcensus": Statistic(Structure.triadcensus, "Triads", "Triad type"),
    "mutual": Statistic(Structure.mutual, "Pairs", "Direction of ties", _DIRECTED),
    "strength": Statistic(Structure.strength, "Actors", "Sum of values"),
    "values": Statistic(Structure.values, "Dyads", "Value"),
    "model": Statistic(Structure.model_statistics, "Sum over dyads", "Covariate"),
}
USUAL = {
    "directed": ("idegree", "odegree", "distance", "espartners", "triadcensus"),
    "undirected": ("degree", "distance", "espartners", "triadcensus"),
    "bipartite": ("b1degree", "b2degree", "distance", "b1dspartners", "b2dspartners"),
}


# These follow the usual ones, where they apply.
FURTHER = ("mutual", "strength")


def usual_threshold(model: Model) -> float:
    """Return the value above which a dyad counts as a tie: 0, or for real values their mean."""
    if model.family.link is not Link.identity:
        return 0.0
    return float(model.responses.values.sum() / max(model.responses.n_observed, 1))


def distance_sources(n: int) -> NDArray[np.int64]:
    """Choose random actors, the same for every network of this size whatever the seed."""
    return np.random.default_rng(0).choice(n, min(n, DISTANCE_SOURCES), replace=False)


def _add_tally(counts: NDArray[np.int64], values: Any, sign: int = 1) -> None:
    tally = np.bincount(np.asarray(values, int))
    counts[: len(tally)] += sign * tally


def _value_bins(model: Model) -> tuple[Array, list[str]]:
    """Return the top of each bin but the last, and the labels of all."""
    values, top = model.responses.values, model.responses.values.max(initial=1)
    if isinstance(model.family, Ordinal):
        return np.array(model.family.levels[:-1]), [f"{level:g}" for level in model.family.levels]
    if (
        model.family.measure in ("counts", "nothing")
        and top < MOST_VALUE_BINS
        and not (values % 1).any()
    ):
        open_ended = np.max(getattr(model.family, "trials", np.inf)) > top
        tops = np.arange(top + open_ended)
        return tops, [*(f"{value:g}" for value in tops), f"{len(tops)}{'+' * int(open_ended)}"]
    edges = np.quantile(values, np.linspace(0.1, 0.9, 9)) if len(values) else np.empty(0)
    zero = [0.0] * (len(values) < model.responses.n_observed or not len(values))
    return _bins([*zero, *edges])


def _strengths(responses: Responses) -> Array:
    sums = np.bincount(responses.pairs.ravel(), responses.values.repeat(2), responses.n)
    return sums.astype(float)


def _strength_bins(model: Model) -> tuple[Array, list[str]]:
    """Space the bins evenly, since so few actors' own quantiles would set them apart."""
    low, high = np.quantile(_strengths(model.responses), [0.05, 0.95])
    is_skewed = high > 10 * low > 0
    return _bins(list((np.geomspace if is_skewed else np.linspace)(low, high, 9)))


def _bins(edges: list[float]) -> tuple[Array, list[str]]:
    tops = np.unique([float(f"{edge:.3g}") for edge in edges])
    between = (f"({low:g}, {high:g}]" for low, high in pairwise(tops))
    return tops, [f"≤{tops[0]:g}", *between, f">{tops[-1]:g}"]
