"""What is missing on this machine, and the command that supplies it."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
from importlib import import_module, metadata, util
from pathlib import Path

from pylpcm import shell
from pylpcm.model import checks

# rpy2 3.6 calls functions that older Rs lack, and 3.5 calls some that R 4.5 withdrew.
FIRST_R_FOR_NEW_RPY2 = (4, 5)
OLD_RPY2, NEW_RPY2 = "rpy2==3.5.17", "rpy2>=3.6"
REGISTRY_KEY, MAC_HOME = r"Software\R-core\R", "/Library/Frameworks/R.framework/Resources"


def r_program(name: str = "R") -> str | None:
    """Find one of R's programs. As for rpy2, R_HOME comes before PATH."""
    home = os.environ.get("R_HOME") or r_environment().get("R_HOME")
    return shutil.which(name, path=str(Path(home) / "bin") if home else None)


def r_environment() -> dict[str, str]:
    """Name the home of an R that its installer for Windows or macOS has left off PATH."""
    if os.environ.get("R_HOME") or shutil.which("R"):
        return {}
    homes = [MAC_HOME] * (sys.platform == "darwin")
    if shell.is_windows():
        registry = import_module("winreg")
        for root in registry.HKEY_CURRENT_USER, registry.HKEY_LOCAL_MACHINE:
            with contextlib.suppress(OSError), registry.OpenKey(root, REGISTRY_KEY) as key:
                homes.append(registry.QueryValueEx(key, "InstallPath")[0])
    return next(({"R_HOME": home} for home in homes if Path(home, "bin").is_dir()), {})


def r_version() -> str | None:
    if (program := r_program()) is None:
        return None
    try:
        ran = subprocess.run(
            [program, "--version"], capture_output=True, text=True, errors="replace", timeout=60
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    found = re.search(r"R version (\d+\.\d+\.\d+)", ran.stdout + ran.stderr)
    return found[1] if found else None


def rpy2_version() -> str | None:
    try:
        return metadata.version("rpy2") if util.find_spec("rpy2") else None
    except metadata.PackageNotFoundError:
        return None


def rpy2_requirement(r: str | None) -> str:
    """Return pip's requirement for the rpy2 that suits this version of R."""
    is_old = r is not None and tuple(map(int, r.split(".")[:2])) < FIRST_R_FOR_NEW_RPY2
    return OLD_RPY2 if is_old else NEW_RPY2


def before_starting() -> str | None:
    """Explain why a worker cannot start, or return None if R and rpy2 are both there."""
    if r_program() is None:
        return for_missing_r()
    if rpy2_version() is None:
        return f"rpy2 is not installed. Run: {shell.pip_install(rpy2_requirement(r_version()))}"
    return None


def for_missing_r() -> str:
    if home := os.environ.get("R_HOME"):
        clear = "" if shell.is_windows() else " Run: unset R_HOME"
        return f"There is no R in R_HOME ({home}). Correct or clear that variable.{clear}"
    command = {"darwin": "brew install r gsl", "win32": "winget install RProject.R"}.get(
        sys.platform, "sudo apt-get install r-base-dev libgsl-dev"
    )
    return (
        "R is not installed, or not on PATH. Once it is, pylpcm.rbridge.status() gives the "
        f"commands for rpy2 and the R packages. Run: {command}"
    )


def for_failed_start(reason: str) -> str:
    r = r_version()
    # A cached wheel may have been built against another R.
    command = shell.pip_install("--force-reinstall", "--no-cache-dir", rpy2_requirement(r))
    return f"rpy2 {rpy2_version()} cannot start R {r}. {reason} Run: {command}"


def for_package(package: str, reason: str) -> str:
    absent = reason == "not installed" or re.search(f"called .{re.escape(package)}.$", reason)
    state = "is not installed." if absent else f"does not load. {reason.rstrip('.')}."
    return f"The R package {package} {state} Run: {_install(package)}"


def with_package(cure: str, package: str) -> str:
    """Add the installation of an R package to the command that installs rpy2."""
    then = " and then: " if shell.is_windows() else " && "  # which PowerShell 5 lacks
    return f"{cure}{then}{_install(package)}" if r_program() else cure


def checked_package(package: object) -> str:
    if not isinstance(package, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9.]*", package):
        raise checks.refusal("An R package", 'a name such as "latentnet"', package)
    return package


def _install(package: str) -> str:
    name = f"'{package}'" if shell.is_windows() else f'"{package}"'
    return shell.python("-c", f"from pylpcm import rbridge; rbridge.install_packages({name})")
