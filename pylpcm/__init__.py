"""Latent position cluster models for networks, with the posterior of the number of clusters."""

from importlib import import_module as _import_module
from importlib.machinery import PathFinder as _PathFinder
from pathlib import Path as _Path
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _PathFinder.find_spec("sweeper", [str(_Path(__file__).parent / "sampler" / "_core")]) is None:
    raise ImportError(
        f"pylpcm was imported from {_Path(__file__).parent}, which holds the sources but not the "
        "compiled sampler. In a checkout, Python finds the sources before an installed build. "
        "Run `make build` there and use .venv/bin/python, or start Python in another folder."
    )

from pylpcm import _startup as _startup
from pylpcm import datasets
from pylpcm._version import __version__ as __version__
from pylpcm.errors import (
    ConvergenceWarning,
    DataWarning,
    FormulaError,
    InputError,
    ModelWarning,
    OptionWarning,
    PylpcmError,
    PylpcmWarning,
    StorageError,
    StorageWarning,
)
from pylpcm.fit.automatic.fitting import auto_ergmm
from pylpcm.fit.comparing import compare_fits
from pylpcm.fit.ergmm import ergmm, simulate
from pylpcm.fit.fit import Fit
from pylpcm.fit.loading import interrupted_fit, load
from pylpcm.fit.merging import merge
from pylpcm.fit.reports.paper import format_table
from pylpcm.model import adaptive_prior, collapsed_prior, ergmm_prior
from pylpcm.network import Network, as_network, read_network
from pylpcm.sampler import available_kernels, control_ergmm

if _TYPE_CHECKING:
    from pylpcm import rbridge, studies
    from pylpcm.studies.comparing import compare
    from pylpcm.studies.comparison.comparison import Comparison
    from pylpcm.studies.cross_validation import cross_validate

ergmm_control = control_ergmm

__all__ = [
    "Comparison",
    "ConvergenceWarning",
    "DataWarning",
    "Fit",
    "FormulaError",
    "InputError",
    "ModelWarning",
    "Network",
    "OptionWarning",
    "PylpcmError",
    "PylpcmWarning",
    "StorageError",
    "StorageWarning",
    "adaptive_prior",
    "as_network",
    "auto_ergmm",
    "available_kernels",
    "collapsed_prior",
    "compare",
    "compare_fits",
    "control_ergmm",
    "cross_validate",
    "datasets",
    "ergmm",
    "ergmm_control",
    "ergmm_prior",
    "format_table",
    "interrupted_fit",
    "load",
    "merge",
    "rbridge",
    "read_network",
    "simulate",
    "studies",
]

# Loaded on first use, so that a plain fit does not wait for them.
_LAZY_HOMES = {
    "compare": "studies.comparing",
    "Comparison": "studies.comparison.comparison",
    "cross_validate": "studies.cross_validation",
}

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in ("rbridge", "studies"):
            return _import_module(f"pylpcm.{name}")
        if name in _LAZY_HOMES:
            return getattr(_import_module(f"pylpcm.{_LAZY_HOMES[name]}"), name)
        raise AttributeError(f"module 'pylpcm' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
