"""Every kind of model beside real latentnet: effective draws for the CPU time, and its figures.

It rewrites latentnet.json, with which the tests check our answers where latentnet is not installed.
"""

import json
import time
import warnings
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

import pylpcm
from comparisons.benchmarks.default_fits import KERNEL, finish_imports
from comparisons.benchmarks.model_cases import MODELS, TERMS, checksum, variables
from comparisons.benchmarks.record import measured
from pylpcm.formula import parse
from pylpcm.model import Scope, build_model
from pylpcm.posterior.bic import SAMPLE_SIZES
from pylpcm.rbridge import RWorker

REFERENCE = Path(__file__).with_name("latentnet.json")
SEEDS = range(1, 5)
# The spread of its BIC is taken from default fits, as users meet it.
BIC_SEEDS = range(5, 15)
# latentnet's defaults but for a longer run, over which its start counts for less.
CONTROL = {"sample.size": 10_000, "burnin": 10_000, "interval": 10}
# Tie probabilities are averaged over every fifth draw, in five batches for each seed.
BATCHES, THINNING = 5, 5


@cache
def worker() -> RWorker:
    r = RWorker()
    r.call("function() suppressMessages(library(latentnet))")
    return r


def call(function: str, *arguments: Any, seed: int | None = None) -> Any:
    code = f"({Path(__file__).with_suffix('.R').read_text()})${function}"
    return worker().call(code, *arguments, seed=seed).value


def observed_dyads(formula: str, **options: Any) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pylpcm.DataWarning)
        responses = build_model(parse(formula), Scope(variables()), **options).responses
    observed = np.zeros((responses.n,) * 2, bool)
    observed[responses.observed()[:2]] = True
    return observed


def dotted(options: dict[str, Any]) -> Any:
    return json.loads(json.dumps(options).replace("_", "."))


def their_bic(name: str, seed: int) -> dict[str, Any]:
    formula, options = MODELS[name]
    return call("default_bic", formula, variables(), dotted(options), seed=seed)


def theirs(name: str, seed: int) -> dict[str, Any]:
    formula, options = MODELS[name]
    fit = call("fit", formula, variables(), dotted(options), CONTROL, BATCHES, THINNING, seed=seed)
    observed = observed_dyads(formula, **options)
    draws = dict(zip(fit["names"], fit["beta"].T, strict=True)) | fit["others"]
    return {
        "cpu": fit["cpu"],
        "coefficients": fit["names"],
        "draws": {
            key.replace(".var", "_var"): values.round(6).tolist() for key, values in draws.items()
        },
        "expected": [batch[observed].round(5).tolist() for batch in fit["expected"]],
    }


def ours(name: str, seed: int) -> dict[str, Any]:
    """A default fit on one thread."""
    finish_imports()
    formula, options = MODELS[name]
    data, control, start = (
        variables(),
        pylpcm.control_ergmm(threads=1, kernel=KERNEL),
        time.process_time(),
    )
    fit = pylpcm.ergmm(formula, data, **options, control=control, seed=seed, verbose=False)
    cpu = time.process_time() - start
    return {
        "cpu": cpu,
        "ess": [float(array_stats.ess(b)) for b in np.moveaxis(fit.sample.beta, -1, 0)],
    }


def measure(name: str, method: str, seed: int) -> dict[str, Any]:
    return (theirs if method == "latentnet" else ours)(name, seed)


def design(network: str, term: str) -> dict[str, Any]:
    made, observed = (
        call("design", f"{network} ~ {term}", variables()),
        observed_dyads(f"{network} ~ 1"),
    )
    sums = [checksum(matrix, observed) for matrix in made["X"]]
    numbers = {"mean": made["mean"], "var": made["var"], "checksum": sums}
    return {"names": made["names"]} | {key: rounded(values, 9) for key, values in numbers.items()}


def figures(runs: pd.DataFrame) -> dict[str, Any]:
    quantities = {}
    for quantity in runs["draws"].iloc[0]:
        chains = np.array([draws[quantity] for draws in runs["draws"]])
        errors = array_stats.mcse(chains), array_stats.mcse(chains, method="sd")
        values = rounded([chains.mean(), chains.std(), *errors, array_stats.ess(chains)], 5)
        quantities[quantity] = dict(
            zip(["mean", "sd", "mcse", "mcse_sd", "ess"], values, strict=True)
        )
    batches = np.concatenate(runs["expected"].tolist())
    return {
        "coefficients": runs["coefficients"].iloc[0],
        "quantities": quantities,
        "expected": rounded(batches.mean(axis=0), 4),
        "expected_mcse": rounded(batches.std(axis=0, ddof=1) / np.sqrt(len(batches)), 2),
    }


def rounded(values: Any, digits: int) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values]


def write_reference(models: dict[str, Any]) -> None:
    """One line for each model and term."""
    about = {"versions": worker().require("latentnet"), "control": CONTROL, "seeds": list(SEEDS)}
    about["seeds of the default fits for BIC"] = list(BIC_SEEDS)
    terms = {
        f"{network} ~ {term}": design(network, term) for network in TERMS for term in TERMS[network]
    }
    sections = [
        f'"{title}": {{\n'
        + ",\n".join(json.dumps({key: value})[1:-1] for key, value in part.items())
        + "\n}"
        for title, part in {"about": about, "models": models, "terms": terms}.items()
    ]
    REFERENCE.write_text("{" + ",\n".join(sections) + "}\n")


def run(jobs: int) -> None:
    cases = [
        {"name": name, "method": method, "seed": seed}
        for seed in SEEDS
        for name in MODELS
        for method in ("latentnet", "pylpcm")
    ]
    models = {}
    for name, rows in measured("models", measure, cases, jobs).groupby("name", sort=False):
        peer, own = (rows[rows["method"] == method] for method in ("latentnet", "pylpcm"))
        models[str(name)] = found = figures(peer)
        slowest = min(found["quantities"][c]["ess"] for c in found["coefficients"])
        rates = (
            slowest / peer["cpu"].sum(),
            np.sum(own["ess"].tolist(), axis=0).min() / own["cpu"].sum(),
        )
        print(
            f"{name:20} effective draws/s: latentnet {rates[0]:7,.1f}, ours {rates[1]:7,.0f} "
            f"({own['cpu'].mean():.2f} s a fit), {rates[1] / rates[0]:.1f} times as many"
        )
    cases = [{"name": name, "seed": seed} for name in MODELS for seed in BIC_SEEDS]
    for name, rows in measured("bics", their_bic, cases, jobs).groupby("name"):
        models[str(name)]["bic"] = {size: rounded(rows[size], 6) for size in SAMPLE_SIZES}
    write_reference(models)
