"""One HTML file in which to explore a fit. It holds its data and plotly.js, and loads nothing."""

import sys
from importlib.util import find_spec

from pylpcm.errors import InputError


def require_plotly() -> None:
    if find_spec("plotly") is None:
        raise InputError(
            "The page is drawn by plotly, which is not installed. "
            f'Run: "{sys.executable}" -m pip install plotly'
        )
