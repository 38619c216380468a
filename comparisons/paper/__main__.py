"""Regenerate the paper's tables and figures: python -m comparisons.paper [PART ...]"""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

from comparisons.paper.parts import PARTS
from comparisons.paper.settings import QUICK, Settings
from pylpcm import PylpcmError
from pylpcm.studies import run_study

OUTPUT = Path(__file__).parent / "output"
OPTIONS = [field for field in fields(Settings) if field.metadata]
STEPS = {name: part.__doc__ for name, part in PARTS.items()} | {
    "report": "The tables and figures, from whatever results are stored."
}


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_intermixed_args(argv)
    if unknown := [name for name in arguments.parts if name not in STEPS]:
        parser.error(f"There is no part {unknown[0]!r}. Choose from: {', '.join(STEPS)}.")
    given = {field.name: value for field in OPTIONS if (value := getattr(arguments, field.name))}
    settings = replace(QUICK if arguments.quick else Settings(), **given)
    output = arguments.output or OUTPUT / ("quick" if arguments.quick else "full")
    run = partial(_run, workers=arguments.workers, timeout=60 if arguments.quick else 3600)
    try:
        for name in arguments.parts or STEPS:
            print(f"{name}: {STEPS[name]}", file=sys.stderr)
            if name == "report":
                from comparisons.paper.report import write_report  # loads matplotlib

                print(write_report(output))
            else:
                PARTS[name](partial(run, directory=output / name), output / name, settings)
    except PylpcmError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped. The same command resumes.", file=sys.stderr)
        return 130
    return 0


def _run(*arguments: Any, **options: Any) -> None:
    table = run_study(*arguments, **options)
    for (method, reason), cells in table.groupby(["method", "failure"]):
        print(f"  {method} failed in {len(cells)} of its cells: {reason}", file=sys.stderr)
    for (network, doubt), _ in table.query("method == 'collapsed'").groupby(
        ["network", "warnings"]
    ):
        print(f"  {network}: {doubt}", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m comparisons.paper",
        description="Regenerate the tables and figures of Ryan, Wyse and Friel.",
        epilog="parts:\n" + "\n".join(f"  {name:18}{does}" for name, does in STEPS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="by default, all of them")
    parser.add_argument("--quick", action="store_true", help="tiny runs, to test the machinery")
    parser.add_argument("--output", type=Path, help="by default, under comparisons/paper/output")
    parser.add_argument("--workers", type=count, default=1, metavar="N", help="processes (1)")
    for field in OPTIONS:
        flag, meaning = f"--{field.name.replace('_', '-')}", field.metadata["help"]
        parser.add_argument(flag, type=count, metavar="N", help=f"{meaning} ({field.default})")
    return parser


def count(text: str) -> int:
    if (number := int(text)) < 1:
        raise argparse.ArgumentTypeError("give a whole number from 1")
    return number


if __name__ == "__main__":
    sys.exit(main())
