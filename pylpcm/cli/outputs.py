"""Write a command's messages and files. Each file is checked first, and may fail on its own."""

import argparse
import io
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pylpcm import Fit, files
from pylpcm.cli.arguments import given
from pylpcm.errors import InputError, PylpcmError
from pylpcm.fit.page import require_plotly

FIGURE_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".tif", ".tiff")


def tell(message: str) -> None:
    print(f"pylpcm: {message}", file=sys.stderr)


def check_outputs(arguments: argparse.Namespace) -> None:
    """Refuse a file that cannot be written, or that would overwrite another of the command's."""
    named = {key: value for key, value in vars(arguments).items() if isinstance(value, str)}
    if "plot" in named and Path(named["plot"]).suffix.lower() not in FIGURE_SUFFIXES:
        raise InputError(
            f"Cannot write the figure to {named['plot']!r}: its name must end in one of "
            f"{', '.join(FIGURE_SUFFIXES)}."
        )
    if "html" in named:
        require_plotly()
    taken = {
        files.as_path(named[key]).resolve(): label
        for key, label in (("source", "the network"), ("vertices", "--vertices"))
        if key in named and Path(named[key]).exists()
    }
    paths = [(key, named[key]) for key in (*WRITERS, "checkpoint") if key in named and key != "csv"]
    if "csv" in named:
        folder = files.make_folder(named["csv"])
        paths += [("csv", str(folder / f"{name}.csv")) for name in TABLES]
    for key, path in paths:
        if (other := taken.setdefault(files.check_writable(path), f"--{key}")) != f"--{key}":
            raise InputError(f"--{key} would overwrite {path!r}, which is for {other}. Rename one.")


def write_outputs(fit: Fit, arguments: argparse.Namespace) -> None:
    failures = []
    for key, path in given(arguments, WRITERS).items():
        try:
            WRITERS[key](fit, path)
        except PylpcmError as error:
            failures.append(f"--{key}: {error}")
        else:
            if not arguments.quiet:
                tell(f"wrote {path}")
    if failures:
        raise PylpcmError(" ".join(failures))


def write_figure(figure: Any, path: str) -> None:
    figure.savefig(image := io.BytesIO(), format=Path(path).suffix[1:].lower(), dpi=160)
    files.write(path, image.getvalue())


def _write_overview(fit: Fit, path: str) -> None:
    from pylpcm.fit.figures.plotting import overview  # loads matplotlib

    write_figure(overview(fit._record), path)


TABLES = (
    "actors",
    "ties",
    "coefficients",
    "diagnostics",
    "posterior_G",
    "posterior_d",
    "posterior_dG",
)
WRITERS: dict[str, Callable[[Fit, str], None]] = {
    "save": Fit.save,
    "csv": Fit.to_csv,
    "xlsx": Fit.to_excel,
    "graphml": Fit.to_graphml,
    "html": Fit.to_html,
    "plot": _write_overview,
}
