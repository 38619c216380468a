"""The lengths of a run's stages, in sweeps of each chain."""

from dataclasses import dataclass

from pylpcm.model import Model
from pylpcm.sampler.control import Control

MANY_ACTORS = 250


@dataclass(frozen=True)
class Schedule:
    """The stages of burn-in come in the order of the fields.

    settling       with the labels held
    windows        after each, the basis and the mesh are fitted anew
    fewest_tuned   the sweeps by the end of tuning, which goes on for `after_windows` at least
    round_...      the first of the rounds in which the chains must get below `agreeing_rhat`
    lenient        the first sweeps, in which the Hamiltonian move forgives large errors
    most_growth    of the sample, from one diagnosis to the next
    """

    settling: int
    windows: tuple[int, int, int]
    fewest_tuned: int
    after_windows: int
    round_draws: int
    round_interval: int
    agreeing_rhat: float
    lenient: int
    most_growth: float


FOR_FEW = Schedule(50, (48, 96, 192), 350, 100, 100, 3, 1.05, 0, 4)
# A sweep is dear, the start is good, and averages over many actors settle soon.
FOR_MANY = Schedule(12, (12, 24, 24), 72, 0, 40, 1, 1.2, 40, 1.5)


def has_many_actors(model: Model, control: Control) -> bool:
    return model.network.n >= MANY_ACTORS and model.d > 0 and control.moves != "paper"


def schedule_of(model: Model, control: Control) -> Schedule:
    return FOR_MANY if has_many_actors(model, control) else FOR_FEW
