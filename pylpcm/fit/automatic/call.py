"""Write a call of `ergmm` as Python code."""

import ast
import os
import re
from collections.abc import Mapping
from typing import Any

from pylpcm.model import Prior, adaptive_prior
from pylpcm.sampler import Control

LONGEST_LITERAL, LONGEST_LINE = 200, 100


def name_of(value: Any, variables: Mapping[str, Any]) -> str | None:
    """Find the user's variable that holds `value`. A notebook's own start with an underscore."""
    names = (name for name, held in list(variables.items()) if held is value)
    return next((name for name in names if re.fullmatch(r"[^\W\d_]\w*", str(name))), None)


def python_call(
    formula: str, data: Any, settings: Mapping[str, Any], variables: Mapping[str, Any]
) -> str:
    """Write the call. A large value goes by its variable's name, or else by a stand-in."""
    parts, stand_ins = [repr(formula)], []
    for key, value in {"data": data, **settings}.items():
        if value is None:
            continue
        code = None if key == "data" else _as_code(value)
        if not (code := code or name_of(value, variables)):
            stand_ins.append(code := f"your_{key}")
        parts.append(code if key == "data" else f"{key}={code}")
    call = f"pylpcm.ergmm({', '.join(parts)})"
    if len(call) > LONGEST_LINE:
        call = "".join(["pylpcm.ergmm(\n", *(f"    {part},\n" for part in parts), ")"])
    return call + f"  # with what you gave in place of {' and '.join(stand_ins)}" * bool(stand_ins)


def _as_code(value: Any) -> str | None:
    if isinstance(value, Control | Prior):
        return "pylpcm.adaptive_prior()" if value == adaptive_prior() else f"pylpcm.{value!r}"
    if isinstance(value, str | os.PathLike):
        return repr(str(value))
    text = repr(value)
    try:
        ast.literal_eval(text[: LONGEST_LITERAL + 1])
    except (ValueError, SyntaxError):
        return None
    return text if len(text) <= LONGEST_LITERAL and "..." not in text else None
