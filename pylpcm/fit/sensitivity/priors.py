"""The priors under which a sensitivity analysis refits a model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, log_softmax

from pylpcm.errors import InputError
from pylpcm.formula.evaluate import is_vector
from pylpcm.messages import say
from pylpcm.model import CollapsedMixture, checks

AS_FITTED = "as fitted"


@dataclass(frozen=True, eq=False)
class Variant:
    """A prior that differs from the fit's in `varied` alone, or is the fit's own if `fitted`."""

    varied: str
    name: str
    mixture: CollapsedMixture
    fitted: bool


def gamma_variants(mixture: CollapsedMixture, multiples: Any) -> list[Variant]:
    """Scale gamma's prior by each multiple and by 1, in rising order. No multiples give []."""
    if is_vector(multiples) and not list(multiples):
        return []
    variants: dict[str, Variant] = {}
    for multiple in sorted({1, *checks.several("gamma_multiples", multiples, checks.positive)}):
        scaled = f"times the multiple {multiple:g}"
        gamma = checks.positive(f"gamma {scaled}", mixture.gamma * multiple)
        gamma_sd = checks.positive_or_zero(f"{say:gamma_sd} {scaled}", mixture.gamma_sd * multiple)
        name = f"{gamma:.3g} (× {multiple:.4g})"
        if name in variants:
            raise InputError(
                f"{say:gamma_multiples} has two values that both round to {multiple:.4g}, counting "
                "the fit's own 1. Space them further apart."
            )
        changed = replace(mixture, gamma=gamma, gamma_sd=gamma_sd)
        variants[name] = Variant("gamma", name, changed, multiple == 1)
    return list(variants.values())


def G_variants(mixture: CollapsedMixture, priors: Any) -> list[Variant]:
    """Make a variant for each prior on G, with the fit's own first if it is not among them."""
    Gs = np.arange(mixture.G_min, mixture.G_max + 1)
    variants = []
    for name, log_weights in (_usual(Gs) if priors is None else _given(priors, Gs)).items():
        log_prior = np.r_[np.full(mixture.G_min, -np.inf), log_softmax(log_weights)]
        fitted = bool(np.allclose(log_prior, mixture.log_prior_G, rtol=0, atol=1e-9))
        variants.append(Variant("G", name, replace(mixture, log_prior_G=log_prior), fitted))
    if variants and not any(variant.fitted for variant in variants):
        variants.insert(0, Variant("G", AS_FITTED, mixture, True))
    return variants


def _usual(Gs: NDArray[Any]) -> dict[str, NDArray[np.float64]]:
    return {
        "Poisson(1)": -gammaln(Gs + 1),
        "Poisson(3)": Gs * np.log(3) - gammaln(Gs + 1),
        "geometric(0.5)": Gs * np.log(0.5),
        "uniform": np.zeros(len(Gs)),
    }


def _given(priors: Any, Gs: NDArray[Any]) -> dict[str, NDArray[np.float64]]:
    if not isinstance(priors, Mapping):
        wanted = 'a dict from names to priors, such as {"1/G": lambda G: 1 / G}'
        raise checks.refusal("G_priors", wanted, priors)
    log_weights = {}
    for name, prior in priors.items():
        if not isinstance(name, str) or name == AS_FITTED:
            raise checks.refusal("Each name in G_priors", f"text other than {AS_FITTED!r}", name)
        where = f"G_priors[{name!r}]"
        given = [prior(G) for G in Gs.tolist()] if callable(prior) else prior
        if not is_vector(given):
            raise checks.refusal(where, "a function of G or a list of weights", prior)
        weights = checks.several(where, given, _weight)
        if len(weights) != len(Gs):
            raise InputError(
                f"{where} needs one weight for each G in {Gs[0]}:{Gs[-1]}, which makes "
                f"{len(Gs)}, but it has {len(weights)}."
            )
        log_weights[name] = np.log(weights)
    return log_weights


def _weight(name: str, value: Any) -> float:
    if not 0 < (weight := checks.as_number(value)) < np.inf:
        raise checks.refusal(name, "a positive number", value)
    return weight
