"""How far a fit's partition agrees with another, on the actors that both have."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.fit.estimates.variables import actor_variable
from pylpcm.fit.options import interval_ends
from pylpcm.fit.record import FitRecord, require_clusters
from pylpcm.fit.reports.render import Report, Section, fixed, tabulate
from pylpcm.messages import count, examples
from pylpcm.network.categories import categories
from pylpcm.network.draft import positions
from pylpcm.posterior.partition import Partitions, adjusted_rand_index, numbered

MOST_DRAWS, FEWEST_DRAWS, LABELS_TO_READ, MOST_SHOWN = 400, 50, 1_000_000, 15


@dataclass(frozen=True, eq=False, repr=False)
class Agreement(Report):
    """The result of `Fit.agreement`, to print.

    ari        the adjusted Rand index of the two partitions: 1 if they are equal, and 0 by chance
    low, high  its interval over the posterior's draws, which agree less than their summaries do
    vi         their variation of information, in bits
    table      the number of actors in each cluster of this fit (row) and of the other (column)
    actors     the names of the actors that both have
    """

    ari: float
    low: float
    high: float
    vi: float
    table: pd.DataFrame
    actors: pd.Index
    _notes: tuple[str, ...]

    def _sections(self) -> list[Section]:
        facts = {
            "Adjusted Rand index": [
                f"{self.ari:z.2f}, and between draws from {self.low:z.2f} to {self.high:z.2f}"
            ],
            "Variation of information": [f"{self.vi:.2f} bits"],
        }
        shown = self.table.iloc[: 2 * MOST_SHOWN, :MOST_SHOWN]
        notes = ["The attribute table has the rest."] * (shown.size < self.table.size)
        heading = f"Agreement on {count(len(self.actors), 'shared actor')}"
        return [
            Section(heading, facts, notes=list(self._notes)),
            Section(
                "Actors in each pair of groups", table=tabulate(shown, fixed(0), {}), notes=notes
            ),
        ]


def agreement(fit: FitRecord, other: Any, interval: Any) -> Agreement:
    require_clusters(fit.model, "partition")
    ends, names = interval_ends(interval), fit.model.network.names
    size, fits = min(max(LABELS_TO_READ // len(names), FEWEST_DRAWS), MOST_DRAWS), [fit]
    if isinstance(other, FitRecord):
        require_clusters(other.model, "partition")
        places, theirs = positions(names, other.model.network.names), other.partition
        codes, groups = np.where(places < 0, -1, theirs[places]), list(range(1, theirs.max() + 2))
        # Shuffled, since a fit's draws would otherwise be paired with themselves.
        drawn = np.random.default_rng(0).permutation(_labels(other, size))[:, places]
        heading, fits = "other cluster", [fit, other]
    else:
        values: Any = actor_variable(fit, "other", other)
        codes, groups = categories(values)  # type: ignore[assignment]
        drawn, heading = np.broadcast_to(codes, (size, len(codes))), values.name
    if (shared := codes >= 0).sum() < 2:
        raise InputError(
            f"The two share {count(int(shared.sum()), 'actor')}, too few to compare. Actors are "
            f"matched by name, and this fit's are {examples(names)}."
        )
    own, codes = fit.partition[shared], codes[shared]
    pairs = zip(_labels(fit, size)[:, shared], drawn[:, shared], strict=True)
    low, high = np.quantile([adjusted_rand_index(*pair) for pair in pairs], ends).tolist()
    table = pd.crosstab(own + 1, codes).rename(columns=groups.__getitem__)
    is_unreliable = any(each.diagnosis.status == "unreliable" for each in fits)
    return Agreement(
        adjusted_rand_index(own, codes),
        low,
        high,
        float(Partitions(numbered(codes)[None]).distances(numbered(own))[0]),
        table.rename_axis(index="cluster", columns=heading),
        names[shared],
        ("A fit is unreliable, and so is this comparison.",) * is_unreliable,
    )


def _labels(fit: FitRecord, size: int) -> Any:
    return fit.pool().spread(attrgetter("labels"), size)
