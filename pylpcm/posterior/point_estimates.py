"""latentnet's four point estimates, from the draws with one G."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from pylpcm.errors import InputError
from pylpcm.messages import say
from pylpcm.model.covariates import Array, Variables
from pylpcm.model.families import Binomial, Given, Hurdle, Ordinal
from pylpcm.model.predictor import Point, is_possible
from pylpcm.model.regression import Regression
from pylpcm.model.responses import pair_matrix
from pylpcm.posterior import estimates, search
from pylpcm.posterior.mode import PriorAtMode
from pylpcm.posterior.prediction import expected_values
from pylpcm.posterior.sample import SampleGivenG
from pylpcm.posterior.scores import information_matrix
from pylpcm.posterior.selection import mean_of
from pylpcm.posterior.sizes import check_dyads, has_too_many_dyads

# Draws that are scored as starts, and the best of them that a search sets out from.
SCORED_DRAWS, STARTS = 200, 3
RELABELLINGS = 20
FENCE = (0.05, 0.95)
MOST_PARAMETERS_FOR_ERRORS = 3000
# Below these Fisher informations a dyad no longer constrains the estimate, and is fitted exactly.
NO_HOLD, CERTAIN = 1e-5, 1e-20


class PointEstimates:
    """The point estimates, each computed on first use, aligned and labelled like the sample."""

    def __init__(self, given: SampleGivenG) -> None:
        self._given, self.model, self.G = given, given._model, given._G
        self._draws = given._parameters()

    @cached_property
    def regression(self) -> Regression:
        means = say.either("pmean() or positions()", r="lpcm_positions()")
        cure = f"Use {means}, and for the number of clusters posterior_G()."
        cure = say.either(cure, shell="Use pylpcm fit, which infers the number of clusters.")
        check_dyads(self.model, "The search for mkl, mle or pmode, and so the BIC,", cure)
        return Regression.of(self.model)

    @cached_property
    def pmean(self) -> Variables:
        """The means over one mode's draws, if several modes matter, so that its parts agree."""
        given = self._given._in_mode()
        point = {name: mean_of(values) for name, values in given._parameters().items()}
        if self.model.d:
            point["Z"] = estimates.mean_positions(given)
        if self.G:
            centres, sd = estimates.cluster_circles(given)
            point |= {"Z_mean": centres, "Z_var": sd**2}
        elif self.model.d:
            point["Z_var"] = given.Z_var.mean(axis=0)
        point |= _memberships_in(given)
        return point if has_too_many_dyads(self.model) else self._finished(point)

    @cached_property
    def mkl(self) -> Variables:
        """The point of minimum Kullback-Leibler divergence (Shortreed et al. 2006)."""
        i, j, model = self.regression.i, self.regression.j, self.model
        if model.mutual is not None or isinstance(model.family, Hurdle | Ordinal):
            # No single expected value stands for these, so the logistic of the predictor does.
            model = replace(model, family=Binomial("Bernoulli.cont", 1.0, False), mutual=None)
        target = Regression(model, i, j, expected_values(model, self._draws, i, j))
        # A draw's effects would bring a random share of the intercept into the random effects.
        starts = [self.pmean | {"Z": start["Z"]} for start in self._best_draws(target)]
        point = self._highest(
            target, [self.pmean, *starts], fit_family=False, log_prior=self._fence
        )
        if "dispersion" in point:
            misfit = np.square(target.y - target.eta(point))
            point["dispersion"] = point["dispersion"] + misfit.sum() / max(len(misfit), 1)
        return self._finished(self._with_own_variances(self._aligned(point)))

    @cached_property
    def mle(self) -> Variables:
        """The maximum likelihood estimate, with the random effects taken as fixed."""
        if not self.model.responses.n_observed:
            raise InputError('No dyad is observed, so there is no MLE. Use the estimate "pmean".')
        starts = [self.pmean, *self._best_draws(self.regression)]
        point = self._aligned(self._highest(self.regression, starts))
        return self._finished(self._with_own_variances(point)) | {"beta_se": self._errors(point)}

    @cached_property
    def pmode(self) -> Variables:
        """The posterior mode, found by maximising over the parameters and the labels in turn."""
        given = self._given
        hyper = {name: float(getattr(given, name).mean()) for name in given._draws.hyper}
        prior = PriorAtMode(self.model, max(self.G, 1), hyper)
        labels = {"Z_K": self._memberships["Z_K"]} if self.G else {}
        starts = [self.pmean, *(start | labels for start in self._best_draws(self.regression))]
        point = self._highest(self.regression, starts, log_prior=prior)
        for _ in range(RELABELLINGS if self.G > 1 else 0):
            likeliest = prior.likeliest_labels(point)
            if np.array_equal(likeliest, point["Z_K"]):
                break
            point = self._highest(self.regression, [point | {"Z_K": likeliest}], log_prior=prior)
        point.pop("Z_pZK", None)
        return self._finished(self._aligned(point, with_centres=self.G > 0))

    @cached_property
    def mkl_variances(self) -> Array:
        """The posterior means of the clusters' variances, given the MKL positions and labels.

        Those positions huddle, so their own variances are several times smaller.
        """
        given, point, d = self._given, self.mkl, self.model.d
        hyper = {name: float(getattr(given, name).mean()) for name in given._draws.hyper}
        scale, df, kappa, _ = self.model.mixture.conjugate_form(hyper, d)
        sizes = np.bincount(point["Z_K"] - 1, minlength=self.G)
        offsets = np.square(point["Z_mean"]).sum(axis=1) * kappa / np.maximum(kappa + sizes, 1)
        squares = np.nan_to_num(sizes * (d * point["Z_var"] + offsets))
        # Integrating out the centre costs d degrees of freedom.
        return np.asarray((scale + squares) / np.maximum(df + (sizes - 1) * d - 4, 1))

    def is_unbounded(self, point: Point) -> bool:
        """Test whether a coefficient, or a set of actors, rests on dyads fitted with certainty."""
        regression, n = self.regression, self.model.network.n
        weights = regression.information(point) * Given(point).dispersion
        counted = (regression.trials > 0) & is_possible(self.model, regression.i, regression.j)
        holding, covered = weights > NO_HOLD, regression.X != 0
        if (covered[counted].any(axis=0) & ~covered[holding].any(axis=0)).any():
            return True
        pairs = np.column_stack([regression.i, regression.j]).astype(np.int64)
        held, whole = (
            connected_components(pair_matrix(n, pairs[rows]), directed=False)[0]
            for rows in (holding, counted)
        )
        can_part = bool(self.model.d or self.model.random_effects)
        return bool((can_part and held > whole) or (weights[counted] < CERTAIN).any())

    @cached_property
    def _fence(self) -> search.LogPrior | None:
        """A penalty that holds each random effect within the middle 90% of its draws.

        An actor could otherwise move off without end, with an effect that makes up for the
        distance.
        """
        names = [effect.name for effect in self.model.random_effects]
        ranges = {name: np.quantile(self._draws[name][:], FENCE, axis=0) for name in names}

        def penalty(point: Variables) -> tuple[float, dict[str, Array]]:
            pulls = {name: np.clip(point[name], *ranges[name]) - point[name] for name in names}
            return -sum(float(pull @ pull) for pull in pulls.values()) / 2, pulls

        return penalty if names and self.model.d else None

    @cached_property
    def _memberships(self) -> Variables:
        return _memberships_in(self._given)

    def _best_draws(self, regression: Regression) -> list[Variables]:
        if not self.model.d:  # the surface then has one peak
            return []
        rows = np.unique(np.linspace(0, len(self._given) - 1, SCORED_DRAWS).astype(int))
        draws = [{name: values[row] for name, values in self._draws.items()} for row in rows]
        return sorted(draws, key=lambda draw: -search.log_likelihood(regression, draw))[:STARTS]

    def _highest(
        self, regression: Regression, starts: Sequence[Point], **options: Any
    ) -> Variables:
        model = self.model
        free = ["beta", *["Z"] * bool(model.d), *(effect.name for effect in model.random_effects)]
        found = [search.maximise(regression, start, free, **options) for start in starts]
        return max(found, key=lambda result: result[1])[0]

    def _aligned(self, point: Variables, with_centres: bool = False) -> Variables:
        if not self.model.d:
            return point
        motion = self._given._whole._match(point["Z"][None])
        moved = ("Z", "Z_mean") if with_centres else ("Z",)
        return point | {name: motion.apply(point[name][None])[0] for name in moved}

    def _with_own_variances(self, point: Variables) -> Variables:
        """Add the centres and variances that the point's own positions and effects have."""
        for effect in self.model.random_effects:
            point[f"{effect.name}_var"] = np.square(point[effect.name]).mean()
        if self.G:
            centres, variances = estimates.clusters_among(point["Z"], self._memberships["Z_pZK"])
            return point | self._memberships | {"Z_mean": centres, "Z_var": variances}
        return point | ({"Z_var": np.square(point["Z"]).mean()[None]} if self.model.d else {})

    def _finished(self, point: Variables) -> Variables:
        return point | {"lpY": np.array(search.log_likelihood(self.regression, point))}

    def _errors(self, point: Point) -> Array:
        """Compute the coefficients' standard errors from a pseudo-inverse of the information."""
        regression, (n, d), p = self.regression, point["Z"].shape, len(point["beta"])
        if not p or n * d + regression.random_design.shape[1] > MOST_PARAMETERS_FOR_ERRORS:
            return np.full(p, np.nan)
        information = information_matrix(regression, point)
        sizes = np.r_[np.sqrt(np.square(regression.X).mean(axis=0)), np.ones(len(information) - p)]
        sizes[sizes == 0] = 1
        covariance = np.linalg.pinv(information / np.outer(sizes, sizes), 1e-10, hermitian=True)
        return np.sqrt(np.maximum(covariance.diagonal()[:p], 0)) / sizes[:p]


def _memberships_in(given: SampleGivenG) -> Variables:
    if not given._G:
        return {}
    shares = estimates.membership_probabilities(given)
    return {"Z_pZK": shares, "Z_K": shares.argmax(axis=1) + 1, "Z_pK": shares.mean(axis=0)}
