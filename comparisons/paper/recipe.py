"""Our sampler, run as the paper ran its own: its moves, one chain, and plain counts of G."""

import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np

import pylpcm
from comparisons.paper.settings import Settings
from pylpcm.studies import Method

NAME = "collapsed"
FEWEST_DRAWS = 200


def paper_recipe(
    settings: Settings,
    burnin: int,
    sweeps: int,
    *,
    interval: int = 10,
    notes: Path | None = None,
    in_full: bool = False,
    **scales: float,
) -> Method:
    """Each run leaves its acceptance rates in `notes`; `in_full` adds traces and positions."""

    def run(network: pylpcm.Network, G: Any, d: int, seed: int, control: Any, in_full: bool) -> Any:
        with warnings.catch_warnings():
            # The recipe fixes the length, whatever the diagnostics say of it.
            warnings.simplefilter("ignore", pylpcm.ConvergenceWarning)
            formula = f'network ~ euclidean(d={d}, G="auto")'
            fit = pylpcm.ergmm(formula, network, control=control, seed=seed, verbose=False)
        counts = np.bincount(fit.sample.G.ravel())
        answer: dict[str, Any] = {
            "probability": {g: counts[g] / counts.sum() for g in np.flatnonzero(counts).tolist()},
            "versions": {"pylpcm": pylpcm.__version__, "kernel": fit.kernel},
        }
        noted: dict[str, Any] = {"acceptance": fit.acceptance}
        if in_full:
            visited = np.flatnonzero(counts >= FEWEST_DRAWS).tolist()
            answer["positions"] = {g: fit.positions(g) for g in visited}
            answer["memberships"] = {g: fit.memberships(g) for g in visited}
            noted |= {name: getattr(fit.sample, name).ravel().tolist() for name in TRACES}
        if notes is not None:
            partial = notes / f"{seed}.partial"
            partial.write_text(json.dumps(noted))
            partial.replace(notes / f"{seed}.notes.json")
        return answer

    control = pylpcm.control_ergmm(
        sample_size=settings.sweeps(sweeps) // interval,
        burnin=settings.sweeps(burnin),
        interval=interval,
        chains=1,
        moves="paper",
        **scales,
    )
    return Method(run, name=NAME, control=control, in_full=in_full)


TRACES = {"G": "Number of clusters, G", "lpY": "Log-likelihood", "beta": "Intercept"}


def read_notes(folder: Path) -> list[dict[str, Any]]:
    return [json.loads(path.read_text()) for path in sorted(folder.glob("*.notes.json"))]
