"""Read the responses from a network, and say what that sets aside."""

from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.messages import count, examples, network_options, quote, say, warn
from pylpcm.model.covariates import Array
from pylpcm.model.dyad_matrices import dyad_matrix
from pylpcm.model.families import Family
from pylpcm.model.families.advice import family_advice
from pylpcm.model.responses import Responses
from pylpcm.network import Network
from pylpcm.network.network import Pairs

# Dyads, and their values, which may be 0 or NaN.
Entries: TypeAlias = tuple[Pairs, Array]


def values_of_ties(network: Network, entries: Entries) -> Array:
    """Return the values that the model will describe, but for the zeros."""
    pairs, values = entries
    return values[(network.loops | (pairs[:, 0] != pairs[:, 1])) & (abs(values) > 0)]


def blank_responses(network: Network) -> Responses:
    """Make responses for the network's dyads, with 0 for every observed value."""
    shape = network.n, network.directed, network.bipartite or 0, network.loops
    return Responses(*shape, network.ties[:0], np.empty(0), network.unobserved)


def read_responses(network: Network, response: Any, entries: Entries, family: Family) -> Responses:
    """Check the dyads' values, which are the `entries` of `response`."""
    pairs, values = entries
    kept = network.loops | (pairs[:, 0] != pairs[:, 1])
    missing = kept & np.isnan(values)
    tied = kept & ~missing & (values != 0)
    responses = replace(blank_responses(network), pairs=pairs[tied], values=values[tied])
    responses = responses.hiding(pairs[missing])
    if (abs(responses.values) > family.largest).any():
        limit = f"{family.largest:.0e}".replace("e+0", "e").replace("e+", "e")
        advice = family_advice(responses.values, responses.n_observed)
        raise InputError(
            f"The response has values that are infinite or beyond {limit}. Rescale it. {advice}"
        )
    family.check(responses, network)

    if not kept.all():
        warn(
            f"The model sets aside {count(int((~kept).sum()), 'self-tie')}: it describes ties "
            f"between distinct actors only. To model them too, pass {say:loops=True} to "
            f"{say:as_network}."
        )
    if unknown := len(responses.unobserved) - len(network.unobserved):
        warn(f"The response is missing for {count(unknown, 'dyad')}, taken as unobserved.")
    if response is None:
        _warn_of_unused_values(network, kept, family)
    _warn_if_degenerate(responses, family)
    return responses


def read_entries(network: Network, response: Any) -> Entries:
    """Read a response: None for the ties themselves, an edge attribute's name, or a matrix."""
    if response is None:
        return network.ties, np.ones(len(network.ties))
    if not isinstance(response, str):
        matrix = dyad_matrix("response", response, network, gaps="anywhere", largest=np.inf)
        pairs = np.argwhere(matrix if network.directed else np.triu(matrix))
        return pairs, matrix[pairs[:, 0], pairs[:, 1]]
    attributes = network.edges.iloc[:, 2:]
    if response == "weight" and response not in attributes:
        return read_entries(network, None)  # a matrix of 0 and 1 leaves no attribute
    if response not in attributes:
        raise InputError(
            f"{say:response} names the edge attribute {quote(response)}, but the network has "
            f"{examples(attributes, 10)}. Name one of "
            f"those{say.either(', or give a matrix', shell='')}."
        )
    try:
        return network.ties, attributes[response].to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(
            f"The edge attribute {quote(response)} is not numeric. Convert it to numbers."
        ) from None


def _warn_of_unused_values(network: Network, kept: Any, family: Family) -> None:
    edges = network.edges
    if not family.is_binary:
        warn(
            f"The {family.name} family has no response, so every tie counts as 1. To model the "
            f"ties' values, name an edge attribute as {say:response}; there are "
            f"{examples(edges.columns[2:], 10)}."
        )
        return
    if "weight" in edges and np.any(edges["weight"][kept].dropna() != 1):
        weights = pd.to_numeric(edges["weight"][kept], errors="coerce").dropna().to_numpy(float)
        advice = f" {family_advice(weights[weights != 0], network.n_dyads)}" * bool(len(weights))
        warn(
            "The model sets aside the edge attribute 'weight': every tie counts as 1, whatever "
            f'its weight. To model the weights, pass {say:response="weight"} and a {say:family}.'
            + advice
        )
    # A lone column of numbers may be meant as the weight, in which a 0 is no tie.
    numbers = edges.drop(columns=["from", "to"]).select_dtypes(["number", "bool"])
    if numbers.shape[1] == 1 and (zeros := int(numbers.eq(0).sum().sum())):
        warn(
            f"The edge attribute {quote(numbers.columns[0])} is 0 for {count(zeros, 'tie')}, and "
            "the model counts each as present. If 0 means no tie, read the table with "
            f"{network_options(f'weight={str(numbers.columns[0])!r}')}."
        )


def _warn_if_degenerate(responses: Responses, family: Family) -> None:
    consequence = "so it holds no evidence of clusters and the result mostly reflects the prior."
    if responses.n_observed == 0:
        warn("Every dyad of the network is unobserved, so the result is the prior.")
    elif not len(responses.values):
        warn(f"The network is empty (no observed pair is tied), {consequence}")
    elif family.is_binary and responses.values.sum() == responses.n_observed:
        warn(f"The network is complete (every observed pair is tied), {consequence}")
