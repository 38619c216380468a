"""R holds a fit as the bytes of its file. The last few are cached here, to avoid resending them."""

import hashlib
import io
from typing import Any

from pylpcm.errors import InputError
from pylpcm.fit.fit import Fit
from pylpcm.fit.loading import fit_of
from pylpcm.rpackage.to_r import Table
from pylpcm.storage import stored

MOST_KEPT = 4
_kept: dict[str, Fit] = {}


class NotKeptError(Exception):
    """The fit is not in the cache, so R must call again with its bytes."""


def elements_of(fit: Fit) -> dict[str, Any]:
    """Return the elements of R's `lpcm` object for this fit, and cache the fit."""
    stored.dump(file := io.BytesIO(), fit._record.stored())
    key = hashlib.sha256(file.getbuffer()).hexdigest()
    _keep(key, fit)
    return {
        "G": fit.G,
        "d": fit.d,
        "posterior.G": Table(fit.posterior_G().reset_index(), row_names=False),
        "coefficients": fit.coef(),
        "converged": fit.converged,
        "status": fit.status,
        "finished": fit.finished,
        "seed": fit.seed,
        "kernel": fit.kernel,
        "likelihood": fit.likelihood,
        "text": repr(fit),
        "stored": {"key": key, "bytes": file.getvalue()},
    }


def found(handle: dict[str, Any]) -> Fit:
    """Return the Fit behind an R object, from the cache or else from its bytes."""
    if (fit := _kept.get(handle["key"])) is None:
        if "bytes" not in handle:
            raise NotKeptError
        try:
            fit = fit_of(stored.parse(io.BytesIO(handle["bytes"])))
        except InputError as error:
            raise InputError(f"This fit cannot be opened. {error}") from None
    _keep(handle["key"], fit)
    return fit


def _keep(key: str, fit: Fit) -> None:
    _kept.pop(key, None)
    _kept[key] = fit
    while len(_kept) > MOST_KEPT:
        del _kept[next(iter(_kept))]
