"""Which moves make up a sweep. A new move is registered here."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln

from pylpcm.model import CollapsedMixture, Model
from pylpcm.sampler._core.move import Move
from pylpcm.sampler._core.moves.eject_absorb import EjectAbsorb
from pylpcm.sampler._core.moves.gibbs import LabelGibbs
from pylpcm.sampler._core.moves.hyperparameters import HyperGibbs
from pylpcm.sampler._core.moves.intercept import InterceptWalk
from pylpcm.sampler._core.moves.m1 import M1
from pylpcm.sampler._core.moves.m2 import M2
from pylpcm.sampler._core.moves.m3 import M3
from pylpcm.sampler._core.moves.mixture_gibbs import MixtureGibbs
from pylpcm.sampler._core.moves.positions import PositionWalk
from pylpcm.sampler._core.state import State
from pylpcm.sampler.control import Control


def sweep_of(model: Model, state: State, control: Control) -> dict[str, Move]:
    """The moves by name, in the order in which a sweep makes them."""
    n, mixture = model.network.n, model.mixture
    moves: dict[str, Move] = {}
    if model.coefficients:
        moves["beta"] = InterceptWalk(state, [control.beta_scale or 10 / n])
        moves["beta"].fixed = control.beta_scale is not None
    walkers = 1 if control.moves == "paper" else n
    moves["positions"] = PositionWalk(state, np.full(walkers, control.position_scale or 1.0))
    moves["positions"].fixed = control.position_scale is not None

    if not isinstance(mixture, CollapsedMixture):
        return moves | {"mixture": MixtureGibbs(state, mixture)}
    if mixture.G_max > 1:
        moves |= {"labels": LabelGibbs(state), "M1": M1(state), "M2": M2(state), "M3": M3(state)}
    if model.infers_G:
        moves["eject/absorb"] = EjectAbsorb(state, ejection_shapes(n))
    if mixture.gamma_sd or mixture.kappa_sd:
        moves["hyperparameters"] = HyperGibbs(state, mixture)
    return moves


@lru_cache(maxsize=4)
def ejection_shapes(n: int) -> NDArray[np.float64]:
    """For each size, the a for which a Beta(a, a) split leaves a side empty one time in five.

    Up to three members nothing does, and the search ends at its largest a.
    """
    sizes = np.arange(n + 1)
    low, high = np.full(n + 1, 1e-3), np.full(n + 1, 100.0)
    for _ in range(20):
        a = np.sqrt(low * high)
        one_side_empty = gammaln(2 * a) - gammaln(a) + gammaln(a + sizes) - gammaln(2 * a + sizes)
        too_often = one_side_empty > np.log(0.1)
        low, high = np.where(too_often, a, low), np.where(too_often, high, a)
    return high
