"""Ties that are present or absent, with a logit link."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pylpcm.errors import InputError
from pylpcm.network import Network
from pylpcm.network.messages import count, quote, warn


def check(network: Network, response: Any, fam_par: Any) -> None:
    """Refuse what a binary model cannot take, and warn of what it sets aside or cannot learn."""
    if response is not None:
        raise InputError(
            "response is not supported: ties are modelled as present or absent. Leave it out, "
            "and pass a network that holds the ties you mean."
        )
    if fam_par is not None and not (isinstance(fam_par, Mapping) and not fam_par):
        raise InputError("fam_par is not supported by the Bernoulli family. Leave it out.")

    is_self_tie = network.ties[:, 0] == network.ties[:, 1]
    if self_ties := int(is_self_tie.sum()):
        warn(
            f"The model sets aside {count(self_ties, 'self-tie')}: it describes ties between "
            "distinct actors only."
        )
    weights = network.edges.get("weight")
    if weights is not None and np.any(weights[~is_self_tie].dropna() != 1):
        warn(
            "The model sets aside the edge attribute 'weight': every tie counts as 1, whatever "
            "its weight. To keep only strong ties, apply a threshold first."
        )
    _warn_of_zeros(network)
    _warn_if_degenerate(len(is_self_tie) - self_ties, network.n_dyads)


def _warn_of_zeros(network: Network) -> None:
    """A lone column of numbers may be meant as the weight, in which a 0 is no tie."""
    numbers = network.edges.drop(columns=["from", "to"]).select_dtypes(["number", "bool"])
    if numbers.shape[1] == 1 and (zeros := int(numbers.eq(0).sum().sum())):
        warn(
            f"The edge attribute {quote(numbers.columns[0])} is 0 for {count(zeros, 'tie')}, and "
            "the model counts each as present. If 0 means no tie, rename the column to 'weight'."
        )


def _warn_if_degenerate(ties: int, dyads: int) -> None:
    consequence = "so it holds no evidence of clusters and the result mostly reflects the prior."
    if dyads == 0:
        warn("Every dyad of the network is unobserved, so the result is the prior.")
    elif ties == 0:
        warn(f"The network is empty (no observed pair is tied), {consequence}")
    elif ties == dyads:
        warn(f"The network is complete (every observed pair is tied), {consequence}")
