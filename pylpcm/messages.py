"""The parts from which errors and warnings are written.

A message is written once, for Python. Whatever in it is code goes through `say`, which renders
it for the user's language. Nothing else is touched, so a user's own names appear as they are.

    in an f-string                      in R                          at the command line
    {say:sample_size}                   sample.size                   --sample-size
    {say:skip=}                         skip =                        --skip
    {say:skip={n}}                      skip = 2                      --skip 2
    {say:header=False}                  header = FALSE                --no-header
    {say:fam_par={example}}             fam.par = list(trials = 3)    --trials 3
    {say:control_ergmm(chains=2)}       control = list(chains = 2)    --chains 2
    {say:read_network}                  lpcm_read                     pylpcm read

Functions and kinds of value, as in the last row, are listed in `TERMS`. Where the advice itself
differs, as when a setting has no flag, `say.either` takes a text for each language.

The text is rendered at once, so a message is a plain string. It follows that `say` must not be
used in a module's constants, and that text which is saved to a file should hold no advice: add
that when the text is shown, as `Network.direction_note` does.
"""

import ast
import difflib
import sys
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, Literal

import numpy as np

from pylpcm.errors import DataWarning, PylpcmWarning
from pylpcm.shell import is_windows

LONGEST_QUOTE = 60
# What each of Python's terms is in R and at the command line. None leaves it as it is.
TERMS: dict[str, tuple[str, str | None]] = {
    "as_network": ("lpcm_network", "the command"),
    "read_network": ("lpcm_read", "pylpcm read"),
    "subset": ("lpcm_subset()", "--subset"),
    "control_ergmm()": ("control", None),
    "the result of control_ergmm()": ("a list", None),
    "collapsed_prior()": ("lpcm_collapsed_prior()", "the collapsed prior"),
    "adaptive_prior()": ("lpcm_adaptive_prior()", "the adaptive prior"),
    "ergmm_prior()": ("lpcm_ergmm_prior()", None),
    "posterior_G()": ("posterior_G(fit)", "the table of clusters"),
    "posterior_d()": ("posterior_d(fit)", "the table of dimensions"),
    "extend()": ("lpcm_extend()", None),
    "fit = fit.extend()": ("fit <- lpcm_extend(fit)", None),
    "pylpcm.interrupted_fit()": ("lpcm_interrupted()", None),
    "a list of values": ("a vector", None),
    "True or False": ("TRUE or FALSE", None),
    "True, False or None": ("TRUE, FALSE or NULL", None),
    "True": ("TRUE", None),
    "False": ("FALSE", None),
    "None": ("NULL", None),
    "NaN": ("NA", "NA"),
    "dict": ("list", "JSON object"),
    "DataFrame": ("data frame", "table"),
    "networkx or igraph graph": ("network or igraph object", None),
}


class Say:
    """Renders Python code in the user's language, which all threads share."""

    _language = "Python"
    _flags: Collection[str] = ()

    @contextmanager
    def speaking(
        self, language: Literal["R", "shell"], flags: Collection[str] = ()
    ) -> Iterator[None]:
        """Write messages for this language within the block. `flags` are the settings with one."""
        before = self._language, self._flags
        self._language, self._flags = language, flags
        try:
            yield
        finally:
            self._language, self._flags = before

    def either(self, python: str, r: str | None = None, shell: str | None = None) -> str:
        """Return the text for the user's language, or else Python's."""
        text = {"R": r, "shell": shell}.get(self._language)
        return python if text is None else text

    def __call__(self, name: str) -> str:
        """Render a setting's name or one of `TERMS`. Any other text is returned unchanged."""
        if name in TERMS:
            return self.either(name, *TERMS[name])
        dotted = name.replace("_", ".") if name.isidentifier() else None
        return self.either(name, dotted, _flag(name) if name in self._flags else None)

    def __format__(self, code: str) -> str:
        """Render any of the forms in this module's table."""
        name, equals, text = code.partition("=")
        if code in TERMS or not equals:
            return self(code)
        if code.startswith("control_ergmm("):
            setting = format(self, code.removeprefix("control_ergmm(").removesuffix(")"))
            return self.either(code, f"control = list({setting})", setting)
        if not text:
            return self.either(code, f"{self(name)} =", self(name))
        value = ast.literal_eval(text)
        in_r = f"{self(name)} = {text if isinstance(value, str) else _in_r(value)}"
        has_flag = name in self._flags or isinstance(value, dict)  # whose keys are the flags
        return self.either(code, in_r, _in_shell(name, value) if has_flag else None)


say = Say()


def _in_r(value: Any) -> str:
    if isinstance(value, bool | None):
        return TERMS[repr(value)][0]
    if isinstance(value, dict):
        return f"list({', '.join(f'{say(key)} = {_in_r(item)}' for key, item in value.items())})"
    if isinstance(value, tuple | np.ndarray):
        items = value.ravel()[:LONGEST_QUOTE].tolist() if isinstance(value, np.ndarray) else value
        return f"c({', '.join(map(_in_r, items))})"
    return repr(value)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _in_shell(name: str, value: Any) -> str:
    if value is False:
        return "--undirected" if name == "directed" else _flag(f"no_{name}")
    if isinstance(value, dict):
        return " ".join(_in_shell(*item) for item in value.items())
    text = ",".join(map(str, value)) if isinstance(value, tuple) else str(value)
    if text.startswith("-"):  # which would be taken for a flag
        return f"{_flag(name)}={text}"
    is_word = text[:1].isalnum() and " " not in text  # punctuation would look like the sentence's
    text = text if is_word else f'"{text}"' if is_windows() else repr(text)
    return _flag(name) if value is True else f"{_flag(name)} {text}"


def network_options(*settings: str) -> str:
    """Render settings of `as_network`, and tell R's users that `lpcm` does not take them."""
    rendered = " and ".join(format(say, setting) for setting in settings)
    return say.either(rendered, r=f"{rendered} in lpcm_network()")


def row_name(index: Any, position: int) -> str:
    """Name a row of a frame by its label. Unlabelled rows count from 1, except in Python."""
    from_1 = str(position + 1) if index.dtype.kind == "i" else None
    return say.either(quote(index[position]), r=from_1, shell=from_1)


def count(number: int, noun: str) -> str:
    """Write a number with its noun, as in '1 tie' and '1,200 ties'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quote(value: Any) -> str:
    """Write a user's value as their language would, cut short if it is long."""
    value = value.item() if isinstance(value, np.generic) else value
    text = say.either(repr(value), r=_in_r(value))
    return text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "..."


def examples(values: Iterable[Any], most: int = 3) -> str:
    """Quote the first few values."""
    first = [quote(value) for value in islice(values, most + 1)]
    return ", ".join(first[:most] + ["..."] * (len(first) > most)) or "none"


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Suggest the known name nearest to `name`, in a sentence led by a space, or return ""."""
    folded = {_fold(candidate): candidate for candidate in known}
    nearest = difflib.get_close_matches(_fold(name), folded, n=1, cutoff=0.7)
    return f" Did you mean {folded[nearest[0]]!r}?" if nearest else ""


def _fold(name: str) -> str:
    return name.lower().replace(".", "_")


def warn(message: str, category: type[PylpcmWarning] = DataWarning) -> None:
    """Give a warning that points at the user's line, however deep the call."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("pylpcm."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
