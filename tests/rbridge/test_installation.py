import pytest

from pylpcm import InputError, compare, datasets, rbridge
from pylpcm.rbridge import advice


def reason(peer="latentnet"):
    """Why the peer has no result, once the other row is known to be there."""

    def mine(network, G, d, seed):
        return {"BIC": {1: 1.0}}

    rbridge.stop_workers()
    result = compare(datasets.monks(), 1, [mine, peer])
    assert result.table[1].notna().tolist() == [True, False]
    text = result.failures[f"{peer} BIC", 1]
    assert text.partition(" Run: ")[2] in str(result)
    return text


@pytest.fixture
def empty_library(shared_worker, tmp_path, monkeypatch):
    """R sees only its own packages and this library."""
    (library := tmp_path / "library").mkdir()
    (tmp_path / "Renviron").touch()
    monkeypatch.setenv("R_ENVIRON", str(tmp_path / "Renviron"))
    for name in "R_LIBS", "R_LIBS_USER", "R_LIBS_SITE":
        monkeypatch.setenv(name, str(library))
    return library


def test_without_r(monkeypatch, tmp_path):
    monkeypatch.delenv("R_HOME", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "R is not installed" in reason()
    assert rbridge.status().versions["R"] is None
    with pytest.raises(rbridge.RUnavailableError, match="Run: "):
        rbridge.install_packages()
    monkeypatch.setenv("R_HOME", str(tmp_path))
    assert "R_HOME" in reason()


def test_without_rpy2(shared_worker, monkeypatch):
    monkeypatch.setattr(advice, "rpy2_version", lambda: None)
    text = reason()
    assert "-m pip install" in text
    assert advice.rpy2_requirement(advice.r_version()) in text
    assert 'install_packages("latentnet")' in text


@pytest.mark.parametrize(
    ("failure", "shown"),
    [("raise ImportError('no R_getVar')", "no R_getVar"), ("import os; os.abort()", "crashed")],
)
def test_with_a_mismatched_rpy2(shared_worker, monkeypatch, tmp_path, failure, shown):
    (tmp_path / "rpy2.py").write_text(failure)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    text = reason()
    assert shown in text
    assert "pip install --force-reinstall" in text


@pytest.mark.parametrize(("r", "rpy2"), [("4.2.2", "rpy2==3.5.17"), ("4.10.0", "rpy2>=3.6")])
def test_the_rpy2_for_each_r(r, rpy2):
    assert advice.rpy2_requirement(r) == rpy2


def test_a_missing_package_is_reported_and_installed(empty_library, repository):
    assert "VBLPCM is not installed" in reason("VBLPCM")
    assert rbridge.install_packages("VBLPCM", repos=repository) == {"VBLPCM": "0.0.1"}
    assert (empty_library / "VBLPCM").is_dir()
    status = rbridge.status()
    assert (status.versions["VBLPCM"], status.versions["latentnet"]) == ("0.0.1", None)
    assert not {"R", "rpy2", "VBLPCM"} & status.problems.keys()
    assert 'install_packages("latentnet")' in repr(status)


def test_a_failed_installation_is_an_error(empty_library, repository, capsys):
    with pytest.raises(rbridge.RError, match="Could not install collpcm"):
        rbridge.install_packages("collpcm", repos=repository)
    assert "not available" in capsys.readouterr().err


def test_bad_arguments(tmp_path):
    with pytest.raises(InputError, match="An R package"):
        rbridge.install_packages("two words", repos=tmp_path)
    with pytest.raises(InputError, match="repos"):
        rbridge.install_packages(repos=tmp_path / "absent")
