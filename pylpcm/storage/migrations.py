"""Brings the records of earlier formats up to the present one, as they are read."""

import math
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np

from pylpcm.model import Model
from pylpcm.sampler.state.chain import Parameters, Tuning
from pylpcm.sampler.stopping.diagnosis import FEWEST_EFFECTIVE, GRAVE_RHAT
from pylpcm.sampler.strategy.choice import Thresholds, choose_strategy
from pylpcm.sampler.strategy.records import Step

# Formats 1 and 2 stored no strategy. These are the thresholds by which their runs were made.
THRESHOLDS = {1: Thresholds(129, *[math.inf] * 4), 2: Thresholds(129, 250, 700, 1000, 10_001)}
# Each move kept one array of `scales`, of which these moves' first values were tuning.
TUNED = {
    "beta": "intercept_step",
    "mirror": "mirror_chance",
    "migration": "migration_tries",
    "split/merge": "split_merge_tries",
}
# A stored strategy may name these steps, and does as well without them.
RETIRED = ("exchange", "twins")


def migrate(version: int, model: Model, kind: str, old: dict[str, Any]) -> tuple[str, Any]:
    """Return the present kind and stored fields of a record whose parts are up to date already."""
    if version < 3 and kind == "MoveRecord":
        return "list", {"items": (old["scales"], old["tried"], old["accepted"])}
    if version < 3 and kind == "Snapshot":
        return "ChainState", _chain_state(**old)
    if version < 3 and kind == "Diagnosis":
        return kind, old | {"is_grave": _is_grave(old["table"], old["problems"])}
    if version < 3 and kind in ("Progress", "Run"):
        return kind, _with_strategy(model, THRESHOLDS[version], **old)
    if kind == "Modes":  # where the starts were not counted, each mode is taken as confirmed
        return kind, {"finds": np.full(len(old["chances"]), 2.0)} | old
    if kind == "Strategy":
        return kind, old | {"moves": _still_made(old["moves"])}
    if kind == "Stage":
        return kind, old | {"adaptations": _still_made(old["adaptations"])}
    return kind, old


def _still_made(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    return tuple(step for step in steps if step.name not in RETIRED)


def _is_grave(table: Any, problems: tuple[str, ...]) -> bool:
    """Judge a diagnosis that did not say so itself, erring towards doubt."""
    is_mild = (
        text.startswith(("P(G", "There are ", "The chains disagree on the")) for text in problems
    )
    has_mixed = (table["ess"] >= FEWEST_EFFECTIVE).any() and not (
        (table["rhat"] > GRAVE_RHAT) | (table["ess"] < FEWEST_EFFECTIVE)
    ).any()
    return bool(problems) and not (has_mixed and all(is_mild))


def _chain_state(rng: Any, basis: Any, tuned: int, moves: Any, **point: Any) -> dict[str, Any]:
    n, scales = len(point["Z"]), {name: record[0] for name, record in moves.items()}
    values = {name: scales[move][:1] for move, name in TUNED.items() if move in scales}
    if "positions" in scales:
        values["position_steps"] = scales["positions"]
    if (hmc := scales.get("hamiltonian")) is not None:
        values["position_information"], values["coefficient_information"] = hmc[:n], hmc[n:-1]
        values["step_size"] = hmc[-1:]
    energy = float(scales["heat"][0]) if "heat" in scales else point["Z"].size / 2
    return {
        "parameters": Parameters(**point, kinetic_energy=energy),
        "rng": rng,
        "tuning": Tuning(basis, values, tuned),
        "counts": {name: tuple(record[1:]) for name, record in moves.items()},
    }


def _with_strategy(
    model: Model, thresholds: Thresholds, stage_began: int, approximate: bool = False, **run: Any
) -> dict[str, Any]:
    control = replace(run["control"], likelihood="approximate" if approximate else "exact")
    strategy = choose_strategy(model, control, thresholds)
    if run["stage"] is not None:
        # Stages had numbers. A checkpoint came before the adaptations that end its stage.
        sweeps, stages = run["ends"][0].tuning.sweeps, strategy.warmup
        done = sum(end < sweeps for end in accumulate(stage.sweeps for stage in stages[:-1]))
        run["stage"] = stages[done].name if stages else None
    return run | {"strategy": strategy, "start": run["start"].parameters}
