"""The platforms that wheels are built for, and conda-forge's Python for each."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).parent.parent
OLDEST_PYTHON = "3.11"


class Platform(NamedTuple):
    """A platform's name in a wheel's tag, and at conda-forge."""

    tag: str
    conda: str


PLATFORMS = {
    "linux": Platform("manylinux_2_17_x86_64", "linux-64"),
    "arm": Platform("manylinux_2_17_aarch64", "linux-aarch64"),
    "windows": Platform("win_amd64", "win-64"),
    "mac": Platform("macosx_11_0_arm64", "osx-arm64"),
    "intel-mac": Platform("macosx_11_0_x86_64", "osx-64"),
}


def run(*command: Any, env: dict[str, str] | None = None, cwd: Path | None = None) -> None:
    """Run a command with some more variables, and leave if it fails."""
    words, variables = list(map(str, command)), os.environ | (env or {})
    # Under wine, Python starts only if its three standard streams are pipes or a console.
    pipes: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(words, env=variables, cwd=cwd, **pipes) as process:
        for line in process.stdout or ():
            print(line.decode(errors="replace").rstrip(), flush=True)
    if process.returncode:
        sys.exit(f"This failed: {' '.join(words)}")


def python_for(platform: Platform, version: str = OLDEST_PYTHON) -> Path:
    """Return the folder of a Python for that platform, which is fetched on first use."""
    home = ROOT / "build" / "pythons" / f"{platform.conda}-{version}"
    if not any(home.glob("conda-meta/python-*.json")):
        if not shutil.which("micromamba"):
            sys.exit("The other platforms' Pythons come from conda-forge. Install micromamba.")
        where = "--prefix", home, "--platform", platform.conda, "--channel", "conda-forge"
        run("micromamba", "create", "--yes", "--quiet", *where, f"python={version}", "pip")
    return home
