"""The compiled class behind each name of a move, and of a prior on positions."""

from collections.abc import Callable

from pylpcm.sampler._core.chain import Chain
from pylpcm.sampler._core.hmc.kinetic_energy import OverRelaxedEnergy
from pylpcm.sampler._core.hmc.leapfrog import LeapfrogHMC
from pylpcm.sampler._core.hmc.three_stage import ThreeStageHMC
from pylpcm.sampler._core.move import Move
from pylpcm.sampler._core.moves.birth_death import BirthDeath
from pylpcm.sampler._core.moves.eject_absorb import EjectAbsorb
from pylpcm.sampler._core.moves.family import FamilyWalk
from pylpcm.sampler._core.moves.gibbs import LabelGibbs
from pylpcm.sampler._core.moves.hyperparameters import HyperGibbs
from pylpcm.sampler._core.moves.intercept import InterceptWalk
from pylpcm.sampler._core.moves.islands import Islands
from pylpcm.sampler._core.moves.jump import Jump
from pylpcm.sampler._core.moves.m1 import M1
from pylpcm.sampler._core.moves.m2 import M2
from pylpcm.sampler._core.moves.m3 import M3
from pylpcm.sampler._core.moves.migration import Migration
from pylpcm.sampler._core.moves.mirror import Mirror
from pylpcm.sampler._core.moves.mixture_gibbs import MixtureGibbs
from pylpcm.sampler._core.moves.mode_jump import ModeJump
from pylpcm.sampler._core.moves.positions import PositionWalk
from pylpcm.sampler._core.moves.regroup import Regroup
from pylpcm.sampler._core.moves.shift import Shift
from pylpcm.sampler._core.moves.split_merge import SplitMerge
from pylpcm.sampler._core.moves.variances import VarianceGibbs
from pylpcm.sampler._core.priors.collapsed import Collapsed
from pylpcm.sampler._core.priors.prior import PositionPrior
from pylpcm.sampler._core.priors.uncollapsed import Uncollapsed


def _hamiltonian(chain: Chain, three_stage: bool = False, **settings: float) -> Move:
    return (ThreeStageHMC if three_stage else LeapfrogHMC)(chain, **settings)


# Saved strategies and `Fit.acceptance` hold these names.
MOVES: dict[str, Callable[..., Move]] = {
    "family": FamilyWalk,
    "beta": InterceptWalk,
    "positions": PositionWalk,
    "kinetic energy": OverRelaxedEnergy,
    "hamiltonian": _hamiltonian,
    "mirror": Mirror,
    "mode jump": ModeJump,
    "regroup": Regroup,
    "islands": Islands,
    "birth/death": BirthDeath,
    "shift": Shift,
    "variances": VarianceGibbs,
    "migration": Migration,
    "jump": Jump,
    "labels": LabelGibbs,
    "M1": M1,
    "M2": M2,
    "M3": M3,
    "eject/absorb": EjectAbsorb,
    "split/merge": SplitMerge,
    "hyperparameters": HyperGibbs,
    "mixture": MixtureGibbs,
}
PRIORS = {"none": PositionPrior, "collapsed": Collapsed, "latentnet": Uncollapsed}
