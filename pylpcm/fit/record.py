"""The data of a fit."""

from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter, itemgetter
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import ConvergenceWarning, InputError
from pylpcm.messages import say, warn
from pylpcm.model import Model, checks
from pylpcm.model.mixtures.collapsed import AdaptiveMixture
from pylpcm.posterior import Sample, SampleGivenG
from pylpcm.posterior.coclustering import coclustering
from pylpcm.posterior.fusing import fused_labels, fused_partition
from pylpcm.posterior.layout_modes import mode_table
from pylpcm.posterior.partition import Partitions, numbered
from pylpcm.posterior.point_estimates import PointEstimates
from pylpcm.posterior.pooling import Pool, Share
from pylpcm.posterior.sample import References, pooled
from pylpcm.posterior.sizes import check_coclustering
from pylpcm.posterior.spacing import spread_rows
from pylpcm.sampler import Run
from pylpcm.sampler.dimensions import Ladder
from pylpcm.sampler.dimensions.diagnosis import diagnosis_of, posterior_dG
from pylpcm.sampler.stopping.diagnosis import Diagnosis
from pylpcm.storage.stored import Stored

FEWEST_PARTITIONS, MOST_PARTITIONS, LABELS_FOR_A_PARTITION = 50, 2000, 1_000_000
# Averages over d leave out a dimension with less weight than this.
LEAST_SHARE = 1e-3


@dataclass(frozen=True, eq=False, repr=False)
class FitRecord:
    """A model and its run. What is costly to derive from them is cached on first use.

    `references` holds the user's `Z_ref` and `Z_K_ref`, and `reported` names the point estimates
    that their `tofit` adds to the summary. If the dimension is inferred, `ladder` has the run of
    each, and `model` and `run` are those of the most probable.
    """

    model: Model
    run: Run
    references: References | None = None
    reported: tuple[str, ...] = ()
    ladder: Ladder | None = None

    @classmethod
    def of(
        cls,
        model: Model,
        result: Run | Ladder,
        references: References | None = None,
        reported: tuple[str, ...] = (),
    ) -> "FitRecord":
        if isinstance(result, Ladder):
            return cls(model.at(result.d), result.runs[result.d], references, reported, result)
        return cls(model, result, references, reported)

    def __reduce__(self) -> tuple[Any, ...]:
        # Leave out the caches, which would double the size of a pickle.
        return FitRecord, (self.model, self.run, self.references, self.reported, self.ladder)

    def stored(self) -> Stored:
        return Stored(self.model, self.result, self.references, self.reported)

    @property
    def result(self) -> Run | Ladder:
        """All that the sampler returned."""
        return self.ladder or self.run

    @property
    def finished(self) -> bool:
        return self.result.finished

    @cached_property
    def diagnosis(self) -> Diagnosis:
        """That of the whole fit, with P(G) averaged over d."""
        return diagnosis_of(self.result)

    @property
    def posterior_d(self) -> pd.DataFrame:
        if self.ladder:
            table = self.ladder.posterior_d
            return table.assign(mcse=np.nan) if self.ladder.beyond() else table
        sure = {"probability": 1.0, "mcse": 0.0, "log_evidence": 0.0, "log_evidence_mcse": 0.0}
        return pd.DataFrame(sure, pd.RangeIndex(self.model.d, self.model.d + 1, name="d"))

    @cached_property
    def posterior_dG(self) -> pd.DataFrame:
        if self.ladder:
            return posterior_dG(self.ladder)
        return self.diagnosis.posterior_G[["probability"]].T.set_axis(self.posterior_d.index)

    @property
    def runs(self) -> list[Run]:
        """The run of each dimension that was weighed."""
        return [self.ladder.runs[d] for d in self.ladder.reached] if self.ladder else [self.run]

    def within(self, d: int | None) -> "FitRecord":
        """Return the fit given d if that is named, and otherwise the whole."""
        return self if d is None else self.at(d)

    def shown(self, d: int | None, G: int | None) -> "FitRecord":
        """Do as `at` does, but keep the whole fit's status if that leaves d as it is."""
        given = self.at(d, G)
        return self if d is None and given.run is self.run else given

    def at(self, d: int | None = None, G: int | None = None) -> "FitRecord":
        """Return the fit given d, by default the most probable, given G if that is named."""
        if d is None:
            return max(self.shares(G), key=itemgetter(0))[1]
        low, high = self.model.dimensions[0], self.model.dimensions[-1]
        if self.ladder is None and checks.as_number(d) != self.model.d:
            raise InputError(f"This fit has d = {self.model.d} alone. Leave d out.")
        if self.ladder is None:
            return self
        if (d := checks.whole("d", d, low, high)) not in self._by_d:
            reached = self.ladder.reached
            raise InputError(
                f"There are no draws with d = {d}, since only d = {reached[0]} to {reached[-1]} "
                f"were sampled: see {say:posterior_d()}. To look at it, {self._alone()}."
            )
        if d not in self.ladder.in_full:
            warn(
                f"d = {d} had only a short run, which was enough to weigh it against the others, "
                f"but may leave its own results unreliable. For better ones, {self._alone()}.",
                ConvergenceWarning,
            )
        return self._by_d[d]

    def _alone(self) -> str:
        """Advise a fit at one d, whose default prior is another."""
        is_adaptive = isinstance(self.model.mixture, AdaptiveMixture)
        return f"fit that d alone, with {say('adaptive_prior()') if is_adaptive else 'this prior'}"

    def shares(self, G: int | None = None) -> list[tuple[float, "FitRecord"]]:
        """Return the fit given each d that matters, with its weight, given G if that is named."""
        if self.ladder is None:
            return [(1.0, self)]
        weights = self.ladder.weights
        if G is not None:
            seen = [d for d, fit in self._by_d.items() if checks.as_number(G) in fit.run.draws.G]
            if not seen:  # the most probable dimension's draws then say what is wrong with G
                return [(1.0, self._by_d[self.model.d])]
            weights = {d: self.posterior_dG[int(G)][d] + 1e-300 for d in seen}
        kept = {d: w for d, w in weights.items() if w >= LEAST_SHARE * sum(weights.values())}
        return [(weight / sum(kept.values()), self._by_d[d]) for d, weight in kept.items()]

    def pool(self, G: int | None = None) -> Pool:
        """Return the weighted draws of every d, or those of them with G clusters."""
        if G is not None:  # this refuses a G with too few draws, and warns of a rare one
            G = self.at(G=G).given(G)._G
        return Pool(tuple(Share.of(weight, fit.run.draws, G) for weight, fit in self.shares(G)))

    @cached_property
    def _by_d(self) -> dict[int, "FitRecord"]:
        assert self.ladder is not None
        return {
            d: FitRecord(self.model.at(d), self.ladder.runs[d], self.references, self.reported)
            for d in self.ladder.reached
        }

    @property
    def G(self) -> int:
        """The most probable number of clusters, or 0 in a model without clusters."""
        probability = self.diagnosis.posterior_G["probability"]
        return int(probability.index[int(probability.argmax())])

    @cached_property
    def sample(self) -> Sample:
        if self.ladder:
            return self.at().sample
        return Sample(self.model, self.run.draws, self.run.seed, self.references, self.run.modes)

    def given(self, G: int | None) -> SampleGivenG:
        """Return the relabelled draws with G clusters, by default the most probable number."""
        return self.sample.given(self.at().G if G is None else G)

    @cached_property
    def modes(self) -> pd.DataFrame:
        has_rivals = self.run.modes is not None and len(self.run.modes) > 1
        table = mode_table(self.run.draws, self.sample._mode_numbers, has_rivals)
        # P(G) counts every sweep, so a lone mode takes its G from there.
        return table.assign(G=self.at().G) if len(table) == 1 else table

    def in_mode(self, G: int | None, mode: int | None) -> SampleGivenG:
        """Return the draws that positions come from. A named mode's own G is the default."""
        if G is None and mode is not None:
            G = int(self.modes["G"][self.sample._checked_mode(mode)])
        return self.given(G)._in_mode(mode)

    def describe_mode(self, mode: int | None) -> str:
        """Return the end of a plot's title, which is empty if the draws are not of one mode."""
        return "" if mode is None else f" in mode {mode} (weight {self.modes['weight'][mode]:.2f})"

    def describe_given(self, G: int) -> str:
        """Return the end of a heading, such as " given G = 3", for draws of this d alone."""
        parts = [f"d = {self.model.d}"] * self.model.infers_d + [f"G = {G}"] * bool(G)
        return f" given {' and '.join(parts)}" if parts else ""

    def estimates(self, G: int | None) -> PointEstimates:
        given = self.given(G)
        return self._estimates_by_G.setdefault(given._G, PointEstimates(given))

    @cached_property
    def _estimates_by_G(self) -> dict[int, PointEstimates]:
        return {}

    @cached_property
    def partition(self) -> NDArray[np.intp]:
        """The clustering that is nearest to the draws', numbered from 0."""
        return self.partitions(fused=False).best()

    @cached_property
    def fused_partition(self) -> NDArray[np.intp]:
        Z = self.run.draws.Z[spread_rows(self.run.draws, self._partitions_to_use)]
        return numbered(fused_partition(Z, self.partition))

    def partitions(self, fused: bool) -> Partitions:
        """Return some draws' partitions, in which tiles may be `fused` as in `fused_partition`."""
        labels = self.pool().spread(attrgetter("labels"), self._partitions_to_use)
        return Partitions(fused_labels(labels, self.fused_partition) if fused else labels)

    @property
    def _partitions_to_use(self) -> int:
        affordable = max(LABELS_FOR_A_PARTITION // self.model.network.n, FEWEST_PARTITIONS)
        # Enough for each dimension to have its share.
        available = max(self.run.draws.G.size, FEWEST_PARTITIONS if self.ladder else 0)
        return min(affordable, MOST_PARTITIONS, available)

    @cached_property
    def checks(self) -> dict[Any, Any]:
        """The findings of the model's checks, once `check_model` has made them."""
        return {}

    @cached_property
    def coclustering(self) -> NDArray[np.float64]:
        if self.ladder:
            return np.asarray(sum(weight * fit.coclustering for weight, fit in self.shares()))
        draws = self.run.draws
        check_coclustering(self.model, draws.G.size, int(draws.G.max()))
        return coclustering(pooled(draws.labels))


def require_positions(model: Model, wanted: str) -> None:
    if not model.d:
        raise InputError(
            f"This model has no latent space, so it has no {wanted}. "
            "Add a term such as euclidean(d=2)."
        )


def require_clusters(model: Model, wanted: str) -> None:
    if not model.mixture.G_max:
        raise InputError(
            f"This model has no clusters, so it has no {wanted}. "
            "Give G in the formula, as in euclidean(d=2, G=1:10)."
        )


def require_dimensions_and_clusters(model: Model) -> None:
    if not (model.infers_d and model.mixture.G_max):
        raise InputError(
            "This model's d is fixed, so it has no joint posterior of d and G to plot. "
            "Give a range in the formula, as in euclidean(d=1:8, G=1:10)."
        )
