"""Choose which values of the ties to describe, and by which family."""

from typing import NamedTuple

import numpy as np

from pylpcm.errors import InputError
from pylpcm.fit.checks.cures import SHARE_OF_A_TOP_GRADE
from pylpcm.messages import count, examples, say
from pylpcm.model.covariates import Array
from pylpcm.model.families.advice import LARGEST_COUNT, USUAL_GRADES, looks_graded
from pylpcm.network import Network

# With fewer zeros than this share, a hurdle has nothing to learn the chance of a tie from.
FEWEST_ZEROS = 0.01


class Suited(NamedTuple):
    """A family, and the reason for it."""

    family: str
    reason: str


def numeric_attributes(network: Network) -> list[str]:
    return list(network.edges.iloc[:, 2:].select_dtypes("number").columns)


def why_not_weights(network: Network) -> str | None:
    """Say why the numeric attribute `weight` cannot stand as the response unasked, if so."""
    weights = network.edges["weight"].to_numpy(float, na_value=np.nan)
    weights = weights[network.loops | (network.ties[:, 0] != network.ties[:, 1])]
    if unknown := int(np.sum(~np.isfinite(weights))):
        return f"it is missing or infinite for {count(unknown, 'tie')}"
    if len(np.unique(weights)) < 2:
        return "it is the same for every tie"
    if _is_unsuited(weights[weights != 0], network.n_dyads):
        return "no family describes its values"
    return None


def hint_at_values(attributes: list[str]) -> str:
    """Tell the user how to ask for the values of one of the edge `attributes`."""
    return (
        f"Every tie counts as 1. If an edge attribute ({examples(attributes)}) is the ties' "
        f"strength, name it as {say:response}."
    )


def suited_family(values: Array, dyads: int, needs_hurdle: bool) -> Suited:
    """Choose from the `values` that are not 0, among so many observed `dyads`.

    A hurdle is preferred where it applies. Its slope can shrink to nothing, so values that say
    nothing of closeness do little harm, and it allows `mutual`. `needs_hurdle` insists on one.
    """
    values = values[np.isfinite(values)]  # the fit refuses any others
    levels, is_dense = np.unique(values), _is_dense(values, dyads)
    if levels.tolist() in ([], [1]):
        return Suited("Bernoulli", "Ties are present or absent.")
    if _is_unsuited(values, dyads):
        fact, cure = "No value of the response is above 0", "Change their sign"
        if len(levels) == 1:
            fact, cure = f"Every tie has the value {levels[0]:g}", "Divide by that"
        raise InputError(
            f"{fact}, so no family suits the values. {cure}, or leave {say:response} out to fit "
            "the ties as present or absent."
        )
    span = f"from {levels[0]:g} to {levels[-1]:g}"
    are_counts = levels[0] > 0 and levels[-1] <= LARGEST_COUNT and not (levels % 1).any()
    if _are_grades(values, are_counts, is_dense) and not (needs_hurdle and levels[0] > 0):
        return Suited(
            "ordinal",
            f"The ties have only {len(levels)} distinct values, {span}, so they are taken as "
            "grades. A higher grade must mean a closer tie.",
        )
    if levels[0] < 0:
        zeros = "" if is_dense else " A pair with no tie counts as a value of 0, which may fit ill."
        return Suited("normal", f"The values are real numbers {span}.{zeros}")
    if is_dense and not needs_hurdle:
        if are_counts:
            reason = f"The values are counts {span}, and hardly any pair has none."
            return Suited("negative.binomial", reason)
        return Suited(
            "normal",
            f"The values are real numbers {span}, and hardly any pair has none. If they are "
            "skewed, fit their logarithms instead.",
        )
    return Suited(
        "hurdle.negative.binomial" if are_counts else "hurdle.lognormal",
        f"The values are {'counts' if are_counts else 'positive amounts'} {span}. This family "
        "describes whether there is a tie, and learns how far its value follows closeness.",
    )


def _is_dense(values: Array, dyads: int) -> bool:
    return len(values) > (1 - FEWEST_ZEROS) * dyads


def _is_unsuited(values: Array, dyads: int) -> bool:
    levels = np.unique(values)
    if len(levels) < 2:
        return levels.tolist() not in ([], [1])
    return bool(levels[-1] < 0) and not _is_dense(values, dyads)


def _are_grades(values: Array, are_counts: bool, is_dense: bool) -> bool:
    if values.min() < 0 < values.max() and not is_dense:
        # No other family gives both signs and zeros, so the grades need not recur.
        return len(np.unique(values)) <= USUAL_GRADES
    # Small counts differ from grades in that their largest value is a rare one.
    has_rare_top = are_counts and np.mean(values == values.max()) < SHARE_OF_A_TOP_GRADE
    return looks_graded(values) and values.max() > 0 and not has_rare_top


def noise_prior(values: Array, dyads: int) -> dict[str, float]:
    """Give the normal family's variance a prior that is worth one dyad, in the response's units."""
    values = values[np.isfinite(values)]
    mean = values.sum() / dyads
    variance = (np.square(values - mean).sum() + (dyads - len(values)) * mean**2) / dyads
    return {"prior_var": float(f"{variance:.2g}"), "prior_var_df": 1.0}
