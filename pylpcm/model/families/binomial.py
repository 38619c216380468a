"""Successes in a number of trials, with a logit link. A Bernoulli tie is one trial."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit, gammaln

from pylpcm.messages import say
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.families.family import Family, Link
from pylpcm.model.responses import Responses
from pylpcm.network import Network


@dataclass(frozen=True, eq=False)
class Binomial(Family):
    """The binomial family. `trials` is a number or an n x n matrix; `whole` refuses fractions."""

    name: str
    trials: float | Array
    whole: bool
    link = Link.logit

    @property
    def is_binary(self) -> bool:  # type: ignore[override]
        return self.name.startswith("Bernoulli")

    def trials_at(self, i: Actors, j: Actors) -> Any:
        return self.trials[i, j] if isinstance(self.trials, np.ndarray) else self.trials

    def describe(self) -> str:
        if isinstance(self.trials, np.ndarray):
            return f"{self.name}, with trials for each dyad"
        return self.name if self.is_binary else f"{self.name}, {self.trials:g} trials"

    def check(self, responses: Responses, network: Network) -> None:
        self._refuse_all_but_counts(responses, network, self.whole)
        above = responses.values > self.trials_at(*responses.pairs.T)
        if self.is_binary:
            cure = f'For counts, use {say:family="binomial"} or "Poisson".'
            self._refuse(responses, network, above, "above 1", cure)
        trials = say.either('fam_par["trials"]', r="fam.par$trials", shell="--trials")
        cure = f'Raise {trials}, or use {say:family="Poisson"}.'
        self._refuse(responses, network, above, "above the number of trials", cure)

    def mean(self, eta: Array, trials: Any) -> Array:
        return trials * expit(eta)

    def information(self, eta: Array, trials: Any, dispersion: Any) -> Array:
        return trials * expit(eta) * expit(-eta)

    def log_kernel(self, y: Array, eta: Array, trials: Any, dispersion: Any) -> Array:
        return y * eta - trials * (np.maximum(eta, 0) + np.log1p(np.exp(-abs(eta))))

    def log_constant(self, y: Array, trials: Any) -> Array:
        if self.is_binary:
            return np.zeros_like(y)
        return gammaln(trials + 1) - gammaln(y + 1) - gammaln(trials - y + 1)

    def draw(self, rng: np.random.Generator, eta: Array, trials: Any, dispersion: Any) -> Array:
        return np.asarray(rng.binomial(np.asarray(trials, np.int64), expit(eta)), float)
