"""The sampler's settings, and the checks on them."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

from pylpcm.errors import InputError, OptionWarning
from pylpcm.limits import usable_cores
from pylpcm.messages import did_you_mean, say, warn
from pylpcm.model import checks
from pylpcm.sampler._core.kernels import KERNELS, available_kernels

MOVE_SETS = ("default", "paper")
LIKELIHOODS = ("auto", "exact", "approximate")
MAX_CHAINS = 256
MAX_SWEEPS = 10**9
# latentnet's settings that have no meaning here, with the reason.
UNUSED = {
    name: reason
    for names, reason in [
        (
            "Z_delta RE_delta group_deltas pilot_runs pilot_factor pilot_discard_first "
            "target_acc_rate backoff_threshold backoff_factor",
            "burn-in tunes this sampler's own moves",
        ),
        ("kl_threads", "relabelling needs only one thread"),
        ("mle_maxit", "each search for an estimate goes on until it has converged"),
        ("refine_user_start", "the chains start at the values that you give"),
    ]
    for name in names.split()
}


@dataclass(frozen=True, repr=False)
class Control:
    """The sampler's settings. `control_ergmm` makes one, and describes them."""

    sample_size: int | None = None
    burnin: int | None = None
    interval: int | None = None
    chains: int = 4
    threads: int | None = None
    moves: str = "default"
    mcse: float = 0.01
    max_sweeps: int | None = None
    time_limit: float | None = None
    position_scale: float | None = None
    beta_scale: float | None = None
    kernel: str | None = None
    store_burnin: bool = False
    checkpoint_seconds: float = 30
    likelihood: str = "auto"

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None or field.default is not None:
                object.__setattr__(self, field.name, _CHECKS[field.name](field.name, value))

    def __repr__(self) -> str:
        changed = (field for field in fields(self) if getattr(self, field.name) != field.default)
        arguments = ", ".join(f"{field.name}={getattr(self, field.name)!r}" for field in changed)
        return f"control_ergmm({arguments})"

    def usable_threads(self) -> int:
        return self.threads or usable_cores()

    def usable_kernel(self) -> str:
        if self.kernel is not None and self.kernel not in available_kernels():
            raise InputError(
                f"This processor cannot run the {self.kernel} kernel. Leave kernel out, "
                f"or choose from: {', '.join(available_kernels())}."
            )
        return self.kernel or available_kernels()[0]


def control_ergmm(
    sample_size: int | None = None,
    burnin: int | None = None,
    interval: int | None = None,
    chains: int = 4,
    threads: int | None = None,
    moves: str = "default",
    mcse: float = 0.01,
    *,
    max_sweeps: int | None = None,
    time_limit: float | None = None,
    position_scale: float | None = None,
    beta_scale: float | None = None,
    kernel: str | None = None,
    store_burnin: bool = False,
    checkpoint_seconds: float = 30,
    likelihood: str = "auto",
    **unknown: object,
) -> Control:
    """Choose the settings of `ergmm`'s sampler. By default it runs until the answer is precise.

    Parameters
    ----------
    sample_size
        Take exactly this many draws over all chains, rounded up to a multiple of `chains`,
        in place of sampling until the diagnostics pass.
    burnin
        Sweeps of each chain to discard, in which proposals are tuned. By default, until the
        chains agree.
    interval
        Sweeps between draws. By default 10 with `sample_size`, and otherwise as many as keep
        the draws to a few thousand.
    chains
        Independent chains, each from a different start.
    threads
        By default one on each core. Chains run side by side, and in a large network any threads
        left over share each chain's likelihood. It never changes the draws.
    moves
        "default", or "paper" for the moves of Ryan, Wyse and Friel alone.
    mcse
        The largest Monte Carlo error to accept in any P(G = g).
    max_sweeps
        Give up, with a warning, after this many sweeps of each chain past burn-in. The default
        is a fixed amount of work, so it falls as the network grows.
    time_limit
        Stop after about this many seconds, at most half of them in burn-in. A run that it cuts
        short cannot be reproduced from its seed.
    position_scale, beta_scale
        Fix the standard deviation of that random walk's proposals, in place of tuning it.
    kernel
        Force "avx512", "avx2" or "portable". By default, the fastest that the processor has.
    store_burnin
        Keep the burn-in's draws for `mcmc_diagnostics(burnin=True)`.
    checkpoint_seconds
        How often to write `ergmm`'s `checkpoint`.
    likelihood
        "exact", or "approximate", whose cost is about in proportion to actors plus ties.
        "auto" approximates only a very large network, and only if the model allows it.

    latentnet's settings for its own proposals are accepted with an OptionWarning.
    """
    arguments = locals()
    for name, value in unknown.items():
        _check_other_setting(name, value)
    return Control(**{field.name: arguments[field.name] for field in fields(Control)})


def _check_other_setting(name: str, value: object) -> None:
    """Warn of a setting that only latentnet uses, and refuse one that is unknown."""
    if name in UNUSED:
        warn(f"{say(name)} has no effect: {UNUSED[name]}. Leave it out.", OptionWarning)
    elif name != "accept_all":
        known = list(map(say, _CHECKS))
        raise InputError(
            f"{say:control_ergmm()} has no setting {say(name)!r}.{did_you_mean(name, known)} "
            f"It takes {', '.join(known)}."
        )
    elif value is not False:
        raise InputError(
            f"{say:accept_all} would give draws that are not the posterior's. Leave it out."
        )


def _between(low: int, high: int) -> Callable[[str, Any], int]:
    return lambda name, value: checks.whole(name, value, low, high)


_CHECKS: dict[str, Callable[[str, Any], object]] = {
    "sample_size": _between(1, MAX_SWEEPS),
    "burnin": _between(0, MAX_SWEEPS),
    "interval": _between(1, MAX_SWEEPS),
    "chains": _between(1, MAX_CHAINS),
    "threads": _between(1, 4096),
    "moves": checks.one_of(*MOVE_SETS),
    "mcse": checks.positive,
    "max_sweeps": _between(1, MAX_SWEEPS),
    "time_limit": checks.positive,
    "position_scale": checks.positive,
    "beta_scale": checks.positive,
    "kernel": checks.one_of(*KERNELS),
    "store_burnin": checks.flag,
    "checkpoint_seconds": checks.positive,
    "likelihood": checks.one_of(*LIKELIHOODS),
}
