"""What the parts have stored so far. A part that has not run is empty."""

from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from comparisons.paper.recipe import read_notes
from comparisons.paper.scenarios import ratio_of
from pylpcm.studies import Result, read_results


class Stored:
    def __init__(self, output: Path) -> None:
        self.output = output
        self.results = cache(self._results)

    def _results(self, part: str) -> dict[Any, Result]:
        folder = self.output / part
        results = read_results(folder) if folder.is_dir() else {}
        # With no version, the method never ran: R or its package was missing.
        return {key: result for key, result in results.items() if result.versions}

    def notes(self, part: str) -> list[dict[str, Any]]:
        return read_notes(self.output / part)

    def one(self, part: str, network: str, method: str) -> Result | None:
        return self.results(part).get((network, method, 1))

    def real(self, network: str, method: str) -> Result | None:
        """A row of Tables 1 to 3."""
        return self.one("tables" if method == "collapsed" else "tables-peers", network, method)

    def probabilities(self, part: str) -> pd.DataFrame:
        """P(G): a row for each run, indexed by its network, and a column for each G."""
        runs = [(key.network, run.scores) for key, run in self.results(part).items() if run.scores]
        frame = pd.DataFrame([scores for _, scores in runs], index=[name for name, _ in runs])
        return frame.fillna(0.0).sort_index(axis=1)

    def by_scenario(self) -> dict[float, pd.DataFrame]:
        """P(G) on the simulated networks of each r."""
        frame = self.probabilities("simulation")
        return dict(iter(frame.groupby(ratio_of)))
