"""Report what is installed, and install the R packages."""

import os
import re
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pylpcm.model import checks
from pylpcm.rbridge import advice
from pylpcm.rbridge.errors import RError, RUnavailableError
from pylpcm.rbridge.peers import PEERS
from pylpcm.rbridge.pool import stop_workers
from pylpcm.rbridge.worker import START_SECONDS, RWorker

PACKAGES = ("network", *PEERS)
DEFAULT_PACKAGES = ("latentnet", "VBLPCM")


@dataclass(frozen=True, repr=False)
class Status:
    """The version of R, rpy2 and each R package, or None; and each problem, with its cure."""

    versions: dict[str, str | None]
    problems: dict[str, str]

    def __repr__(self) -> str:
        lines = [f"{name:<11}{version or 'missing'}" for name, version in self.versions.items()]
        return "\n\n".join(["\n".join(lines), *dict.fromkeys(self.problems.values())])


def status() -> Status:
    """Find out what works, by starting R and loading each package in another process."""
    versions = {"R": advice.r_version(), "rpy2": advice.rpy2_version(), **dict.fromkeys(PACKAGES)}
    if advice.r_program() is None:
        return Status(versions, dict.fromkeys(["R", *PACKAGES], advice.for_missing_r()))
    problems = {}
    try:
        with RWorker() as worker:
            worker.call("function() NULL")
    except RUnavailableError as error:
        problems["rpy2"] = str(error)
    for package, (version, problem) in _survey(PACKAGES).items():
        versions[package] = version or None
        if problem and (package != "JANE" or problem != "not installed"):  # which is optional
            problems[package] = advice.for_package(package, problem)
    return Status(versions, problems)


def install_packages(*packages: str, repos: str | os.PathLike[str] | None = None) -> dict[str, str]:
    """Install R packages, by default latentnet and VBLPCM, and return their versions.

    A package that already loads is left alone. `repos` is the address or folder of a repository,
    by default R's own choice or CRAN. Packages go to R's first library, or to the personal one if
    that cannot be written. R's output goes to stderr.
    """
    packages = tuple(map(advice.checked_package, packages or DEFAULT_PACKAGES))
    repository = _repository(repos)
    if advice.r_program() is None:
        raise RUnavailableError(advice.for_missing_r())
    found = _survey(packages)
    if wanted := [package for package, (_, problem) in found.items() if problem]:
        stop_workers()
        _show(_rscript("install_from", [repository, *wanted]))
        # R only warns when an installation fails.
        found |= _survey(wanted)
    if failed := [package for package, (_, problem) in found.items() if problem]:
        raise RError(
            f"Could not install {', '.join(failed)}; R's output above says why. Building needs "
            "compilers, and for VBLPCM the GNU Scientific Library (on Debian: sudo apt-get install "
            "r-base-dev libgsl-dev). If a package needs a newer R, give as repos a snapshot of "
            "CRAN that is as old as your R."
        )
    return {package: version for package, (version, _) in found.items()}


def _repository(repos: object) -> str:
    if repos is None:
        return "default"
    if isinstance(repos, str) and re.match(r"(https?|ftp|file):", repos):
        return repos
    if isinstance(repos, str | os.PathLike) and Path(repos).is_dir():
        return f"file:{Path(repos).resolve().as_posix()}"
    raise checks.refusal("repos", "the address or the folder of an R repository", repos)


def _rscript(function: str, arguments: Sequence[str]) -> list[str]:
    code = f"source(commandArgs(TRUE)[1]);{function}(commandArgs(TRUE)[-1])"
    script = str(Path(__file__).with_name("packages.R"))
    return [advice.r_program("Rscript") or "Rscript", "-e", code, script, *arguments]


def _survey(packages: Sequence[str]) -> dict[str, tuple[str, str]]:
    """Return each package's version and its problem, of which one is empty."""
    try:
        output = subprocess.run(
            _rscript("report_packages", packages),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=START_SECONDS,
        ).stdout.decode(errors="replace")
    except (OSError, subprocess.TimeoutExpired):
        output = ""
    lines = (line.split("\t") for line in output.splitlines())
    found = {line[0]: (line[1], line[2]) for line in lines if len(line) == 3}
    if len(packages) > 1:
        # A package that crashes R must not take the blame for those after it.
        for package in set(packages) - found.keys():
            found |= _survey([package])
    return {package: found.get(package, ("", "R crashed or hung")) for package in packages}


def _show(command: list[str]) -> None:
    """Run a command and pass its output on line by line, so that it reaches a notebook too."""
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:
        try:
            for line in process.stdout or ():
                sys.stderr.write(line)
        except BaseException:
            process.kill()
            raise
