"""Small models of every kind, and their likelihood worked out without the package's own."""

import numpy as np
import pandas as pd
from sampler.exact import model_of
from scipy import stats
from scipy.special import expit, log_expit

from pylpcm import as_network

FAMILIES = {
    "Bernoulli": None,
    "binomial": {"trials": 4},
    "Poisson": None,
    "normal": {"prior_var": 0.7, "prior_var_df": 9},
    "negative.binomial": {"prior_sd": 0.7},
    "ordinal": {"levels": (1, 2, 4), "prior_sd": 0.5},
    "signed": {"levels": (-2, -1, 1, 3), "prior_sd": 0.5},
    "hurdle.lognormal": {"centre": 0.3, "prior_sd": 0.4},
    "hurdle.negative.binomial": {"centre": 0.3, "prior_sd": 0.4},
}
HURDLES = ("Bernoulli", "hurdle.lognormal", "hurdle.negative.binomial")


def dyad_mask(n, kind):
    """Where there is an observed dyad. An undirected one stands above the diagonal."""
    mask = ~np.eye(n, dtype=bool) | ("loops" in kind)
    if "bipartite" in kind:
        mask[:] = False
        mask[: n // 2, n // 2 :] = True
    if "unobserved" in kind:
        mask &= np.arange(n * n).reshape(n, n) % 5 != 1
    return mask if kind.startswith("directed") else np.triu(mask)


def model_with(terms, kind, family, Y, prior=None):
    """The actors have a number `x` and a category `c`, and `m` and `exposure` are matrices."""
    n, directed, rng = len(Y), kind.startswith("directed"), np.random.default_rng(0)
    values = np.where(dyad_mask(n, kind), Y, np.nan)
    m = rng.normal(1, 1, (n, n))
    if not directed:
        values, m = np.triu(values) + np.triu(values, 1).T, m + m.T
    vertices = pd.DataFrame({"x": rng.normal(0.5, 1, n), "c": np.arange(n) % 2})
    options = {"directed": directed, "vertices": vertices, "loops": "loops" in kind}
    network = as_network(values, bipartite=n // 2 if "bipartite" in kind else False, **options)
    fam_par = {"trials": trials_of(n, directed)} if family == "trials" else FAMILIES[family]
    family = {"trials": "binomial", "signed": "ordinal"}.get(family, family)
    data = {"net": network, "m": m, "exposure": np.exp(m / 4) * (m > 0)}
    return model_of(
        f"net ~ {terms}", data, prior, response="weight", family=family, fam_par=fam_par
    )


def trials_of(n, directed):
    trials = np.arange(n * n).reshape(n, n) % 4
    return trials if directed else trials + trials.T


def predictor(model, Z, effects):
    n, Z, p = len(Z), np.asarray(Z, float), len(model.coefficients)
    squares = ((Z[:, None] - Z) ** 2).sum(axis=-1)
    eta = {"euclidean": -np.sqrt(squares), "euclidean2": -squares, "bilinear": Z @ Z.T}[
        model.space.name
    ]
    for beta, covariate in zip(effects, model.covariates, strict=False):
        eta = eta + beta * covariate.at(*np.indices((n, n)))
    for offset in model.offsets:
        eta = eta + offset.covariate.at(*np.indices((n, n)))
    for k, effect in enumerate(model.random_effects):
        values = effects[p + k * n : p + (k + 1) * n]
        eta = (
            eta + (effect.name != "receiver") * values[:, None] + (effect.name != "sender") * values
        )
    return eta


def draw_own_parameters(family, rng):
    """Draw those that come last among the effects from their priors, as the manual states them."""
    if not family.parameters:
        return np.empty(0)
    free = rng.normal(0, family.prior_sd, len(family.parameters))
    if family.name == "ordinal":
        below, above = np.split(np.exp(free), [family.levels.index(0)])
        return np.r_[-below.cumsum()[::-1], above.cumsum()]
    if family.has_hurdle:
        return np.array([family.centre + 2.5 * free[0], free[1], np.exp(free[2])])
    return np.exp(free)


class Cells:
    """One of scipy's distributions with its arguments. scipy's own freezing is slow."""

    def __init__(self, dist, *arguments):
        self.dist, self.arguments = dist, arguments

    def __getattr__(self, name):
        return lambda *x, **more: getattr(self.dist, name)(*x, *self.arguments, **more)


def counts(size, log_mean):
    return Cells(stats.nbinom, size, size / (size + np.exp(log_mean)))


def grade_chances(family, eta, effects):
    """Each cell's chance of each grade, along the last axis."""
    cuts = np.insert(effects[2 - len(family.levels) :], family.levels.index(0), 0)
    return np.diff(expit(np.r_[-np.inf, cuts, np.inf] - eta[..., None]))


def distribution(model, eta, effects):
    """scipy's, for each cell: of its value, or under a hurdle of that value if it is not 0."""
    name = model.family.name
    if name == "normal":
        return Cells(stats.norm, eta, np.sqrt(effects[-1]))
    if name == "Poisson":
        return Cells(stats.poisson, np.exp(eta))
    if name == "negative.binomial":
        return counts(effects[-1], eta)
    if name.startswith("hurdle"):
        location = effects[-3] + effects[-2] * eta.clip(-30, None)
        if name == "hurdle.lognormal":
            return Cells(stats.lognorm, effects[-1], 0, np.exp(location))
        return counts(effects[-1], location)
    return Cells(stats.binom, np.asarray(model.family.trials, int), expit(eta))


def pair_states(model, eta, effects):
    """The log chances [there, back, i, j] of the four states of each pair."""
    mutual = 0 if model.mutual is None else effects[model.mutual]
    odds = np.array([[0 * eta, eta.T], [eta, eta + eta.T + mutual]])
    return odds - np.logaddexp.reduce(odds, axis=(0, 1))


def draw_ties(model, eta, effects, rng):
    n, chances = len(eta), np.exp(pair_states(model, eta, effects))
    state = (rng.random((n, n)) > chances.reshape(4, n, n).cumsum(axis=0)[:3]).sum(axis=0)
    loops = np.diag(rng.random(n) < expit(eta.diagonal()))
    return np.triu(state // 2, 1) + np.triu(state % 2, 1).T + loops


def draw_responses(model, Z, effects, rng):
    eta, family = predictor(model, Z, effects), model.family
    if family.name == "ordinal":
        below = grade_chances(family, eta, effects).cumsum(axis=-1)[..., :-1]
        return np.array(family.levels)[(rng.random((*eta.shape, 1)) > below).sum(axis=-1)]
    values = distribution(model, eta, effects)
    if family.name == "hurdle.negative.binomial":
        Y = values.isf(values.sf(0) * rng.random(eta.shape)).clip(1, None)
    else:
        Y = values.rvs(random_state=rng)
    if family.name.startswith("hurdle") or model.mutual is not None:
        Y = draw_ties(model, eta, effects, rng) * (1 if family.is_binary else Y)
    return Y.astype(np.float32).astype(float)


def log_chance_of_ties(model, mask, tied, eta, effects):
    """Sum each pair's chances over the states that agree with what is observed."""
    own = log_expit(np.where(tied, eta, -eta))
    if not model.responses.directed:
        return own[mask].sum()
    there = np.array([~mask | ~tied, ~mask | tied])
    agrees = there[:, None] & there.swapaxes(1, 2)
    pairs = np.logaddexp.reduce(np.where(agrees, pair_states(model, eta, effects), -np.inf), (0, 1))
    return np.triu(pairs, 1).sum() + own.diagonal()[mask.diagonal()].sum()


def exact_log_likelihood(model, mask, Y, Z, effects):
    eta, family = predictor(model, Z, effects), model.family
    if family.name == "ordinal":
        is_grade = Y[..., None] == family.levels
        return np.log((grade_chances(family, eta, effects) * is_grade).sum(axis=-1)[mask]).sum()
    values = distribution(model, eta, effects)
    logs = values.logpdf(Y) if hasattr(values.dist, "pdf") else values.logpmf(Y)
    if not family.name.startswith("hurdle") and model.mutual is None:
        return logs[mask].sum()
    of_values = 0 if family.is_binary else (logs - values.logsf(0))[mask & (Y != 0)].sum()
    return log_chance_of_ties(model, mask, Y != 0, eta, effects) + of_values
