"""How far a run has come. It decides all that follows, so a run can go on from any moment."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from typing import Self, TypeAlias

from pylpcm.sampler.approximation.mesh import Mesh
from pylpcm.sampler.control import Control
from pylpcm.sampler.modes.modes import Modes
from pylpcm.sampler.state.chain import ChainState, Parameters
from pylpcm.sampler.state.draws import Draws
from pylpcm.sampler.stopping.diagnosis import Diagnosis
from pylpcm.sampler.strategy.records import Strategy


@dataclass(frozen=True, eq=False, kw_only=True)
class Progress:
    """A run at one moment. Counts of sweeps and draws are of each chain.

    cap                the sweeps at which the run gives up
    start, started_at  where the first chain began, and every chain's first number of clusters
    chains             where the chains stand
    stage              the name of the stage of burn-in, or None after it
    draws              the latest of burn-in, or after it the sample
    draws_remaining    those to take before the next diagnosis
    burnin_draws       kept if the control asks, without positions and at uneven intervals
    other_seeds        those of the runs that were merged into this one
    mesh               the approximation that burn-in has fitted, if the run uses one
    modes              those of the layout that burn-in found and could not rule out
    """

    control: Control
    strategy: Strategy
    seed: int
    kernel: str
    interval: int
    cap: int
    start: Parameters
    started_at: tuple[int, ...]
    chains: tuple[ChainState, ...]
    stage: str | None = None
    draws: Draws | None = None
    draws_remaining: int = 0
    burnin_draws: Draws | None = None
    other_seeds: tuple[int, ...] = ()
    mesh: Mesh | None = None
    modes: Modes | None = None

    @property
    def approximate(self) -> bool:
        return self.strategy.likelihood.mode == "approximate"

    @property
    def burnin(self) -> int:
        return self.chains[0].tuning.sweeps

    @property
    def length(self) -> int:
        return 0 if self.draws is None else self.draws.lpY.shape[1]

    @property
    def sweeps(self) -> int:
        return self.length * self.interval

    @property
    def parameters(self) -> list[Parameters]:
        return [chain.parameters for chain in self.chains]

    def with_parameters(self, parameters: Iterable[Parameters]) -> Self:
        """Return a copy whose chains stand at these, with their own streams and tuning."""
        pairs = zip(self.chains, parameters, strict=True)
        return replace(self, chains=tuple(replace(chain, parameters=new) for chain, new in pairs))


@dataclass(frozen=True, eq=False, kw_only=True)
class Run(Progress):
    """A sample with its diagnosis. It is not `finished` if it was cut off."""

    draws: Draws
    diagnosis: Diagnosis
    finished: bool = True

    @property
    def acceptance(self) -> dict[str, float]:
        """The rate of acceptance, after burn-in, of each move that made proposals."""
        # Merged chains from different versions need not have the same moves.
        tried, accepted = Counter[str](), Counter[str]()
        for chain in self.chains:
            for name, (proposals, successes) in chain.counts.items():
                tried[name] += proposals
                accepted[name] += successes
        return {name: accepted[name] / count for name, count in tried.items() if count}

    def undiagnosed(self) -> Progress:
        return Progress(**{field.name: getattr(self, field.name) for field in fields(Progress)})


# It hears of each step. It is given a function, because joining the draws is seldom needed.
Listener: TypeAlias = Callable[[Callable[[], Progress]], None]
