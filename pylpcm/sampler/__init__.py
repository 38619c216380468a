"""From a Model to draws that can be trusted."""

from pylpcm.sampler._core.kernels import available_kernels
from pylpcm.sampler.control import Control, control_ergmm
from pylpcm.sampler.run import run_chains
from pylpcm.sampler.state.progress import Progress, Run

__all__ = [
    "Control",
    "Progress",
    "Run",
    "available_kernels",
    "control_ergmm",
    "run_chains",
]
