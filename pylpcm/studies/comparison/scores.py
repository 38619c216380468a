"""Tabulate the scores that a comparison's methods gave."""

import math

import numpy as np
import pandas as pd

from pylpcm.studies.comparison.record import ComparisonRecord
from pylpcm.studies.result import Result


def row_name(result: Result) -> str:
    return f"{result.method} BIC" if result.criterion == "BIC" else result.method


def outside(result: Result, G: tuple[int, ...]) -> float:
    """Sum the probability of every G that has no column, or return NaN for a BIC or a failure."""
    if result.criterion == "BIC" or not result.scores:
        return math.nan
    return math.fsum(score for g, score in result.scores.items() if g not in G)


def table(comparison: ComparisonRecord) -> pd.DataFrame:
    results = comparison.results.values()
    return pd.DataFrame(
        [[result.scores.get(G, np.nan) for G in comparison.G] for result in results],
        index=pd.Index(list(map(row_name, results)), name="method"),
        columns=pd.Index(comparison.G, name="G"),
    )


def summary(comparison: ComparisonRecord) -> pd.DataFrame:
    results = comparison.results.values()
    columns = {
        "G": pd.array([result.G for result in results], dtype="Int64"),
        "outside": [outside(result, comparison.G) for result in results],
        "cpu_seconds": [result.cpu_seconds for result in results],
        "wall_seconds": [result.wall_seconds for result in results],
    }
    return pd.DataFrame(columns, index=pd.Index(list(comparison.results), name="method"))
