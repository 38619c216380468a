"""The bridge to R, on rpy2. Importing it does not load R."""

from pylpcm.rbridge.errors import RError, RUnavailableError
from pylpcm.rbridge.in_process import from_r, to_r
from pylpcm.rbridge.installation import install_packages, status
from pylpcm.rbridge.pool import stop_workers
from pylpcm.rbridge.worker import RWorker

__all__ = [
    "RError",
    "RUnavailableError",
    "RWorker",
    "from_r",
    "install_packages",
    "status",
    "stop_workers",
    "to_r",
]
