"""How long a run may be. Time is counted in work, so that a seed reproduces."""

from pylpcm.model import Model
from pylpcm.model.kernel_terms import is_symmetric, table_bytes
from pylpcm.sampler.approximation.mesh import Mesh
from pylpcm.sampler.control import Control
from pylpcm.sampler.schedule import FOR_MANY, has_many_actors
from pylpcm.sampler.state.draws import bytes_per_draw

# In dyads, of which a core does about two billion a second.
WORK_OF_A_RUN = 4e10
WORK_OF_AN_ACTOR = 800
FEWEST_SWEEPS = 4000
TIES_OF_A_STIFF_LAYOUT = 250
SWEEPS_TO_MEET_MODES = 30_000
DYADS_OF_A_SECOND = 2e9
WORK_OF_A_LARGE_RUN, FEWEST_SWEEPS_OF_A_LARGE_RUN = 6e11, 100

FIXED_LENGTH_INTERVAL = 10
MOST_DRAWS, FEWEST_DRAWS = 8000, 1600
# The fewest draws may take more than the usual bytes, but not more than the most.
BYTES_FOR_DRAWS, MOST_BYTES_FOR_DRAWS = 2**28, 2**30


def sweep_cap(
    model: Model, control: Control, mesh: Mesh | None = None, approximate: bool = False
) -> int:
    """The sweeps of each chain after which a run gives up."""
    n = model.network.n
    work = n * (WORK_OF_AN_ACTOR + 1.25 * n * model.d)
    if not model.is_plain:
        tables = table_bytes(model) / 16
        work += (1 + model.responses.directed) * n * n + tables + n * len(model.coefficients)
    cap = max(FEWEST_SWEEPS, int(WORK_OF_A_RUN / work / control.chains))
    if has_many_actors(model, control):
        affordable = WORK_OF_A_LARGE_RUN / work_of_a_sweep(model, mesh, approximate)
        cap = min(cap, max(int(affordable / control.chains), FEWEST_SWEEPS_OF_A_LARGE_RUN))
    return control.max_sweeps or cap


def exact_work(model: Model) -> float:
    """Of the exact likelihood, or of its gradient."""
    responses = model.responses
    if model.is_plain:
        return responses.n**2 / 2 * (1 + model.d) / 3
    pairs = responses.n_observed / (1 + (responses.directed and is_symmetric(model)))
    return pairs * (4 + model.d) / 3 + table_bytes(model) / 16


def describe_cost(model: Model, control: Control) -> str:
    """Of an exact run, to follow "it"."""
    seconds = work_of_a_sweep(model, None, False) / DYADS_OF_A_SECOND
    burnin = FOR_MANY.fewest_tuned if control.burnin is None else control.burnin
    usual = min(FEWEST_SWEEPS_OF_A_LARGE_RUN, control.max_sweeps or FEWEST_SWEEPS_OF_A_LARGE_RUN)
    asked = (control.sample_size or 0) * (control.interval or FIXED_LENGTH_INTERVAL)
    sweeps = control.chains * burnin + (asked or control.chains * usual)
    return (
        f"visits all {model.responses.n_observed:,} dyads at each step: roughly {_time(seconds)} "
        f"of one core for a sweep, and {_time(sweeps * seconds)} or more for the fit"
    )


def _time(seconds: float) -> str:
    for unit, length in ("days", 86_400), ("hours", 3600), ("minutes", 60):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    if seconds >= 2:
        return f"{seconds:.0f} seconds"
    return f"{max(seconds, 0.001):.1g} seconds" if seconds < 0.95 else "a second"


def work_of_a_sweep(model: Model, mesh: Mesh | None, approximate: bool) -> float:
    n = model.network.n
    steps = min(7 * n**0.2, 100) * (1 + bool(model.random_effects))
    gradient = (mesh.work if mesh else exact_work(model)) + 20 * n
    return steps * gradient + 3 * (gradient if approximate else exact_work(model))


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
    if has_many_actors(model, control):  # whose layout must agree between the chains instead
        return 0
    wanted = SWEEPS_TO_MEET_MODES * stiffness(model) * min(Control.mcse / control.mcse, 1) ** 2
    return min(round(wanted), sweep_cap(model, control) // 4) * model.infers_G


def draws_to_keep(model: Model, control: Control) -> int:
    """The most draws of each chain that a run of open length holds."""
    affordable = BYTES_FOR_DRAWS // bytes_per_draw(model)
    wanted = MOST_DRAWS if control.interval is None else affordable
    usual = max(max(min(wanted, affordable), FEWEST_DRAWS) // control.chains, 200)
    return min(usual, max(MOST_BYTES_FOR_DRAWS // bytes_per_draw(model) // control.chains, 16))
