"""A fit's results for other programs: tables, GraphML, JSON and ArviZ."""

from typing import Any

from pylpcm.fit.export.plain_data import fit_data


def to_plain_data(fit: Any) -> dict[str, Any]:
    """Return `fit_data` for a Fit."""
    return fit_data(fit._record)
