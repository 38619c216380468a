"""Fits built from planted draws, so that the right answer is known and no sampler runs."""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pandas as pd

from pylpcm.fit.fit import Fit
from pylpcm.formula import parse
from pylpcm.model import CollapsedMixture, Scope, build_model
from pylpcm.network import as_network
from pylpcm.sampler import Control
from pylpcm.sampler.state.draws import Draws


@dataclass
class Planted:
    fit: Fit
    model: object
    run: object
    positions: np.ndarray
    clusters: np.ndarray


def ring(n=12, names=None, directed=False):
    matrix = np.roll(np.eye(n), 1, axis=1)
    matrix = matrix if directed else matrix + matrix.T
    return as_network(pd.DataFrame(matrix, index=names, columns=names), directed=directed)


def random_turns(rng, count, d):
    """Rotations and reflections, uniformly."""
    q, r = np.linalg.qr(rng.normal(size=(count, d, d)))
    return q * np.sign(np.diagonal(r, axis1=1, axis2=2))[:, None]


def plant(terms="euclidean(d=2, G=1:6)", network=None, *, K=3, draws=200, problems=(), seed=1):
    """K clusters of consecutive actors, turned and relabelled at random in each draw.

    Where G is inferred, every fourth draw has an empty component too, and two have G = 1.
    """
    rng = np.random.default_rng(seed)
    model = build_model(parse(f"net ~ {terms}"), Scope(ring() if network is None else network))
    n, d, mixture, total = model.network.n, model.d, model.mixture, 2 * draws
    K = K if model.infers_G else mixture.G_max
    clusters = np.arange(n) * K // n
    centres = 3 * rng.normal(size=(max(K, 1), d))
    positions = centres[clusters] + 0.4 * rng.normal(size=(n, d))
    turns = random_turns(rng, total, d)
    Z = (positions + 0.05 * rng.normal(size=(total, n, d))) @ turns

    G = np.full(total, K)
    if model.infers_G:
        G[::4], G[1:3] = K + 1, 1
    component_of = np.array([rng.permutation(max(g, K, 1))[: max(K, 1)] for g in G])
    labels = np.where(G[:, None] > 1, component_of[:, clusters], 0)
    occupied = np.minimum(G, K)

    if isinstance(mixture, CollapsedMixture):
        hyper = {"gamma": rng.gamma(16, 0.103 / 16, total), "kappa": np.full(total, 0.1)}
    else:
        cluster_of = np.argsort(component_of, axis=1)
        hyper = {"Z_var": 0.1 * (cluster_of + 1.0)}
        if K:
            hyper["Z_mean"] = centres[cluster_of] @ turns
            hyper["Z_pK"] = (cluster_of + 1) / (K * (K + 1) / 2)

    def by_chain(array, dtype=float):
        return np.asarray(array, dtype).reshape(2, draws, *array.shape[1:])

    stored = Draws(
        Z=by_chain(Z, np.float32),
        labels=by_chain(labels, np.int16),
        beta=by_chain(rng.normal(1, 0.5, (total, len(model.coefficients)))),
        lpY=by_chain(rng.normal(-100, 3, total)),
        G=by_chain(G, np.int32),
        occupied=by_chain(occupied, np.int32),
        occupancy=by_chain(np.eye(mixture.G_max + 1)[occupied], np.float32),
        hyper={name: by_chain(values) for name, values in hyper.items()},
    )
    run = SimpleNamespace(
        draws=stored,
        seed=seed,
        kernel="portable",
        control=Control(),
        finished=True,
        modes=None,
        approximate=False,
        burnin=1000,
        strategy=SimpleNamespace(warmup=(), case_control=model.responses.is_large),
        mesh=None,
        sweeps=10 * draws,
        interval=10,
        acceptance={"positions": 0.31, "M1": 0.002},
        diagnosis=_diagnosis(G, occupied, mixture, problems),
    )
    return Planted(Fit(model, run), model, run, positions, clusters)


def _diagnosis(G, occupied, mixture, problems):
    index = pd.RangeIndex(mixture.G_min, mixture.G_max + 1, name="G")
    p, q = ((values[:, None] == index.to_numpy()).mean(axis=0) for values in (G, occupied))
    posterior = {"probability": p, "mcse": np.sqrt(p * (1 - p) / len(G)), "occupied": q}
    table = {"mean": -100.0, "sd": 3.0, "mcse": 0.0002, "ess": 1234.0, "rhat": np.nan}
    return SimpleNamespace(
        converged=not problems,
        status="unreliable" if problems else "converged",
        audit=None,
        problems=tuple(problems),
        table=pd.DataFrame(table, index=pd.Index(["lpY"], name="quantity")),
        posterior_G=pd.DataFrame(posterior, index=index),
    )
