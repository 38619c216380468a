"""How far a run has come. It decides all that follows, so a run can go on from any moment."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TypeAlias

from pylpcm.sampler.approximation.mesh import Mesh
from pylpcm.sampler.control import Control
from pylpcm.sampler.state.chain import Snapshot
from pylpcm.sampler.state.draws import Draws
from pylpcm.sampler.stopping.diagnosis import Diagnosis


@dataclass(frozen=True, eq=False, kw_only=True)
class Progress:
    """Counts of sweeps and draws are of each chain.

    start, started_at   where the first chain began, and every chain's first number of clusters
    ends                where the chains stand
    stage, stage_began  the stage of burn-in, or None after it; and the sweeps before that stage
    draws               those of that stage, or after burn-in the sample
    owed                draws to take before the next diagnosis
    cap                 the sweeps at which the run gives up
    burnin_draws        kept if the control asks, without positions and at uneven intervals
    other_seeds         those of the runs that were merged into this one
    mesh, approximate   what gives the slopes, if not the exact likelihood; and if also the values
    """

    control: Control
    seed: int
    kernel: str
    interval: int
    cap: int
    start: Snapshot
    started_at: tuple[int, ...]
    chains: tuple[Snapshot, ...]
    stage: int | None = None
    stage_began: int = 0
    draws: Draws | None = None
    draws_remaining: int = 0
    burnin_draws: Draws | None = None
    other_seeds: tuple[int, ...] = ()
    mesh: Mesh | None = None
    approximate: bool = False

    @property
    def burnin(self) -> int:
        return self.chains[0].tuned

    @property
    def length(self) -> int:
        return 0 if self.draws is None else self.draws.lpY.shape[1]

    @property
    def sweeps(self) -> int:
        return self.length * self.interval


@dataclass(frozen=True, eq=False, kw_only=True)
class Run(Progress):
    """A sample with its diagnosis. It is not `finished` if it was cut off."""

    draws: Draws
    diagnosis: Diagnosis
    finished: bool = True

    @property
    def acceptance(self) -> dict[str, float]:
        """The rate, after burn-in, of each move that made proposals."""
        rates = {}
        # Merged chains from different versions need not have the same moves.
        for name in dict.fromkeys(name for end in self.chains for name in end.moves):
            records = [end.moves[name] for end in self.chains if name in end.moves]
            if tried := sum(record.tried for record in records):
                rates[name] = sum(record.accepted for record in records) / tried
        return rates

    def undiagnosed(self) -> Progress:
        return Progress(**{field.name: getattr(self, field.name) for field in fields(Progress)})


# Hears of each step. It gets a function, because joining the draws is seldom needed.
Listener: TypeAlias = Callable[[Callable[[], Progress]], None]
