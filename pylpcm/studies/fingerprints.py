"""Text that changes when a study's settings do, and stays the same from one process to the next."""

import functools
import hashlib
import inspect
import pickle
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.model.priors import CollapsedPrior
from pylpcm.network import Network
from pylpcm.sampler import Control
from pylpcm.studies.methods import Method


def fingerprint(value: Any) -> str:
    """Identify a value by text, readable if short, since a refusal to resume shows it."""
    try:
        return _text(value)
    except (pickle.PicklingError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"A study with a directory must be able to record its settings, and cannot: {error}. "
            "Give methods and their options as functions, numbers, text, arrays, lists or dicts."
        ) from None


def _text(value: Any) -> str:
    match value:
        case None | bool() | int() | float() | str() | range() | CollapsedPrior():
            return repr(value.item() if isinstance(value, np.generic) else value)
        case Control():
            return repr(replace(value, threads=None))  # threads never change the draws
        case Method():
            return _text(value.method) + (f" with {_text(value.options)}" if value.options else "")
        case Network():
            tables = _as_csv(value.vertices), _as_csv(value.edges)
            kind = value.directed, value.bipartite, value.unobserved.tolist()
            return f"{value.describe()} #{_digest(repr((tables, kind)))}"
        case Mapping():
            items = sorted(f"{_text(key)}: {_text(item)}" for key, item in value.items())
            return f"{{{', '.join(items)}}}"
        case list() | tuple():
            return f"[{', '.join(map(_text, value))}]"
        case set() | frozenset():
            return f"{{{', '.join(sorted(map(_text, value)))}}}"
        case np.ndarray() | np.generic():
            return f"array #{_digest(repr(value.tolist()))}"
        case pd.DataFrame() | pd.Series():
            return f"table #{_digest(_as_csv(value))}"
        case functools.partial():
            return f"partial{_text([value.func, value.args, value.keywords])}"
    return _function(value) if inspect.isfunction(value) else _object(value)


def _as_csv(table: pd.DataFrame | pd.Series) -> str:
    return table.to_csv(lineterminator="\n")  # so that a study can go on under Windows


def _function(function: Any) -> str:
    """Digest a function's source, defaults and enclosed values, but not the functions it calls."""
    try:
        source = inspect.getsource(function)
    except OSError:  # typed at a prompt
        code = function.__code__
        constants = [constant for constant in code.co_consts if not inspect.iscode(constant)]
        source = _text([code.co_code.hex(), code.co_names, constants])
    # Skip enclosed lists and dicts, which may be logs that the function appends to.
    enclosed = inspect.getclosurevars(function).nonlocals.items()
    fixed = {name: value for name, value in enclosed if isinstance(value, int | float | str)}
    parts = [source, function.__defaults__, function.__kwdefaults__, fixed]
    return f"{function.__name__} #{_digest(_text(parts))}"


def _object(value: Any) -> str:
    return f"{type(value).__name__} #{_digest(pickle.dumps(value, protocol=4).hex())}"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:12]
