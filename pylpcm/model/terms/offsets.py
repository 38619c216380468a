"""`offset`: a term or a matrix whose coefficient is given, and not estimated."""

import math
from collections.abc import Callable, Container
from dataclasses import fields
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from pylpcm.errors import InputError
from pylpcm.formula import Formula, Term, evaluate
from pylpcm.formula.evaluate import is_vector
from pylpcm.formula.nodes import Call, Name, Node
from pylpcm.messages import count, examples, say
from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.covariates import Array, Covariate, RuleTable
from pylpcm.model.draft import Draft, StatedOffset, TermKind
from pylpcm.model.dyad_matrices import check_size, dyad_mask, dyad_matrix
from pylpcm.model.families import Family
from pylpcm.model.model import IMPOSSIBLE, Model, Offset
from pylpcm.model.predictor import is_possible
from pylpcm.model.scope import Scope
from pylpcm.model.terms.fixed import Columns, one_each
from pylpcm.model.terms.matrices import named_matrix
from pylpcm.network.draft import name_pair

AddTerm: TypeAlias = Callable[[Draft, Term, Formula, Scope], None]
# Beyond this, single precision would lose the rest of the predictor.
LARGEST = 1e4


def offset_term(names: Container[str], add_term: AddTerm) -> TermKind:
    """Make the kind of term, given the `names` of all terms and the function that adds one."""
    return TermKind(("x", "coef"), partial(_add, names, add_term), quoted=("x",))


def _add(names: Container[str], add_term: AddTerm, draft: Draft, arguments: Arguments) -> None:
    node = arguments.require("x", lambda _, node: node, "log(exposure)")
    head = node.function if isinstance(node, Call) else node
    if isinstance(head, Name) and head.name in names and not _is_variable(node, arguments.scope):
        term = Term(node.span, head.name, head.span, getattr(node, "arguments", ()))
        columns = list(_term_columns(term, add_term, draft, arguments))
    else:
        matrix = arguments.require("x", lambda *_: _matrix(node, draft, arguments), "")
        own = matrix.diagonal().copy() if draft.network.loops else None
        columns = [
            (arguments.source("x"), Covariate(table=matrix, codes=np.arange(len(matrix)), own=own))
        ]
    coefs = one_each(arguments, "coef", _coefficient, len(columns))
    draft.offsets += [
        StatedOffset(f"offset({name})", x, coef, arguments)
        for (name, x), coef in zip(columns, coefs, strict=True)
    ]


def _is_variable(node: Node, scope: Scope) -> bool:
    """Test whether a bare name is the user's square matrix, although a term is called the same."""
    try:
        shape = getattr(scope.lookup(node.name), "shape", ()) if isinstance(node, Name) else ()
    except KeyError:
        return False
    return len(shape) == 2 and len(set(shape)) == 1


def _term_columns(term: Term, add_term: AddTerm, draft: Draft, arguments: Arguments) -> Columns:
    inner = Draft(draft.network, draft.prior)
    add_term(inner, term, arguments.formula, arguments.scope)
    if not inner.fixed_effects or any(effect.is_mutual for effect in inner.fixed_effects):
        raise arguments.error(
            f"{term.name} cannot be an offset. Only a matrix can, or a term with a covariate, such "
            "as edgecov, nodecov or nodematch."
        )
    if any((effect.mean, effect.var) != (None, None) for effect in inner.fixed_effects):
        raise arguments.error("An offset has no prior. Leave out mean and var, and give coef.")
    return [(effect.name, effect.covariate) for effect in inner.fixed_effects]


def _matrix(node: Node, draft: Draft, arguments: Arguments) -> Array:
    """Read a matrix or a network, or the logarithm of one. It may hold minus infinity."""
    network, takes_log = draft.network, False
    if isinstance(node, Call) and node.function.name == "log" and len(node.arguments) == 1:
        node, takes_log = node.arguments[0].value, True
    value, name = (
        evaluate(node, arguments.formula, arguments.scope),
        arguments.formula.source(node.span),
    )
    if isinstance(value, str):
        name, value = value, named_matrix(arguments, value)
    matrix = dyad_matrix(name, value, network, largest=np.inf)
    if not takes_log:
        return matrix
    if (matrix < 0).any():
        raise InputError(
            f"{name} has negative values, so it has no logarithm. Give exposures of 0 or more."
        )
    with np.errstate(divide="ignore"):
        return np.log(np.where(dyad_mask(network), matrix, 1))


def _coefficient(name: str, value: Any) -> float:
    if (number := checks.as_number(value)) != -math.inf and not abs(number) <= checks.LARGEST:
        raise checks.refusal(name, "a number from -1e8 to 1e8, or -Inf", value)
    return number


def settle_offsets(
    stated: list[StatedOffset], offset_coef: Any, family: Family
) -> tuple[Offset, ...]:
    """Give each offset its own `coef`, or else the next value of `offset_coef`, or else 1."""
    open_names = [offset.name for offset in stated if offset.coef is None]
    if offset_coef is None:
        offset_coef = [1.0] * len(open_names)
    else:
        values = offset_coef if is_vector(offset_coef) else [offset_coef]
        offset_coef = list(checks.several("offset_coef", values, _coefficient))
    if len(offset_coef) != len(open_names):
        raise InputError(
            f"{say:offset_coef} has {count(len(offset_coef), 'value')}, but it needs one for each "
            f"offset that has no coef of its own: {examples(open_names, 10)}."
        )
    coefs = (offset_coef.pop(0) if offset.coef is None else offset.coef for offset in stated)
    return tuple(
        Offset(offset.name, coef, _multiplied(offset, coef, family))
        for offset, coef in zip(stated, coefs, strict=True)
    )


def _multiplied(offset: StatedOffset, coef: float, family: Family) -> Covariate:
    def product(values: Any) -> Any:
        with np.errstate(invalid="ignore"):
            result = np.where((values == 0) | (coef == 0), 0, coef * values)
        is_impossible = result == -np.inf
        size = abs(result[~is_impossible]).max(initial=0)
        if size > (family.largest if family.has_dispersion else LARGEST):
            raise offset.source.error(
                f"This offset reaches a size of {size:g}. It is added to the linear predictor, so "
                "give an exposure as its logarithm, as in offset(log(exposure)). With coef=-Inf, "
                "use a covariate that is never negative."
            )
        if family.is_signed and is_impossible.any():
            raise offset.source.error(
                f"Minus infinity makes a tie impossible, but under this {family.name} family it "
                "would make the value as low as can be. Mark those dyads as unobserved, with "
                f"{say:NaN}."
            )
        return np.where(is_impossible, IMPOSSIBLE, result)

    x = offset.covariate
    if isinstance(x.table, RuleTable):
        check_size(offset.name, len(x.table))
    parts = {f.name: getattr(x, f.name) for f in fields(x) if f.name != "codes"}
    parts = {
        name: None if part is None else product(np.asarray(part)) for name, part in parts.items()
    }
    if x.sender is x.receiver:  # which is how a covariate knows that it is symmetric
        parts["receiver"] = parts["sender"]
    return Covariate(float(parts.pop("constant")), codes=x.codes, **parts)


def check_impossible_ties(model: Model) -> None:
    pairs = model.responses.pairs
    if model.offsets and len(bad := pairs[~is_possible(model, *pairs.T)]):
        raise InputError(
            f"The offsets rule out {count(len(bad), 'tie')} that the network has, such as "
            f"{name_pair(model.network.names, bad)}. Correct the offset, or remove those ties. "
            "Give an exposure as its logarithm, as in offset(log(exposure))."
        )
