"""The facade through which users read the result of `compare`."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from pylpcm import files
from pylpcm.fit.reports import render
from pylpcm.studies.comparison import aligned, export, report
from pylpcm.studies.comparison.record import ComparisonRecord

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pylpcm.plots.style import Labels


class Comparison(ComparisonRecord):
    """Several methods' answers for one network. Print it to see the table.

    `network`, `G` (the columns), `d`, `seed` and any `formula` say what was run, and
    `results` has each method's `Result` by name, with its warnings and versions.
    Where a method of this class takes `G`, the default is each method's own choice.
    """

    def positions(self, method: str, G: int | None = None) -> pd.DataFrame:
        """Return a method's positions, rotated to match the first method's but not rescaled."""
        return aligned.positions(self, method, G)

    def memberships(self, method: str, G: int | None = None) -> pd.DataFrame:
        """Return a method's membership probabilities, numbered to match the first method's."""
        return aligned.memberships(self, method, G)

    def clusters(self, G: int | None = None) -> pd.DataFrame:
        """Return each actor's most probable cluster, from 1, with a column for each method."""
        return aligned.clusters(self, G)

    def agreement(self, G: int | None = None) -> pd.DataFrame:
        """Return the adjusted Rand index of each pair of methods: 1 if equal, 0 by chance."""
        return aligned.agreement(self, G)

    def plot(
        self, *, G: int | None = None, pie: bool = False, labels: "Labels" = False, ax: Any = None
    ) -> "Figure":
        """Draw the aligned positions side by side, for each method that has them.

        `pie` and `labels` are as in `Fit.plot`, and `ax` holds an Axes for each panel.
        """
        from pylpcm.plots import plot_side_by_side  # loads matplotlib
        from pylpcm.studies.comparison.scenes import scenes

        return plot_side_by_side(scenes(self, G, pie, labels), ax=ax)

    def to_text(self) -> str:
        """Render the table and its notes as `print` shows them."""
        return render.to_text(report.sections(self, mark="*"))

    def to_markdown(self) -> str:
        """Render the table and its notes in GitHub's Markdown."""
        return render.to_markdown(report.sections(self))

    def to_latex(self) -> str:
        """Render the table and its notes in LaTeX that needs no package."""
        return render.to_latex(report.sections(self))

    def to_html(self) -> str:
        """Render the table and its notes as a notebook shows them."""
        return render.to_html(report.sections(self))

    def to_csv(self, path: files.PathLike | None = None) -> str:
        """Write a line for each method, with its unrounded scores, its summary and its notes.

        The text is returned, and also written to `path` if there is one.
        """
        text = export.to_csv(self)
        if path is not None:
            files.write(path, text.encode())
        return text

    __repr__ = to_text
    _repr_html_ = to_html
