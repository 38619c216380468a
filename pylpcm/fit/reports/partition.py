"""One clustering from the whole posterior, and how unsure it is."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.fit.record import FitRecord, require_clusters
from pylpcm.fit.reports.render import Report, Section, fixed, tabulate
from pylpcm.messages import count, say
from pylpcm.model import checks

# An actor is in doubt unless its own cluster leads every other by this much in probability.
CLEAR_LEAD = 0.5
MOST_SHOWN = 20


@dataclass(frozen=True, eq=False, repr=False)
class PartitionSummary(Report):
    """The result of `Fit.partition_summary`, to print.

    actors        each actor's `cluster`; `with_own`, its chance of sharing a cluster with another
                  member of that; the `rival` cluster for which that chance is next, or 0 if there
                  is none, and `with_rival`; and whether it is `in_doubt`
    expected_vi   the draws' mean variation of information from the partition, in bits
    radius        that within which 95% of the draws lie
    disagreement  the share of pairs that a draw treats otherwise than the partition, on average
    n_fused       the number of clusters in the fused partition
    """

    actors: pd.DataFrame
    expected_vi: float
    radius: float
    disagreement: float
    n_fused: int
    _notes: tuple[str, ...]

    @property
    def in_doubt(self) -> pd.Index:
        """The actors whose cluster is in doubt, the most doubtful first."""
        doubted = self.actors[self.actors["in_doubt"]]
        return (doubted["with_own"] - doubted["with_rival"]).sort_values(kind="stable").index

    def _sections(self) -> list[Section]:
        sizes, doubted = self.actors["cluster"].value_counts().sort_index(), self.in_doubt
        facts = {
            "Sizes": [", ".join(f"{size:,}" for size in sizes)],
            "A draw differs": [
                f"on {self.disagreement:.1%} of the pairs of actors, on average",
                f"by {self.expected_vi:.2f} bits on average, and 95% by {self.radius:.2f} or less",
            ],
            "In doubt": [count(len(doubted), "actor")],
        }
        shown = self.actors.loc[doubted[:MOST_SHOWN]].drop(columns="in_doubt").rename_axis(None)
        table = tabulate(
            shown.rename(columns=say), fixed(2), dict.fromkeys(["cluster", "rival"], fixed(0))
        )
        heading = f"Partition into {count(len(sizes), 'cluster')}"
        notes = ["These are the chances of sharing a cluster with a member of each."]
        doubts = [Section("The most doubtful actors", table=table, notes=notes)] * bool(len(shown))
        return [Section(heading, facts, notes=list(self._notes)), *doubts]


def partition(fit: FitRecord, fused: Any) -> pd.Series:
    require_clusters(fit.model, "partition")
    labels = fit.fused_partition if checks.flag("fused", fused) else fit.partition
    return pd.Series(labels + 1, fit.model.network.names, name="cluster")


def summarise_partition(fit: FitRecord, fused: Any) -> PartitionSummary:
    clusters = partition(fit, fused)
    labels, draws, everyone = (
        clusters.to_numpy() - 1,
        fit.partitions(fused),
        np.arange(len(clusters)),
    )
    # The first column stands for no rival.
    chances = np.pad(draws.companionship(labels), ((0, 0), (1, 0)))
    with_own = chances[everyone, labels + 1]
    chances[everyone, labels + 1] = 0
    actors = clusters.to_frame().assign(
        with_own=with_own,
        rival=chances.argmax(axis=1),
        with_rival=chances.max(axis=1),
        in_doubt=with_own - chances.max(axis=1) < CLEAR_LEAD,
    )
    distances, n_fused, notes = draws.distances(labels), int(fit.fused_partition.max()) + 1, []
    if alone := int(np.sum(np.bincount(labels) == 1)):
        notes.append(
            f"It leaves {count(alone, 'actor')} alone, since no one cluster holds such an actor in "
            "most of the draws."
        )
    if n_fused < clusters.max() - alone:
        call = say.either(
            "partition(fused=True)", r="lpcm_partition(fused = TRUE)", shell="--partition fused"
        )
        notes.append(
            "Some clusters adjoin with no gap between them, and may only tile one group. Fusing "
            f"those leaves {n_fused}: see {call}. It also fuses real groups that touch."
        )
    if fit.diagnosis.status == "unreliable":
        notes.append("The fit is unreliable, and so is this partition.")
    radius = float(np.quantile(distances, 0.95))
    return PartitionSummary(
        actors, float(distances.mean()), radius, draws.disagreement(labels), n_fused, tuple(notes)
    )
