"""Each method's positions and clusters, matched to those of the first method that has any."""

import pandas as pd

from pylpcm.errors import InputError
from pylpcm.fit.estimates.estimate import membership_frame, position_frame
from pylpcm.messages import examples
from pylpcm.model import checks
from pylpcm.model.covariates import Array
from pylpcm.posterior.procrustes import principal_axes
from pylpcm.studies import matching
from pylpcm.studies.comparison.record import ComparisonRecord, row_name


def positions(comparison: ComparisonRecord, method: str, G: int | None = None) -> pd.DataFrame:
    own, reference = _with_reference(comparison, "positions", method, G)
    return position_frame(matching.aligned(own, principal_axes(reference)), comparison.network)


def memberships(comparison: ComparisonRecord, method: str, G: int | None = None) -> pd.DataFrame:
    own, reference = _with_reference(comparison, "memberships", method, G)
    return membership_frame(matching.relabelled(own, reference), comparison.network)


def clusters(comparison: ComparisonRecord, G: int | None = None) -> pd.DataFrame:
    methods = available(comparison, "memberships", G)
    likeliest = {name: memberships(comparison, name, G).idxmax(axis=1) for name in methods}
    return pd.DataFrame(likeliest, index=comparison.network.names)


def agreement(comparison: ComparisonRecord, G: int | None = None) -> pd.DataFrame:
    found = clusters(comparison, G)
    labels = found.to_numpy().T
    index = [[matching.adjusted_rand_index(one, other) for other in labels] for one in labels]
    return pd.DataFrame(index, index=found.columns, columns=found.columns, dtype=float)


def available(comparison: ComparisonRecord, what: str, G: int | None) -> dict[str, Array]:
    """Collect the "positions" or "memberships" of each method that has them, as it gave them."""
    G = None if G is None else checks.whole("G", G, 1, checks.MAX_G)
    found = {name: getattr(r, what).get(G or r.G) for name, r in comparison.results.items()}
    return {name: array for name, array in found.items() if array is not None}


def _with_reference(
    comparison: ComparisonRecord, what: str, method: str, G: int | None
) -> tuple[Array, Array]:
    """Return the method's array and the first method's. A row's name also names its method."""
    rows = {row_name(result): name for name, result in comparison.results.items()}
    if not isinstance(method, str) or method not in comparison.results | rows:
        raise InputError(
            f"{method!r} was not compared. Choose from {examples(comparison.results, 10)}."
        )
    method = method if method in comparison.results else rows[method]
    arrays = available(comparison, what, G)
    if method not in arrays:
        result = comparison.results[method]
        given = "its choice of G" if G is None else f"G = {G}"
        raise InputError(
            f"{method} has no {what} for {given}. It has them for these G: "
            f"{examples(getattr(result, what), 20)}. If a fit failed, see `failures`."
        )
    return arrays[method], next(iter(arrays.values()))
