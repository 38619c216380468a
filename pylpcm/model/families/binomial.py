"""Successes in a number of trials, with a logit link. A Bernoulli tie is one trial."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit, gammaln

from pylpcm.messages import say
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.families.advice import family_advice
from pylpcm.model.families.family import Family, Given, Link, softplus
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

    @property
    def has_hurdle(self) -> bool:  # type: ignore[override]
        return self.is_binary and self.whole

    def trials_at(self, i: Actors, j: Actors) -> Any:
        return self.trials[i, j] if isinstance(self.trials, np.ndarray) else self.trials

    def describe(self) -> str:
        if isinstance(self.trials, np.ndarray):
            return f"{self.name}, with trials for each dyad"
        return self.name if self.is_binary else f"{self.name}, {self.trials:g} trials"

    def check(self, responses: Responses, network: Network) -> None:
        self._refuse_unsuited(responses, network)
        above = responses.values > self.trials_at(*responses.pairs.T)
        advice = family_advice(responses.values, responses.n_observed)
        if self.is_binary:
            self._refuse(responses, network, above, "above 1", advice)
        trials = say.either('fam_par["trials"]', r="fam.par$trials", shell="--trials")
        cure = f"Raise {trials}, or change the family. {advice}"
        self._refuse(responses, network, above, "above the number of trials", cure)

    def mean(self, eta: Array, given: Given) -> Array:
        return given.trials * expit(eta + given.lift)

    def variance(self, eta: Array, given: Given) -> Array:
        return self.mean(eta, given) * expit(-eta - given.lift)

    def log_kernel(self, y: Array, eta: Array, given: Given) -> Array:
        log_odds = eta + given.lift
        return y * log_odds - given.trials * softplus(log_odds)

    def log_constant(self, y: Array, trials: Any) -> Array:
        if self.is_binary:
            return np.zeros_like(y)
        return gammaln(trials + 1) - gammaln(y + 1) - gammaln(trials - y + 1)

    def draw(self, rng: np.random.Generator, eta: Array, given: Given) -> Array:
        trials = np.asarray(given.trials, np.int64)
        return np.asarray(rng.binomial(trials, expit(eta + given.lift)), float)
