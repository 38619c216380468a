"""Simulated networks with a model that is right for them, or wrong in one known way."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

import pylpcm

SPACE = "net ~ euclidean(d=2, G=1:10)"
NORMAL = {"family": "normal", "fam_par": {"prior_var": 1, "prior_var_df": 2}}


@dataclass(frozen=True)
class Case:
    """The arguments of `ergmm`."""

    formula: str
    data: dict[str, Any]
    ties: dict[str, Any] = field(default_factory=dict)


def drawn(
    rng: np.random.Generator,
    terms: str = "",
    beta: tuple[float, ...] = (1,),
    n: int = 60,
    G: int = 2,
    kind: dict[str, Any] | None = None,
    par: dict[str, Any] | None = None,
    **ties: Any,
) -> Case:
    """Draw a network with G clusters on a circle. Its actors have a number `x`, with an sd of 5."""
    actors = pd.DataFrame({"x": rng.normal(0, 5, n)})
    blank = pylpcm.as_network(
        np.zeros((n, n)), vertices=actors, **{"directed": False, **(kind or {})}
    )
    angles = 2 * np.pi * rng.integers(G, size=n) / G
    Z = 1.5 * (G > 1) * np.c_[np.cos(angles), np.sin(angles)] + rng.normal(0, 0.6, (n, 2))
    given = {"Z": Z, "beta": beta, **(par or {})}
    network = pylpcm.simulate(
        SPACE + terms, blank, par=given, seed=int(rng.integers(2**31)), **ties
    )
    return Case(SPACE + terms, {"net": network}, ties | {"response": "weight"} if ties else {})


def right(rng: np.random.Generator) -> Case:
    """Draw from one of twelve models, with 40 to 80 actors in one to three clusters."""
    directed, line = {"directed": True}, {"value_intercept": 1, "value_slope": 0.5}
    activity = {"sender_var": 0.5, "receiver_var": 0.5}
    n, G = int(rng.integers(40, 81)), int(rng.integers(1, 4))
    models: list[dict[str, Any]] = [
        {},
        {"beta": (-1,)},
        {"kind": {"bipartite": n // 3}},
        {"kind": directed, "terms": ' + nodeicov("x")', "beta": (0.5, 0.1)},
        {
            "kind": directed,
            "terms": " + mutual + rsender + rreceiver",
            "beta": (0, 1.5),
            "par": activity,
        },
        {"family": "binomial", "fam_par": {"trials": 3}},
        {"family": "Poisson", "terms": " + rsociality", "par": {"sociality_var": 0.3}},
        {**NORMAL, "par": {"dispersion": 1}},
        {"family": "negative.binomial", "beta": (2,), "par": {"size": 0.7}},
        {"family": "ordinal", "fam_par": {"levels": (-1, 1, 2)}, "par": {"cut_1": -4, "cut_3": 1}},
        {"family": "hurdle.lognormal", "kind": directed, "par": line | {"value_sd": 0.8}},
        {"family": "hurdle.negative.binomial", "par": line | {"size": 1}},
    ]
    return drawn(rng, n=n, G=G, **models[rng.integers(len(models))])


def varying_degrees(rng: np.random.Generator) -> Case:
    """No groups and no positions, and each actor's own activity."""
    blank = pylpcm.as_network(np.zeros((80, 80)), directed=False)
    par = {"beta": [-2], "sociality": rng.normal(0, 1, 80)}
    return Case(
        SPACE,
        {"net": pylpcm.simulate("~ rsociality", blank, par=par, seed=int(rng.integers(2**31)))},
    )


def overdispersion(rng: np.random.Generator) -> Case:
    case = drawn(rng, beta=(3,), family="negative.binomial", par={"size": 0.5})
    return Case(SPACE, case.data, {"response": "weight", "family": "Poisson"})


def year(rng: np.random.Generator) -> Case:
    network = drawn(rng, ' + nodecov("x")', (0.5, 0.1)).data["net"]
    network = pylpcm.as_network(network, vertices=network.vertices + 2000)
    return Case(SPACE + ' + nodecov("x")', {"net": network})


def far_response(rng: np.random.Generator) -> Case:
    case = drawn(rng, beta=(300,), n=30, par={"dispersion": 1}, **NORMAL)
    return Case(SPACE, case.data, case.ties)


def units(rng: np.random.Generator) -> Case:
    """Amounts whose variance is their mean, in units 20 times too small or too large."""
    means = drawn(rng, beta=(3,), family="Poisson").data["net"].to_numpy("weight")
    values = np.triu(means, 1) * rng.uniform(0.95, 1.05, means.shape) * 20.0 ** rng.choice([-1, 1])
    return Case(
        SPACE, {"net": values + values.T}, {"response": "weight", "family": "Poisson.cont.log"}
    )


def absent(rng: np.random.Generator) -> Case:
    """From 2 to 26 more actors, who have no ties."""
    ties = drawn(rng, beta=(2,), n=50).data["net"].to_numpy()
    return Case(SPACE, {"net": np.pad(ties, (0, rng.integers(2, 27)))})


def transposed(rng: np.random.Generator) -> Case:
    network = drawn(rng, " + mutual", (0, 2), 40, kind={"directed": True}).data["net"]
    return Case(SPACE + " + edgecov(back)", {"net": network, "back": network.to_numpy().T})


# Each kind of network, with the checks that would name its misfit.
KINDS: dict[str, tuple[Callable[[np.random.Generator], Case], tuple[str, ...]]] = {
    "right": (right, ()),
    "varying degrees": (varying_degrees, ("strata", "degrees")),
    "overdispersion": (overdispersion, ("dispersion",)),
    "a year": (year, ("prior",)),
    "a response near 300": (far_response, ("prior",)),
    "units": (units, ("dispersion",)),
    "absent actors": (absent, ("isolates",)),
    "the transposed network": (transposed, ("covariates",)),
}
