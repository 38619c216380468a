"""Refuse, before it starts, work on every dyad that a network is too large for."""

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import say
from pylpcm.model import Model

# Beyond these the work takes from many minutes to days.
MOST_DYADS = 10_000_000
MOST_PREDICTIONS = 20_000_000_000
# Dyads x draws x clusters, which a matrix product takes far quicker.
MOST_COMPARISONS = 2_000_000_000_000


def has_too_many_dyads(model: Model) -> bool:
    return model.responses.n_observed > MOST_DYADS


def check_dyads(model: Model, what: str, cure: str) -> None:
    """Check the limits on work that holds every observed dyad and passes over them often."""
    dyads = model.responses.n_observed
    if has_too_many_dyads(model):
        raise InputError(
            f"{what} needs every dyad. This network has {dyads:,}, and the limit is "
            f"{MOST_DYADS:,}. {cure}"
        )
    if model.responses.is_large:
        limits.check_memory(8 * dyads * (16 + len(model.covariates) + 4 * model.d), what, cure)


def _check_matrices(model: Model, matrices: float, what: str, cure: str) -> None:
    """Check the memory for this many n x n matrices of doubles."""
    n = model.network.n
    if model.responses.is_large:
        limits.check_memory(8 * matrices * n**2, f"{what}, which is {n:,} x {n:,},", cure)


def _check_passes(model: Model, draws: int, most: int, what: str, cure: str) -> None:
    """Check the limit on work that passes over every dyad once for each draw."""
    dyads = model.responses.n_observed
    if model.responses.is_large and dyads * draws > most:
        raise InputError(
            f"{what} needs each of {dyads:,} dyads in each of {draws:,} draws, and the limit is "
            f"{most:,} in all. {cure}"
        )


def check_predictions(model: Model, draws: int) -> None:
    what = "The matrix of predictions"
    _check_matrices(model, 1, what, "Give pairs.")
    _check_passes(model, draws, MOST_PREDICTIONS, what, f'Give pairs, or {say:type="pmean"}.')


def check_coclustering(model: Model, draws: int, clusters: int) -> None:
    what = "The co-clustering matrix"
    cure = "Use memberships() or clusters(), or compare chosen actors' columns of sample.Z_K."
    cure = say.either(cure, r="Use lpcm_memberships() or lpcm_clusters().")
    _check_matrices(model, 2.5, what, cure)
    _check_passes(model, draws, MOST_COMPARISONS // clusters, what, cure)


def check_coclustering_plot(model: Model) -> None:
    what, cure = "The co-clustering plot", "Plot the positions, whose colours show the clusters."
    check_dyads(model, what, cure)
    _check_matrices(model, 8, what, cure)
