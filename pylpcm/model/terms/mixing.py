"""Terms of the two actors' categories."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pylpcm.errors import InputError
from pylpcm.formula.nodes import Name
from pylpcm.formula.values import Quoted
from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.covariates import Array, Covariate, RuleTable
from pylpcm.model.dyad_matrices import LARGEST
from pylpcm.model.terms.attributes import attributes, from_expression, mode
from pylpcm.model.terms.fixed import Columns, fixed_term
from pylpcm.model.terms.levels import Factor, factor_of, select
from pylpcm.network import Network


def _nodematch(network: Network, arguments: Arguments) -> Columns:
    factor = factor_of(attributes(network, arguments, "attr"))
    factor = factor.chosen(arguments, "levels" if arguments.is_written("levels") else "keep")
    if arguments.get("diff", checks.flag):
        for code, level in enumerate(factor.levels):
            member = factor.codes == code
            yield f"nodematch.{factor.name}.{level}", _between(member, member, either_way=False)
    else:
        table = RuleTable("equal", np.r_[np.arange(len(factor.levels)), np.nan])
        yield f"nodematch.{factor.name}", Covariate(table=table, codes=factor.codes)


def _nodemix(network: Network, arguments: Arguments) -> Columns:
    used = ("b1levels", "b2levels") if network.bipartite else ("levels", "levels")
    for parameter in {"levels", "b1levels", "b2levels"} - set(used):
        if parameter in arguments:
            raise arguments.error(f"This network's levels are chosen by {used[0]}.", parameter)
    rows, columns = (
        factor.chosen(arguments, parameter)
        for factor, parameter in zip(_by_mode(network, arguments, "attr"), used, strict=True)
    )
    symmetric = not network.directed and not network.bipartite
    for row, column in _cells(arguments, rows, columns, symmetric, "base"):
        name = f"mix.{rows.name}.{rows.levels[row]}.{columns.levels[column]}"
        yield name, _between(rows.codes == row, columns.codes == column, symmetric)


def _mm(network: Network, arguments: Arguments) -> Columns:
    sides = arguments.require("attrs", lambda _, value: getattr(value, "sides", ()), '"sex"')
    if isinstance(arguments.get("levels", lambda _, value: value), Quoted):
        raise arguments.error("A formula for levels is not supported. Use levels2.", "levels")
    if len(sides) == 2:
        rows, columns = arguments.require(
            "attrs", lambda *_: _two_sides(network, arguments, sides), ""
        )
    else:
        rows, columns = _by_mode(network, arguments, "attrs")
    rows, columns = (f if f.name == "." else f.chosen(arguments, "levels") for f in (rows, columns))
    one_mode = not network.directed and not network.bipartite
    symmetric = one_mode and rows.name == columns.name
    for row, column in _cells(arguments, rows, columns, symmetric, None):
        ends = (
            "." if factor.name == "." else f"{factor.name}={factor.levels[code]}"
            for factor, code in ((rows, row), (columns, column))
        )
        covariate = _between(rows.codes == row, columns.codes == column, symmetric)
        if one_mode and not symmetric and isinstance(covariate.table, np.ndarray):
            covariate = Covariate(table=covariate.table + covariate.table.T, codes=covariate.codes)
        yield f"mm[{','.join(ends)}]", covariate


def _attrcov(network: Network, arguments: Arguments) -> Columns:
    rows, columns = _by_mode(network, arguments, "attr")
    height, width = len(rows.levels), len(columns.levels)

    def checked(name: str, value: Any) -> Array:
        try:
            matrix = np.array(value, float)
        except (TypeError, ValueError):
            matrix = np.empty(0)
        if matrix.shape != (height, width) or not (abs(matrix) <= LARGEST).all():
            raise InputError(f"{name} must be {height} x {width} numbers, one for each two levels.")
        return matrix

    table, codes = arguments.require("mat", checked, '"sex", m'), rows.codes
    if first := network.bipartite:
        table = np.pad(table, ((0, width), (height, 0)))
        codes = np.r_[rows.codes[:first], height + columns.codes[first:]]
    yield f"attrcov.{rows.name}", Covariate(table=table, codes=codes)


def _by_mode(network: Network, arguments: Arguments, parameter: str) -> list[Factor]:
    """Return the attribute as a factor of the senders, or first mode, and one of the receivers."""
    return [factor_of(attributes(network, arguments, parameter, mode(network, m))) for m in (1, 2)]


def _two_sides(network: Network, arguments: Arguments, sides: Any) -> list[Factor]:
    """Make a factor of each side of `a ~ b`. A dot stands for one level that all actors have."""
    factors = []
    for which, side in enumerate(sides, 1):
        if isinstance(side, Name) and side.name == ".":
            codes = np.ones(network.n, int)
            codes[mode(network, which)] = 0
            factors.append(Factor(".", ["."], codes))
        else:
            factors.append(
                factor_of(from_expression(network, arguments, side, mode(network, which)))
            )
    return factors


def _cells(
    arguments: Arguments, rows: Factor, columns: Factor, symmetric: bool, base: str | None
) -> Iterator[tuple[int, int]]:
    """Yield the chosen cells of the mixing matrix, which are counted down its columns."""
    if len(rows.levels) * len(columns.levels) > 100 * checks.MAX_COEFFICIENTS:
        raise arguments.error("This attribute has too many levels to mix. Choose some with levels.")
    cells = [
        (row, column)
        for column in range(len(columns.levels))
        for row in range(column + 1 if symmetric else len(rows.levels))
    ]
    names = [f"{rows.levels[row]}.{columns.levels[column]}" for row, column in cells]
    return (cells[place] for place in select(arguments, "levels2", names, base, first=False))


def _between(senders: Any, receivers: Any, either_way: bool) -> Covariate:
    """Make the covariate that is 1 from any of the senders to any of the receivers, both masks."""
    table = np.outer([0, 1, 0, 1], [0, 0, 1, 1])
    table = table | table.T if either_way else table
    return Covariate(table=table.astype(float), codes=senders + 2 * receivers)


_NODEMATCH = fixed_term(_nodematch, "attr", "diff", "keep", "levels")
TERMS = {
    "nodematch": _NODEMATCH,
    "match": _NODEMATCH,
    "nodemix": fixed_term(_nodemix, "attr", "base", "b1levels", "b2levels", "levels", "levels2"),
    "mm": fixed_term(_mm, "attrs", "levels", "levels2"),
    "attrcov": fixed_term(_attrcov, "attr", "mat"),
}
