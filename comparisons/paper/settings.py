"""How much to run. Each field is an option of the command."""

from dataclasses import dataclass, field
from typing import Any


def option(default: int, meaning: str) -> Any:
    return field(default=default, metadata={"help": meaning})


@dataclass(frozen=True)
class Settings:
    """The defaults are the paper's, where the paper has a value."""

    runs: int = option(100, "repeated runs on each real network")
    networks: int = option(100, "simulated networks in each scenario")
    peer_networks: int = option(20, "of those, how many the peers fit too")
    peer_max_G: int = option(3, "the largest G that the peers try on a simulated network")
    latentnet_burnin: int = option(4000, "latentnet's burnin on a simulated network")
    latentnet_sample_size: int = option(2000, "its sample.size")
    latentnet_mle_maxit: int = option(10, "its mle.maxit")
    vblpcm_starts: int = option(1, "VBLPCM's starts on a simulated network")
    quick: bool = False

    def sweeps(self, full: int) -> int:
        """The length of a chain that is `full` in the paper."""
        return min(full // 50, 2000) if self.quick else full


QUICK = Settings(runs=3, networks=2, peer_networks=1, quick=True)
