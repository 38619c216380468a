"""The networks of the simulation study."""

from functools import cache

from pylpcm import Network
from pylpcm.studies import lookup_separation, simulate_network

RATIOS = (1.5, 2.5, 5, 10, 15, 20)
ACTORS = 50
TRUE_G = 2

separation = cache(lookup_separation)


def simulated(r: float, replicate: int) -> Network:
    """Replicates count from 1. Each is the same however many there are."""
    mu, tau, _ = separation(r)
    seed = replicate * len(RATIOS) + RATIOS.index(r)
    return simulate_network(ACTORS, means=[[mu, mu], [-mu, -mu]], variances=1 / tau, seed=seed)


def simulated_networks(replicates: int) -> dict[str, Network]:
    """The scenarios take turns, so that a study that is cut short has filled them evenly."""
    return {f"r={r} #{k}": simulated(r, k) for k in range(1, replicates + 1) for r in RATIOS}


def ratio_of(name: str) -> float:
    return float(name.split()[0].removeprefix("r="))
