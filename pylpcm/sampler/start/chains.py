"""Starting values: a sensible layout, different for each chain, and a different G."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from pylpcm.model import Model
from pylpcm.model.predictor import Point, actor_predictor
from pylpcm.model.regression import Regression
from pylpcm.model.spaces import Space
from pylpcm.sampler.schedule import MANY_ACTORS
from pylpcm.sampler.start.effects import effects_of_degrees, first_effects
from pylpcm.sampler.start.layout import optimised_layout, scaled_layout
from pylpcm.sampler.state.chain import Snapshot
from pylpcm.sampler.warmup.adaptations import sampled_regression
from pylpcm.sampler.warmup.basis import plain_basis
from pylpcm.sampler.warmup.pruning import softened

Array = NDArray[np.float64]

SAMPLED_PAIRS = 2000
MOST_FIRST_CLUSTERS = 24


def starting_Gs(model: Model, chains: int) -> list[int]:
    """From the bottom of the range to more than a network of this size is likely to hold."""
    low, high = model.mixture.G_min, model.mixture.G_max
    high = min(high, max(low + 3, min(round(1.5 * np.sqrt(model.network.n)), MOST_FIRST_CLUSTERS)))
    return [round(G) for G in np.linspace(low, high, chains)]


def starting_points(model: Model, chains: int, seed: int, given: Point) -> list[Snapshot]:
    """Every chain takes the `given` values, and finds the rest to suit them."""
    is_optimised = model.network.n >= MANY_ACTORS and model.d > 0
    regression: Regression | None = None
    if is_optimised or not model.is_plain:
        regression = sampled_regression(model)
    if is_optimised and model.family.is_binary:
        given = {**effects_of_degrees(model), **given}
    seeds, starts = np.random.SeedSequence(seed).spawn(chains), []
    for G, child in zip(starting_Gs(model, chains), seeds, strict=True):
        generator = np.random.SFC64(child)
        rng = np.random.Generator(generator)
        if "Z" in given:
            Z = given["Z"]
        elif is_optimised and model.space is not Space.bilinear:
            random = {name: values for name, values in given.items() if name != "beta"}
            Z = optimised_layout(model, actor_predictor(model, random).mean(axis=0), rng)
        else:
            Z = scaled_layout(model, rng)
        if regression:
            Z, effects = first_effects(regression, Z, given)
        G, labels, hyper = _clusters(model, Z, G, given, rng)
        if not regression:
            effects = given.get(
                "beta", np.array([_intercept(model, Z, rng) for _ in model.coefficients])
            )
        words = generator.state["state"]["state"]
        starts.append(
            Snapshot(Z.astype(np.float32), effects, G, labels, hyper, words, plain_basis(model))
        )
    return starts


def pooled(starts: Sequence[Snapshot]) -> list[Snapshot]:
    """With all actors in one cluster, in which to settle before they are `divided`.

    Clusters cut from an optimised layout follow its overfitting. Each then shrinks to a point
    that no actor can leave, even in a network with no clusters.
    """
    return [replace(start, labels=np.zeros_like(start.labels)) for start in starts]


def divided(ends: Sequence[Snapshot], counts: Sequence[int], seed: int) -> tuple[Snapshot, ...]:
    """Each chain that was `pooled`, cut into its count of clusters."""
    rng, chains = np.random.default_rng(seed), list(ends)
    for index, (end, count) in enumerate(zip(ends, counts, strict=True)):
        if count > 1 and not end.labels.any():
            Z = end.Z.astype(float)
            chains[index] = replace(end, labels=softened(Z, _k_means(Z, count, rng)[0], rng))
    return tuple(chains)


def _clusters(
    model: Model, Z: Array, G: int, given: Point, rng: np.random.Generator
) -> tuple[int, NDArray[np.intc], Array]:
    """G, the labels and the prior's variables."""
    mixture = model.mixture
    if not model.d:
        return 0, np.zeros(len(Z), np.intc), np.empty(0)
    if "Z_K" in given:
        labels, G = (given["Z_K"] - 1).astype(np.intc), max(int(given["Z_K"].max()), mixture.G_min)
        members = labels == np.arange(G)[:, None]
        centres = members @ Z / np.maximum(members.sum(axis=1, keepdims=True), 1)
    else:
        labels, centres = _k_means(Z, max(G, 1), rng)
    return G, labels, mixture.first_hyper(Z, labels, centres, given)


def _k_means(Z: Array, count: int, rng: np.random.Generator) -> tuple[NDArray[np.intc], Array]:
    """A few of Lloyd's steps. Clusters may be left empty, as the model allows."""
    centres = Z[rng.choice(len(Z), count, replace=count > len(Z))]
    for _ in range(5):
        labels = ((centres**2).sum(axis=1) - 2 * Z @ centres.T).argmin(axis=1)
        for g in np.unique(labels):
            centres[g] = Z[labels == g].mean(axis=0)
    return labels.astype(np.intc), centres


def _intercept(model: Model, Z: Array, rng: np.random.Generator) -> float:
    """About the mode of the intercept's conditional, from a sample of distances."""
    responses, prior = model.responses, model.coefficients[0]
    first, second = rng.integers(responses.n, size=(2, SAMPLED_PAIRS))
    distances = np.linalg.norm(Z[first] - Z[second], axis=1)[first != second]
    ties = responses.values.sum()
    low, high = min(prior.mean, 0) - 30, max(prior.mean, 0) + 30
    while high - low > 0.01:
        beta = (low + high) / 2
        expected = responses.n_observed * expit(beta - distances).mean()
        rising = ties - expected > (beta - prior.mean) / prior.var
        low, high = (beta, high) if rising else (low, beta)
    return low
