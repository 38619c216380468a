"""The intercept, and ergm's terms that are the same for every dyad."""

import numpy as np

from pylpcm.model.arguments import Arguments
from pylpcm.model.covariates import Covariate
from pylpcm.model.draft import FixedEffect
from pylpcm.model.terms.fixed import Columns, fixed_term
from pylpcm.network import Network


def implicit_intercept(n: int) -> FixedEffect:
    return FixedEffect("(Intercept)", Covariate(1.0, own=np.ones(n)))


def _intercept(network: Network, arguments: Arguments) -> Columns:
    effect = implicit_intercept(network.n)
    return [(effect.name, effect.covariate)]


def _edges(network: Network, arguments: Arguments) -> Columns:
    """Return a constant covariate: the change in ergm's statistic that one more tie makes."""
    name, n = arguments.term.name, network.n
    pairs = network.n_dyads + len(network.unobserved) - network.loops * n
    steps = {"edges": 1.0, "density": 1 / pairs, "meandeg": (1 if network.directed else 2) / n}
    return [(name, Covariate(steps[name]))]


TERMS = {
    **dict.fromkeys(["Intercept", "intercept", "1"], fixed_term(_intercept)),
    **dict.fromkeys(["edges", "density", "meandeg"], fixed_term(_edges)),
}
