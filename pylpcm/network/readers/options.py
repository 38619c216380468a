"""The options of `read_network` that a format's reader sees."""

from dataclasses import dataclass
from numbers import Integral

from pylpcm.errors import InputError
from pylpcm.network.messages import quote


@dataclass(frozen=True)
class ReadOptions:
    bipartite: bool | int | None
    header: bool | None
    sep: str | None
    decimal: str | None
    encoding: str | None
    comments: str
    skip: int
    blank: str | None

    def __post_init__(self) -> None:
        one_character = isinstance(self.sep, str) and len(self.sep) == 1 and self.sep not in '"\r\n'
        checks = {
            "header": (isinstance(self.header, bool | None), "True, False or None"),
            "sep": (self.sep is None or one_character, "one character, such as ',' or ' '"),
            "decimal": (self.decimal in (None, ".", ","), "'.' or ','"),
            "encoding": (isinstance(self.encoding, str | None), "a name such as 'utf-8'"),
            "comments": (isinstance(self.comments, str), "text, such as '#', or '' for none"),
            "skip": (isinstance(self.skip, Integral) and self.skip >= 0, "a number of lines"),
            "blank": (self.blank in (None, "zero", "unobserved"), "'zero' or 'unobserved'"),
        }
        for name, (valid, expected) in checks.items():
            if not valid:
                raise InputError(f"{name} must be {expected}, not {quote(getattr(self, name))}.")
