"""Latent position cluster models for networks, with the posterior of the number of clusters."""

from importlib.machinery import PathFinder as _PathFinder
from pathlib import Path as _Path

if _PathFinder.find_spec("sweeper", [str(_Path(__file__).parent / "sampler" / "_core")]) is None:
    raise ImportError(
        f"pylpcm was imported from {_Path(__file__).parent}, which holds the sources but not the "
        "compiled sampler. In a checkout, Python finds the sources before an installed build. "
        "Run `make build` there and use .venv/bin/python, or start Python in another folder."
    )

from pylpcm import datasets
from pylpcm.errors import (
    ConvergenceWarning,
    DataWarning,
    FormulaError,
    InputError,
    PylpcmError,
    PylpcmWarning,
)
from pylpcm.fit.ergmm import ergmm
from pylpcm.fit.fit import Fit
from pylpcm.model import collapsed_prior, ergmm_prior
from pylpcm.network import Network, as_network, read_network
from pylpcm.sampler import available_kernels, control_ergmm

__version__ = "0.1.0"

ergmm_control = control_ergmm

__all__ = [
    "ConvergenceWarning",
    "DataWarning",
    "Fit",
    "FormulaError",
    "InputError",
    "Network",
    "PylpcmError",
    "PylpcmWarning",
    "as_network",
    "available_kernels",
    "collapsed_prior",
    "control_ergmm",
    "datasets",
    "ergmm",
    "ergmm_control",
    "ergmm_prior",
    "read_network",
]
