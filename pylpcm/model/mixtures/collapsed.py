"""The prior of Ryan, Wyse and Friel (2017), with the clusters' parameters integrated out."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, logsumexp, softmax

from pylpcm.model.covariates import Array, Variables
from pylpcm.model.mixtures.base import COMPONENTS, ClusterSums, Mixture, draw_variances
from pylpcm.model.priors import Prior, adaptive_prior, collapsed_prior


@dataclass(frozen=True, eq=False)
class CollapsedMixture(Mixture):
    """The conjugate prior under which G can be inferred. Its `hyper` is gamma and kappa.

    `gamma` and `kappa` are the means of Gamma hyperpriors; an sd of 0 fixes them.
    `log_prior_G[g]` is log P(G = g) for g in 0..G_max, normalised, and -inf below `G_min`.
    """

    alpha: float
    delta: float
    gamma: float
    gamma_sd: float
    kappa: float
    kappa_sd: float
    G_min: int
    G_max: int
    log_prior_G: Array
    compiled, is_collapsed = "collapsed", True
    title = "collapsed"

    def default_prior(self) -> Prior:
        return collapsed_prior()

    def describe(self) -> list[str]:
        gamma, kappa = (
            f"{name}={mean:.4g}" + (f" (sd {sd:.3g})" if sd else "")
            for name, mean, sd in self._hyperpriors()
        )
        return [
            f"{self.title}: alpha={self.alpha:.4g}, delta={self.delta:.4g}, {kappa}, {gamma}",
            f"G: {self._describe_prior_on_G()}",
        ]

    def gibbs_moves(self) -> list[str]:
        return ["hyperparameters"] if self.gamma_sd or self.kappa_sd else []

    def first_hyper(self, Z: Array, labels: NDArray[Any], centres: Array, given: Any) -> Array:
        return np.array([self.gamma, self.kappa])

    def named_hyper(self, hyper: Array, d: int) -> Variables:
        return {"gamma": hyper[..., 0], "kappa": hyper[..., 1]}

    def label_free(self, hyper: Variables) -> Variables:
        return {name: hyper[name] for name, _, sd in self._hyperpriors() if sd}

    def is_valid(self) -> bool:
        return super().is_valid() and self.G_min > 0 and self.log_prior_G.shape == (self.G_max + 1,)

    def log_G_factor(self, n: int) -> Array:
        """Return, for each G, the terms of the log prior of n labels that depend on G alone."""
        total = np.maximum(np.arange(self.G_max + 1), 1) * self.alpha
        return self.log_prior_G + gammaln(total) - gammaln(n + total)

    def log_occupied_factor(self, n: int) -> Array:
        """Return `log_G_factor` for each number of occupied clusters, with G summed out."""
        return logsumexp(self._log_joint_factor(n), axis=1)

    def G_given_occupied(self, n: int) -> Array:
        """Return P(G = column | row clusters have a member), after Miller and Harrison (2018)."""
        return softmax(self._log_joint_factor(n), axis=1)

    def posterior_clusters(
        self, hyper: Variables, sums: Callable[[], ClusterSums], rng: np.random.Generator
    ) -> Variables:
        """Draw the clusters' parameters from their conditional, which if empty is the prior."""
        size, total, squares = sums()
        shrunk_size = size + hyper["kappa"][:, None]
        scatter = np.maximum(squares - (total**2).sum(axis=-1) / shrunk_size, 0)
        # With a tiny delta, an empty cluster's chi-square can underflow to 0.
        chi_square = np.maximum(rng.chisquare(size * total.shape[-1] + self.delta), 1e-200)
        variance = (scatter + hyper["gamma"][:, None]) / chi_square
        noise = rng.standard_normal(total.shape) * np.sqrt(variance / shrunk_size)[..., None]
        weight = rng.standard_gamma(size + self.alpha)
        return {
            "Z_mean": total / shrunk_size[..., None] + noise,
            "Z_var": variance,
            "Z_pK": weight / weight.sum(axis=1, keepdims=True),
        }

    def prior_clusters(
        self, given: Variables, rng: np.random.Generator
    ) -> tuple[Array, Array, float]:
        implied = [len(given[name]) for name in COMPONENTS if name in given]
        if "Z_K" in given:
            implied.append(max(int(given["Z_K"].max()), self.G_min))
        G = implied[0] if implied else rng.choice(self.G_max + 1, p=np.exp(self.log_prior_G))
        gamma, kappa = (
            rng.gamma((mean / sd) ** 2, sd**2 / mean) if sd else mean
            for _, mean, sd in self._hyperpriors()
        )
        variances = given.get("Z_var", draw_variances(gamma / self.delta, self.delta, G, rng))
        return variances, np.sqrt(variances / kappa), self.alpha

    def conjugate_form(self, hyper: dict[str, float], d: int) -> tuple[float, float, float, float]:
        return hyper["gamma"], self.delta + 2 + d, hyper["kappa"], 0

    def _hyperpriors(self) -> list[tuple[str, float, float]]:
        return [("gamma", self.gamma, self.gamma_sd), ("kappa", self.kappa, self.kappa_sd)]

    def _log_joint_factor(self, n: int) -> Array:
        G = np.arange(self.G_max + 1)
        empty = G - G[:, None]
        log_labellings = gammaln(G + 1) - gammaln(np.maximum(empty, 0) + 1)
        return np.where(empty >= 0, self.log_G_factor(n) + log_labellings, -np.inf)

    def _describe_prior_on_G(self) -> str:
        low, high = self.G_min, self.G_max
        if low == high:
            return f"fixed at {low}"
        log_prior = self.log_prior_G[low:]
        steps = np.diff(log_prior)
        if np.allclose(steps, 0):
            return f"uniform from {low} to {high}"
        # Under a Poisson, (g + 1) P(g + 1) / P(g) is the rate for every g.
        log_rates = steps + np.log(np.arange(low, high) + 1)
        if np.allclose(log_rates, log_rates[0]):
            return f"Poisson({np.exp(log_rates[0]):.4g}), cut to {low}:{high}"
        shown = [f"{weight:.3g}" for weight in np.exp(log_prior[:10])] + ["..."] * (high - low > 9)
        return f"from {low} to {high} with probabilities {', '.join(shown)}"


class AdaptiveMixture(CollapsedMixture):
    """The same prior as `adaptive_prior` sets it, with gamma in the units of the positions."""

    title = "adaptive"

    def default_prior(self) -> Prior:
        return adaptive_prior()

    def stretched(self, factor: float) -> "AdaptiveMixture":
        """Return the prior of positions whose variances are `factor` times as large."""
        return replace(self, gamma=self.gamma * factor, gamma_sd=self.gamma_sd * factor)
