"""python -m release.trials [--short] [TRIAL ...]: install the wheels afresh, and test them.

linux, arm, windows   Python 3.11 there: as it is, under qemu and under wine
lowest                on Linux, with the lowest version that is declared of each dependency
newest                on Linux, with the newest Python that the dependencies support

Each saves a fit, and then each opens and extends those of all. No compiler is on their path.
"""

import argparse
import shutil
import sys
import tempfile
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from release.platforms import OLDEST_PYTHON, PLATFORMS, ROOT, python_for, run
from release.wheels import build

NEWEST_PYTHON = "3.14"
TRIALS = {
    "linux": "linux",
    "arm": "arm",
    "windows": "windows",
    "lowest": "linux",
    "newest": "linux",
}
SHORT = ["tests/test_portability.py"]
# These take a minute, but far longer on an emulated processor.
NATIVE = ["tests/sampler/test_kernels.py", "tests/fit/test_fit.py", "tests/plots/test_plots.py"]
FULL = [
    *("tests/sampler/test_general_kernels.py", "tests/released/test_stored_files.py"),
    *("tests/network", "tests/storage", "tests/test_cli.py", "tests/test_limits.py"),
]
# pip reads the markers of this machine, so what only Windows needs is named here.
TEST_TOOLS = ["pip", "pytest", "hypothesis", "igraph", "colorama", "tzdata"]
NO_HANGING = ["-o", "faulthandler_timeout=600", "-o", "faulthandler_exit_on_timeout=true"]
ARM_LIBRARIES = "/usr/aarch64-linux-gnu"


class Trial:
    """A copy of one platform's Python in `folder`, with the wheel installed by its own pip."""

    def __init__(self, name: str, folder: Path) -> None:
        self.name, self._folder, platform = name, folder, PLATFORMS[TRIALS[name]]
        version = NEWEST_PYTHON if name == "newest" else OLDEST_PYTHON
        home = shutil.copytree(python_for(platform, version), folder / name, symlinks=True)
        site = home / f"lib/python{version}/site-packages"
        self._python: list[Any] = [home / f"bin/python{version}"]
        self._env = {"PATH": str(home / "bin"), "OPENBLAS_NUM_THREADS": "1"}
        if name == "arm":
            self._python[:0] = [_program("qemu-aarch64", "qemu-user"), "-L", ARM_LIBRARIES]
            self._python = [_as_a_program(self._python, home / "bin/emulated")]
        elif name == "windows":
            site, self._python = home / "Lib/site-packages", [_program("wine"), home / "python.exe"]
            shutil.rmtree(home / "lib", ignore_errors=True)  # which wine would take for Lib
            # wine's own C library lacks functions that NumPy calls.
            self._env = {"WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree=", "WINEDEBUG": "-all"}
            self._env |= {"WINEPREFIX": str(folder / "wine"), "OPENBLAS_NUM_THREADS": "1"}
            self._env["WINEPATH"] = f"{home};{home}/Library/bin;{home}/Scripts"
        tags = [platform.tag, *(platform.tag.replace("2_17", x) for x in ("2_24", "2_27", "2_28"))]
        tags.append(platform.tag.replace("_2_17", "2014"))
        run(
            *(sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--upgrade"),
            *("--target", site, "--only-binary", ":all:", "--python-version", version),
            *(f"--platform={tag}" for tag in tags),
            *_dependencies(lowest=name == "lowest", version=version),
            *TEST_TOOLS,
        )
        self.python("-m", "pip", "install", "--quiet", "--no-index", _wheel(TRIALS[name]))

    def python(self, *arguments: Any) -> None:
        print(f"{self.name}: python {' '.join(map(str, arguments))}", flush=True)
        run(*self._python, *arguments, env=self._env, cwd=self._folder / "work")


@cache
def _wheel(platform: str) -> Path:
    return build(PLATFORMS[platform])


def _program(name: str, package: str | None = None) -> str:
    return shutil.which(name) or sys.exit(
        f"{name} is missing. On Debian, install {package or name}."
    )


def _as_a_program(command: list[Any], path: Path) -> Path:
    """Write a script that an emulated Python takes for itself, so that it can start others."""
    emulator, *options, python = command
    path.write_text(f'#!/bin/sh\nexec "{emulator}" {" ".join(options)} -0 "$0" "{python}" "$@"\n')
    path.chmod(0o755)
    return path


def _dependencies(lowest: bool, version: str) -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    # The one marker is for a backport, which the newest Python does without.
    wanted = [x for x in project["dependencies"] if ";" not in x or version == OLDEST_PYTHON]
    return [x.partition(";")[0].replace(">=", "==" if lowest else ">=") for x in wanted]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="TRIAL", help="by default, all")
    parser.add_argument("--short", action="store_true", help="run only a few tests on each")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(TRIALS):
        parser.error(f"there is no trial {unknown.pop()!r}")
    with tempfile.TemporaryDirectory() as name:
        # The tests are copied, so that they find the wheel and not these sources.
        (work := Path(name, "work")).mkdir()
        for part in "tests", "comparisons", "docs":
            shutil.copytree(ROOT / part, work / part, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", work)
        trials = [Trial(each, Path(name)) for each in arguments.names or TRIALS]
        for trial in trials:
            is_native = not arguments.short or TRIALS[trial.name] == "linux"
            tests = SHORT + NATIVE * is_native + FULL * (not arguments.short)
            if arguments.short and trial.name == "arm":  # an emulated process is slow to start
                tests = [*tests, "-k", "not worker and not console"]
            trial.python("-m", "pytest", "-q", *NO_HANGING, *tests)
            trial.python(
                "-m",
                "pylpcm",
                "fit",
                "monks",
                "--seed",
                "1",
                "--quiet",
                "--json",
                "--save",
                f"{trial.name}.lpcm",
            )
        for trial in trials:
            trial.python("tests/exchange.py", *(f"{each.name}.lpcm" for each in trials))


if __name__ == "__main__":
    main()
