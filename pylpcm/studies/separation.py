"""How far apart two clusters are, by the ratio r of Ryan, Wyse and Friel's appendix."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.special import i0e, log_expit, logsumexp

from pylpcm.errors import InputError
from pylpcm.model import checks

MU_GRID = np.arange(1, 21) / 10
TAU_GRID = np.arange(1.0, 21.0)
# Within these limits the quadrature below is good to 1e-6, and r fits in a float.
MAX_MU, MIN_TAU = 100, 0.01
NODES, REACH = 200, 10


class Separation(NamedTuple):
    """Clusters at (mu, mu) and (-mu, -mu) with precision tau, and the r that they give."""

    mu: float
    tau: float
    r: float


def tie_ratio(mu: float, tau: float) -> float:
    """Compute r, the ratio of the tie probability within a cluster to that between the two.

    The clusters are centred at (mu, mu) and (-mu, -mu), each with covariance I / tau, and the
    intercept is 0. The expectations are computed by quadrature, so r has no Monte Carlo error.
    """
    if not 0 <= (offset := checks.as_number(mu)) <= MAX_MU:
        raise checks.refusal("mu", f"a number from 0 to {MAX_MU}", mu)
    if not MIN_TAU <= (precision := checks.as_number(tau)) <= checks.LARGEST:
        raise checks.refusal("tau", f"a number from {MIN_TAU} to 1e8", tau)
    return float(_ratio(offset, precision))


def separation_table() -> pd.DataFrame:
    """Tabulate r on the paper's grid: mu from 0.1 to 2 by row, and tau from 1 to 20 by column."""
    return pd.DataFrame(
        _ratio(MU_GRID[:, None], TAU_GRID),
        index=pd.Index(MU_GRID, name="mu"),
        columns=pd.Index(TAU_GRID, name="tau"),
    )


def lookup_separation(r: float) -> Separation:
    """Find the (mu, tau) on the paper's grid whose ratio is nearest to `r`, with that ratio.

    Many pairs give nearly the same r, so report the pair along with any result.
    """
    table = separation_table().to_numpy()
    if not 1 <= (wanted := checks.as_number(r)) <= table.max():
        raise InputError(
            f"r must be a number from 1 to {int(table.max())}, the range of the paper's grid, not "
            f"{checks.describe(r)}. Beyond it, try values of mu and tau with tie_ratio()."
        )
    row, column = np.unravel_index(np.abs(table - wanted).argmin(), table.shape)
    return Separation(float(MU_GRID[row]), float(TAU_GRID[column]), float(table[row, column]))


def _ratio(mu: ArrayLike, tau: ArrayLike) -> NDArray[np.float64]:
    gap, sd = np.broadcast_arrays(np.sqrt(8) * np.asarray(mu), np.sqrt(2 / np.asarray(tau)))
    return np.exp(_log_tie_probability(0 * gap, sd) - _log_tie_probability(gap, sd))


def _log_tie_probability(gap: NDArray[np.float64], sd: NDArray[np.float64]) -> NDArray[np.float64]:
    """Integrate the tie probability over the Rice-distributed distance, and return its log."""
    gap, sd = gap[..., None], sd[..., None]
    # The tie probability falls like exp(-distance), which moves the integrand's peak in by sd².
    low, high = np.maximum(gap - sd**2 - REACH * sd, 0), gap + REACH * sd
    nodes, weights = np.polynomial.legendre.leggauss(NODES)
    distance = low + (high - low) * (nodes + 1) / 2
    log_density = np.log(distance / sd**2 * i0e(distance * gap / sd**2))
    log_density -= ((distance - gap) / sd) ** 2 / 2
    return logsumexp(log_density + log_expit(-distance), b=weights * (high - low) / 2, axis=-1)
