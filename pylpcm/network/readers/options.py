"""The options of `read_network` that a format's reader sees."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from pylpcm.errors import InputError
from pylpcm.messages import count, examples, quote, say
from pylpcm.network.options import TableOptions, require


@dataclass(frozen=True, kw_only=True)
class ReadOptions(TableOptions):
    header: bool | None
    sep: str | None
    decimal: str | None
    encoding: str | None
    comments: str
    skip: int
    blank: str | None
    select: str | int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        one_character = isinstance(self.sep, str) and len(self.sep) == 1 and self.sep not in '"\r\n'
        require(
            self,
            header=(isinstance(self.header, bool | None), say("True, False or None")),
            sep=(self.sep is None or one_character, "one character, such as ',' or ' '"),
            decimal=(self.decimal in (None, ".", ","), "'.' or ','"),
            encoding=(isinstance(self.encoding, str | None), "a name such as 'utf-8'"),
            comments=(isinstance(self.comments, str), "text, such as '#', or '' for none"),
            skip=(isinstance(self.skip, Integral) and self.skip >= 0, "a number of lines"),
            blank=(self.blank in (None, "zero", "unobserved"), "'zero' or 'unobserved'"),
            select=(isinstance(self.select, str | Integral | None), "a name, or a number from 1"),
        )

    def choose(self, names: Sequence[str], noun: str) -> int:
        """Return the position in `names` of the sheet, object or relation that `select` names."""
        if self.select is None and len(names) == 1:
            return 0
        for labels in (names, [str(k + 1) for k in range(len(names))]):
            if str(self.select) in labels:
                return labels.index(str(self.select))
        holds = f"The file holds {count(len(names), noun)}: {examples(names, 20)}."
        lacking = "" if self.select is None else f" None is {quote(self.select)}."
        raise InputError(f"{holds}{lacking} Choose one with {say:select=}.")
