"""From a file's bytes to text."""

import codecs
import re

from pylpcm.errors import InputError
from pylpcm.messages import quote, say, warn

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
CONTROL_CHARACTERS = "".join(map(chr, [*range(0x09), *range(0x0E, 0x1C)]))


def decode(data: bytes, encoding: str | None) -> str:
    """Decode a file, making every line ending a newline and removing byte-order marks."""
    marked = next((name for mark, name in BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding
    try:
        text = data.decode(encoding or _unmarked_utf16(data) or "utf-8")
    except LookupError:
        raise InputError(f"There is no text encoding called {quote(encoding)}.") from None
    except ValueError as error:
        if encoding:
            raise InputError(
                f"The file is not valid {encoding} ({error}). Save it as UTF-8, or pass the "
                f"right {say:encoding=}."
            ) from None
        text = _as_code_page(data)
    text = text.removesuffix("\x1a")  # the end-of-file mark of DOS
    _refuse_binary(text)
    text = text.replace("\ufeff", "")
    return (
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if "\r" in text
        else text
    )


def _unmarked_utf16(data: bytes) -> str | None:
    """Detect UTF-16 that has no byte-order mark, from the zero in every other byte."""
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if abs(even - odd) <= max(len(data[:4096]) // 40, 1):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _as_code_page(data: bytes) -> str:
    _refuse_binary(data.decode("latin-1").removesuffix("\x1a"))
    lenient = data.decode("utf-8", errors="replace")
    if not lenient.replace("\ufffd", "").isascii():
        line = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
        raise InputError(
            f"Line {line} is not UTF-8, though other parts of the file are. Save it all as UTF-8, "
            f"or pass its {say:encoding=}."
        )
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise InputError(
            "The file is neither UTF-8 nor Windows-1252. Save it as UTF-8, or pass its "
            f"{say:encoding=}, such as 'cp1250', 'mac-roman' or 'shift-jis'."
        ) from None
    example = next(word for word in re.split(r"[\r\n\t,;]", text) if not word.isascii())
    warn(
        f"The file is not UTF-8, so it was read as Windows-1252, giving {quote(example)}. If that "
        f"is right, pass {say:encoding='cp1252'}; if not, pass the file's own {say:encoding=}."
    )
    return text


def _refuse_binary(text: str) -> None:
    # A search for each character by itself is much the faster.
    if any(x in text for x in CONTROL_CHARACTERS) and (
        found := re.search(f"[{CONTROL_CHARACTERS}]", text)
    ):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(
            f"This is not a text file: line {line} has the control character {found[0]!r}. "
            f"Save it as CSV, or in another format that {say:read_network} lists."
        )
