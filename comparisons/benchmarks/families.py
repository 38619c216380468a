"""CPU time of a default sweep under each valued family and `mutual`, over that for binary ties."""

import itertools
import time
import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.spatial.distance import pdist
from scipy.special import expit

import pylpcm
from comparisons.benchmarks.default_fits import KERNEL
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler.engine.building import build_chain

SIZES, ROUNDS, DEGREE = (100, 200, 500, 1500), 5, 20
LINE = {"value_intercept": 1.5, "value_slope": 0.5}
# Each is the family, its parameters, and its grades.
MODELS: dict[str, tuple[str, dict[str, float], tuple[int, ...]]] = {
    "Bernoulli": ("Bernoulli", {}, ()),
    "mutual": ("Bernoulli", {}, ()),
    "counts": ("negative.binomial", {"size": 1}, ()),
    "grades": ("ordinal", {"cut_2": 0.5, "cut_3": 1, "cut_4": 1.5, "cut_5": 2.5}, (1, 2, 3, 4, 5)),
    "signed": ("ordinal", {"cut_3": 1, "cut_4": 2}, (-1, 1, 2, 3)),
    "hurdle log-normal": ("hurdle.lognormal", LINE | {"value_sd": 1}, ()),
    "hurdle counts": ("hurdle.negative.binomial", LINE | {"size": 1}, ()),
}


def burnt_in(n: int, name: str, directed: bool, activity: bool) -> pylpcm.Fit:
    """Draw from the model with three clusters, and fit it. A degree counts ties in and out."""
    rng, (family, par, levels) = np.random.default_rng(1), MODELS[name]
    angles = 2 * np.pi * rng.integers(3, size=n) / 3
    Z = 2.7 * np.c_[np.cos(angles), np.sin(angles)] + rng.normal(0, 0.7, (n, 2))
    distances, degree = pdist(Z), DEGREE / (1 + directed)
    beta = brentq(lambda b: expit(b - distances).mean() * (n - 1) - degree, -20, 20)
    given: dict[str, Any] = {"Z": Z, "beta": [beta - 0.2, 1] if name == "mutual" else [beta], **par}
    if name == "signed":  # for about two negative ties an actor
        given["cut_1"] = brentq(lambda c: expit(c - beta + distances).mean() * n - 2, -40, 0)
    formula = "~ euclidean(d=2, G=1:10)" + " + mutual" * (name == "mutual")
    ties: dict[str, Any] = {"family": family, "fam_par": {"levels": levels} if levels else None}
    blank = pylpcm.as_network(np.zeros((n, n)), directed=directed)
    network = pylpcm.simulate(formula, blank, par=given, **ties, seed=1)
    formula += (" + rsender + rreceiver" if directed else " + rsociality") * activity
    control = pylpcm.control_ergmm(1, 100, 1, chains=1, threads=1, kernel=KERNEL)
    return pylpcm.ergmm(
        formula, network, **ties, response="weight", control=control, seed=1, verbose=False
    )


def sweep_seconds(fit: pylpcm.Fit) -> float:
    """Time the chain alone, without its set-up and diagnostics."""
    model, run = fit._model, fit._run
    dyads, sweeps = dyads_of(model, run.mesh is not None), max(10_000 // model.network.n, 4)
    chain = build_chain(
        model, dyads, run.strategy, run.chains[0], run.kernel, run.mesh, None, run.modes
    )
    began = time.process_time()
    chain.run(1, sweeps, False)
    return (time.process_time() - began) / sweeps


def run(jobs: int) -> None:
    warnings.simplefilter("ignore", pylpcm.PylpcmWarning)
    for n, directed, activity in itertools.product(SIZES, (False, True), (False, True)):
        names = [name for name in MODELS if directed or name != "mutual"]
        fits = {name: burnt_in(n, name, directed, activity) for name in names}
        times = pd.DataFrame(
            {name: sweep_seconds(fit) for name, fit in fits.items()} for _ in range(ROUNDS)
        )
        ratios = times.div(times["Bernoulli"], axis=0).median().iloc[1:].round(1).to_dict()
        kind = f"{n}, {'directed' if directed else 'undirected'}{', activity' * activity}"
        print(f"{kind}: {times['Bernoulli'].median() * 1e3:.2f} ms", ratios, flush=True)
