"""The commands that take networks and formulas."""

import contextlib
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

import pylpcm
from pylpcm import Fit
from pylpcm.errors import InputError
from pylpcm.fit.automatic.choices import choose_model
from pylpcm.messages import say
from pylpcm.model import checks
from pylpcm.model.terms import TERMS
from pylpcm.rpackage import drawing
from pylpcm.rpackage.fits import elements_of, found
from pylpcm.rpackage.host import SOURCES
from pylpcm.rpackage.networks import network_of
from pylpcm.rpackage.results import summary_of
from pylpcm.rpackage.to_r import Table


def underscored(settings: Any, what: str = "settings") -> dict[str, Any]:
    """Convert a list's names from R's dots to underscores, dropping elements that are NULL."""
    if not isinstance(settings, Mapping):
        raise checks.refusal(what, "a list with names", settings)
    return {key.replace(".", "_"): value for key, value in settings.items() if value is not None}


def _settings(
    network: Any, name: str, variables: Mapping[str, Any], **options: Any
) -> dict[str, Any]:
    """Convert R's arguments to those of `ergmm`."""
    if "control" in options:
        options["control"] = pylpcm.control_ergmm(**underscored(options["control"], "control"))
    if "prior" in options:
        prior = underscored(options["prior"], "prior")
        make = getattr(pylpcm, f"{prior.pop('kind')}_prior")
        options["prior"] = make(**prior)
    return {"data": {**variables, name: network_of(network)}, **options}


def described(fit: Fit) -> dict[str, Any]:
    """Add the summary and the picture that R shows on a machine without Python."""
    kept: dict[str, Any] = {}
    with warnings.catch_warnings(action="ignore"):
        # The MKL estimate would take seconds.
        kept["summary"] = summary_of(fit, point_est="pmean")
        with contextlib.suppress(InputError):  # it has no positions, or too few draws
            kept["scene"] = drawing.scene_of(fit)
    return elements_of(fit) | {"kept": kept}


def _fit(formula: str, shown: str, **arguments: Any) -> dict[str, Any]:
    """Fit the translated formula, and keep the one that R's user wrote to show."""
    fit = pylpcm.ergmm(formula, **_settings(**arguments))._record
    return described(
        Fit(replace(fit.model, formula=shown), fit.result, fit.references, fit.reported)
    )


def _choose(network: Any, terms: Any = (), **options: Any) -> dict[str, Any]:
    """Make the choices of `lpcm_auto`, from which R writes its own call."""
    settings = _settings(network, "network", {}, **options)
    choices = choose_model(settings.pop("data")["network"], list(terms), **settings)
    chosen = {
        say(key): {say(k): v for k, v in value.items()} if key == "fam_par" else value
        for key, value in choices.settings.items()
    }
    return {
        "terms": " + ".join(choices.terms),
        "settings": chosen,
        "adapts": choices.adapts,
        "explanation": choices.explanation(),
    }


def _compare(formula: str | None = None, shown: str | None = None, **arguments: Any) -> Any:
    from pylpcm.studies.comparison.aligned import available
    from pylpcm.studies.comparison.scenes import scenes  # loads matplotlib

    settings = _settings(**arguments)
    subject = formula or settings.pop("data")[arguments["name"]]
    peers = underscored(settings.pop("options", {}), "options")
    options = {name: underscored(own, f"The options of {name}") for name, own in peers.items()}
    comparison = pylpcm.compare(subject, **settings, options=options)
    comparison.formula = shown
    has_positions = available(comparison, "positions", None)
    panels = scenes(comparison, None, pie=True, labels=False) if has_positions else []
    rows = [(*cell, reason) for cell, reason in comparison.failures.items()]
    failures = pd.DataFrame(rows, columns=["method", "G", "reason"])
    return {
        "table": comparison.table,
        "summary": Table(comparison.summary()),
        "failures": Table(failures, row_names=False),
        "clusters": Table(comparison.clusters()),
        "seed": comparison.seed,
        "text": comparison.to_text(),
        "latex": comparison.to_latex(),
        "scenes": list(map(drawing.for_r, panels)),
    }


COMMANDS: dict[str, Callable[..., Any]] = {
    "fit": _fit,
    "choose": _choose,
    "extend": lambda fit, **options: described(fit.extend(**options)),
    "merge": lambda fits: described(pylpcm.merge(*map(found, fits))),
    "compare": _compare,
    "load": lambda path: described(pylpcm.load(path)),
    "interrupted": lambda: described(pylpcm.interrupted_fit()),
    "terms": lambda: tuple(TERMS),
    "sources": lambda: SOURCES,
}
