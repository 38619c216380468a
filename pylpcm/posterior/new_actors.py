"""The posterior of one new actor's position and effects, given some of its dyads.

Each of the fit's draws is held fixed, so the new actor tells nothing about the others. Within a
draw, particles from the prior are led to the posterior by tempering, with resampling and Metropolis
moves (Del Moral, Doucet and Jasra 2006). An array's first axes are draw and particle.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

from pylpcm.model import Model
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.families.family import Given
from pylpcm.model.predictor import Point, lift_of_mutual, linear_predictor

PARTICLES, MOST_STAGES = 32, 100
# The share of the particles that is still effective after each stage's reweighting.
SURVIVING = 0.6
# A step is the particles' own spread, times a random factor that suits one mode or several.
SHORTEST_STEP, LONGEST_STEP = 0.15, 2.5


class Dyads(NamedTuple):
    """The values that a new actor sends to some partners and receives from them, NaN if unknown.

    In an undirected network, all count as sent.
    """

    partners: Actors
    sent: Array
    received: Array


class NewActor:
    """An `actor` of `model`, whose own rows in the `draws` hold zeros.

    The draws have the clusters' `Z_mean`, `Z_var` and `Z_pK`. A particle is a position and then the
    random effects.
    """

    def __init__(self, model: Model, draws: Point, actor: int) -> None:
        self._model, self._draws, self._actor = model, draws, actor
        self._count, self._width = len(draws["beta"]), model.d + len(model.random_effects)
        self._scalars = {name: x[:, None] for name, x in draws.items() if x.ndim == 1}
        variances = [draws[f"{effect.name}_var"] for effect in model.random_effects]
        self._effect_sd = np.sqrt(np.reshape(variances, (-1, self._count)).T)[:, None]

    def sample(self, known: Dyads, rng: np.random.Generator) -> Array:
        """Return equally weighted particles, given the `known` dyads."""
        x, bases, power = self._from_prior(rng), self._bases(known.partners), 0.0
        likelihood, rows = self._log_likelihood(x, known, bases), np.arange(self._count)[:, None]
        for stage in range(MOST_STAGES if self._width and len(known.partners) else 0):
            rise = _affordable_rise(likelihood, 1 - power) if stage < MOST_STAGES - 1 else 1 - power
            weights, power = softmax(rise * likelihood, axis=1), min(power + rise, 1)
            spread = x.std(axis=1, keepdims=True) / np.sqrt(self._width)
            kept = _resampled(weights, rng)
            x, likelihood = x[rows, kept], likelihood[rows, kept]
            prior = self._log_prior(x)
            for _ in range(4 + self._width):
                factor = rng.uniform(np.log(SHORTEST_STEP), np.log(LONGEST_STEP), (*x.shape[:2], 1))
                tried = x + np.exp(factor) * spread * rng.normal(size=x.shape)
                new = self._log_likelihood(tried, known, bases), self._log_prior(tried)
                gain = power * (new[0] - likelihood) + new[1] - prior
                taken = gain > -rng.exponential(size=gain.shape)
                x[taken], likelihood[taken], prior[taken] = (y[taken] for y in (tried, *new))
            if power > 1 - 1e-12:
                break
        return x

    def memberships(self, x: Array) -> Array:
        return np.asarray(softmax(self._by_cluster(x), axis=2).mean(axis=(0, 1)))

    def expected(self, x: Array, known: Dyads) -> list[Array]:
        """Return each particle's expected values: sent, and if they can differ, received.

        Under `mutual`, each is given the tie back, if that is known.
        """
        etas = self._predictors(x, known.partners, self._bases(known.partners))
        returned = np.sign([known.received, known.sent])
        return [
            self._model.family.mean(eta, self._given(etas[-1 - way], returned[way]))
            for way, eta in enumerate(etas)
        ]

    def _from_prior(self, rng: np.random.Generator) -> Array:
        x, d = rng.normal(size=(self._count, PARTICLES, self._width)), self._model.d
        x[..., d:] *= self._effect_sd
        if d:
            chosen = np.arange(self._count)[:, None], _resampled(self._draws["Z_pK"], rng)
            x[..., :d] *= np.sqrt(self._draws["Z_var"][chosen])[..., None]
            x[..., :d] += self._draws["Z_mean"][chosen]
        return x

    def _by_cluster(self, x: Array) -> Array:
        """Return the log density of each particle's position jointly with each cluster."""
        centres, variances, shares = (self._draws[k][:, None] for k in ("Z_mean", "Z_var", "Z_pK"))
        squares = np.square(x[..., None, : self._model.d] - centres).sum(axis=3)
        normal = -(self._model.d * np.log(variances) + squares / variances) / 2
        return np.asarray(np.log(np.maximum(shares, 1e-300)) + normal)

    def _log_prior(self, x: Array) -> Array:
        effects = -np.square(x[..., self._model.d :] / self._effect_sd).sum(axis=2) / 2
        return np.asarray(
            effects + (logsumexp(self._by_cluster(x), axis=2) if self._model.d else 0)
        )

    def _bases(self, partners: Actors) -> list[Array]:
        """Return the part of each direction's predictor that the particles do not change."""
        model, own = replace(self._model, d=0), np.full(len(partners), self._actor)
        ways = [model.responses.ordered(own, partners), *[(partners, own)] * model.network.directed]
        return [linear_predictor(model, self._draws, *ends)[:, None] for ends in ways]

    def _predictors(self, x: Array, partners: Actors, bases: list[Array]) -> list[Array]:
        model, closeness = self._model, np.zeros((*x.shape[:2], 1))
        if model.d:
            own = np.moveaxis(x[..., : model.d], 2, 0)[..., None]
            others = np.moveaxis(self._draws["Z"][:, partners], 2, 0)[:, :, None]
            closeness = np.asarray(model.space.effect(own, others), float)
        roles = np.reshape([(e.sends, e.receives) for e in model.random_effects], (-1, 2))
        effects = x[..., model.d :] @ roles
        return [base + closeness + effects[..., way, None] for way, base in enumerate(bases)]

    def _given(self, back: Array, returned: Array) -> Given:
        model, lift = self._model, 0.0
        if model.mutual is not None:
            lift = lift_of_mutual(self._draws["beta"][:, model.mutual, None, None], returned, back)
        return Given(self._scalars, getattr(model.family, "trials", 1.0), lift)

    def _log_likelihood(self, x: Array, known: Dyads, bases: list[Array]) -> Array:
        """Score what was sent alone, and what was received given that."""
        etas, total = self._predictors(x, known.partners, bases), np.zeros(x.shape[:2])
        returned = np.full(len(known.sent), np.nan), np.sign(known.sent)
        for way, (eta, y) in enumerate(zip(etas, known[1:], strict=False)):
            seen = ~np.isnan(y)
            given = self._given(etas[-1 - way][..., seen], returned[way][seen])
            total += self._model.family.log_kernel(y[seen], eta[..., seen], given).sum(axis=2)
        return total


def _affordable_rise(likelihood: Array, most: float) -> float:
    """Find the largest rise in the likelihood's power that leaves enough effective particles."""
    rises = most * 0.7 ** np.arange(80)
    for rise in rises:
        effective = 1 / np.square(softmax(rise * likelihood, axis=1)).sum(axis=1)
        if effective.mean() >= SURVIVING * PARTICLES:
            break
    return float(rise)


def _resampled(weights: Array, rng: np.random.Generator) -> Actors:
    """Choose a column for each particle in each row, by systematic sampling."""
    steps = (np.arange(PARTICLES) + rng.random((len(weights), 1))) / PARTICLES
    passed = steps[..., None] >= weights.cumsum(axis=1)[:, None, :-1]
    return np.asarray(passed.sum(axis=2))
