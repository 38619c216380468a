"""The data of a fit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.model import Model
from pylpcm.posterior import Sample, SampleGivenG
from pylpcm.posterior.coclustering import coclustering
from pylpcm.posterior.fusing import fused_labels, fused_partition
from pylpcm.posterior.layout_modes import mode_table
from pylpcm.posterior.partition import Partitions, numbered
from pylpcm.posterior.point_estimates import PointEstimates
from pylpcm.posterior.sample import References, pooled
from pylpcm.posterior.sizes import check_coclustering
from pylpcm.posterior.spacing import spread_rows
from pylpcm.sampler import Run
from pylpcm.storage.stored import Stored

FEWEST_PARTITIONS, MOST_PARTITIONS, LABELS_FOR_A_PARTITION = 50, 2000, 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class FitRecord:
    """A model and its run. What is costly to derive from them is cached on first use.

    `references` holds the user's `Z_ref` and `Z_K_ref`, and `reported` names the point estimates
    that their `tofit` adds to the summary.
    """

    model: Model
    run: Run
    references: References | None = None
    reported: tuple[str, ...] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        # Leave out the caches, which would double the size of a pickle.
        return FitRecord, (self.model, self.run, self.references, self.reported)

    def stored(self) -> Stored:
        return Stored(self.model, self.run, self.references, self.reported)

    @property
    def G(self) -> int:
        """The most probable number of clusters, or 0 in a model without clusters."""
        probability = self.run.diagnosis.posterior_G["probability"]
        return int(probability.index[int(probability.argmax())])

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.model, self.run.draws, self.run.seed, self.references, self.run.modes)

    def given(self, G: int | None) -> SampleGivenG:
        """Return the relabelled draws with G clusters, by default the most probable number."""
        return self.sample.given(self.G if G is None else G)

    @cached_property
    def modes(self) -> pd.DataFrame:
        has_rivals = self.run.modes is not None and len(self.run.modes) > 1
        table = mode_table(self.run.draws, self.sample._mode_numbers, has_rivals)
        # P(G) counts every sweep, so a lone mode takes its G from there.
        return table.assign(G=self.G) if len(table) == 1 else table

    def in_mode(self, G: int | None, mode: int | None) -> SampleGivenG:
        """Return the draws that positions come from. A named mode's own G is the default."""
        if G is None and mode is not None:
            G = int(self.modes["G"][self.sample._checked_mode(mode)])
        return self.given(G)._in_mode(mode)

    def describe_mode(self, mode: int | None) -> str:
        """Return the end of a plot's title, which is empty if the draws are not of one mode."""
        return "" if mode is None else f" in mode {mode} (weight {self.modes['weight'][mode]:.2f})"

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
        return numbered(fused_partition(self.run.draws.Z[self._spaced_rows], self.partition))

    def partitions(self, fused: bool) -> Partitions:
        """Return some draws' partitions, in which tiles may be `fused` as in `fused_partition`."""
        labels = self.run.draws.labels[self._spaced_rows]
        return Partitions(fused_labels(labels, self.fused_partition) if fused else labels)

    @property
    def _spaced_rows(self) -> tuple[NDArray[np.intp], ...]:
        affordable = max(LABELS_FOR_A_PARTITION // self.model.network.n, FEWEST_PARTITIONS)
        return spread_rows(self.run.draws, min(affordable, MOST_PARTITIONS, self.run.draws.G.size))

    @cached_property
    def checks(self) -> dict[Any, Any]:
        """The findings of the model's checks, once `check_model` has made them."""
        return {}

    @cached_property
    def coclustering(self) -> NDArray[np.float64]:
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
