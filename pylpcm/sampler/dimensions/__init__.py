"""The posterior of the dimension: a run for each d, and the odds between neighbours."""

from pylpcm.sampler.dimensions.climbing import run_model
from pylpcm.sampler.dimensions.ladder import Ladder

__all__ = ["Ladder", "run_model"]
