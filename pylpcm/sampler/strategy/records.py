"""A strategy as plain data. It is saved with its run, which later rules therefore leave alone."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Start:
    """How the chains' first parameters are found.

    optimises     refine the layout by stochastic gradient steps, after scaling the geodesics
    from_degrees  start the random effects from the actors' degrees, and not from 0
    regresses     fit the coefficients and the layout's scale by a regression
    pools         hold all actors in one cluster until the adaptation "divide"
    """

    optimises: bool
    from_degrees: bool
    regresses: bool
    pools: bool


@dataclass(frozen=True)
class Step:
    """A move or an adaptation, by its registered name, with its keyword arguments.

    A sweep makes a move `rate` times on average.
    """

    name: str
    settings: dict[str, float] = field(default_factory=dict)
    rate: float = 1


@dataclass(frozen=True)
class Stage:
    """A stage of burn-in: sweeps in which the moves tune themselves, and then adaptations.

    interval     the sweeps between draws
    keeps        how many of the latest draws the adaptations see
    moves        the names of the moves to make, or None for all
    enough_rhat  if it is set, burn-in ends as soon as a stage's draws have no R-hat above it, or
                 has taken an eighth of the run's cap
    stream       with the run's seed, it seeds the adaptations
    """

    name: str
    sweeps: int
    adaptations: tuple[Step, ...] = ()
    interval: int = 10
    keeps: int = 0
    moves: tuple[str, ...] | None = None
    enough_rhat: float | None = None
    stream: int = 0


@dataclass(frozen=True)
class Evaluation:
    """How the likelihood is computed.

    mode      "exact"; "steered", where a mesh may give the gradient; or "approximate", where it
              gives the values too
    resident  keep every row of dyads dense in memory
    shards    the blocks of rows that threads can sum side by side
    """

    mode: str = "exact"
    resident: bool = False
    shards: int = 1


@dataclass(frozen=True)
class Checks:
    """When the sample is diagnosed, and what it needs. Sweeps and draws are of each chain.

    first_draws, first_interval  the sample before the first diagnosis
    most_growth       the largest factor by which it grows from one diagnosis to the next
    least_sweeps      the sweeps before P(G) is believed, at the default `mcse`
    most_work         a further limit on the run, in evaluations of a dyad
    """

    first_draws: int
    first_interval: int
    most_growth: float
    least_sweeps: float
    most_work: float


@dataclass(frozen=True)
class Strategy:
    """How a run starts, burns in, moves, computes its likelihood and stops.

    `moves` are in the order in which a sweep makes them. With `case_control`, the regressions of
    the start and of burn-in take the ties and a sample of other dyads.
    """

    start: Start
    warmup: tuple[Stage, ...]
    moves: tuple[Step, ...]
    likelihood: Evaluation
    checks: Checks
    case_control: bool
