"""A program that was written against a released version must keep working."""

import pytest
from released import calls, formulas, interface

import pylpcm

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
RELEASED = (calls.FOLDER / "interface.txt").read_text(encoding="utf-8").splitlines()


def test_no_released_name_parameter_or_flag_has_gone():
    assert list(interface.losses(RELEASED, interface.listing())) == []


def test_a_removal_from_the_package_is_noticed(monkeypatch):
    monkeypatch.setattr(pylpcm, "__all__", [name for name in pylpcm.__all__ if name != "merge"])
    monkeypatch.setattr(pylpcm.Fit, "coclustering", property(lambda fit: None))
    monkeypatch.setattr(pylpcm, "interrupted_fit", lambda which: None)
    assert list(interface.losses(RELEASED, interface.listing())) == [
        "pylpcm.interrupted_fit: which has no default",
        "pylpcm.merge() is gone",
        "Fit.coclustering() is gone",
    ]


@pytest.mark.parametrize(
    ("now", "loss"),
    [
        ("f(a, b=..., *, c=..., **more)", None),
        ("f(a=..., b=..., c=..., new=..., **others)", None),
        ("g(a, b=..., *, c=..., **more)", "f() is gone"),
        ("f(a, b=..., **more)", "f: c is no longer a keyword"),
        ("f(a, /, b=..., *, c=..., **more)", "f: a is no longer a keyword"),
        ("f(a, new=..., b=..., *, c=..., **more)", "f: b is no longer in place 2"),
        ("f(a, *, b=..., c=..., **more)", "f: b is no longer in place 2"),
        ("f(a, b, *, c=..., **more)", "f: b has no default"),
        ("f(a, b=..., *, c=..., new, **more)", "f: new has no default"),
        ("f(a, b=..., *, c=...)", "f: **more is gone"),
    ],
)
def test_a_signature_may_only_gain(now, loss):
    found = interface.losses(["f(a, b=..., *, c=..., **more)"], [now])
    assert list(found) == ([loss] if loss else [])


def test_a_command_may_only_gain():
    gone, demanded = "$ pylpcm compare --table latex", "$ pylpcm fit --new is required"
    now = [*(line for line in RELEASED if line != gone), demanded, "$ pylpcm new FILE is required"]
    assert list(interface.losses(RELEASED, now)) == [f"{gone} is gone", demanded]


@pytest.fixture(scope="module")
def data():
    return formulas.variables()


@pytest.mark.parametrize("case", calls.recorded("formulas"), ids=lambda case: case["formulas"][0])
def test_a_formula_keeps_its_model_and_priors(case, data, tmp_path):
    for formula in case["formulas"]:
        model = formulas.resolved(formula, case["arguments"], data, tmp_path / "fit")
        assert list(calls.differences(case["model"], model)) == []
