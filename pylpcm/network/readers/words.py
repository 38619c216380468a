"""What Pajek and UCINET files share: lines of words, counts, numbered actors and values."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import examples, quote, warn
from pylpcm.network.cells import parse_numbers
from pylpcm.network.draft import actor_names
from pylpcm.network.matrices import weight_table


class Line(NamedTuple):
    number: int
    words: list[str]
    has_quotes: bool = False

    def error(self, problem: str) -> InputError:
        return InputError(f"Line {self.number} {problem}")


def lines_of(text: str, between: str, comments: str, first: int = 1) -> Iterator[Line]:
    """Split each line into words, at spaces and at the characters `between`, outside quotes.

    Blank lines and comments are skipped, and lines are numbered from `first`.
    """
    word = re.compile(rf'"([^"]*)"|([^\s{between}]+)')
    for number, line in enumerate(text.split("\n"), first):
        words = [quoted or bare for quoted, bare in word.findall(line)]
        if words and not line.lstrip().startswith(tuple(comments)):
            yield Line(number, words, '"' in line)


def whole(word: str, line: Line, what: str) -> int:
    if not (word.isascii() and word.isdecimal()):
        raise line.error(f"has {quote(word)} where it needs {what}. Correct it.")
    return int(word.lstrip("0")[:40] or 0)


def actor_count(word: str, line: Line) -> int:
    limits.check_actors(n := whole(word, line, "the number of actors"))
    return n


def place(word: str, line: Line, n: int, first: int = 1) -> int:
    """Convert an actor's number, counted from `first`, to its position among the n actors."""
    if not 0 <= (found := whole(word, line, "an actor's number") - first) < n:
        raise line.error(
            f"has actor {quote(word)}, but they are numbered {first} to {n + first - 1:,}. "
            "Correct it, or the count in the header."
        )
    return found


def numbers(words: Sequence[str], decimal: str | None) -> NDArray[np.float64]:
    found = parse_numbers(words, decimal, " ")
    try:
        return np.array([found[word] for word in words], float)
    except KeyError as error:
        raise InputError(
            f"The value {quote(error.args[0])} is not a number. Use 0 for no tie and NA for an "
            "unobserved dyad."
        ) from None


def weights(words: Sequence[str], decimal: str | None) -> pd.DataFrame:
    return weight_table(numbers(words, decimal))


def named_actors(labels: Sequence[str], keys: Sequence[str]) -> pd.DataFrame:
    """Make a table of actors, indexed by the labels, or by the file's keys if labels repeat."""
    index = pd.Index(labels)
    if index.is_unique:
        return pd.DataFrame(index=actor_names(labels, "the file"))
    warn(
        f"Some actors share a label ({examples(index[index.duplicated()])}), so all are named by "
        "their numbers in the file, and the labels are the attribute 'label'."
    )
    return pd.DataFrame({"label": labels}, index=actor_names(keys, "the file"))
