"""Models that together cover latentnet's terms, families and kinds of network."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

import pylpcm

NOMINATIONS = {"response": "nominations"}
# Each is a formula that latentnet takes as it stands, with ergmm's other arguments.
MODELS: dict[str, tuple[str, dict[str, Any]]] = {
    "plain": ("monks ~ euclidean(d=2)", {}),
    "receiver": ("monks ~ euclidean(d=2, G=3) + rreceiver", {}),
    "sender and receiver": (
        'monks ~ euclidean(d=2) + rsender + rreceiver + nodematch("group")',
        {},
    ),
    "sociality": ("karate ~ euclidean(d=2, G=2) + rsociality", {}),
    "bilinear": ('karate ~ bilinear(d=2) + nodefactor("club")', {}),
    "squared distance": (
        "monks ~ euclidean2(d=2, G=3, var.mul=1/16, var.df=6, pK=3) + Intercept(mean=1, var=4)",
        {},
    ),
    "binomial": (
        "monks ~ euclidean(d=2, G=3)",
        NOMINATIONS | {"family": "binomial", "fam_par": {"trials": 3}},
    ),
    "Poisson": (
        'monks ~ euclidean(d=2) + nodeifactor("group")',
        NOMINATIONS | {"family": "Poisson"},
    ),
    "normal": (
        'monks ~ bilinear(d=2) + rsociality(var=0.1) + absdiff("number")',
        NOMINATIONS | {"family": "normal", "fam_par": {"prior_var": 1, "prior_var_df": 2}},
    ),
    # With any of ergm's terms, such as b2cov, latentnet fails on a bipartite network.
    "bipartite": ('davis ~ euclidean(d=2, G=2) + rsociality + socialitycov("third")', {}),
    "unobserved": ("gappy ~ euclidean(d=3) + rsender", {}),
    "self-ties": (
        'conferences ~ euclidean(d=2) + loops + loopcov("log_size") + socialitycov("log_size")',
        {"response": "weight", "family": "Poisson"},
    ),
    "no space": ('karate ~ edges + nodemix("club") + edgecov(near) + rsociality', {}),
    "regression": (
        'monks ~ nodematch("group", diff=TRUE) + nodeocov("number") + receivercov("group") - 1',
        {},
    ),
}
# Terms whose names, covariates and priors are checked one by one.
TERMS = {
    "monks": [
        *("edges", "density", "meandeg", "sender", "receiver(nodes=c(2, 5))", "sender(base=2:17)"),
        *('nodecov("number")', "nodeicov(~log(number))", 'nodeocov(c("number", "third"))'),
        *('nodemain("third")', 'nodefactor("group")', 'nodeifactor("group", levels=-2)'),
        *('nodeofactor("group", base=3)', 'nodefactor("third", levels=I(c(2, 0)))'),
        *('nodefactor("group", levels=-LARGEST)', "nodeifactor(~number > 9)"),
        *('nodefactor(c("group", "third"))', 'nodeofactor("group", levels=NULL)'),
        *('nodematch("group")', 'nodematch("group", diff=TRUE, levels=c(3, 1))'),
        *('match("third", levels=2:3)', 'nodematch(c("group", "third"))'),
        *(
            'nodemix("group")',
            'nodemix("third", levels2=c(2, 6))',
            'nodemix("group", base=c(1, 5))',
        ),
        *('nodemix("group", levels=-1)', 'mm("group")', "mm(group ~ third)", "mm(. ~ third)"),
        *('absdiff("number")', 'absdiff("number", pow=2)', 'absdiffcat("third")'),
        *('diff("number")', 'diff("third", pow=2, dir="h-t", sign.action="posonly")'),
        *('diff("third", pow=0)', 'smalldiff("number", 3)', 'attrcov("third", three)'),
        *("edgecov(skew)", 'edgecov(monks, "nominations")', "latentcov(skew)"),
        *('latentcov(skew, "other", mean=1, var=4)', 'latentcov("nominations")'),
        *(
            'sendercov("number")',
            'receivercov("group")',
            'socialitycov("third", force.factor=TRUE)',
        ),
    ],
    "karate": [
        *("meandeg", "density", "sociality", "sociality(nodes=c(1, 34))", 'nodefactor("club")'),
        *(
            'nodecov("number")',
            'nodemix("third")',
            'mm("third")',
            "mm(club ~ third)",
            "mm(third ~ .)",
        ),
        *('diff("number")', "edgecov(near)", "dyadcov(near)", 'attrcov("third", three)'),
        'socialitycov("club")',
    ],
    "davis": [
        *("edges", "density", 'b1cov("number")', 'b2cov("number")', 'b1factor("third")'),
        *('b2factor("third", levels=-3)', "b1sociality", "b2sociality(nodes=1:3)"),
        *(
            'nodemix("third")',
            'nodemix("third", levels2=2:4)',
            'mm("third")',
            'nodematch("third")',
        ),
        *('nodecov("number")', 'absdiff("third")', 'attrcov("third", three)', "edgecov(incidence)"),
    ],
    "conferences": [
        *("loops", 'loopcov("log_size")', 'loopfactor("third")', 'socialitycov("log_size")'),
        *("edges", 'nodecov("log_size")', 'nodefactor("third")', 'nodematch("third")'),
        *('nodemix("third")', 'absdiff("number")', 'mm("third")', "sociality", "density"),
        *('edgecov(conferences, "weight")', 'attrcov("third", three)', "hamming(conferences)"),
    ],
}


@cache
def variables() -> dict[str, Any]:
    """Bundled networks, with each actor's place in the list and its remainder as attributes.

    `gappy` is the monks with a seventh of the dyads hidden. `conferences` counts football games
    between and within the conferences of five teams or more.
    """
    networks = {name: pylpcm.datasets.load(name) for name in ("monks", "karate", "davis")}
    ties = networks["monks"].to_numpy()
    ties[np.arange(ties.size).reshape(ties.shape) % 7 == 3] = np.nan
    networks |= {"gappy": pylpcm.as_network(ties, directed=True), "conferences": _conferences()}
    numbered = {name: _numbered(network) for name, network in networks.items()}
    places = np.arange(34)
    return numbered | {
        "near": np.exp(-abs(places[:, None] - places) / 5),
        "skew": np.cos(np.arange(18 * 18)).reshape(18, 18),
        "incidence": np.sin(np.arange(18 * 14)).reshape(18, 14),
        "three": np.arange(9.0).reshape(3, 3) ** 2,
    }


def checksum(covariate: Any, observed: Any) -> float:
    """Of a covariate's matrix over the observed dyads, with a different weight for each cell."""
    weights = np.sqrt(np.arange(observed.size)).reshape(observed.shape) % 1
    return float((weights * covariate)[observed].sum())


def _numbered(network: pylpcm.Network) -> pylpcm.Network:
    number = np.arange(1, network.n + 1)
    return pylpcm.as_network(
        network, vertices=network.vertices.assign(number=number, third=number % 3)
    )


def _conferences() -> pylpcm.Network:
    football = pylpcm.datasets.football()
    members = pd.get_dummies(football.vertices["conference"], dtype=float)
    members = members.loc[:, members.sum() >= 5].to_numpy()
    games = members.T @ football.to_numpy() @ members
    games[np.diag_indices_from(games)] /= 2
    vertices = pd.DataFrame({"log_size": np.log(members.sum(axis=0))})
    return pylpcm.as_network(games, vertices=vertices, loops=True)
