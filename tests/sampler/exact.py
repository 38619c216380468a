"""Distributions worked out without the sampler, and chains set up to be checked against them."""

import itertools
import warnings
from dataclasses import replace

import numpy as np
from scipy import stats
from scipy.special import gammaln, softmax

import pylpcm
from pylpcm.formula import parse
from pylpcm.model import Scope, build_model
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler.engine.building import build_chain, state_of
from pylpcm.sampler.modes.modes import Modes
from pylpcm.sampler.start.chains import starting_chains
from pylpcm.sampler.state.chain import Basis, ChainState, Parameters, Tuning
from pylpcm.sampler.strategy.choice import choose_strategy

SIX_POINTS = np.array([(-1, -0.9), (-1.2, -0.7), (-0.6, -1.1), (0.1, 0.2), (0.9, 1), (1.3, 0.8)])


def model_of(formula, network, prior=None, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pylpcm.DataWarning)
        return build_model(parse(formula), Scope(network), prior=prior, **options)


def plain_dyads(network):
    return dyads_of(model_of("~ euclidean(d=1)", network))


def is_resident(Z):
    """Keep all rows dense for the smaller test networks, so that both ways are tested."""
    return len(Z) <= 128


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


def state_at(model, Z, effects, G, labels, hyper, seed):
    parameters = Parameters(Z, effects, G, labels, hyper, Z.size / 2)
    return ChainState(parameters, rng_words(seed), Tuning(Basis.identity(model)))


def moved(state, **parameters):
    return replace(state, parameters=replace(state.parameters, **parameters))


def tuned(state, **values):
    values = {name: np.atleast_1d(array) for name, array in values.items()}
    return replace(state, tuning=replace(state.tuning, values=state.tuning.values | values))


def strategy_of(model, thresholds=None, **settings):
    return choose_strategy(model, pylpcm.control_ergmm(**settings), thresholds)


def with_move(strategy, name, rate=None, **settings):
    """Change the rate or the settings of one move."""
    moves = (
        replace(move, rate=rate or move.rate, settings=move.settings | settings)
        if move.name == name
        else move
        for move in strategy.moves
    )
    return replace(strategy, moves=tuple(moves))


def starts_of(model, chains=1, **given):
    return starting_chains(model, strategy_of(model), chains, 1, given)


def chain_from(model, start, only=None, strategy=None, dyads=None, mesh=None, modes=None):
    """Build a chain that makes the strategy's moves, or `only` those named."""
    strategy, dyads = strategy or strategy_of(model), dyads or dyads_of(model, mesh is not None)
    kernel = pylpcm.available_kernels()[0]
    chain = build_chain(model, dyads, strategy, start, kernel, mesh, only, modes)
    assert only is None or set(chain.moves) == set(only)
    return chain


def parameters_of(chain):
    return state_of(chain).parameters


def chain_at(model, Z, only, seed=1):
    """A chain at positions Z that makes only the named moves, from either set."""
    mixture = model.mixture
    hyper, labels = np.array([mixture.gamma, mixture.kappa]), np.zeros(len(Z), np.intc)
    start = state_at(model, Z, np.zeros(1), mixture.G_min, labels, hyper, seed)
    strategy = strategy_of(model, moves="default" if "split/merge" in only else "paper")
    return chain_from(model, start, only, strategy)


def any_modes(model, size=0.2):
    """Make up three modes. A jump is exact whatever they are."""
    rng, shape = np.random.default_rng(3), (3, model.network.n, model.d)
    effects = rng.uniform(0.7, 0.9, (3, model.n_effects))
    Z, variances = rng.normal(0, size, shape), np.tile(rng.uniform(0.3, 0.6, shape[1]), (3, 1))
    Z *= size / Z.std(axis=1, keepdims=True)
    return Modes(Z, variances, effects, np.array([1, 0.5, 0.25]), np.ones(3))


def any_knots(n):
    """Make up the tuning of births, with knots that differ and are often proposed."""
    rng = np.random.default_rng(4)
    members = rng.random((12, n)) * (rng.random((12, n)) < 0.3) + 0.01
    return {"knot_members": members.ravel(), "knot_promise": rng.random(12), "birth_tries": 3}
