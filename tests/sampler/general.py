"""Small models of every kind, and their likelihood worked out without the package's own."""

import numpy as np
import pandas as pd
from sampler.exact import model_of
from scipy import stats
from scipy.special import expit

from pylpcm import as_network

FAMILIES = {
    "Bernoulli": None,
    "binomial": {"trials": 4},
    "Poisson": None,
    "normal": {"prior_var": 0.7, "prior_var_df": 9},
}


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
    """The actors have a number `x` and a category `c`, and `m` is a matrix."""
    n, directed, rng = len(Y), kind.startswith("directed"), np.random.default_rng(0)
    values = np.where(dyad_mask(n, kind), Y, np.nan)
    m = rng.normal(1, 1, (n, n))
    if not directed:
        values, m = np.triu(values) + np.triu(values, 1).T, m + m.T
    vertices = pd.DataFrame({"x": rng.normal(0.5, 1, n), "c": np.arange(n) % 2})
    options = {"directed": directed, "vertices": vertices, "loops": "loops" in kind}
    network = as_network(values, bipartite=n // 2 if "bipartite" in kind else False, **options)
    fam_par = {"trials": trials_of(n, directed)} if family == "trials" else FAMILIES[family]
    family = "binomial" if family == "trials" else family
    data = {"net": network, "m": m}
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
    for k, effect in enumerate(model.random_effects):
        values = effects[p + k * n : p + (k + 1) * n]
        eta = (
            eta + (effect.name != "receiver") * values[:, None] + (effect.name != "sender") * values
        )
    return eta


def distribution(model, Z, effects):
    """scipy's, with its arguments for each cell."""
    eta, name = predictor(model, Z, effects), model.family.name
    if name == "normal":
        return stats.norm, (eta, np.sqrt(effects[-1]))
    if name == "Poisson":
        return stats.poisson, (np.exp(eta),)
    return stats.binom, (np.asarray(model.family.trials, int), expit(eta))


def draw_responses(model, Z, effects, rng):
    kind, arguments = distribution(model, Z, effects)
    return kind.rvs(*arguments, random_state=rng).astype(np.float32).astype(float)


def exact_log_likelihood(model, mask, Y, Z, effects):
    kind, arguments = distribution(model, Z, effects)
    return (kind.logpdf if kind is stats.norm else kind.logpmf)(Y, *arguments)[mask].sum()
