"""Starts each chain from its own sensible layout, and its own number of clusters."""

import numpy as np
from numpy.typing import NDArray

from pylpcm.model import Model
from pylpcm.model.clustering import k_means
from pylpcm.model.covariates import Array
from pylpcm.model.predictor import Point, actor_predictor
from pylpcm.model.spaces import Space
from pylpcm.sampler.start.deadline import BURN_IN, STARTS, Deadline
from pylpcm.sampler.start.effects import effects_of_degrees, first_effects, first_intercept
from pylpcm.sampler.start.layout import optimised_layout, scaled_layout
from pylpcm.sampler.state.chain import Basis, ChainState, Parameters, Tuning
from pylpcm.sampler.strategy.records import Strategy
from pylpcm.sampler.warmup.curvature import sampled_regression

MOST_FIRST_CLUSTERS = 24


def starting_Gs(model: Model, chains: int, from_below: bool = True) -> list[int]:
    """Spread the chains from the least G to more than a network of this size is likely to hold.

    Without `from_below`, none starts at the least.
    """
    low, high = model.mixture.G_min, model.mixture.G_max
    high = min(high, max(low + 3, min(round(1.5 * np.sqrt(model.network.n)), MOST_FIRST_CLUSTERS)))
    return [round(G) for G in np.linspace(low, high, chains + (not from_below))[-chains:]]


def starting_chains(
    model: Model,
    strategy: Strategy,
    chains: int,
    seed: int,
    given: Point,
    deadline: Deadline | None = None,
    from_below: bool = True,
) -> tuple[ChainState, ...]:
    """Start every chain from the `given` values, with the rest found to suit them.

    The chains share the time for starts equally. If even burn-in's time runs out, those that are
    left take the last layout that was found.
    """
    start, n, deadline = strategy.start, model.network.n, deadline or Deadline(None)
    regression = sampled_regression(model, strategy.case_control) if start.regresses else None
    if start.from_degrees:
        given = {**effects_of_degrees(model), **given}
    states: list[ChainState] = []
    seeds = np.random.SeedSequence(seed).spawn(chains)
    Gs = starting_Gs(model, chains, from_below)
    for G, generator in zip(Gs, map(np.random.SFC64, seeds), strict=True):
        rng = np.random.Generator(generator)
        if not states or deadline.seconds_left(BURN_IN) > 0:
            own = Deadline(deadline.seconds_left(STARTS) / (chains - len(states)))
            Z = _layout(model, start.optimises, given, rng, own)
            if regression:
                Z, effects = first_effects(regression, Z, given)
        G, labels, hyper = _clusters(model, Z, G, given, rng)
        if not regression:
            effects = given.get(
                "beta", np.array([first_intercept(model, Z, rng) for _ in model.coefficients])
            )
        parameters = Parameters(Z.astype(np.float32), effects, G, labels, hyper, n * model.d / 2)
        words = generator.state["state"]["state"]
        states.append(ChainState(parameters, words, Tuning(Basis.identity(model))))
    return tuple(states)


def _layout(
    model: Model, optimises: bool, given: Point, rng: np.random.Generator, deadline: Deadline
) -> Array:
    if "Z" in given:
        return given["Z"]
    if not optimises or model.space is Space.bilinear:
        return scaled_layout(model, rng)
    random = {name: values for name, values in given.items() if name != "beta"}
    return optimised_layout(model, actor_predictor(model, random).mean(axis=0), rng, deadline)


def _clusters(
    model: Model, Z: Array, G: int, given: Point, rng: np.random.Generator
) -> tuple[int, NDArray[np.intc], Array]:
    """Return the first G, labels and variables of the prior on positions."""
    mixture = model.mixture
    if not model.d:
        return 0, np.zeros(len(Z), np.intc), np.empty(0)
    if "Z_K" in given:
        labels, G = (given["Z_K"] - 1).astype(np.intc), max(int(given["Z_K"].max()), mixture.G_min)
        members = labels == np.arange(G)[:, None]
        centres = members @ Z / np.maximum(members.sum(axis=1, keepdims=True), 1)
    else:
        labels, centres = k_means(Z, max(G, 1), rng)
    return G, labels, mixture.first_hyper(Z, labels, centres, given)
