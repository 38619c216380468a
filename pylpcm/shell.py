"""Write the commands that messages tell users to type, for this platform's shell."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterable


def is_windows() -> bool:
    return sys.platform == "win32"


def quoted(word: str) -> str:
    """Quote a word if need be. Windows's cmd knows only double quotes."""
    if not is_windows():
        return shlex.quote(word)
    # A space makes list2cmdline quote signs such as >, which it takes for harmless.
    is_plain = re.fullmatch(r"[\w.:/\\=+-]+", word)
    return word if is_plain else '"' + subprocess.list2cmdline([f" {word}"])[2:]


def command(words: Iterable[str]) -> str:
    return " ".join(map(quoted, words))


def python(*arguments: str) -> str:
    """Write a call of this Python. PowerShell runs no quoted path, so prefer its bare name."""
    found = shutil.which("python") if is_windows() else None
    is_on_path = found and os.path.normcase(found) == os.path.normcase(sys.executable)
    return command(["python" if is_on_path else sys.executable, *arguments])


def pip_install(*arguments: str) -> str:
    return python("-m", "pip", "install", *arguments)
