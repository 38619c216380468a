"""The runs behind the report. Each is a study in a folder of its own, and resumes."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pylpcm
from comparisons.paper import published
from comparisons.paper.recipe import paper_recipe
from comparisons.paper.scenarios import simulated_networks
from comparisons.paper.settings import Settings
from pylpcm.studies import Method

# `run_study`, with the part's directory and the command's options filled in.
Run = Callable[..., Any]

REAL = {name: getattr(pylpcm.datasets, name) for name in published.TABLES}
# BIC needs the minimum-KL positions alone, and this changes neither them nor the draws.
FOR_BIC = ["mcmc", "mkl"]
# Tuning on so few draws can keep latentnet repeating a pilot run for ever.
QUICK_LATENTNET: dict[str, Any] = {
    "burnin": 100,
    "sample_size": 40,
    "pilot_runs": 0,
    "mle_maxit": 2,
}
QUICK_VBLPCM: dict[str, Any] = {"starts": 1, "STEPS": 3, "LSTEPS": 100}


def tables(run: Run, folder: Path, settings: Settings) -> None:
    """Our rows of Tables 1 to 3 and our pies, by the default sampler."""
    control = pylpcm.control_ergmm(mcse=0.004)
    if settings.quick:
        control = pylpcm.control_ergmm(sample_size=800, burnin=300, interval=20)
    run(_real(), Method("collapsed", control=control), G=published.G)


def tables_peers(run: Run, folder: Path, settings: Settings) -> None:
    """The peers' rows of Tables 1 to 3 and their pies, by their own defaults."""
    latentnet = QUICK_LATENTNET | {"tofit": FOR_BIC} if settings.quick else {}
    vblpcm = QUICK_VBLPCM if settings.quick else {}
    run(_real(), [Method("latentnet", **latentnet), Method("VBLPCM", **vblpcm)], G=published.G)


def repeats(run: Run, folder: Path, settings: Settings) -> None:
    """Repeated runs of the paper's recipe on each real network."""
    for name, network in _real().items():
        method = paper_recipe(settings, 10_000, 100_000, notes=folder / name, **_scales(name))
        seeds = range(1, settings.runs + 1)
        run({name: network}, method, seeds=seeds, G=published.G, directory=folder / name)


def summary(run: Run, folder: Path, settings: Settings) -> None:
    """One run of the paper's recipe on the monks, with its traces."""
    method = paper_recipe(settings, 10_000, 100_000, notes=folder, in_full=True)
    run({"monks": REAL["monks"]()}, method, G=published.G)


def timing(run: Run, folder: Path, settings: Settings) -> None:
    """The paper's timed runs on the karate club."""
    latentnet = {"burnin": 100_000, "sample_size": 10_000, "interval": 100}
    methods = [
        paper_recipe(settings, 100_000, 1_000_000, interval=100, **_scales("karate")),
        Method("latentnet", **QUICK_LATENTNET if settings.quick else latentnet),
        Method("VBLPCM", starts=1),
    ]
    run({"karate": REAL["karate"]()}, methods, G=2)


def simulation(run: Run, folder: Path, settings: Settings) -> None:
    """The simulation study, by the paper's recipe."""
    method = paper_recipe(settings, 10_000, 50_000)
    run(simulated_networks(settings.networks), method, G=published.G)


def simulation_peers(run: Run, folder: Path, settings: Settings) -> None:
    """The peers, shortened, on the first networks of each scenario."""
    shortened: dict[str, Any] = {
        "burnin": settings.latentnet_burnin,
        "sample_size": settings.latentnet_sample_size,
        "mle_maxit": settings.latentnet_mle_maxit,
    }
    fewer: dict[str, Any] = {"starts": settings.vblpcm_starts}
    latentnet = Method(
        "latentnet", tofit=FOR_BIC, **QUICK_LATENTNET if settings.quick else shortened
    )
    vblpcm = Method("VBLPCM", **QUICK_VBLPCM if settings.quick else fewer)
    G = range(1, settings.peer_max_G + 1)
    run(simulated_networks(settings.peer_networks), [latentnet, vblpcm], G=G)


PARTS = {
    part.__name__.replace("_", "-"): part
    for part in (
        tables,
        summary,
        repeats,
        simulation,
        tables_peers,
        timing,
        simulation_peers,
    )
}


def _real() -> dict[str, pylpcm.Network]:
    return {name: load() for name, load in REAL.items()}


def _scales(name: str) -> dict[str, Any]:
    """The paper's proposals, where it gives them. Otherwise burn-in tunes them."""
    variances = published.PROPOSAL_VARIANCES.get(name, ())
    return dict(zip(("position_scale", "beta_scale"), map(math.sqrt, variances), strict=False))
