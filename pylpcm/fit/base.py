"""What a fit holds, and what all its methods share."""

from functools import cached_property
from typing import Any

from pylpcm.errors import InputError
from pylpcm.model import Model
from pylpcm.network import Network
from pylpcm.posterior import Sample, SampleGivenG
from pylpcm.posterior.sample import References
from pylpcm.sampler import Run


class FitBase:
    """`reported` names the point estimates that the user's `tofit` adds to the summary."""

    def __init__(
        self,
        model: Model,
        run: Run,
        references: References | None = None,
        reported: tuple[str, ...] = (),
    ) -> None:
        self._model, self._run = model, run
        self._references, self._reported = references, reported

    def __getstate__(self) -> dict[str, Any]:
        # The caches would double the size, and come back the same when asked for.
        return {name: vars(self)[name] for name in ("_model", "_run", "_references", "_reported")}

    @property
    def network(self) -> Network:
        """The network that was fitted."""
        return self._model.network

    @property
    def G(self) -> int:
        """The most probable number of clusters; 0 in a model without clusters."""
        probability = self._run.diagnosis.posterior_G["probability"]
        return int(probability.index[int(probability.argmax())])

    @cached_property
    def sample(self) -> Sample:
        """The draws, with axes chain and draw first. `sample.given(G)` relabels them."""
        return Sample(self._model, self._run.draws, self._run.seed, self._references)

    def _given(self, G: int | None) -> SampleGivenG:
        return self.sample.given(self.G if G is None else G)

    def _require_positions(self, wanted: str = "positions") -> None:
        if not self._model.d:
            raise InputError(
                f"This model has no latent space, so it has no {wanted}. "
                "Add a term such as euclidean(d=2)."
            )

    def _require_clusters(self, wanted: str) -> None:
        if not self._model.mixture.G_max:
            raise InputError(
                f"This model has no clusters, so it has no {wanted}. "
                "Give G in the formula, as in euclidean(d=2, G=1:10)."
            )
