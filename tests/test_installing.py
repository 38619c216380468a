"""Installs the committed project in the three ways that users do, and runs it elsewhere."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def run(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("compiler", "fault"), [("no-cc", "there is no C"), ("false", "cannot compile")]
)
def test_a_missing_or_wrong_compiler_is_explained_before_any_work(compiler, fault, tmp_path):
    pytest.importorskip("setuptools", "77")
    command, env = [sys.executable, ROOT / "setup.py", "egg_info"], os.environ | {"CC": compiler}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode and fault in done.stderr and "PYLPCM_ZIG=1" in done.stderr
    assert not any(tmp_path.iterdir())


@pytest.mark.validation
def test_from_a_wheel_an_sdist_and_a_git_url(tmp_path):
    run("git", "clone", ROOT, "clone", folder=tmp_path)
    # This builds the wheel from the sdist, as pip does when it is given one.
    run(sys.executable, "-m", "build", "clone", "--outdir", "dist", folder=tmp_path)
    run(sys.executable, "-m", "venv", "env", folder=tmp_path)
    pip, pylpcm = tmp_path / "env/bin/pip", tmp_path / "env/bin/pylpcm"
    for source in (*tmp_path.glob("dist/*.whl"), f"git+{ROOT.as_uri()}"):
        run(pip, "install", source, folder=tmp_path)
        result = json.loads(run(pylpcm, "fit", "monks", "--seed", "1", "--json", folder=tmp_path))
        assert result["G"] == 3
        run(pip, "uninstall", "--yes", "pylpcm", folder=tmp_path)
