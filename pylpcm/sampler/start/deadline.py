"""The clock of a time limit. It starts with the user's call, and every part of a run reads it."""

import math
from collections.abc import Iterator, Sequence
from time import monotonic
from typing import TypeVar

# The shares of the limit by which the first layouts, and then all of burn-in, must be done.
STARTS, BURN_IN = 0.25, 0.5
T = TypeVar("T")


class Deadline:
    """A moment so many seconds from now. With None it never comes."""

    def __init__(self, seconds: float | None) -> None:
        self._start, self._seconds = monotonic(), math.inf if seconds is None else seconds

    def seconds_left(self, share: float = 1) -> float:
        """Return the time until that share of the limit has gone, which is negative after it."""
        return self._start + share * self._seconds - monotonic()

    def paced(self, schedule: Sequence[T]) -> Iterator[T]:
        """Yield the steps of a schedule, skipping as many as it takes to reach its end in time."""
        began, seconds = monotonic(), self.seconds_left()
        for done, step in enumerate(schedule, 1):
            if monotonic() - began < seconds * done / len(schedule):
                yield step
