"""The prior's part in a search for the posterior mode, given the actors' labels."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pylpcm.model import Model
from pylpcm.model.covariates import Array, Variables
from pylpcm.model.families import Normal
from pylpcm.model.families.parameters import free_values
from pylpcm.posterior.search import FAMILY

ALTERNATIONS = 20


@dataclass(frozen=True, eq=False)
class PriorAtMode:
    """The log prior with every variance and centre at its conditional mode.

    `G` is at least 1 if there are positions. `hyper` holds the posterior means of the prior's
    own variables.
    """

    model: Model
    G: int
    hyper: dict[str, float]

    def __call__(self, point: Variables) -> tuple[float, dict[str, Array]]:
        model = self.model
        offsets = point["beta"] - [coefficient.mean for coefficient in model.coefficients]
        gradients = {"beta": -offsets / [coefficient.var for coefficient in model.coefficients]}
        log_prior = offsets @ gradients["beta"] / 2
        for effect in model.random_effects:
            values = point[effect.name]
            squares = effect.var * effect.var_df + values @ values
            count = effect.var_df + 2 + len(values)
            point[f"{effect.name}_var"] = np.array(squares / count)
            log_prior -= count * np.log(squares) / 2
            gradients[effect.name] = -values * count / squares
        if isinstance(family := model.family, Normal):
            variance = point["dispersion"]
            log_prior -= (
                (family.var_df + 2) * np.log(variance) + family.var * family.var_df / variance
            ) / 2
        own = family.parameters
        standard = (free_values(own, point) - [p.mean for p in own]) / [p.sd for p in own]
        log_prior -= standard @ standard / 2
        gradients[FAMILY] = -standard / [p.sd for p in own]
        if model.d:
            of_positions, gradients["Z"] = self._positions(point)
            log_prior += of_positions
        return float(log_prior), gradients

    def likeliest_labels(self, point: Variables) -> NDArray[np.int64]:
        squares = np.square(point["Z"][:, None] - point["Z_mean"]).sum(axis=2)
        scores = np.log(point["Z_pK"] + 1e-300) - self.model.d * np.log(point["Z_var"]) / 2
        return 1 + (scores - squares / point["Z_var"] / 2).argmax(axis=1)

    def _positions(self, point: Variables) -> tuple[float, Array]:
        mixture, d, Z = self.model.mixture, self.model.d, point["Z"]
        labels = point["Z_K"] - 1 if mixture.G_max else np.zeros(len(Z), int)
        members = 1.0 * (labels == np.arange(self.G)[:, None])
        sizes, totals = members.sum(axis=1), members @ Z
        scale, df, kappa, mean_precision = mixture.conjugate_form(self.hyper, d)
        counts = df + d * sizes
        variances = scale / counts
        for _ in range(ALTERNATIONS):
            means = (
                totals / (sizes + kappa + mean_precision * variances)[:, None] * (mixture.G_max > 0)
            )
            offsets, lengths = Z - means[labels], np.square(means).sum(axis=1)
            variances = (
                scale + members @ np.square(offsets).sum(axis=1) + kappa * lengths
            ) / counts
        point["Z_var"] = variances
        if mixture.G_max:
            point |= {"Z_mean": means, "Z_pK": sizes / len(Z)}
        log_prior = -(counts @ np.log(variances) + mean_precision * lengths.sum()) / 2
        return float(log_prior), -offsets / variances[labels, None]
