"""Posterior means, labelled by actor or by coefficient."""

import pandas as pd

from pylpcm.errors import InputError
from pylpcm.fit.estimates.estimate import coefficient_index, membership_frame, position_frame
from pylpcm.fit.record import FitRecord, require_clusters, require_positions
from pylpcm.posterior.coclustering import order_by_cluster
from pylpcm.posterior.estimates import mean_positions, membership_probabilities
from pylpcm.posterior.sample import pooled
from pylpcm.posterior.sizes import check_coclustering_plot


def positions(fit: FitRecord, G: int | None = None, mode: int | None = None) -> pd.DataFrame:
    require_positions(fit.model, "positions")
    return position_frame(mean_positions(fit.in_mode(G, mode)), fit.model.network)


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


def coefficients(fit: FitRecord) -> pd.Series:
    means = pooled(fit.run.draws.beta).mean(axis=0)
    return pd.Series(means, coefficient_index(fit.model), name="mean")


def random_effects(fit: FitRecord) -> pd.DataFrame:
    if not (names := [effect.name for effect in fit.model.random_effects]):
        raise InputError("This model has no random effects. Add rsender, rreceiver or rsociality.")
    means = {name: fit.run.draws.effects[name].mean(axis=(0, 1), dtype=float) for name in names}
    return pd.DataFrame(means, index=fit.model.network.names)
