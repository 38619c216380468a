"""A fit's point estimates and its BIC."""

from collections.abc import Mapping
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import ConvergenceWarning, InputError
from pylpcm.fit.base import FitBase
from pylpcm.fit.estimate import Estimate
from pylpcm.formula.messages import did_you_mean
from pylpcm.model import checks
from pylpcm.model.given import read_given
from pylpcm.model.predictor import Point, named_effects
from pylpcm.network.messages import warn
from pylpcm.posterior.bic import BIC, bic, sample_size
from pylpcm.posterior.point_estimates import PointEstimates

ESTIMATES = ("mkl", "mle", "pmode", "pmean")
UNBOUNDED = (
    "The likelihood fits some dyads with certainty, so it may have no maximum, and this MLE is "
    "only where the search ended. Use mkl() or pmode()."
)


class Estimating(FitBase):
    def mkl(self, G: int | None = None) -> Estimate:
        """The point nearest to the posterior in Kullback-Leibler divergence.

        Its tie probabilities are the closest that one layout can come to `predict(G=G)`.
        """
        return Estimate("mkl", self._model, self._estimates(G).mkl)

    def mle(self, G: int | None = None) -> Estimate:
        """The maximum of the likelihood, with random effects taken as fixed. It warns if there
        seems to be none."""
        estimates = self._estimates(G)
        if estimates.is_unbounded(estimates.mle):
            warn(UNBOUNDED, ConvergenceWarning)
        return Estimate("mle", self._model, estimates.mle)

    def pmode(self, G: int | None = None) -> Estimate:
        """The posterior mode, given each actor's likeliest cluster."""
        return Estimate("pmode", self._model, self._estimates(G).pmode)

    def pmean(self, G: int | None = None) -> Estimate:
        """The posterior means, with the positions aligned and the clusters relabelled."""
        return Estimate("pmean", self._model, self._estimates(G).pmean)

    def draw(self, number: int) -> Estimate:
        """One draw, counted from 1 with the chains end to end. Its labels are as sampled."""
        return Estimate(f"draw {number}", self._model, self._draw(number))

    def random_effects(self) -> pd.DataFrame:
        """Their posterior means, averaged over G: a row per actor, and a column for each kind."""
        if not self._model.random_effects:
            raise InputError(
                "This model has no random effects. Add rsender, rreceiver or rsociality."
            )
        names = [effect.name for effect in self._model.random_effects]
        draws = self._run.draws.effects
        means = {name: draws[name].mean(axis=(0, 1), dtype=float) for name in names}
        return pd.DataFrame(means, index=self.network.names)

    def bic(self, G: int | None = None, eff_obs: str | float = "ties") -> BIC:
        """latentnet's BIC with its parts, from the MKL estimate. Smaller is better.

        `eff_obs` is the sample size in each coefficient's penalty: "ties", "dyads", "actors" or
        a number.
        """
        size = sample_size(self._model, eff_obs)
        result = bic(self._estimates(G), size)
        if result.clusters < result.G:
            warn(empty_clusters(result), ConvergenceWarning)
        return result

    @cached_property
    def _estimates_by_G(self) -> dict[int, PointEstimates]:
        return {}

    def _estimates(self, G: int | None) -> PointEstimates:
        given = self._given(G)
        return self._estimates_by_G.setdefault(given._G, PointEstimates(given))

    def _draw(self, number: Any) -> Point:
        row = checks.whole("A draw's number", number, 1, self._run.draws.lpY.size) - 1
        return {"Z": np.empty((self.network.n, 0))} | self.sample._one(row)

    def _point(self, what: str, kind: Any, G: int | None, others: tuple[str, ...] = ()) -> Point:
        """The parameters that `kind` names: an estimate, "start", a draw's number, or a dict."""
        names = (*others, *ESTIMATES, "start")
        if isinstance(kind, str) and kind in ESTIMATES:
            if kind == "mle":
                self.mle(G)  # for its warning
            return getattr(self._estimates(G), kind)
        if isinstance(kind, str) and kind != "start":
            raise InputError(
                f"{what} cannot be {kind!r}.{did_you_mean(kind, names)} Choose from "
                f"{', '.join(map(repr, names))}, a draw's number or a dict of parameters."
            )
        if G is not None:
            raise InputError(f"This {what} does not use G. Leave it out.")
        if isinstance(kind, Integral):
            return self._draw(kind)
        if not isinstance(kind, str):
            return self._whole_point(what, kind)
        start = self._run.start
        labels = {"Z_K": start.labels + 1} if start.G else {}
        return {"Z": start.Z.astype(float), **named_effects(self._model, start.effects), **labels}

    def _whole_point(self, what: str, given: Any) -> Point:
        if not isinstance(given, Mapping):
            raise checks.refusal(what, "a name, a draw's number or a dict of parameters", given)
        model = self._model
        point = read_given(what, given, model)
        needed = ["Z"] * bool(model.d) + ["beta"] * bool(model.coefficients)
        for name in needed + [effect.name for effect in model.random_effects]:
            if name not in point:
                raise InputError(f"{what} lacks {name!r}, which every dyad's value depends on.")
        return {"beta": np.empty(0)} | point


def empty_clusters(result: BIC) -> str:
    return (
        f"The MKL positions do not fill {result.G} clusters, so the BIC counts {result.clusters}. "
        "That speaks for a smaller G."
    )
