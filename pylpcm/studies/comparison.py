"""The result of `compare`, as users hold it."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm import files
from pylpcm.errors import InputError
from pylpcm.fit.reports import render
from pylpcm.messages import examples
from pylpcm.model import checks
from pylpcm.network import Network
from pylpcm.posterior.procrustes import principal_axes
from pylpcm.studies import comparison_data, comparison_report, matching
from pylpcm.studies.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pylpcm.plots.style import Labels


class Comparison:
    """Several methods' answers for one network. Print it to see the table.

    `network`, `G` (the columns), `d`, `seed` and any `formula` say what was run, and
    `results` has each method's `Result` by name, with its warnings and versions.
    Where a method of this class takes `G`, the default is each method's own choice.
    """

    def __init__(
        self,
        network: Network,
        G: tuple[int, ...],
        d: int,
        seed: int,
        results: Sequence[Result],
        formula: str | None = None,
    ) -> None:
        self.formula = formula
        self.network, self.G, self.d, self.seed = network, G, d, seed
        self.results = {result.method: result for result in results}

    @property
    def table(self) -> pd.DataFrame:
        """Probabilities or BICs: a row for each method, a column for each G; NaN if it failed."""
        results = self.results.values()
        return pd.DataFrame(
            [[result.scores.get(G, np.nan) for G in self.G] for result in results],
            index=pd.Index(list(map(comparison_report.row_name, results)), name="method"),
            columns=pd.Index(self.G, name="G"),
        )

    @property
    def failures(self) -> dict[tuple[str, int], str]:
        """Why each empty cell is empty, keyed by the table's row and column."""
        return {
            (comparison_report.row_name(result), G): reason
            for result in self.results.values()
            for G, reason in result.failures.items()
        }

    def summary(self) -> pd.DataFrame:
        """For each method: its choice of `G`, the probability `outside` the table's columns,
        and its `cpu_seconds` and `wall_seconds`."""
        results = self.results.values()
        columns = {
            "G": pd.array([result.G for result in results], dtype="Int64"),
            "outside": [comparison_report.outside(result, self.G) for result in results],
            "cpu_seconds": [result.cpu_seconds for result in results],
            "wall_seconds": [result.wall_seconds for result in results],
        }
        return pd.DataFrame(columns, index=pd.Index(list(self.results), name="method"))

    def positions(self, method: str, G: int | None = None) -> pd.DataFrame:
        """A method's positions, turned to match the first method's but never rescaled."""
        own, reference = self._with_reference("positions", method, G)
        moved = matching.aligned(own, principal_axes(reference))
        columns = [f"Z{axis + 1}" for axis in range(moved.shape[1])]
        return pd.DataFrame(moved, index=self.network.names, columns=columns)

    def memberships(self, method: str, G: int | None = None) -> pd.DataFrame:
        """A method's membership probabilities, with clusters numbered to match the first's."""
        shares = matching.relabelled(*self._with_reference("memberships", method, G))
        columns = pd.RangeIndex(1, shares.shape[1] + 1, name="cluster")
        return pd.DataFrame(shares, index=self.network.names, columns=columns)

    def clusters(self, G: int | None = None) -> pd.DataFrame:
        """Each actor's likeliest cluster, from 1, in a column for each method that has one."""
        likeliest = {
            method: self.memberships(method, G).to_numpy().argmax(axis=1) + 1
            for method in self._available("memberships", G)
        }
        return pd.DataFrame(likeliest, index=self.network.names)

    def agreement(self, G: int | None = None) -> pd.DataFrame:
        """The adjusted Rand index of each two methods' clusterings: 1 if equal, 0 by chance."""
        clusters = self.clusters(G)
        labels = clusters.to_numpy().T
        index = [[matching.adjusted_rand_index(one, other) for other in labels] for one in labels]
        return pd.DataFrame(index, index=clusters.columns, columns=clusters.columns, dtype=float)

    def plot(
        self, *, G: int | None = None, pie: bool = False, labels: "Labels" = False, ax: Any = None
    ) -> "Figure":
        """Draw the aligned positions side by side, for each method that has them.

        `pie` and `labels` are as in `Fit.plot`, and `ax` holds an Axes for each panel.
        """
        from pylpcm.plots import plot_side_by_side  # loads matplotlib

        return plot_side_by_side(self._scenes(G, pie, labels), ax=ax)

    def to_text(self) -> str:
        """The table with its notes, as `print` shows it."""
        return render.to_text(comparison_report.sections(self, mark="*"))

    def to_markdown(self) -> str:
        """The table with its notes, in GitHub's Markdown."""
        return render.to_markdown(comparison_report.sections(self))

    def to_latex(self) -> str:
        """The table with its notes, in LaTeX that needs no package."""
        return render.to_latex(comparison_report.sections(self))

    def to_html(self) -> str:
        """The table with its notes, as a notebook shows it."""
        return render.to_html(comparison_report.sections(self))

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """A line for each method: its scores in full, its summary and its notes.

        The text is returned, and also written to `path` if there is one.
        """
        text = comparison_data.to_csv(self)
        if path is not None:
            files.write(path, text.encode())
        return text

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        return self.to_html()

    def _available(self, what: str, G: int | None) -> dict[str, NDArray[np.float64]]:
        G = None if G is None else checks.whole("G", G, 1, checks.MAX_G)
        found = {name: getattr(r, what).get(G or r.G) for name, r in self.results.items()}
        return {name: array for name, array in found.items() if array is not None}

    def _with_reference(
        self, what: str, method: str, G: int | None
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        rows = {comparison_report.row_name(result): name for name, result in self.results.items()}
        if not isinstance(method, str) or method not in self.results | rows:
            raise InputError(
                f"{method!r} was not compared. Choose from {examples(self.results, 10)}."
            )
        method = method if method in self.results else rows[method]
        available = self._available(what, G)
        if method not in available:
            result = self.results[method]
            given = "its choice of G" if G is None else f"G = {G}"
            raise InputError(
                f"{method} has no {what} for {given}. It has them for these G: "
                f"{examples(getattr(result, what), 20)}. If a fit failed, see `failures`."
            )
        return available[method], next(iter(available.values()))

    def _scenes(self, G: int | None, pie: bool, labels: "Labels") -> list[dict[str, Any]]:
        """The arguments of each panel. Bad ones are refused before any figure is opened."""
        from pylpcm.plots.positions import MOST_LABELS
        from pylpcm.plots.style import actors_to_label

        if not isinstance(pie, bool | np.bool_):
            raise InputError(f"pie must be True or False, not {pie!r}.")
        network, clustered = self.network, self._available("memberships", G)
        shared: dict[str, Any] = {
            "ties": network.ties[network.ties[:, 0] != network.ties[:, 1]],
            "directed": network.directed,
            "labels": network.names[actors_to_label(labels, network.names, MOST_LABELS)],
            "pie": pie,
        }
        if network.bipartite is not None:
            shared["second_mode"] = np.arange(network.n) >= network.bipartite
        scenes = [
            {
                "positions": self.positions(method, G),
                "memberships": self.memberships(method, G) if method in clustered else None,
                "title": f"{method}, G = {G or self.results[method].G}",
                **shared,
            }
            for method in self._available("positions", G)
        ]
        if not scenes:
            given = "" if G is None else f" for G = {G}"
            raise InputError(f"No method has positions{given} to plot. Print the table to see why.")
        return scenes
