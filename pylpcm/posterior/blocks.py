"""Work through draws in blocks, so that temporary arrays stay small on a large network."""

from collections.abc import Iterator

BLOCK_ELEMENTS = 1 << 18


def blocks(draws: int, width: int) -> Iterator[slice]:
    """Cover `draws` rows of `width` elements each."""
    step = max(1, BLOCK_ELEMENTS // max(1, width))
    for start in range(0, draws, step):
        yield slice(start, min(start + step, draws))
