"""Read what a user knows of some new actors: their attributes, and some of their dyads."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.formula.evaluate import is_vector
from pylpcm.messages import examples, say
from pylpcm.model import Model, checks
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.enlarging import enlarged
from pylpcm.model.predictor import is_possible
from pylpcm.network.draft import name_pair, positions
from pylpcm.posterior.new_actors import Dyads


class Newcomers(NamedTuple):
    """The enlarged model, the old and the new actors' places in it, and each new one's dyads."""

    model: Model
    before: Actors
    added: Actors
    dyads: list[Dyads]


def read_newcomers(
    model: Model, vertices: Any, ties: Any, complete: Any, second_mode: Any, data: Any
) -> Newcomers:
    if not isinstance(complete, bool | np.bool_):
        complete = checks.one_of("sent", "received")("complete", complete)
        if not model.network.directed:
            raise InputError(f"This network is undirected. Give {say:complete=True}.")
    if data is not None and not isinstance(data, Mapping):
        raise checks.refusal("data", f"a {say:dict} of the formula's variables", data)
    table, old = _vertices(vertices, model.network.names), model.network.names
    new, partner, is_received, y = _ties(model, ties, table.index, old)
    in_first = _in_first_mode(model, len(table), new, partner, second_mode)
    larger, before, added = enlarged(model, table, in_first, data)
    is_received &= model.network.directed
    own, other = added[new], before[partner]
    ends = np.where(is_received, other, own), np.where(is_received, own, other)
    _check_values(larger, *larger.responses.ordered(*ends), y)

    dyads = []
    for k, actor in enumerate(added):
        values = np.full((2, len(old)), np.nan)
        values[0] = 0 if complete in (True, "sent") else np.nan
        values[1] = 0 if complete in (True, "received") and model.network.directed else np.nan
        values[1 * is_received[new == k], partner[new == k]] = y[new == k]
        can_tie = larger.responses.is_dyad(np.full(len(old), actor), before)
        dyads.append(Dyads(before[can_tie], *values[:, can_tie]))
    return Newcomers(larger, before, added, dyads)


def _vertices(vertices: Any, old: pd.Index) -> pd.DataFrame:
    if isinstance(vertices, pd.DataFrame):
        table = vertices.set_index("name") if "name" in vertices else vertices
    elif isinstance(vertices, str) or is_vector(vertices):
        table = pd.DataFrame(index=[vertices] if isinstance(vertices, str) else list(vertices))
    else:
        wanted = f"the new actors' names, or a {say:DataFrame} of their attributes"
        raise checks.refusal("vertices", wanted, vertices)
    if not len(table.index) or not table.index.is_unique or table.index.isna().any():
        raise InputError("vertices must name at least one new actor, and each of them once.")
    if (taken := positions(table.index, old) >= 0).any():
        raise InputError(
            f"The fit already has {examples(table.index[taken])}. Give the new actors other names, "
            "in a column called name."
        )
    return table


def _ties(model: Model, ties: Any, new: pd.Index, old: pd.Index) -> tuple[Any, Any, Any, Array]:
    """Return each row's new actor and old one, whether the new one receives, and the value."""
    try:
        rows = pd.DataFrame([] if ties is None else ties)
    except (TypeError, ValueError):
        rows = pd.DataFrame([0])
    rows = rows if len(rows) else pd.DataFrame(columns=range(3))
    if rows.shape[1] < 2:
        raise checks.refusal("ties", "rows of from, to and perhaps a value", ties)
    ends = ["from", "to"] if {"from", "to"} <= set(rows) else list(rows)[:2]
    others = [name for name in rows if name not in ends]
    column = [model.response] if model.response in others else others
    if len(column) > 1 or not (column or model.family.is_binary):
        raise InputError(
            f"ties must have the columns from, to and {model.response or 'at most one of values'}, "
            f"and has {examples(rows, 10)}."
        )
    try:
        y = rows[column[0]].to_numpy(float, na_value=np.nan) if column else np.ones(len(rows))
    except (TypeError, ValueError):
        raise InputError(f"The column {column[0]!r} of ties must hold numbers.") from None
    named = pd.Index(rows[ends].to_numpy(object).ravel())
    codes, distinct = named.factorize(use_na_sentinel=False)
    as_new, as_old = (positions(distinct, names)[codes].reshape(-1, 2) for names in (new, old))
    if (unknown := ((as_new < 0) & (as_old < 0)).ravel()).any():
        raise InputError(
            f"ties names {examples(named[unknown].unique())}, who are neither in the fit nor in "
            "vertices. Correct the names, or add them to vertices."
        )
    if (unsuited := (as_new >= 0).sum(axis=1) != 1).any():
        raise InputError(
            "Each of the ties must join one new actor and one of the fit's, unlike "
            f"{examples(rows[ends].to_numpy(object)[unsuited][0])}. Leave such rows out."
        )
    return as_new.max(axis=1), as_old.max(axis=1), as_new[:, 1] >= 0, y


def _in_first_mode(model: Model, size: int, new: Actors, partner: Actors, second_mode: Any) -> Any:
    first = model.network.bipartite
    if not first and second_mode is not None:
        raise InputError(f"This network has one mode. Leave {say:second_mode} out.")
    if not first or second_mode is not None:
        return np.full(size, bool(first) and not checks.flag("second_mode", second_mode))
    if len(np.unique(new)) < size:
        raise InputError(
            "A new actor with no listed tie could be of either mode. Say which, as in "
            f"{say:second_mode=False}."
        )
    return np.isin(np.arange(size), new[partner >= first])


def _check_values(model: Model, i: Actors, j: Actors, y: Array) -> None:
    pairs, is_tie = np.c_[i, j], np.nan_to_num(y) != 0
    faults = {
        "is listed twice. Keep one row for it": pd.DataFrame(pairs).duplicated().to_numpy(),
        "is within one mode. Leave it out": ~model.responses.is_dyad(i, j),
        "is ruled out by an offset. Leave it out": is_tie & ~is_possible(model, i, j),
        "has too large a value. Correct it": abs(y) > model.family.largest,
        "must be 0 or 1, as the model's ties are": is_tie & (y != 1) & model.family.is_binary,
    }
    for fault, rows in faults.items():
        if rows.any():
            raise InputError(f"The tie {name_pair(model.network.names, pairs[rows])} {fault}.")
    if is_tie.any():
        listed = replace(model.responses, pairs=pairs[is_tie], values=y[is_tie])
        model.family.check(listed, model.network)
