"""One HTML file in which to explore a fit. It holds its data and plotly.js, and loads nothing."""

from importlib.util import find_spec

from pylpcm import shell
from pylpcm.errors import InputError


def require_plotly() -> None:
    if find_spec("plotly") is None:
        raise InputError(
            f"The page needs plotly, which is not installed. Run: {shell.pip_install('plotly')}"
        )
