"""The data of a DL file as a list of ties, or of each actor's partners."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pylpcm import limits
from pylpcm.errors import InputError
from pylpcm.messages import count, quote, warn
from pylpcm.network.draft import Draft, actor_names
from pylpcm.network.matrices import matrix_direction, weight_table
from pylpcm.network.readers import words
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.readers.ucinet.header import MISSING, Header
from pylpcm.network.readers.words import Line
from pylpcm.network.tables.pairs import from_pairs


class Mode:
    """The actors that one end of a tie can name."""

    def __init__(
        self, size: int, labels: list[str] | None, embedded: bool, ignores_case: bool
    ) -> None:
        self.size, self._embedded, self._is_open = size, embedded, labels is None
        self._labels = list(actor_names(labels or [], "the DL header"))
        self._places = {label: k for k, label in enumerate(self._labels)}
        self._folded = {label.casefold(): k for k, label in enumerate(self._labels)}
        self._ignores_case = ignores_case

    def place(self, word: str, line: Line) -> int:
        if not self._embedded:
            return words.place(word, line, self.size)
        if word not in self._places:
            if self._ignores_case and word.casefold() in self._folded:
                return self._folded[word.casefold()]
            if len(self._labels) == self.size:
                why = f"more than the header's {self.size:,}" if self._is_open else "not listed"
                raise line.error(f"has {quote(word)}, an actor {why}. Correct it, or the header.")
            self._places[word] = self._folded[word.casefold()] = len(self._labels)
            self._labels.append(word)
        return self._places[word]

    def names(self, before: int) -> list[str]:
        """Return the actors' names. Those without a label are numbered from `before` + 1."""
        numbers = [str(before + k + 1) for k in range(len(self._labels), self.size)]
        if self._embedded and numbers:
            numbers = [f"unnamed {number}" for number in numbers]
            warn(
                f"The header counts {count(len(numbers), 'actor')} that no line names. They are "
                f"isolates, starting with {quote(numbers[0])}. If there are none, correct n=."
            )
        return self._labels + numbers


def list_draft(header: Header, lines: list[Line], chosen: int, options: ReadOptions) -> Draft:
    # UCINET ignores case, but other programs write such files too, and count a and A as two.
    ends_of_a_line = 2 if header.format.startswith("edge") else None
    spellings = {word for line in lines for word in line.words[:ends_of_a_line]} - {"!"}
    size = sum(header.shape) if header.two_mode else header.shape[0]
    folds = header.rows is not None or len(spellings) > size
    senders = receivers = Mode(header.shape[0], header.rows, header.embedded[0], folds)
    if header.two_mode:
        limits.check_actors(sum(header.shape))
        receivers = Mode(header.shape[1], header.columns, header.embedded[1], folds)
    ends, values, relation = [], [], 0
    for line in lines:
        sender, *others = line.words
        if line.words == ["!"]:
            relation += 1
            continue
        if relation >= len(header.relations):
            raise line.error("starts more relations than the header's nm= allows. Correct that.")
        value = "1"
        if header.format.startswith("edge"):
            if len(others) > 2:
                raise line.error("has more than two actors and a value. Quote labels with spaces.")
            others, value = others[:1], others[1] if len(others) > 1 else value
        # Every relation is gone through, since any of them may name an actor.
        i = senders.place(sender, line)
        partners = [receivers.place(other, line) for other in others]
        if relation == chosen:
            ends += [(i, j + header.two_mode * senders.size) for j in partners]
            values += [value] * len(partners)
    if chosen > relation:
        raise InputError("The data end before that relation. Put a line with '!' after each.")
    names = senders.names(0) + (receivers.names(senders.size) if header.two_mode else [])
    vertices = pd.DataFrame(index=actor_names(names, "the file"))
    numbers = words.numbers(values, options.decimal)
    attributes = weight_table(np.where(numbers == MISSING, np.nan, numbers))
    draft = from_pairs(vertices, ends, attributes, None)
    if (numbers == MISSING).any():  # so UCINET wrote it, with a line for each cell of its matrix
        weights = draft.tie_attributes["weight"].to_numpy()
        direction = matrix_direction(draft.ties, weights, draft.unobserved, len(names))
        draft = replace(draft, direction=direction)
    return replace(
        draft, first_mode=np.arange(len(names)) < senders.size if header.two_mode else None
    )
