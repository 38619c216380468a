"""The bridge to R, on rpy2. Importing it does not load R."""

from pylpcm.rbridge.errors import RError, RUnavailableError
from pylpcm.rbridge.pool import stop_workers
from pylpcm.rbridge.worker import RWorker

__all__ = ["RError", "RUnavailableError", "RWorker", "stop_workers"]
