"""Colours and axes. Style is set on each artist, never globally."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from numpy.typing import NDArray

from pylpcm.errors import InputError

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442")
# More colours could not be told apart, so further clusters reuse these with a white or dark core.
CORES = (None, "#FFFFFF", "#1A1A1A")
INK = "#222222"
GREY = "#6E6E6E"
ALARM = "#C04A00"
FONT_SIZE = 9
UNRELIABLE = "UNRELIABLE FIT: do not rely on this plot"

# Users' text is shown as typed, whatever dollar signs it holds.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}

Labels = bool | Iterable[Any] | None


def drawable(text: Any) -> str:
    """Drop the byte-order marks and lone surrogates in a user's text, on which matplotlib fails."""
    return re.sub("[\ufeff\ud800-\udfff]", "", str(text))


def cluster_colour(cluster: int) -> str:
    """Return the colour of a cluster counted from 0."""
    return COLOURS[cluster % len(COLOURS)]


def palette(clusters: int) -> NDArray[np.float64]:
    """Return an RGBA row for each cluster, or one row if there are no clusters."""
    return to_rgba_array([cluster_colour(g) for g in range(max(clusters, 1))])


def cluster_core(cluster: int) -> str | None:
    return CORES[cluster // len(COLOURS) % len(CORES)]


def prepare_axes(ax: Axes | None, size: tuple[float, float], title: str | None) -> Axes:
    """Style the caller's axes, or new ones in a figure of that size in inches."""
    if ax is None:
        # Imported late, because pyplot picks a backend and keeps hold of its figures.
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=size, layout="constrained")[1]
    elif not isinstance(ax, Axes):
        raise InputError(
            f"ax must be one matplotlib Axes, not {type(ax).__name__}. "
            "Make one with `figure, ax = matplotlib.pyplot.subplots()`."
        )
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(color=GREY, labelsize=FONT_SIZE, length=3)
    if title:
        ax.set_title(drawable(title), loc="left", fontsize=FONT_SIZE + 2, **LITERAL)
    return ax


def label_axes(ax: Axes, x: str, y: str) -> None:
    ax.set_xlabel(x, fontsize=FONT_SIZE)
    ax.set_ylabel(y, fontsize=FONT_SIZE)


def add_corner_note(ax: Axes, text: str) -> None:
    note = ax.text(1, 1, text, transform=ax.transAxes, ha="right", va="top")
    note.set(color=GREY, fontsize=FONT_SIZE - 1)


def mark_unreliable(ax: Axes, lines_above: int = 0) -> None:
    """Put a banner above the Axes, its title and so many other lines, where it hides nothing."""
    lines = lines_above + len(ax.get_title("left").splitlines())
    ax.annotate(
        UNRELIABLE,
        (0, 1),
        (2, 10 + 1.3 * (FONT_SIZE + 2) * lines),
        xycoords="axes fraction",
        textcoords="offset points",
        color="white",
        fontsize=FONT_SIZE,
        fontweight="bold",
        bbox={"facecolor": ALARM, "edgecolor": "none", "pad": 2},
        gid="unreliable",
    )


def actors_to_label(
    labels: Labels, names: pd.Index, most: int, option: str = "labels"
) -> NDArray[np.intp]:
    """Return the chosen actors' positions in `names`.

    `labels=None` chooses all of them if there are at most `most`, and otherwise none.
    """
    if labels is None:
        labels = len(names) <= most
    if isinstance(labels, bool | np.bool_):
        return np.arange(len(names) if labels else 0)
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise InputError(
            f"{option} must be True, False or a list of actors' names, not {labels!r}."
        )
    place = {str(name): i for i, name in enumerate(names)}
    wanted = list(dict.fromkeys(map(str, labels)))
    for name in wanted:
        if name not in place:
            raise InputError(
                f"{option} names {name!r}, which is not an actor. Give True, False or a list of "
                f"actors, such as [{names[:1].tolist()[0]!r}]."
            )
    return np.array([place[name] for name in wanted], dtype=np.intp)
