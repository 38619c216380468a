"""Planted networks: clusters on a circle, with neighbouring centres 4.7 apart and sd 0.7."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import brentq
from scipy.special import expit

import pylpcm


def planted(
    n: int,
    G: int = 5,
    degree: float = 20,
    seed: int = 1,
    shares: Sequence[float] | None = None,
    first_mode: int = 0,
) -> pylpcm.Network:
    """The actors' attribute `cluster` is the truth. Clusters are equal unless `shares` is given."""
    rng = np.random.default_rng(seed)
    labels = rng.integers(G, size=n) if shares is None else rng.choice(G, n, p=shares)
    angle, radius = 2 * np.pi * labels / G, 4.7 / (2 * np.sin(np.pi / G)) if G > 1 else 0
    Z = radius * np.c_[np.cos(angle), np.sin(angle)] + 0.7 * rng.normal(size=(n, 2))
    first, second = rng.integers(n, size=200_000), rng.integers(n, size=200_000)
    distances = np.linalg.norm(Z[first] - Z[second], axis=1)
    partners = 2 * first_mode * (n - first_mode) / n if first_mode else n - 1
    beta = brentq(lambda b: expit(b - distances).mean() * partners - degree, -20, 20)

    # Propose ties at the highest probability, and keep each in proportion to its own.
    top, rows, columns = expit(beta), [], []
    for i in range(first_mode or 1, n):
        j = rng.choice(first_mode or i, rng.binomial(first_mode or i, top), replace=False)
        j = j[rng.random(len(j)) * top < expit(beta - np.linalg.norm(Z[j] - Z[i], axis=1))]
        rows.append(np.full(len(j), i))
        columns.append(j)
    ends = np.concatenate(rows), np.concatenate(columns)
    lower = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(n, n))
    vertices = pd.DataFrame({"cluster": labels})
    return pylpcm.as_network(lower + lower.T, bipartite=first_mode or None, vertices=vertices)


def tie_matrix(network: pylpcm.Network) -> sparse.csr_array:
    ties = sparse.csr_array((np.ones(len(network.ties)), network.ties.T), (network.n,) * 2)
    return ties if network.directed else ties + ties.T


def network_named(name: str) -> pylpcm.Network:
    """A bundled network, or for a number the planted one of that size."""
    return planted(int(name)) if name.isdigit() else pylpcm.datasets.load(name)
