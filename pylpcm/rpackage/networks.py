"""The commands that make networks and take parts of them."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import pylpcm
from pylpcm import InputError, Network
from pylpcm.messages import did_you_mean, quote, say
from pylpcm.network import repeats
from pylpcm.network.convert import Labelled
from pylpcm.network.draft import pair_keys
from pylpcm.network.network import Rows
from pylpcm.network.options import listed, text_of
from pylpcm.rpackage.to_r import Table


def network_of(x: Any, **options: Any) -> Network:
    """Make a Network as `as_network` does, but number actors without names from 1."""
    if isinstance(x, Mapping) and "cells" in x:  # a sparse matrix or an array, with its dimnames
        labels = [x.get(axis) for axis in ("rows", "columns", "layers")]
        x = Labelled(x["cells"], [None if each is None else listed(each) for each in labels])
    return _from_1(pylpcm.as_network(x, **_options(pylpcm.as_network, options)))


def _options(function: Callable[..., Network], given: Mapping[str, Any]) -> dict[str, Any]:
    known = list(inspect.signature(function).parameters)[1:]
    options = {name.replace(".", "_"): value for name, value in given.items()}
    for name in options.keys() - set(known):
        hint = did_you_mean(name, map(say, known))
        raise InputError(f"There is no option {quote(say(name))} for this source.{hint}")
    if isinstance(options.get("ends"), np.ndarray):
        options["ends"] = options["ends"].tolist()
    return options


def _changed(network: Network, **changes: Any) -> Network:
    return Network(**{name.removeprefix("_"): x for name, x in vars(network).items()} | changes)


def _from_1(network: Network) -> Network:
    """Name the actors "1", "2" and so on, if they have only Python's numbers from 0."""
    names, rows = network.names, network._rows
    if type(names) is not pd.RangeIndex or not names.equals(pd.RangeIndex(network.n)):
        return network
    vertices = network.vertices.rename(index=lambda k: str(k + 1))
    rows = rows and repeats.renamed(rows, names, vertices.index)
    return _changed(network, vertices=vertices, rows=rows)


def _noted(network: Network) -> dict[str, Any]:
    """Describe a network, with any rows from which R can later have it split."""
    noted: dict[str, Any] = {"network": network, "text": repr(network)}
    if rows := network._rows:
        table = repeats.renamed(rows, network.names, network.names.map(str)).table
        noted["rows"] = vars(rows) | {"table": Table(table, row_names=False)}
    return noted


def _with_rows(network: Network, rows: Mapping[str, Any] | None) -> Network:
    """Give a network its rows back, but not those of actors or ties that R's user has deleted."""
    if rows is None:
        return network
    table, names = rows["table"].reset_index(drop=True), network.names
    observed = np.atleast_1d(rows["observed"]).astype(bool)
    kept = Rows(table, observed, bool(rows["directed"]), rows.get("repeats"))
    kept = repeats.renamed(kept, names.map(text_of), names)
    pairs = np.column_stack([names.get_indexer(pd.Index(kept.table[x])) for x in ("from", "to")])
    ties = network.ties if network.directed else np.r_[network.ties, network.ties[:, ::-1]]
    stay = np.isin(pair_keys(pairs, network.n), pair_keys(ties, network.n)) | ~kept.observed
    kept = replace(kept, table=kept.table[stay], observed=kept.observed[stay])
    return _changed(network, rows=kept)


def _part(x: Any, method: str, rows: Any = None, argument: Any = None, **options: Any) -> Any:
    arguments = () if argument is None else (argument,)
    result = getattr(_with_rows(network_of(x), rows), method)(*arguments, **options)
    if isinstance(result, Network):
        return _noted(result)
    return {text_of(value): _noted(part) for value, part in result.items()}


def _read(path: str, **options: Any) -> dict[str, Any]:
    return _noted(_from_1(pylpcm.read_network(path, **_options(pylpcm.read_network, options))))


def _network(x: Any, rows: Any = None, **options: Any) -> dict[str, Any]:
    return _noted(network_of(_with_rows(x, rows), **options))


COMMANDS: dict[str, Callable[..., Any]] = {
    "read": _read,
    "network": _network,
    "part": _part,
    "actors": lambda x: Table(network_of(x).vertices),
}
