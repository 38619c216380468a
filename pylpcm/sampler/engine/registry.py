"""Which moves make up a sweep. A new move is registered here."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln

from pylpcm.errors import InputError
from pylpcm.model import CollapsedMixture, LatentnetMixture, Model
from pylpcm.model.spaces import Space
from pylpcm.sampler._core.move import Move
from pylpcm.sampler._core.moves.eject_absorb import EjectAbsorb
from pylpcm.sampler._core.moves.exchange import Exchange
from pylpcm.sampler._core.moves.gibbs import LabelGibbs
from pylpcm.sampler._core.moves.hamiltonian import Hamiltonian
from pylpcm.sampler._core.moves.heat import Heat
from pylpcm.sampler._core.moves.hyperparameters import HyperGibbs
from pylpcm.sampler._core.moves.intercept import InterceptWalk
from pylpcm.sampler._core.moves.jump import Jump
from pylpcm.sampler._core.moves.m1 import M1
from pylpcm.sampler._core.moves.m2 import M2
from pylpcm.sampler._core.moves.m3 import M3
from pylpcm.sampler._core.moves.migration import Migration
from pylpcm.sampler._core.moves.mirror import Mirror
from pylpcm.sampler._core.moves.mixture_gibbs import MixtureGibbs
from pylpcm.sampler._core.moves.positions import PositionWalk
from pylpcm.sampler._core.moves.shift import Shift
from pylpcm.sampler._core.moves.split_merge import SplitMerge
from pylpcm.sampler._core.moves.variances import VarianceGibbs
from pylpcm.sampler._core.moves.wide_hamiltonian import WideHamiltonian
from pylpcm.sampler._core.state import State
from pylpcm.sampler.approximation.mesh import Mesh
from pylpcm.sampler.control import Control
from pylpcm.sampler.schedule import MANY_ACTORS, has_many_actors, schedule_of
from pylpcm.sampler.warmup.basis import Basis

FIRST_STEP = 0.1
# For many actors.
LABEL_SCANS, WIDE_DURATION, MOST_PARTNERS_OF_A_MIGRANT = 8, 3.5, 10
# A passing split lingers once the positions have adapted to it, unless merges are tried often.
LEAST_SPLITTING_EFFORT, MOST_SPLITTING_EFFORT, ACTORS_OF_MOST_EFFORT = 8, 32, 1000


def sweep_of(
    model: Model, state: State, control: Control, basis: Basis, mesh: Mesh | None
) -> dict[str, Move]:
    """The moves by name, in the order in which a sweep makes them.

    `mesh` is that of an approximate likelihood.
    """
    effort = LEAST_SPLITTING_EFFORT if mesh else _exact_splitting_effort(model.network.n)
    moves = _all_moves(model, state, control, basis, effort * has_many_actors(model, control))
    if has_many_actors(model, control):
        # Each of these costs an exact likelihood or several, and helps less the more actors.
        for name in {"beta", "positions", "jump", "mirror"} & moves.keys():
            moves[name].rate *= moves[name].fixed or MANY_ACTORS / 2 / model.network.n
        if "labels" in moves:  # a needless cluster dwindles by a random walk in its size
            moves["labels"].rate = LABEL_SCANS
        if model.space.can_shift and model.mixture.G_max:
            moves["shift"] = Shift(state, mesh.spacing if mesh else 0)
            moves["shift"].rate = 0.2
        if "jump" in moves and model.family.is_binary and model.space is Space.euclidean:
            # It goes first, since a trajectory then sums the likelihood anew at no extra cost.
            moves = {"migration": _migration(model, state, mesh is not None)} | moves
    if mesh:  # these accept by exact rows, and do not correct for the mesh
        return {name: move for name, move in moves.items() if name not in ("positions", "jump")}
    return moves


def _exact_splitting_effort(n: int) -> float:
    """Beside a dear trajectory more tries cost little."""
    share = min(n / ACTORS_OF_MOST_EFFORT, 1) ** 2
    return max(share * MOST_SPLITTING_EFFORT, LEAST_SPLITTING_EFFORT)


def _all_moves(
    model: Model, state: State, control: Control, basis: Basis, splitting_effort: float
) -> dict[str, Move]:
    mixture, paper = model.mixture, control.moves == "paper"
    moves = _random_walks(model, state, control)
    if not paper:
        for walk in moves.values():
            walk.rate = 0.2
        moves |= _trajectories(model, state, control, basis)
        if model.d > 1 and model.space.can_shift:
            moves["mirror"] = Mirror(state, moves["hamiltonian"])
        if mixture.G_max > model.d + 1:
            moves["exchange"] = Exchange(state, moves["hamiltonian"])
    if model.random_effects or model.family.has_dispersion:
        moves["variances"] = VarianceGibbs(state, model)
    if isinstance(mixture, LatentnetMixture):
        moves["mixture"] = MixtureGibbs(state, mixture)
    if not isinstance(mixture, CollapsedMixture):
        return moves

    if mixture.G_max > 1 and paper:
        moves |= {"labels": LabelGibbs(state), "M1": M1(state), "M2": M2(state), "M3": M3(state)}
        if model.infers_G:
            moves["eject/absorb"] = EjectAbsorb(state, ejection_shapes(model.network.n))
    elif mixture.G_max > 1:
        moves |= {"jump": Jump(state), "labels": LabelGibbs(state)}
        moves["split/merge"] = SplitMerge(state, mixture, splitting_effort)
        moves["jump"].rate = 0.3
    if mixture.gamma_sd or mixture.kappa_sd:
        moves["hyperparameters"] = HyperGibbs(state, mixture)
    return moves


def check_control(model: Model, control: Control) -> None:
    """Refuse settings that are for a move which this model lacks."""
    if control.moves == "paper" and (len(model.coefficients) > 1 or model.random_effects):
        raise InputError(
            'moves="paper" has no move for random effects or a second coefficient. Leave moves out.'
        )
    if control.beta_scale is not None and len(model.coefficients) > 1:
        raise InputError("beta_scale is for a model with one coefficient. Leave it out.")
    if control.position_scale is not None and not model.d:
        raise InputError("position_scale is for a model with positions. Leave it out.")


def _trajectories(model: Model, state: State, control: Control, basis: Basis) -> dict[str, Move]:
    scales = [*_rough_information(model), FIRST_STEP]
    if not has_many_actors(model, control):
        return {"hamiltonian": Hamiltonian(state, scales, _duration(model, basis))}
    lenient, heat = schedule_of(model, control).lenient, Heat(state)
    lenient = lenient if control.burnin is None else min(lenient, control.burnin // 2)
    hamiltonian = WideHamiltonian(state, scales, heat, WIDE_DURATION, lenient)
    return {"heat": heat, "hamiltonian": hamiltonian}


def _migration(model: Model, state: State, approximate: bool) -> Move:
    partners = model.responses.partners
    degrees = np.diff(partners.indptr)
    migrants = np.flatnonzero(degrees <= MOST_PARTNERS_OF_A_MIGRANT)
    return Migration(state, migrants, partners[migrants], degrees, approximate)


def _duration(model: Model, basis: Basis) -> float:
    """A quarter turn in the slowest direction, which is mostly the intercept with the layout's
    scale. Without positions the posterior is nearly a standard normal."""
    if model.d:
        return min(max(2.5 * basis.spread, 5), 15)
    return 2.5 if model.random_effects else 1.5


def _random_walks(model: Model, state: State, control: Control) -> dict[str, Move]:
    n = model.network.n
    moves: dict[str, Move] = {}
    if len(model.coefficients) == 1:
        moves["beta"] = InterceptWalk(state, [control.beta_scale or 20 / n])
        moves["beta"].fixed = control.beta_scale is not None
    if not model.d:
        return moves
    scales = np.full(1 if control.moves == "paper" else n, control.position_scale or 1.0)
    moves["positions"] = PositionWalk(state, scales)
    moves["positions"].fixed = control.position_scale is not None
    return moves


def _rough_information(model: Model) -> list[float]:
    """What the ties tell of each position and coefficient, until burn-in has measured it."""
    variances = 0.7 * np.bincount(model.responses.pairs.ravel(), minlength=model.network.n)
    return [*(variances / max(model.d, 1)), *[variances.sum() / 2] * len(model.coefficients)]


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
