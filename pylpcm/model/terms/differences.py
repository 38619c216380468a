"""Terms of the difference between two actors' numbers."""

from collections.abc import Callable

import numpy as np

from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.covariates import Array, Covariate, RuleTable
from pylpcm.model.dyad_matrices import LARGEST, check_size
from pylpcm.model.terms.attributes import one_number
from pylpcm.model.terms.fixed import Columns, fixed_term
from pylpcm.model.terms.levels import r_text, select
from pylpcm.network import Network

DIRECTIONS = {"t-h": 1, "tail-head": 1, "b1-b2": 1, "h-t": -1, "head-tail": -1, "b2-b1": -1}
# With these powers, `absdiff` needs no table.
RULES = {1.0: "absolute", 2.0: "squared"}
SIGN_ACTIONS: dict[str, Callable[[Array], Array]] = {
    "identity": lambda x: x,
    "abs": np.abs,
    "posonly": lambda x: np.maximum(x, 0),
    "negonly": lambda x: np.minimum(x, 0),
}


class _Differences:
    """The sender's value less the receiver's, for each two distinct values of the attribute."""

    def __init__(self, network: Network, arguments: Arguments) -> None:
        self._arguments = arguments
        self.name, values = one_number(network, arguments, "attr")
        self.distinct, self._codes = np.unique(values, return_inverse=True)

    @property
    def table(self) -> Array:
        check_size(self._arguments.term.name, len(self.distinct))
        return self.distinct[:, None] - self.distinct

    def covariate(self, table: Array | RuleTable) -> Covariate:
        if not -LARGEST <= table.min() <= table.max() <= LARGEST:
            message = "This power of the differences is undefined or beyond 1e12. Choose another."
            raise self._arguments.error(message, "pow")
        return Covariate(table=table, codes=self._codes)


def _power(arguments: Arguments) -> tuple[float, str]:
    """Return the exponent, and its text in the coefficient's name."""
    power = arguments.get("pow", checks.real)
    return (1, "") if power in (None, 1) else (power or 0, r_text(power))


def _absdiff(network: Network, arguments: Arguments) -> Columns:
    differences, (power, shown) = _Differences(network, arguments), _power(arguments)
    with np.errstate(all="ignore"):
        rule = RULES.get(power)
        table = RuleTable(rule, differences.distinct) if rule else abs(differences.table) ** power
    yield f"absdiff{shown}.{differences.name}", differences.covariate(table)


def _absdiffcat(network: Network, arguments: Arguments) -> Columns:
    differences = _Differences(network, arguments)
    sizes = abs(differences.table)
    distinct = np.unique(sizes)[1:]
    levels = list(map(r_text, distinct))
    for place in select(arguments, "levels", levels, "base"):
        name = f"absdiff.{differences.name}.{levels[place]}"
        yield name, differences.covariate(1.0 * (sizes == distinct[place]))


def _diff(network: Network, arguments: Arguments) -> Columns:
    differences, (power, shown) = _Differences(network, arguments), _power(arguments)
    direction = arguments.get("dir", checks.one_of(*DIRECTIONS)) or "t-h"
    action = arguments.get("sign.action", checks.one_of(*SIGN_ACTIONS)) or "identity"
    table = SIGN_ACTIONS[action](DIRECTIONS[direction] * differences.table)
    with np.errstate(all="ignore"):
        table = table**power if power else np.sign(table)
    parts = [f"diff{shown}", *[action] * (action != "identity"), *[direction] * (action != "abs")]
    yield ".".join([*parts, differences.name]), differences.covariate(table)


def _smalldiff(network: Network, arguments: Arguments) -> Columns:
    differences = _Differences(network, arguments)
    cutoff = arguments.require("cutoff", checks.real, '"age", 5')
    close = (abs(differences.table) <= cutoff).astype(np.float64)
    yield f"smalldiff.{differences.name}{r_text(cutoff)}", differences.covariate(close)


TERMS = {
    "absdiff": fixed_term(_absdiff, "attr", "pow"),
    "absdiffcat": fixed_term(_absdiffcat, "attr", "base", "levels"),
    "diff": fixed_term(_diff, "attr", "pow", "dir", "sign.action"),
    "smalldiff": fixed_term(_smalldiff, "attr", "cutoff"),
}
