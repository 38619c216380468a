"""The legend beside a plot of actors, and the note under it."""

import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from pylpcm.plots.glyphs import cluster_key, entry_key
from pylpcm.plots.marks import Entry, Key
from pylpcm.plots.style import COLOURS, CORES, FONT_SIZE, GREY, LITERAL, drawable

MODES = Key("", [Entry("first mode"), Entry("second mode", shape=1)])
MOST_ROWS = 26
LETTER_WIDTH = 4.0  # in points, on average in a note


def add_legend(
    ax: Axes, clusters: Sequence[str], keys: Sequence[Key] = (), radius: float = 4
) -> None:
    """List the clusters' marks and then the `keys`, whose usual actor has this radius in points."""
    # Once the marks repeat, only the numbers on the plot tell clusters apart.
    keyed = clusters if 1 < len(clusters) <= len(COLOURS) * len(CORES) else []
    rows: list[tuple[Any, str]] = [(cluster_key(g), name) for g, name in enumerate(keyed)]
    title, headings = "Cluster" if keyed else None, []
    for key in keys:
        if key.title and not rows:
            title = key.title
        elif key.title:
            headings.append(len(rows))
            rows.append((Line2D([], [], ls=""), f"\n{key.title}"))
        # Sizes must be drawn as they are on the plot, and other marks large enough to read.
        usual = radius if any(entry.size != 1 for entry in key.entries) else 4
        rows += [(entry_key(entry, usual), entry.label) for entry in key.entries]
    largest = radius * max((entry.size for key in keys for entry in key.entries), default=0)
    if not rows:
        return
    legend = ax.legend(
        [mark for mark, _ in rows],
        [drawable(text) for _, text in rows],
        title=title and drawable(title),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        ncols=-(-len(rows) // MOST_ROWS),
        alignment="left",
        frameon=False,
        fontsize=FONT_SIZE,
        title_fontproperties={"size": FONT_SIZE, "weight": "bold"},
        handletextpad=0.3,
        labelspacing=max(0.35, 2 * largest / FONT_SIZE - 1),
        borderaxespad=0.2,
    )
    for text in legend.get_title(), *legend.get_texts():
        text.set(**LITERAL)
    for row in headings:
        text = legend.get_texts()[row]
        over_the_marks = ScaledTranslation(-2.3 * FONT_SIZE / 72, 0, ax.figure.dpi_scale_trans)
        text.set(fontweight="bold", transform=text.get_transform() + over_the_marks)


def add_note(ax: Any, *sentences: str) -> None:
    """Write under the plot how to read it, and what it leaves out."""
    if text := " ".join(filter(None, sentences)):
        # A line wider than the Axes would make the figure's layout shrink them.
        letters = int(0.85 * ax.bbox.width * 72 / ax.figure.dpi / LETTER_WIDTH)
        text, below = textwrap.fill(text, max(letters, 30)), ((0, 0), (0, -33))
        note = ax.annotate(text, *below, xycoords="axes fraction", textcoords="offset points")
        note.set(color=GREY, fontsize=7.5, va="top", gid="note")
