"""Planted networks: equal clusters on a circle, with neighbouring centres 4.7 apart and sd 0.7."""

import numpy as np
from scipy import sparse
from scipy.optimize import brentq
from scipy.special import expit

import pylpcm


def planted(n: int, G: int = 5, degree: float = 20, seed: int = 1) -> pylpcm.Network:
    rng = np.random.default_rng(seed)
    angle = 2 * np.pi * rng.integers(G, size=n) / G
    Z = 4.7 / (2 * np.sin(np.pi / G)) * np.c_[np.cos(angle), np.sin(angle)]
    Z += 0.7 * rng.normal(size=(n, 2))
    first, second = rng.integers(n, size=200_000), rng.integers(n, size=200_000)
    distances = np.linalg.norm(Z[first] - Z[second], axis=1)
    beta = brentq(lambda b: expit(b - distances).mean() * (n - 1) - degree, -20, 20)

    # Propose ties at the highest probability, and keep each in proportion to its own.
    top, rows, columns = expit(beta), [], []
    for i in range(1, n):
        j = rng.choice(i, rng.binomial(i, top), replace=False)
        j = j[rng.random(len(j)) * top < expit(beta - np.linalg.norm(Z[j] - Z[i], axis=1))]
        rows.append(np.full(len(j), i))
        columns.append(j)
    ends = np.concatenate(rows), np.concatenate(columns)
    lower = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(n, n))
    return pylpcm.as_network(lower + lower.T)


def network_named(name: str) -> pylpcm.Network:
    """A bundled network, or for a number the planted one of that size."""
    return planted(int(name)) if name.isdigit() else pylpcm.datasets.load(name)
