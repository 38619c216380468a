"""The data of a comparison, and its tables of scores."""

import math
from dataclasses import dataclass

import pandas as pd

from pylpcm.network import Network
from pylpcm.studies.result import Result


@dataclass(eq=False, repr=False)
class ComparisonRecord:
    """What was run, and each method's Result by name. `G` lists the table's columns."""

    network: Network
    G: tuple[int, ...]
    d: int
    seed: int
    results: dict[str, Result]
    formula: str | None = None

    @property
    def table(self) -> pd.DataFrame:
        """Probabilities or BICs: a row for each method, a column for each G; NaN if it failed."""
        results = self.results.values()
        return pd.DataFrame(
            [[result.scores.get(G, math.nan) for G in self.G] for result in results],
            index=pd.Index(list(map(row_name, results)), name="method"),
            columns=pd.Index(self.G, name="G"),
        )

    @property
    def failures(self) -> dict[tuple[str, int], str]:
        """Why each empty cell is empty, keyed by the table's row and column."""
        results = self.results.values()
        return {(row_name(r), G): reason for r in results for G, reason in r.failures.items()}

    def summary(self) -> pd.DataFrame:
        """Return a row for each method, with its choice of `G` and its times.

        `outside` is the probability of the G that have no column, and the times are `cpu_seconds`
        and `wall_seconds`.
        """
        results = self.results.values()
        columns = {
            "G": pd.array([result.G for result in results], dtype="Int64"),
            "outside": [outside(result, self.G) for result in results],
            "cpu_seconds": [result.cpu_seconds for result in results],
            "wall_seconds": [result.wall_seconds for result in results],
        }
        return pd.DataFrame(columns, index=pd.Index(list(self.results), name="method"))


def row_name(result: Result) -> str:
    return f"{result.method} BIC" if result.criterion == "BIC" else result.method


def outside(result: Result, G: tuple[int, ...]) -> float:
    """Sum the probability of every G that has no column, or return NaN for a BIC or a failure."""
    if result.criterion == "BIC" or not result.scores:
        return math.nan
    return math.fsum(score for g, score in result.scores.items() if g not in G)
