"""CPU time of a default sweep under each valued family and `mutual`, over that for binary ties."""

import time
import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

import pylpcm
from comparisons.benchmarks.planted import planted, tie_matrix
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler.engine.building import build_chain

SIZES, ROUNDS = (100, 200, 500, 2000), 5
TERMS = {"plain": "", "activity": " + rsender + rreceiver"}
# Each is the family, and any further term.
MODELS = {
    "Bernoulli": ("Bernoulli", ""),
    "mutual": ("Bernoulli", " + mutual"),
    "negative.binomial": ("negative.binomial", ""),
    "ordinal": ("ordinal", ""),
    "signed": ("ordinal", ""),
    "hurdle.lognormal": ("hurdle.lognormal", ""),
    "hurdle.negative.binomial": ("hurdle.negative.binomial", ""),
}


def valued_network(n: int, name: str) -> pylpcm.Network:
    """Put values on planted ties, and drop one direction of some: an actor then has 20 partners."""
    rng, ties = np.random.default_rng(1), tie_matrix(planted(n, G=3)).toarray()
    ties = np.triu(ties) * (rng.random((n, n)) < 0.6) + np.tril(ties)
    values = {
        "ordinal": rng.integers(1, 6, (n, n)),
        "signed": rng.choice([-1, 1, 2, 3], (n, n), p=[0.1, 0.3, 0.3, 0.3]),
        "hurdle.lognormal": rng.lognormal(size=(n, n)),
    }.get(name, rng.geometric(expit(-1), (n, n)) if "negative" in name else 1)
    return pylpcm.as_network(ties * values, directed=True)


def burnt_in(n: int, name: str, terms: str) -> pylpcm.Fit:
    family, more = MODELS[name]
    control = pylpcm.control_ergmm(1, 100, 1, chains=1, threads=1)
    ties: dict[str, Any] = {"family": family, "response": "weight"}
    formula = f"~ euclidean(d=2, G=1:10){terms}{more}"
    return pylpcm.ergmm(
        formula, valued_network(n, name), **ties, control=control, seed=1, verbose=False
    )


def sweep_seconds(fit: pylpcm.Fit) -> float:
    """Time the chain alone, without its set-up and diagnostics."""
    model, run = fit._model, fit._run
    dyads, sweeps = dyads_of(model, run.mesh is not None), max(20_000 // model.network.n, 4)
    chain = build_chain(
        model, dyads, run.strategy, run.chains[0], run.kernel, run.mesh, None, run.modes
    )
    began = time.process_time()
    chain.run(1, sweeps, False)
    return (time.process_time() - began) / sweeps


def run(jobs: int) -> None:
    warnings.simplefilter("ignore", pylpcm.PylpcmWarning)
    for n in SIZES:
        for label, terms in TERMS.items():
            fits = {name: burnt_in(n, name, terms) for name in MODELS}
            times = pd.DataFrame(
                {name: sweep_seconds(fit) for name, fit in fits.items()} for _ in range(ROUNDS)
            )
            ratios = times.div(times["Bernoulli"], axis=0).median()[1:].round(2).to_dict()
            print(n, label, f"{times['Bernoulli'].median() * 1e3:.2f} ms", ratios, flush=True)
