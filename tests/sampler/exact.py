"""Distributions worked out without the sampler, and chains set up to be checked against them."""

import itertools
import warnings

import numpy as np
from scipy import stats
from scipy.special import gammaln, softmax

import pylpcm
from pylpcm.formula import parse
from pylpcm.model import Scope, build_model
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler.engine.building import build_chain
from pylpcm.sampler.state.chain import Snapshot
from pylpcm.sampler.warmup.basis import plain_basis

SIX_POINTS = np.array([(-1, -0.9), (-1.2, -0.7), (-0.6, -1.1), (0.1, 0.2), (0.9, 1), (1.3, 0.8)])


def model_of(formula, network, prior=None, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pylpcm.DataWarning)
        return build_model(parse(formula), Scope(network), prior=prior, **options)


def plain_dyads(network):
    return dyads_of(model_of("~ euclidean(d=1)", network))


def unobserved(n):
    return np.where(np.eye(n), 0, np.nan)


def rng_words(seed):
    return np.random.SFC64(seed).state["state"]["state"]


def log_likelihood(Y, Z, beta, directed):
    """In double precision, with the tolerance that every kernel must meet. NaN is no dyad."""
    Z = np.asarray(Z, float)
    eta = beta - np.linalg.norm(Z[:, None] - Z, axis=-1)
    counted = ~np.isnan(Y) & (~np.eye(len(Y), dtype=bool) if directed else np.tri(len(Y), k=-1) > 0)
    total = -np.logaddexp(0, np.where(Y == 1, -eta, eta)[counted]).sum()
    return total, 1e-5 * abs(total) + 1e-7 * np.maximum(1, abs(eta[counted])).sum()


def partition(labels):
    """The labels, renumbered in order of appearance."""
    first_seen = {}
    return tuple(first_seen.setdefault(label, len(first_seen)) for label in labels)


def log_marginal(points, mixture):
    """A component's marginal likelihood: each coordinate is jointly t with the others."""
    size, d = points.shape
    if size == 0:
        return 0.0
    shape = np.kron(np.eye(size) + 1 / mixture.kappa, np.eye(d)) * mixture.gamma / mixture.delta
    return stats.multivariate_t(shape=shape, df=mixture.delta).logpdf(points.ravel())


def enumerate_posterior(Z, mixture):
    """P(G, partition | Z), by summing over every labelling."""
    n, alpha = len(Z), mixture.alpha
    subsets = np.array([[mask >> i & 1 for i in range(n)] for mask in range(2**n)], bool)
    score = np.array([log_marginal(Z[members], mixture) for members in subsets])
    score += gammaln(subsets.sum(axis=1) + alpha) - gammaln(alpha)
    cells, log_weights = [], []
    for G in range(mixture.G_min, mixture.G_max + 1):
        labellings = np.array(list(itertools.product(range(G), repeat=n)))
        masks = (labellings[:, None] == np.arange(G)[:, None]) @ (1 << np.arange(n))
        constant = mixture.log_prior_G[G] + gammaln(G * alpha) - gammaln(n + G * alpha)
        log_weights.extend(constant + score[masks].sum(axis=1))
        cells.extend((G, partition(labels)) for labels in labellings.tolist())
    posterior = {}
    for cell, weight in zip(cells, softmax(log_weights), strict=True):
        posterior[cell] = posterior.get(cell, 0) + weight
    return posterior


def chain_at(model, Z, only, seed=1):
    """A chain at positions Z that makes only the named moves, from either set."""
    mixture = model.mixture
    hyper = np.array([mixture.gamma, mixture.kappa])
    labels, basis = np.zeros(len(Z), np.intc), plain_basis(model)
    start = Snapshot(Z, np.zeros(1), mixture.G_min, labels, hyper, rng_words(seed), basis)
    control = pylpcm.control_ergmm(moves="default" if "split/merge" in only else "paper")
    chain = build_chain(model, dyads_of(model), control, start, only)
    assert set(chain.moves) == set(only)
    return chain
