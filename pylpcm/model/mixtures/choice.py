"""Choose the prior on positions from a latent term's `G` and the user's `prior`."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from pylpcm.errors import InputError
from pylpcm.formula.evaluate import is_vector
from pylpcm.messages import say
from pylpcm.model import checks
from pylpcm.model.arguments import Arguments
from pylpcm.model.checks import MAX_G
from pylpcm.model.mixtures.base import Mixture
from pylpcm.model.mixtures.collapsed import AdaptiveMixture, CollapsedMixture
from pylpcm.model.mixtures.latentnet import LatentnetMixture
from pylpcm.model.priors import (
    AdaptivePrior,
    CollapsedPrior,
    ErgmmPrior,
    Prior,
    adaptive_prior,
    collapsed_prior,
    maker_of,
)

LATENTNET_PARAMETERS = (
    "var.mul",
    "var",
    "var.df.mul",
    "var.df",
    "mean.var.mul",
    "mean.var",
    "pK.mul",
    "pK",
)


def choose_mixture(
    arguments: Arguments,
    n: int,
    d: int,
    prior: Prior | None,
    other_G: int | str | None,
    infers_d: bool = False,
) -> Mixture:
    """Return the paper's prior for a range of G or when it is asked for, and else latentnet's.

    Where d is inferred, the default is the adaptive form of the paper's, which is the same at every
    d. `other_G` replaces the term's, and if it is a range the term's own prior is set aside.
    """
    G = arguments.get("G", lambda _, value: read_G(value, n)) or 0
    if other_G is not None:
        G = read_G(other_G, n)
    if infers_d:
        if isinstance(prior, ErgmmPrior):
            cure = f"Give one d, or leave {say:prior} out."
            raise arguments.error(f"{say:ergmm_prior()} serves a fixed d only. {cure}", "d")
        prior = prior or adaptive_prior()
        # Only the collapsed models nest, and no clusters are the same as one.
        G = range(max(G, 1), max(G, 1) + 1) if isinstance(G, int) else G
    if isinstance(G, int):
        if not isinstance(prior, CollapsedPrior):
            return _latentnet(arguments, n, d, G, prior)
        if G == 0:
            cure = 'Give G, as in G=1, G=1:10 or G="auto".'
            raise arguments.error(f"{maker_of(prior)} needs clusters. {cure}", "G")
        G = range(G, G + 1)
    if isinstance(prior, ErgmmPrior):
        cure = f"Give one G, or use {say:collapsed_prior()}."
        raise arguments.error(f"{say:ergmm_prior()} serves a fixed G only. {cure}", "G")
    prior = prior or collapsed_prior()
    for name in LATENTNET_PARAMETERS:
        if name in arguments and other_G is None:
            raise arguments.error(
                f"{name} belongs to latentnet's prior, which serves a fixed G only and cannot be "
                f"mixed with a range for G or with {maker_of(prior)}. Remove it, and give "
                f"your settings to {maker_of(prior)}.",
                name,
            )
    return _collapsed(arguments, G, prior)


def read_G(value: Any, n: int) -> int | range:
    if isinstance(value, str) and value == "auto":
        return range(1, min(n, MAX_G) + 1)
    if not is_vector(value):
        if math.isnan(checks.as_number(value)):
            raise checks.refusal("G", 'a whole number, a range such as 1:10, or "auto"', value)
        return checks.whole("G", value, 0, MAX_G)
    values = checks.several("G", value, checks.real)
    if min(values) < 1 or max(values) > MAX_G:
        raise InputError(f"A range for G must lie within 1:{MAX_G}.")
    span = range(int(values[0]), int(values[-1]) + 1)
    if values != tuple(span):
        raise InputError("A range for G must be whole numbers that rise in steps of 1, as in 1:10.")
    return span


def _collapsed(arguments: Arguments, G: range, prior: CollapsedPrior) -> CollapsedMixture:
    if prior.G_weights is None:
        log_weights = np.array([g * math.log(prior.G_rate) - math.lgamma(g + 1) for g in G])
    elif len(prior.G_weights) == len(G):
        log_weights = np.log(prior.G_weights)
    else:
        raise arguments.error(
            f"{say:G_weights} needs one weight for each G in {G[0]}:{G[-1]}, which makes "
            f"{len(G)}, but it has {len(prior.G_weights)}.",
            "G",
        )
    log_prior_G = np.full(G.stop, -np.inf)
    log_prior_G[G.start :] = log_weights - np.logaddexp.reduce(log_weights)
    return (AdaptiveMixture if isinstance(prior, AdaptivePrior) else CollapsedMixture)(
        alpha=prior.alpha,
        delta=prior.delta,
        gamma=prior.gamma,
        gamma_sd=prior.gamma_sd,
        kappa=prior.kappa,
        kappa_sd=prior.kappa_sd,
        G_min=G[0],
        G_max=G[-1],
        log_prior_G=log_prior_G,
    )


def _latentnet(
    arguments: Arguments, n: int, d: int, G: int, prior: ErgmmPrior | None
) -> LatentnetMixture:
    if n < G:
        message = f"latentnet's prior needs no more clusters than actors. Use G={n} or fewer."
        raise arguments.error(message, "G")

    def setting(name: str, default_multiplier: float, scale: float) -> float:
        multiplier = arguments.get(f"{name}.mul", checks.positive) or default_multiplier
        return arguments.get(name, checks.positive) or multiplier * scale

    clusters = max(1, G)
    cluster_size = n / clusters
    Z_var = setting("var", 1 / 8, cluster_size ** (2 / d))
    mixture = LatentnetMixture(
        G=G,
        Z_var=Z_var,
        Z_var_df=setting("var.df", 1, math.sqrt(cluster_size)),
        Z_mean_var=setting("mean.var", 2, Z_var * clusters ** (2 / d)),
        Z_pK=setting("pK", 1, math.sqrt(cluster_size)),
    )
    stated = {name: getattr(prior, name, None) for name in mixture.latentnet_settings()}
    return replace(mixture, **{name: value for name, value in stated.items() if value})
