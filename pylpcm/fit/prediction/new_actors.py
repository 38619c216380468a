"""Predict the ties and clusters of actors who were not in the fit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.fit.options import checked_seed, interval_ends
from pylpcm.fit.prediction.newcomers import Newcomers, read_newcomers
from pylpcm.fit.record import FitRecord
from pylpcm.fit.reports.render import Report, Section, chance, fixed, tabulate
from pylpcm.messages import count
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.predictor import Point
from pylpcm.posterior import SampleGivenG
from pylpcm.posterior.blocks import blocks
from pylpcm.posterior.new_actors import PARTICLES, Dyads, NewActor

DRAWS, MOST_SHOWN = 100, 10


@dataclass(frozen=True, eq=False, repr=False)
class NewActors(Report):
    """The result of `Fit.predict_actors`, to print.

    memberships  each new actor's probability of being in each cluster; None without clusters
    ties         a row for each dyad of a new actor and a fitted one: the `known` value or NaN, and
                 the `expected` value, with an interval from `low` to `high`
    """

    memberships: pd.DataFrame | None
    ties: pd.DataFrame
    _heading: str
    _notes: tuple[str, ...]

    def _sections(self) -> list[Section]:
        table = []
        if self.memberships is not None:
            shown = self.memberships.head(3 * MOST_SHOWN).add_prefix("cluster ")
            table = tabulate(shown, chance(2), {})
        best = self.ties[self.ties["known"].isna()].nlargest(MOST_SHOWN, "expected")
        best = best.drop(columns="known").set_axis([f"{a} to {b}" for a, b in best.index])
        ties = Section("The strongest of the unknown dyads", table=tabulate(best, fixed(2), {}))
        return [
            Section(self._heading, table=table, notes=list(self._notes)),
            *[ties] * bool(len(best)),
        ]


def predict_actors(
    fit: FitRecord, G: int | None, interval: Any, seed: Any, **given: Any
) -> NewActors:
    ends = interval_ends(interval)
    rng = np.random.default_rng(fit.result.seed if seed is None else checked_seed(seed))
    sample, new = fit.given(G), read_newcomers(fit.model, **given)
    draws, shares, ties = _draws(sample, new), [], []
    for actor, dyads in zip(new.added.tolist(), new.dyads, strict=True):
        posterior, is_known = NewActor(new.model, draws, actor), ~np.isnan(dyads[1:]).all(axis=0)
        particles = posterior.sample(_some(dyads, is_known), rng)
        shares += [posterior.memberships(particles)] if sample._G else []
        for block in blocks(len(dyads.partners), DRAWS * PARTICLES // 8):
            some = _some(dyads, block)
            for way, values in enumerate(posterior.expected(particles, some)):
                ties.append(_table(new, actor, some.partners, way, some[1 + way], values, ends))
    clusters = pd.RangeIndex(1, sample._G + 1, name="cluster")
    names = new.model.network.names[new.added]
    notes = ["The fit is unreliable, and so are these predictions."]
    return NewActors(
        pd.DataFrame(shares, names, clusters) if sample._G else None,
        pd.concat(ties),
        count(len(names), "new actor") + fit.describe_given(sample._G),
        tuple(notes * (fit.diagnosis.status == "unreliable")),
    )


def _some(dyads: Dyads, rows: Any) -> Dyads:
    return Dyads(dyads.partners[rows], dyads.sent[rows], dyads.received[rows])


def _draws(sample: SampleGivenG, new: Newcomers) -> Point:
    """Take evenly spaced draws, with zeros for the new actors, and with at least one cluster."""
    model, rows = sample._model, slice(None, None, -(-len(sample) // DRAWS))
    draws = {name: np.asarray(x[rows], float) for name, x in sample._parameters().items()}
    size = len(draws["beta"])
    if model.d:
        draws |= {"Z": sample._aligned(rows), "Z_var": sample.Z_var[rows]}
        draws["Z_mean"] = sample.Z_mean[rows] if sample._G else np.zeros((size, 1, model.d))
        draws["Z_pK"] = sample.Z_pK[rows] if sample._G else np.ones((size, 1))
        if not sample._G:  # the one normal is about the origin, which aligning would move
            draws["Z"] = np.asarray(sample._parameters()["Z"][rows], float)
    for name in ["Z"] * bool(model.d) + [effect.name for effect in model.random_effects]:
        padded = np.zeros((size, new.model.network.n, *draws[name].shape[2:]))
        padded[:, new.before] = draws[name]
        draws[name] = padded
    return draws


def _table(
    new: Newcomers, actor: int, partners: Actors, way: int, known: Any, values: Array, ends: Any
) -> pd.DataFrame:
    names, values = new.model.network.names, values.reshape(-1, len(partners))
    pair = [names[np.full(len(partners), actor)], names[partners]]
    index = pd.MultiIndex.from_arrays(pair[::-1] if way else pair, names=["from", "to"])
    low, high = np.quantile(values, ends, axis=0)
    columns = {"known": known, "expected": values.mean(axis=0), "low": low, "high": high}
    return pd.DataFrame(columns, index)
