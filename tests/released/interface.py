"""Lists the public interface, one line for each name, and says what a listing has lost."""

import argparse
import ast
import contextlib
import dataclasses
import inspect
import io
import json
import typing
import warnings
from importlib import import_module
from unittest.mock import patch

import pandas as pd
from released import calls

import pylpcm
from pylpcm import cli, rbridge, studies

WITH_SIGNATURES = ["pylpcm", "pylpcm.datasets", "pylpcm.rbridge", "pylpcm.studies"]
NAMES_ONLY = [
    "pylpcm.formula",
    "pylpcm.model",
    "pylpcm.model.families",
    "pylpcm.network",
    "pylpcm.network.readers.delimited",
    "pylpcm.plots",
    "pylpcm.posterior",
    "pylpcm.rpackage",
    "pylpcm.sampler",
]
# Users get these from functions. Their constructors take internal objects.
NOT_CONSTRUCTED = ("Fit", "Comparison")
PROTOCOLS = ("__enter__", "__exit__", "__getitem__", "__iter__", "__len__", "_repr_html_")


def listing():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pylpcm.ConvergenceWarning)
        return [*_exports(), *_members(), *_flags(), *_json_keys()]


def losses(released, now):
    """Name each released line on which a program could no longer rely."""
    signatures = dict(line.split("(", 1) for line in now if _is_signature(line))
    kept = set(now)
    for line in released:
        name, _, parameters = line.partition("(")
        if not _is_signature(line):
            yield from [f"{line} is gone"] * (line not in kept)
        elif name not in signatures:
            yield f"{name}() is gone"
        else:
            yield from (f"{name}: {loss}" for loss in _lost_calls(parameters, signatures[name]))
    # A new argument that must be given breaks every released command line too.
    commands = {line.split()[2] for line in released if line.startswith("$")}
    for line in sorted(kept - set(released)):
        if line.endswith(" is required") and line.split()[2] in commands:
            yield line


def _is_signature(line):
    return line.endswith(")")


def _lost_calls(released, now):
    old, new = (ast.parse(f"def f({text}: pass").body[0].args for text in (released, now))
    for kind, sign in ("vararg", "*"), ("kwarg", "**"):
        if getattr(old, kind) and not getattr(new, kind):
            yield f"{sign}{getattr(old, kind).arg} is gone"
    places = _names(new.posonlyargs + new.args)
    for place, name in enumerate(_names(old.posonlyargs + old.args)):
        if places[place : place + 1] != [name]:
            yield f"{name} is no longer in place {place + 1}"
    for name in _names(old.args + old.kwonlyargs):
        if name not in _names(new.args + new.kwonlyargs):
            yield f"{name} is no longer a keyword"
    yield from (f"{name} has no default" for name in sorted(_required(new) - _required(old)))


def _names(parameters):
    return [parameter.arg for parameter in parameters]


def _required(arguments):
    places = _names(arguments.posonlyargs + arguments.args)
    keywords = zip(_names(arguments.kwonlyargs), arguments.kw_defaults, strict=True)
    required = places[: len(places) - len(arguments.defaults)]
    return {*required, *(name for name, default in keywords if default is None)}


def _signature(function):
    parameters = [
        each.replace(
            annotation=each.empty, default=each.empty if each.default is each.empty else ...
        )
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]
    return str(inspect.Signature(parameters)).replace("Ellipsis", "...")


def _exports():
    yield from ["pylpcm.__version__"] * hasattr(pylpcm, "__version__")
    for package in WITH_SIGNATURES + NAMES_ONLY:
        module = import_module(package)
        for name in sorted(module.__all__):
            value, path = getattr(module, name), f"{package}.{name}"
            if inspect.isclass(value) and issubclass(value, BaseException):
                # An except clause or a filter may name any of these.
                bases = [base for base in value.__mro__[1:-1] if base is not BaseException]
                yield from (f"{path} is a kind of {base.__name__}" for base in bases)
            elif package in NAMES_ONLY or name in NOT_CONSTRUCTED or not callable(value):
                yield path
            else:
                yield path + _signature(value)


def _objects():
    """These are what users get back, whichever module defines them."""
    monks, short = pylpcm.datasets.monks(), calls.control(**calls.SHORT)
    fit = calls.fitted(*calls.FITS["collapsed"], seed=1)
    effects = calls.fitted(*calls.FITS["effects"], seed=1)
    normal = calls.fitted(*calls.FITS["normal"], seed=1)
    quickly = {"control": short, "seed": 1, "verbose": False}
    comparison = pylpcm.compare(monks, [2, 3], ["collapsed"], **quickly)
    return {
        "Audit": pylpcm.load(calls.path_of("format2")).summary(()).approximation,
        "BIC": effects.bic(),
        "CollapsedPrior": pylpcm.collapsed_prior(),
        "Comparison": comparison,
        "Control": short,
        "CrossValidation": pylpcm.cross_validate([calls.INFERRED], monks, folds=2, **quickly),
        "ErgmmPrior": pylpcm.ergmm_prior(),
        "Estimate[mkl]": effects.mkl(),
        "Estimate[mle]": calls.fitted(monks, "~ 1", calls.SHORT, {}, seed=1).mle(),
        "Estimate[normal]": normal.pmean(),
        "Fit": fit,
        "Fit.posterior_G[]": fit.posterior_G(),
        **{f"Fit.tables[{name}]": table for name, table in effects.tables().items()},
        "GoodnessOfFit": fit.gof(nsim=2, seed=1),
        "Method": studies.Method("collapsed"),
        "Network": monks,
        "Result": comparison.results["collapsed"],
        "Sample[collapsed]": fit.sample,
        "Sample[effects]": effects.sample,
        "Sample[normal]": normal.sample,
        "SampleGivenG": fit.sample.given(fit.G),
        "Sensitivity": fit.sensitivity(gamma_multiples=[2], G_priors={}, control=short),
        "Separation": studies.lookup_separation(10),
        "Summary": fit.summary(),
        "Summary.coefficients": fit.summary().coefficients,
        "Summary.clusters": fit.summary().clusters,
        "read_study[]": studies.read_study(calls.FOLDER / "study"),
        # An instance of these would need R.
        "RWorker": rbridge.RWorker,
        "Reply": typing.get_type_hints(rbridge.RWorker.call)["return"],
        "Status": typing.get_type_hints(rbridge.status)["return"],
    }


def _members():
    for label, value in _objects().items():
        if isinstance(value, pd.DataFrame):
            yield from (f"{label} has the column {name}" for name in value.columns)
            continue
        assert value is not None, label
        names = set(dir(value))
        if dataclasses.is_dataclass(value):
            names |= {field.name for field in dataclasses.fields(value)}
        for name in sorted(names):
            member = getattr(value, name, None) if not name.startswith("_") else None
            if inspect.ismethod(member) or inspect.isfunction(member):
                yield f"{label}.{name}{_signature(member)}"
            elif name in PROTOCOLS or not name.startswith("_"):
                yield f"{label}.{name}"


def _parser():
    class FoundError(Exception):
        pass

    def stop(parser, *_, **__):
        raise FoundError(parser)

    with patch.object(argparse.ArgumentParser, "parse_known_args", stop):
        try:
            cli.main([])
        except FoundError as found:
            return found.args[0]


def _flags():
    (commands,) = (action.choices for action in _parser()._actions if action.choices)
    for command, parser in commands.items():
        for action in parser._actions:
            for flag in action.option_strings or [action.dest.upper()]:
                usage = f"$ pylpcm {command} {flag}"
                yield usage + " VALUE" * bool(action.option_strings and action.nargs != 0)
                yield from (f"{usage} {choice}" for choice in action.choices or ())
                yield from [f"{usage} is required"] * action.required


def _json_keys():
    short = ["monks", "--json", "-q", "--seed=1", "--sample-size=40", "--burnin=100", "--threads=1"]
    for command, more in ("fit", []), ("compare", ["--methods=collapsed"]):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            cli.main([command, *short, *more])
        yield from (
            f"$ pylpcm {command} --json has {key}" for key in json.loads(printed.getvalue())
        )
