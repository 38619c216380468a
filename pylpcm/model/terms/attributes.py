"""The actors' attributes that a term names, as ergm's terms name them."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.formula import evaluate
from pylpcm.formula.evaluate import is_vector
from pylpcm.formula.nodes import Node
from pylpcm.formula.values import AsIs, Quoted
from pylpcm.messages import count, did_you_mean, examples, quote, say
from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.covariates import Array
from pylpcm.model.dyad_matrices import LARGEST, actor_order
from pylpcm.model.scope import Scope
from pylpcm.network import Network

EVERYONE = slice(None)


@dataclass(frozen=True, eq=False)
class Attribute:
    """An attribute's `values` for the chosen `actors` among all n. None is missing."""

    name: str
    values: pd.Series
    actors: slice
    n: int

    def numbers(self) -> Array:
        """Return the values as numbers for all n actors, with 0 for those not chosen."""
        if self.values.dtype.kind not in "biuf":
            raise InputError(
                f"The attribute {quote(self.name)} is not numeric: it has {examples(self.values)}. "
                "Convert it, or use a term for categories, such as nodefactor or nodematch."
            )
        numbers = np.zeros(self.n)
        numbers[self.actors] = self.values.to_numpy(float)
        if (abs(numbers) > LARGEST).any():
            actors = examples(self.values.index[abs(numbers[self.actors]) > LARGEST])
            raise InputError(
                f"{quote(self.name)} is infinite or beyond 1e12 for {actors}. Rescale or recode it."
            )
        return numbers


def mode(network: Network, which: int | None) -> slice:
    """Select the actors of mode 1 or 2, or all of them for None or in a one-mode network."""
    if which is None or network.bipartite is None:
        return EVERYONE
    return slice(network.bipartite) if which == 1 else slice(network.bipartite, None)


def attributes(
    network: Network, arguments: Arguments, parameter: str, actors: slice = EVERYONE
) -> list[Attribute]:
    """Read the attributes that an argument names: "a", c("a", "b"), ~ log(a), or a variable."""

    def read(_: str, value: Any) -> list[Attribute]:
        if isinstance(value, Quoted) and len(value.sides) == 1:
            return from_expression(network, arguments, value.sides[0], actors)
        return _from_value(network, arguments.source(parameter), value, actors)

    return arguments.require(parameter, read, '"age"')


def numbers(
    network: Network, arguments: Arguments, parameter: str, actors: slice = EVERYONE
) -> list[tuple[str, Array]]:
    """Return the name and values of each attribute, which must be numeric."""
    found = attributes(network, arguments, parameter, actors)
    return arguments.require(parameter, lambda *_: [(a.name, a.numbers()) for a in found], "")


def one_number(network: Network, arguments: Arguments, parameter: str) -> tuple[str, Array]:
    first, *others = numbers(network, arguments, parameter)
    if others:
        raise arguments.error(f"{arguments.term.name}() takes one attribute.", parameter)
    return first


def from_expression(
    network: Network, arguments: Arguments, node: Node, actors: slice
) -> list[Attribute]:
    value = evaluate(node, arguments.formula, _AmongAttributes(network, arguments.scope))
    return _from_value(network, arguments.formula.source(node.span), value, actors)


def _from_value(network: Network, source: str, value: Any, actors: slice) -> list[Attribute]:
    vertices = _table(network)
    if isinstance(value, AsIs):
        value = value.value
    elif isinstance(value, str):
        return [_checked(network, value, _column(vertices, value), actors)]
    elif is_vector(value) and 0 < len(value) < network.n and all(isinstance(v, str) for v in value):
        return [_checked(network, name, _column(vertices, name), actors) for name in value]
    elif getattr(value, "ndim", 0) == 2 and len(value) == network.n:
        table = pd.DataFrame(value)
        headings = table.columns if isinstance(value, pd.DataFrame) else [""] * table.shape[1]
        return [
            _from_value(network, f"{source}.{heading or k + 1}", table.iloc[:, k], actors)[0]
            for k, heading in enumerate(headings)
        ]
    if not is_vector(value) or len(value) != network.n:
        wanted = f"an attribute's name, or a value for each of the {network.n} actors"
        raise checks.refusal("This", wanted, value)
    if isinstance(value, pd.Series):
        value = value.iloc[actor_order(source, value.index, network.names)]
    return [_checked(network, source, pd.Series(value).set_axis(network.names), actors)]


def _table(network: Network) -> pd.DataFrame:
    return network.vertices.rename(columns=str).assign(
        **{"vertex.names": network.names.to_series()}
    )


def _column(vertices: pd.DataFrame, name: str) -> pd.Series:
    if name not in vertices:
        cure = say.either(f"{say:as_network}(..., vertices=table)", shell="--vertices")
        raise InputError(f"{_lacking(vertices, name)}; {cure} adds more.")
    return vertices[name]


def _lacking(vertices: pd.DataFrame, name: str) -> str:
    known = vertices.columns[:-1]
    hint = did_you_mean(name, known)
    return f"The actors have no attribute {quote(name)}.{hint} They have {examples(known, 10)}"


def _checked(network: Network, name: str, values: pd.Series, actors: slice) -> Attribute:
    values = values.iloc[actors]
    if values.hasnans:
        lacking, text = values.index[values.isna()], quote(name)
        leave = say.either(
            f"net.without_missing({text})",
            r=f"lpcm_without_missing(net, {text})",
            shell=f"--without-missing {text}",
        )
        raise InputError(
            f"The attribute {quote(name)} is missing for {count(len(lacking), 'actor')} "
            f"({examples(lacking)}). Fill it in, or leave those actors out with {leave}. For a "
            f"term of categories, ~addNA({name}) makes the missing ones a level."
        )
    if values.dtype == object:
        if not all(isinstance(value, str | Real | np.bool_) for value in values):
            raise InputError(f"The attribute {quote(name)} must hold text or numbers.")
        values = values.infer_objects()
    return Attribute(name, values, actors, network.n)


class _AmongAttributes:
    """Looks a name up among the actors' attributes first, and then in the formula's scope."""

    def __init__(self, network: Network, scope: Scope) -> None:
        self._vertices, self._scope = _table(network), scope

    def lookup(self, name: str) -> Any:
        if name not in self._vertices:
            return self._scope.lookup(name)
        column = self._vertices[name]
        is_plain = isinstance(column.dtype, pd.CategoricalDtype) or not column.hasnans
        return column if is_plain else column.astype(object).where(column.notna(), np.nan)

    def explain_unknown(self, name: str) -> str:
        return f"{_lacking(self._vertices, name)}."
