"""How long a run may be. Time is counted in work, so that a seed reproduces."""

from pylpcm.model import Model
from pylpcm.model.kernel_terms import table_bytes
from pylpcm.sampler.control import Control
from pylpcm.sampler.draws import bytes_per_draw

# In dyads, of which a core does about two billion a second.
WORK_OF_A_RUN = 4e10
WORK_OF_AN_ACTOR = 800
FEWEST_SWEEPS = 4000
TIES_OF_A_STIFF_LAYOUT = 250
SWEEPS_TO_MEET_MODES = 30_000

MOST_DRAWS, FEWEST_DRAWS = 8000, 1600
BYTES_FOR_DRAWS = 2**28


def sweep_cap(model: Model, control: Control) -> int:
    """The sweeps of each chain after which a run gives up."""
    n = model.network.n
    work = n * (WORK_OF_AN_ACTOR + 1.25 * n * model.d)
    if not model.is_plain:
        tables = table_bytes(model) / 16
        work += (1 + model.responses.directed) * n * n + tables + n * len(model.coefficients)
    return control.max_sweeps or max(FEWEST_SWEEPS, int(WORK_OF_A_RUN / work / control.chains))


def stiffness(model: Model) -> float:
    """From 0 to 1, how far to guard against layouts that are slow to turn into each other.

    With few ties to stretch, any part of a layout soon finds its way past the rest.
    """
    return min(len(model.responses.pairs) / TIES_OF_A_STIFF_LAYOUT, 1) ** 3 * (model.d > 0)


def fewest_sweeps(model: Model, control: Control) -> int:
    """Of each chain, before a posterior of G is believed.

    No diagnostic sees a mode that every chain has missed, and a stiff layout can take 10,000
    sweeps to find one that holds a tenth of the posterior.
    """
    wanted = SWEEPS_TO_MEET_MODES * stiffness(model) * min(Control.mcse / control.mcse, 1) ** 2
    return min(round(wanted), sweep_cap(model, control) // 4) * model.infers_G


def draws_to_keep(model: Model, control: Control) -> int:
    """The most draws of each chain that a run of open length holds."""
    affordable = BYTES_FOR_DRAWS // bytes_per_draw(model)
    wanted = MOST_DRAWS if control.interval is None else affordable
    return max(max(min(wanted, affordable), FEWEST_DRAWS) // control.chains, 200)
