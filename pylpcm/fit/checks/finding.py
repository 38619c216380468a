"""The outcome of one check."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cure:
    """A change to make, as a sentence. It may add `terms`, or name another `family`."""

    sentence: str
    terms: tuple[str, ...] = ()
    family: str | None = None


@dataclass(frozen=True)
class Finding:
    """A statistic, with the range that the model allows it.

    A failed check has a `fault`, in a sentence, and a `cure`. It `is_grave` if it can overturn
    the answer.
    """

    name: str
    statistic: str
    observed: float
    low: float
    high: float
    fault: str = ""
    cure: Cure = Cure("")
    is_grave: bool = False

    @property
    def passed(self) -> bool:
        return not self.fault

    @property
    def problem(self) -> str:
        return f"{self.fault} {self.cure.sentence}"
