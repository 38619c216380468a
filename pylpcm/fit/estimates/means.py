"""Posterior means, labelled by actor or by coefficient."""

from operator import attrgetter

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.fit.estimates.estimate import coefficient_index, membership_frame, position_frame
from pylpcm.fit.record import FitRecord, require_clusters, require_positions
from pylpcm.posterior.coclustering import order_by_cluster
from pylpcm.posterior.estimates import mean_positions, membership_probabilities
from pylpcm.posterior.sizes import check_coclustering_plot


def positions(fit: FitRecord, G: int | None = None, mode: int | None = None) -> pd.DataFrame:
    require_positions(fit.model, "positions")
    return position_frame(mean_positions(fit.in_mode(G, mode)), fit.model.network)


def layout(fit: FitRecord, G: int | None = None, mode: int | None = None) -> pd.DataFrame:
    require_positions(fit.model, "layout")
    found = fit.in_mode(G, mode)._layout
    frame = position_frame(found.Z.copy(), fit.model.network)
    return frame.assign(scatter=found.scatter.copy(), placed=found.is_placed)


def memberships(fit: FitRecord, G: int | None = None) -> pd.DataFrame:
    require_clusters(fit.model, "memberships")
    return membership_frame(membership_probabilities(fit.given(G)), fit.model.network)


def clusters(fit: FitRecord, G: int | None = None) -> pd.Series:
    return memberships(fit, G).idxmax(axis=1).rename("cluster")


def coclustering(fit: FitRecord) -> pd.DataFrame:
    require_clusters(fit.model, "co-clustering")
    names = fit.model.network.names
    return pd.DataFrame(fit.coclustering, index=names, columns=names, copy=True)


def ordered_coclustering(fit: FitRecord, G: int | None = None) -> pd.DataFrame:
    """Return the co-clustering matrix to plot, with each cluster's actors next to each other."""
    check_coclustering_plot(fit.model)
    together = coclustering(fit)
    order = order_by_cluster(together.to_numpy(), clusters(fit, G).to_numpy())
    return together.iloc[order, order]


def coefficient_draws(fit: FitRecord) -> pd.DataFrame:
    """Return equally weighted draws over every d and G, with a column for each coefficient."""
    names = [coefficient.name for coefficient in fit.model.coefficients]
    return pd.DataFrame(fit.pool().resampled(attrgetter("beta")), columns=names)


def scale_draws(fit: FitRecord) -> pd.DataFrame:
    """Do the same for the variances and the family's parameters."""
    pool = fit.pool()

    def draws_of(name: str) -> NDArray[np.floating]:
        return pool.resampled(lambda draws: draws.effects[name])

    names = [name for name, values in fit.run.draws.effects.items() if values.ndim == 2]
    return pd.DataFrame({name: draws_of(name) for name in names}, coefficient_draws(fit).index)


def coefficients(fit: FitRecord) -> pd.Series:
    means = coefficient_draws(fit).to_numpy().mean(axis=0)
    return pd.Series(means, coefficient_index(fit.model), name="mean")


def random_effects(fit: FitRecord) -> pd.DataFrame:
    if not (names := [effect.name for effect in fit.model.random_effects]):
        raise InputError("This model has no random effects. Add rsender, rreceiver or rsociality.")
    means = {
        name: sum(
            weight * given.run.draws.effects[name].mean(axis=(0, 1), dtype=float)
            for weight, given in fit.shares()
        )
        for name in names
    }
    return pd.DataFrame(means, index=fit.model.network.names)
