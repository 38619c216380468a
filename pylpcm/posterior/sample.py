"""The draws as users see them. Nothing is aligned or relabelled until it is asked for."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.errors import ConvergenceWarning, InputError, PylpcmError
from pylpcm.messages import quote, say, warn
from pylpcm.model import checks
from pylpcm.model.covariates import Array, Variables
from pylpcm.model.mixtures.base import COMPONENTS
from pylpcm.model.model import Model
from pylpcm.posterior.components import cluster_sums
from pylpcm.posterior.layout import Layout, layout_of, points_for_a_layout
from pylpcm.posterior.layout_modes import leading_mode, modes_of_draws
from pylpcm.posterior.procrustes import Alignment, match, principal_axes
from pylpcm.posterior.relabel import Relabelling, relabel
from pylpcm.posterior.selection import ByDraw, Selection
from pylpcm.sampler.modes.modes import Modes
from pylpcm.sampler.state.draws import Draws

MIN_DRAWS = 20
# Even if they were independent, fewer would leave a membership with an error above .035.
STEADY_DRAWS = 200
# Keeps the conditional draws apart from every other stream that comes from the run's seed.
COMPONENT_STREAM = 0x636F6D70


class _NotSampledError(PylpcmError, AttributeError):
    """The model has no such quantity."""


@dataclass(frozen=True, eq=False)
class References:
    """The user's positions to align to, and labels from 1 to number the clusters by.

    An actor that the user's lack has NaN for its position, and 0 for its label.
    """

    Z: Array | None = None
    Z_K: NDArray[np.int64] | None = None


def pooled(array: NDArray[Any]) -> NDArray[Any]:
    """Merge the chain and draw axes into one."""
    return array.reshape(array.shape[0] * array.shape[1], *array.shape[2:])


def is_rare(drawn: NDArray[Any], G: int) -> bool:
    """Test whether G has too few draws for steady estimates, in a run with enough of some other G.

    The run's own diagnostics cover the commonest G, and a run that is too short for any.
    """
    counts = np.bincount(drawn.ravel(), minlength=G + 1)
    return bool(counts[G] < STEADY_DRAWS <= counts.max())


class _Quantities:
    """Named arrays, each computed on first use and read-only, since estimates share them."""

    _names: tuple[str, ...]

    def _compute(self, name: str) -> NDArray[Any]:
        raise NotImplementedError

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._names:
            advice = ""
            if name in COMPONENTS and "gamma" in self._names:
                advice = f" {name} depends on G: use sample.given(G).{name}."
            raise _NotSampledError(
                f"This sample has no {name!r}. It has {', '.join(self._names)}.{advice}"
            )
        array = self._compute(name).view()
        array.flags.writeable = False
        setattr(self, name, array)
        return array

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._names})


class Sample(_Quantities):
    """The posterior draws, as read-only arrays whose first axes are chain and draw.

    Z                     positions, matched to the draw of highest likelihood, (.., n, d)
    Z_K                   labels from 1, as sampled, (.., n); only in a model with clusters
    beta                  coefficients, (.., number of coefficients)
    lpY                   log-likelihood
    G                     number of components, empty ones included; 0 without clusters
    gamma, kappa          under the collapsed prior
    Z_mean, Z_var, Z_pK   under latentnet's prior, with labels as sampled and the centres
                          moved with the positions; `Z_var` alone without clusters
    sender, receiver, sociality
                          the model's random effects, (.., n), each with its variance, as in
                          `sender_var`
    dispersion            the normal family's variance; other families have `size`, `cut_2` and
                          so on, or `value_intercept`, `value_slope` and `value_sd`
    """

    def __init__(
        self,
        model: Model,
        draws: Draws,
        seed: int,
        references: References | None = None,
        modes: Modes | None = None,
    ) -> None:
        self._model, self._draws, self._seed = model, draws, seed
        self._references, self._modes = references or References(), modes
        labels = ("Z_K",) if model.mixture.G_max else ()
        self._names = (
            *["Z"] * bool(model.d),
            *labels,
            "beta",
            "lpY",
            "G",
            *draws.hyper,
            *draws.effects,
        )
        self._given: dict[int, SampleGivenG] = {}

    def given(self, G: int) -> "SampleGivenG":
        """Return the draws with G components, pooled over chains and relabelled."""
        G = self._checked(G)
        if is_rare(self._draws.G, G):
            warn(
                f"Only {np.sum(self._draws.G == G)} of {self._draws.G.size:,} draws have G = {G}, "
                f"so estimates given it are rough and change with the seed. To study G = {G}, "
                f"fix it with G={G}:{G} in the formula.",
                ConvergenceWarning,
            )
        if G not in self._given:
            self._given[G] = SampleGivenG(self, G)
        return self._given[G]

    def __repr__(self) -> str:
        chains, draws = self._draws.lpY.shape
        return f"<Sample of {chains} × {draws:,} draws: {', '.join(self._names)}>"

    @cached_property
    def _reference(self) -> Array:
        if self._references.Z is not None:
            return self._references.Z
        best = self._pooled(self._draws.Z)[self._draws.lpY.argmax()]
        return principal_axes(best, self._model.space.can_shift)

    @cached_property
    def _mode_numbers(self) -> NDArray[np.intp]:
        return modes_of_draws(self._draws, self._modes, self._model.space.can_shift)

    def _shown_mode(self, G: int) -> int | None:
        """Return the mode that positions given G come from, or None if only one mode matters."""
        mode, is_split = leading_mode(self._mode_numbers[self._draws.G == G])
        return mode if is_split or leading_mode(self._mode_numbers)[1] else None

    def _checked_mode(self, value: Any) -> int:
        if (most := int(self._mode_numbers.max())) == 1 and checks.as_number(value) != 1:
            raise InputError(f"This fit's draws are all in one mode. Leave {say:mode} out.")
        return checks.whole("mode", value, 1, most)

    @property
    def _fewest_draws(self) -> int:
        # A deliberately short run can still be looked at.
        return min(MIN_DRAWS, math.ceil(self._draws.G.size / 10))

    def _match(self, Z: ByDraw) -> Alignment:
        return match(Z, self._reference, self._model.space.can_shift)

    def _pooled(self, array: NDArray[Any]) -> ByDraw:
        """Pool the chains, through a view in a large network where `pooled` would copy them."""
        if array.flags.c_contiguous or not self._model.responses.is_large:
            return pooled(array)
        return Selection(array, np.arange(self._draws.G.size))

    def _parameters(self) -> dict[str, ByDraw]:
        """Return the parameters' draws pooled over the chains, with the positions not aligned."""
        return {name: self._pooled(values) for name, values in self._draws.parameters.items()}

    def _one(self, row: int) -> Variables:
        """Return every quantity of one pooled draw, without aligning the others."""
        place, point = divmod(row, self._draws.G.shape[1]), {}
        for name in self._names:
            if name == "Z_K":
                point[name] = self._draws.labels[place] + 1
            else:
                point[name] = _as_sampled(self._draws, name)[place]
        for name in {"Z", "Z_mean"} & set(point):
            point[name] = self._match(self._draws.Z[place][None]).apply(point[name][None])[0]
        return point

    @cached_property
    def _alignment(self) -> Alignment:
        return self._match(self._pooled(self._draws.Z))

    def _compute(self, name: str) -> NDArray[Any]:
        if name == "Z_K":
            return self._draws.labels + 1
        values = _as_sampled(self._draws, name)
        if name in ("Z", "Z_mean"):
            return self._alignment.apply(self._pooled(values)).reshape(values.shape)
        return values

    def _checked(self, value: Any) -> int:
        is_whole = isinstance(value, int | np.integer) or (
            isinstance(value, float | np.floating) and float(value).is_integer()
        )
        if isinstance(value, bool) or not is_whole:
            raise InputError(f"G must be one whole number, such as G=2, not {quote(value)}.")
        G, low, high = int(value), self._model.mixture.G_min, self._model.mixture.G_max
        if high == 0 and G != 0:
            raise InputError(
                f"This model has no clusters, so there is nothing given G = {G}. "
                "Leave G out, or fit a model with clusters, such as euclidean(d=2, G=1:10)."
            )
        if not low <= G <= high:
            allowed = f"has G = {low}" if low == high else f"allows G from {low} to {high}"
            raise InputError(
                f"G = {G} is outside this model, which {allowed}. "
                "Choose a G that it covers, or fit again with another G in the formula."
            )
        counts = np.bincount(self._draws.G.ravel(), minlength=high + 1)
        total, needed = self._draws.G.size, self._fewest_draws
        if counts[G] < needed:
            enough = ", ".join(map(str, np.flatnonzero(counts >= needed)))
            raise InputError(
                f"Too few draws have G = {G}: {counts[G]} of {total:,}, where estimates need "
                f"{needed}. {f'There are enough for G = {enough}. ' if enough else ''}To study G = "
                f"{G}, raise {say:sample_size}, or fix it with G={G}:{G} in the formula."
            )
        return G


class SampleGivenG(_Quantities):
    """The draws with one G, as read-only arrays whose first axis is the draw.

    It has the quantities of the whole sample, in the same frame, with `Z_K` relabelled, and:

    Z_mean   cluster centres, (draw, G, d)
    Z_var    cluster variances, (draw, G)
    Z_pK     cluster weights, (draw, G)

    Under the collapsed prior these three are drawn from their conditionals, seeded by the run.
    Clusters are numbered in the order of the first actor that each holds.
    """

    _mode: int | None = None

    def __init__(self, whole: Sample, G: int) -> None:
        self._whole, self._G, draws = whole, G, whole._draws
        self._model, self._draws, self._seed = whole._model, draws, whole._seed
        self._rows = np.flatnonzero(draws.G.ravel() == G)
        self._names = tuple(dict.fromkeys([*whole._names, *(COMPONENTS if G else ())]))
        self._by_mode: dict[int, _SampleInMode] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<Sample of {len(self):,} draws given G = {self._G}: {', '.join(self._names)}>"

    def _in_mode(self, mode: int | None = None) -> "SampleGivenG":
        """Return the draws to average positions over: those of one mode, if several matter."""
        numbers = self._whole._mode_numbers.ravel()[self._rows]
        if mode is None:
            mode = self._whole._shown_mode(self._G)
        else:
            mode = self._whole._checked_mode(mode)
            self._check_draws_in(mode, numbers)
        if mode is None or self._whole._mode_numbers.max() == 1:
            return self
        if mode not in self._by_mode:
            self._by_mode[mode] = _SampleInMode(self, mode, numbers == mode)
        return self._by_mode[mode]

    def _check_draws_in(self, mode: int, numbers: NDArray[np.intp]) -> None:
        found, needed = int(np.sum(numbers == mode)), self._whole._fewest_draws
        where = f"in mode {mode}" + f" with G = {self._G}" * self._model.infers_G
        if found < needed:
            cure = "Choose another G, or lengthen" if self._model.infers_G else "Lengthen"
            raise InputError(
                f"Too few draws are {where}: {found}, where estimates need {needed}. "
                f"{cure} the run with {say:extend()}."
            )
        if is_rare(numbers, mode):
            warn(f"Only {found} draws are {where}, so its positions are rough.", ConvergenceWarning)

    def _thinned(self, points: int) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return evenly spaced draws of about `points` positions in all, and their labels."""
        rows = slice(None, None, -(-len(self) * self._model.network.n // points))
        Z = self._aligned(rows)
        return Z, self._labels(rows) if self._G else np.zeros(Z.shape[:2], int)

    def _aligned(self, rows: slice) -> NDArray[Any]:
        return self._alignment[rows].apply(self._lazily(self._draws.Z)[rows])

    def _labels(self, rows: slice) -> NDArray[Any]:
        """Return those draws' clusters, from 0."""
        return self._relabelling.labels(self._lazily(self._draws.labels)[rows], rows)

    def _select(self, array: NDArray[Any]) -> NDArray[Any]:
        everything = len(self) == self._draws.G.size
        return pooled(array) if everything else pooled(array)[self._rows]

    def _lazily(self, array: NDArray[Any]) -> ByDraw:
        """Select as `_select` does, but copy a large network's draws only as they are read."""
        is_large = self._model.responses.is_large
        return Selection(array, self._rows) if is_large else self._select(array)

    @cached_property
    def _alignment(self) -> Alignment:
        return self._whole._match(self._lazily(self._draws.Z))

    @cached_property
    def _mean_positions(self) -> Array:
        if self._model.responses.is_large:
            return self._alignment.mean(self._lazily(self._draws.Z))
        return self.Z.mean(axis=0, dtype=np.float64)

    @cached_property
    def _layout(self) -> Layout:
        model = self._model
        Z, _ = self._thinned(points_for_a_layout(model.network.n))
        return layout_of(Z, model.responses.pairs, model.space.can_shift)

    def _parameters(self) -> dict[str, ByDraw]:
        return {name: self._lazily(values) for name, values in self._draws.parameters.items()}

    @cached_property
    def _relabelling(self) -> Relabelling:
        draws = self._draws
        labels, occupied = self._lazily(draws.labels), self._select(draws.occupied)
        return relabel(labels, self._G, occupied, self._whole._references.Z_K)

    @cached_property
    def _components(self) -> dict[str, Array]:
        draws = self._draws
        stream = np.random.SeedSequence(self._seed, spawn_key=(COMPONENT_STREAM, self._G))
        return self._model.mixture.posterior_clusters(
            {name: self._select(values) for name, values in draws.hyper.items()},
            lambda: cluster_sums(self._lazily(draws.Z), self._lazily(draws.labels), self._G),
            np.random.default_rng(stream),
        )

    def _compute(self, name: str) -> NDArray[Any]:
        if name == "Z_K":
            clusters = self._relabelling.labels(self._lazily(self._draws.labels))
            return np.add(clusters, 1, out=clusters)
        if name == "Z":
            return self._alignment.apply(self._lazily(self._draws.Z))
        if name in COMPONENTS and self._G:
            values = self._relabelling.components(self._components[name])
        else:
            values = self._select(_as_sampled(self._draws, name))
        return self._alignment.apply(values) if name == "Z_mean" else values


class _SampleInMode(SampleGivenG):
    """Those of the draws with one G that are in one mode. The clusters keep their numbers."""

    def __init__(self, given: SampleGivenG, mode: int, inside: NDArray[np.bool_]) -> None:
        super().__init__(given._whole, given._G)
        self._all, self._mode, self._inside, self._rows = given, mode, inside, given._rows[inside]

    @cached_property
    def _alignment(self) -> Alignment:
        # Draws that were matched to another mode's layout could turn or flip from one to the next.
        Z = self._lazily(self._draws.Z)
        best = Z[self._select(self._draws.lpY).argmax()][None]
        reference = self._whole._match(best).apply(best)[0]
        return match(Z, reference, self._model.space.can_shift)

    @cached_property
    def _relabelling(self) -> Relabelling:
        return self._all._relabelling.among(self._inside, self._lazily(self._draws.labels))

    @cached_property
    def _components(self) -> dict[str, Array]:
        return {name: values[self._inside] for name, values in self._all._components.items()}


def _as_sampled(draws: Draws, name: str) -> NDArray[Any]:
    named = draws.hyper | draws.effects
    return named[name] if name in named else getattr(draws, name)
