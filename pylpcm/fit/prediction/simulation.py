"""Simulate networks from the posterior, from the prior or from given parameters."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pylpcm.fit.options import checked_seed
from pylpcm.model import Model, checks
from pylpcm.model.given import read_given
from pylpcm.model.predictor import Point
from pylpcm.network import Network
from pylpcm.posterior.simulation import complete_from_prior, draw_network

MOST_SIMULATIONS = 100_000
# Draws the parameters for one simulated network.
Source = Callable[[np.random.Generator], Point]


def from_prior(model: Model, par: Any) -> Source:
    """Make a source that keeps the parameters in `par`, and draws the rest from the prior."""
    given = read_given("par", par, model)
    return lambda rng: complete_from_prior(model, given, rng)


def simulate_from(model: Model, source: Source, nsim: Any, seed: Any) -> Network | list[Network]:
    nsim = checks.whole("nsim", nsim, 1, MOST_SIMULATIONS)
    rng = np.random.default_rng(checked_seed(seed))
    networks = [draw_network(model, source(rng), rng) for _ in range(nsim)]
    return networks if nsim > 1 else networks[0]
