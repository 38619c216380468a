"""Work through draws in blocks, so that temporary arrays stay small on a large network."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

BLOCK_ELEMENTS = 1 << 18


def blocks(draws: int, width: int) -> Iterator[slice]:
    """Yield slices that cover `draws` rows of `width` elements each."""
    step = max(1, BLOCK_ELEMENTS // max(1, width))
    for start in range(0, draws, step):
        yield slice(start, min(start + step, draws))


def uneven_blocks(widths: NDArray[Any], elements: int) -> Iterator[slice]:
    """Yield slices that cover rows of these widths, each with at most `elements` or one row."""
    ends, start = np.cumsum(widths), 0
    while start < len(widths):
        stop = int(np.searchsorted(ends, ends[start] - widths[start] + elements, side="right"))
        stop = max(stop, start + 1)
        yield slice(start, stop)
        start = stop
