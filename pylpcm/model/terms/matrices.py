"""Terms that take a value for each dyad from a matrix or another network."""

from typing import Any

import numpy as np

from pylpcm.errors import InputError
from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.covariates import Array, Covariate
from pylpcm.model.dyad_matrices import dyad_matrix, is_network
from pylpcm.model.terms.fixed import Columns, fixed_term
from pylpcm.network import Network


def _matrix(network: Network, arguments: Arguments) -> tuple[Array, str]:
    """Return the argument x as an n x n matrix, and the name that ergm would give it."""
    attribute = arguments.get("attrname", checks.text)

    def read(_: str, value: Any) -> tuple[Array, str]:
        name = value if isinstance(value, str) else arguments.source("x")
        value = named_matrix(arguments, value) if isinstance(value, str) else value
        return dyad_matrix(name, value, network, attribute=attribute), attribute or name

    return arguments.require("x", read, "distances")


def named_matrix(arguments: Arguments, name: str) -> Any:
    """Look up a matrix that is named in quotes, where R would take a network attribute."""
    try:
        return arguments.scope.lookup(name)
    except KeyError:
        raise InputError(
            f"{arguments.scope.explain_unknown(name)} This term needs a matrix with a value for "
            "every dyad, tied or not, which an edge attribute does not have."
        ) from None


def _is_named(arguments: Arguments, name: str) -> bool:
    try:
        return arguments.scope.lookup(name) is not None
    except KeyError:
        return False


def _covariate(matrix: Array, with_loops: bool = False) -> Covariate:
    own = matrix.diagonal().copy() if with_loops else None
    return Covariate(table=matrix, codes=np.arange(len(matrix)), own=own)


def _edgecov(network: Network, arguments: Arguments) -> Columns:
    if arguments.term.name == "dyadcov" and network.directed:
        raise arguments.error(
            "In a directed network dyadcov makes a tie depend on the tie back, and here ties are "
            "independent given the positions. Use edgecov."
        )
    matrix, name = _matrix(network, arguments)
    yield f"{arguments.term.name}.{name}", _covariate(matrix)


def _hamming(network: Network, arguments: Arguments) -> Columns:
    for parameter in ("cov", "attrname", "defaultweight"):
        if parameter in arguments:
            raise arguments.error("A weighted hamming() is not supported. Use edgecov.", parameter)
    matrix, name = _matrix(network, arguments)
    yield f"hamming.{name}", _covariate(np.where(matrix != 0, -1.0, 1.0))


def _latentcov(network: Network, arguments: Arguments) -> Columns:
    x = arguments.require("x", lambda _, value: value, "distances")
    if isinstance(x, str) and x not in network.edges.columns[2:] and _is_named(arguments, x):
        yield "latentcov.x", _covariate(_matrix(network, arguments)[0], with_loops=True)
        return
    if isinstance(x, str):  # an edge attribute, as it was until latentnet 2.12
        matrix = arguments.require(
            "x", lambda *_: dyad_matrix(x, network, network, attribute=x), ""
        )
        yield x, _covariate(matrix, with_loops=True)
        return
    matrix, name = _matrix(network, arguments)
    prefix = "" if "attrname" in arguments else "network." if is_network(x) else "latentcov."
    yield prefix + name, _covariate(matrix, with_loops=True)


TERMS = {
    "edgecov": fixed_term(_edgecov, "x", "attrname"),
    "dyadcov": fixed_term(_edgecov, "x", "attrname"),
    "hamming": fixed_term(_hamming, "x", "cov", "attrname", "defaultweight"),
    "latentcov": fixed_term(_latentcov, "x", "attrname"),
}
