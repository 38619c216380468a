"""A network's responses as the sparse rows that the likelihood reads."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pylpcm.network import Network


@dataclass(frozen=True, eq=False)
class Layer:
    """One response for each ordered pair, in compressed rows: 0 if absent, NaN if unobserved."""

    starts: NDArray[np.int64]
    partners: NDArray[np.int32]
    responses: NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Dyads:
    """The log-likelihood is `multiplicity` times the sum over layers and pairs j < i.

    Both directions of a pair share a distance, so a directed network is one layer of their mean
    response, counted twice. If some pair is observed one way only, each direction gets a layer.
    `first_mode` is the number of first-mode actors, or 0 in a one-mode network.
    """

    n: int
    first_mode: int
    multiplicity: int
    layers: tuple[Layer, ...]


def dyads_of(network: Network) -> Dyads:
    ties, unobserved = pair_matrix(network, network.ties), pair_matrix(network, network.unobserved)
    sent = ties + unobserved * np.nan
    if not network.directed:
        multiplicity, layers = 1, [sent + sent.T]
    elif (unobserved - unobserved.T).count_nonzero():
        multiplicity, layers = 1, [sent, sent.T]
    else:
        multiplicity, layers = 2, [(sent + sent.T) / 2]
    if network.n_dyads == 0:
        multiplicity = 0  # so that the log-likelihood is exactly 0
    return Dyads(network.n, network.bipartite or 0, multiplicity, tuple(map(_layer, layers)))


def pair_matrix(network: Network, pairs: NDArray[np.int64]) -> sparse.csr_array:
    """A 1 for each pair of distinct actors."""
    senders, receivers = pairs[pairs[:, 0] != pairs[:, 1]].T
    return sparse.csr_array(
        (np.ones(len(senders)), (senders, receivers)), shape=(network.n, network.n)
    )


def _layer(matrix: sparse.csr_array | sparse.csc_array) -> Layer:
    rows = matrix.tocsr()
    return Layer(
        rows.indptr.astype(np.int64), rows.indices.astype(np.int32), rows.data.astype(np.float32)
    )
