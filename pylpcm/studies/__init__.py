"""Compare methods on one network or on many, and simulate networks to compare them on."""

from pylpcm.studies.methods import Method
from pylpcm.studies.result import Result
from pylpcm.studies.runner import read_results, read_study, run_study
from pylpcm.studies.separation import lookup_separation, separation_table, tie_ratio
from pylpcm.studies.simulation import simulate_network

__all__ = [
    "Method",
    "Result",
    "lookup_separation",
    "read_results",
    "read_study",
    "run_study",
    "separation_table",
    "simulate_network",
    "tie_ratio",
]
