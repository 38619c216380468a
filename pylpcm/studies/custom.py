"""Run a user's own method, and check what it returns."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.model import checks
from pylpcm.network import Network
from pylpcm.studies.result import Criterion, Result
from pylpcm.studies.specification import Task

KEYS = ("BIC", "probability", "positions", "memberships", "failures", "warnings", "versions")


def run_custom(
    name: str, function: Callable[..., Any], task: Task, options: Mapping[str, Any]
) -> Result:
    """Run the user's function. An exception is recorded as a failure of every G, not raised."""
    try:
        answer = function(task.network, task.G, task.d, task.seed, **options)
        return _checked(name, answer, task.network, task.G)
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
        return Result(method=name, criterion="BIC", failures=dict.fromkeys(task.G, reason))


def _checked(name: str, answer: Any, network: Network, G: tuple[int, ...]) -> Result:
    if not isinstance(answer, Mapping) or ("BIC" in answer) == ("probability" in answer):
        raise InputError('A method must return a dict with either "BIC" or "probability".')
    if unknown := [key for key in answer if key not in KEYS]:
        raise InputError(f"A method may return {', '.join(KEYS)}, but not {unknown[0]!r}.")
    criterion: Criterion = "BIC" if "BIC" in answer else "probability"
    scores = {g: float(score) for g, score in _by_G(answer, criterion).items()}
    if criterion == "BIC":
        scores = {g: score for g, score in scores.items() if g in G}
    elif not all(score >= 0 for score in scores.values()) or not 0 < sum(scores.values()) < 1.001:
        raise InputError("Probabilities must not be negative, and must add up to at most 1.")
    else:
        scores = dict.fromkeys(G, 0.0) | scores
    failures = {
        g: "It gave no finite BIC." for g in G if not math.isfinite(scores.get(g, math.nan))
    }
    failures |= {g: str(reason) for g, reason in _by_G(answer, "failures").items()}
    warnings = answer.get("warnings", ())
    return Result(
        method=name,
        criterion=criterion,
        scores={g: scores[g] for g in sorted(scores) if g not in failures},
        positions={g: _rows(Z, network) for g, Z in _by_G(answer, "positions").items()},
        memberships={g: _shares(m, network, g) for g, m in _by_G(answer, "memberships").items()},
        failures=failures,
        warnings=(warnings,) if isinstance(warnings, str) else tuple(map(str, warnings)),
        versions={str(key): str(value) for key, value in answer.get("versions", {}).items()},
    )


def _by_G(answer: Mapping[str, Any], key: str) -> dict[int, Any]:
    values = answer.get(key, {})
    if not isinstance(values, Mapping | pd.Series):
        raise checks.refusal(f'"{key}"', "a dict keyed by G", values)
    return {checks.whole(f'A key of "{key}"', g, 1, 10**6): value for g, value in values.items()}


def _in_order(values: Any, network: Network) -> NDArray[Any]:
    """Order the rows as the network's actors: by name if pandas gives the names, else as given."""
    if isinstance(values, pd.Series | pd.DataFrame) and set(values.index) == set(network.names):
        values = values.reindex(network.names)
    array = np.asarray(values)
    if array.ndim not in (1, 2) or len(array) != network.n or not array.size:
        raise InputError(f"Positions and memberships need a row for each of {network.n} actors.")
    return array


def _rows(values: Any, network: Network) -> NDArray[np.float64]:
    array = _in_order(values, network).astype(float).reshape(network.n, -1)
    if not np.isfinite(array).all():
        raise InputError("Positions and memberships must be finite.")
    return array


def _shares(values: Any, network: Network, G: int) -> NDArray[np.float64]:
    """Check membership probabilities, or make them from a label for each actor."""
    array = _in_order(values, network)
    if array.ndim == 1:
        codes = pd.factorize(array, use_na_sentinel=False)[0]
        array = codes[:, None] == np.arange(max(G, codes.max() + 1))
    shares = _rows(array, network)
    if shares.shape[1] != G or (shares < 0).any() or not np.allclose(shares.sum(1), 1, atol=1e-3):
        raise InputError(
            f"Memberships given G = {G} must be labels of at most {G} clusters, "
            f"or {G} probabilities for each actor that add up to 1."
        )
    return shares
