"""What each command does."""

import argparse
import contextlib
import json
import os
import re
from typing import Any

from pylpcm import Fit, adaptive_prior, control_ergmm, datasets, ergmm, interrupted_fit
from pylpcm.cli import automatic, shorthand
from pylpcm.cli.arguments import (
    FAMILY_OPTIONS,
    FILE_OPTIONS,
    NETWORK_OPTIONS,
    RUN_OPTIONS,
    TIE_OPTIONS,
    given,
)
from pylpcm.cli.outputs import check_outputs, tell, write_figure, write_outputs
from pylpcm.errors import InputError, PylpcmError
from pylpcm.fit.export.plain_data import fit_data, loo_data, partition_data
from pylpcm.fit.prediction.loo import FEWEST_DRAWS
from pylpcm.messages import did_you_mean, say
from pylpcm.network import Network, as_network, read_network


def read(arguments: argparse.Namespace) -> None:
    print(_network(arguments), flush=True)


def fit(arguments: argparse.Namespace) -> None:
    automatic.check_options(arguments)
    formula, control = _formula(arguments), control_ergmm(**given(arguments, RUN_OPTIONS))
    check_outputs(arguments)
    if arguments.loo and (control.sample_size or FEWEST_DRAWS) < FEWEST_DRAWS:
        raise InputError(f"--loo needs {FEWEST_DRAWS} draws. Raise --sample-size.")
    network = _network(arguments)
    if arguments.source not in datasets.names() and not arguments.quiet:
        tell(f"read {network.describe()}. {network.direction_note}")
    if arguments.auto:
        formula = automatic.complete(arguments, network, _label(arguments), control)
    ties, settings = _tie_settings(arguments), given(arguments, ("seed", "checkpoint", "workers"))
    settings["prior"] = adaptive_prior() if arguments.prior else None
    verbose = False if arguments.quiet else None
    try:
        result = ergmm(formula, network, **ties, **settings, control=control, verbose=verbose)
    except KeyboardInterrupt:
        _keep_unfinished(arguments)
        raise
    try:
        print(_report(result, arguments), flush=True)
    finally:  # even if stdout is closed or full
        write_outputs(result, arguments)


def _report(result: Fit, arguments: argparse.Namespace) -> str:
    loo = result.loo() if arguments.loo else None
    fused = arguments.partition == "fused"
    partition = result.partition_summary(fused=fused) if arguments.partition else None
    if not arguments.json:
        return "\n\n".join(str(part) for part in (result.summary(), partition, loo) if part)
    data = fit_data(result._record) | ({"loo": loo_data(loo)} if loo else {})
    return _json(data | ({"partition": partition_data(partition)} if partition else {}))


def _keep_unfinished(arguments: argparse.Namespace) -> None:
    """Save the draws of an interrupted run, without replacing an earlier fit."""
    if arguments.checkpoint is not None:
        tell("run the same command again to go on from the checkpoint")
    elif arguments.save is not None:
        path = arguments.save + ".unfinished" * os.path.exists(arguments.save)
        with contextlib.suppress(InputError):  # it was still in burn-in
            interrupted_fit().save(path)
            tell(f"wrote the draws so far to {path}")


def compare(arguments: argparse.Namespace) -> None:
    from pylpcm.studies import comparing  # not needed for a fit
    from pylpcm.studies.comparison.export import comparison_data

    if arguments.json and arguments.table:
        raise InputError("--json and --table both choose the output. Leave one out.")
    check_outputs(arguments)
    settings = given(arguments, ("d", "seed", "timeout", "workers"))
    if arguments.methods is not None:
        settings["methods"] = [name.strip() for name in arguments.methods.split(",")]
    if run := given(arguments, RUN_OPTIONS):
        settings["control"] = control_ergmm(**run)
    if arguments.G is not None:
        settings["G"] = shorthand.parse_G(arguments.G)
    subject: Network | str = _network(arguments)
    if arguments.formula is not None:
        subject, settings["data"] = _with_left_side(arguments, arguments.formula), subject
    comparison = comparing.compare(
        subject,
        **_tie_settings(arguments),
        options=shorthand.parse_options(arguments.option or []),
        verbose=not arguments.quiet,
        **settings,
    )
    if arguments.json:
        text = _json(comparison_data(comparison))
    else:
        text = getattr(comparison, f"to_{arguments.table or 'text'}")()
    print(text.rstrip("\n"), flush=True)
    if not any(result.scores for result in comparison.results.values()):
        raise PylpcmError("Every fit failed. The output gives the reasons.")
    if comparison.failures:
        tell(f"warning: {len(comparison.failures)} of the cells failed. The output says why.")
    if arguments.plot is not None:
        from matplotlib.figure import Figure

        from pylpcm.plots import plot_side_by_side
        from pylpcm.studies.comparison.scenes import scenes

        panels = scenes(comparison, None, pie=True, labels=False)
        write_figure(plot_side_by_side(panels, figure=Figure()), arguments.plot)
        if not arguments.quiet:
            tell(f"wrote {arguments.plot}")


def _json(data: dict[str, Any]) -> str:
    return json.dumps(data, indent=2, allow_nan=False)


def _tie_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    return given(arguments, TIE_OPTIONS) | {"fam_par": given(arguments, FAMILY_OPTIONS) or None}


def _with_left_side(arguments: argparse.Namespace, formula: str) -> str:
    """Put the network's name and ~ before a formula that has only terms."""
    return formula if "~" in formula.partition("(")[0] else f"{_label(arguments)} ~ {formula}"


def _label(arguments: argparse.Namespace) -> str:
    return str(arguments.source) if arguments.source in datasets.names() else "network"


def _formula(arguments: argparse.Namespace) -> str:
    if arguments.formula is not None:
        if arguments.d is not None or arguments.G is not None:
            raise InputError("--formula already sets d and G. Leave out -d and -G.")
        return _with_left_side(arguments, arguments.formula)
    d = {None: 2, "auto": '"auto"'}.get(arguments.d, arguments.d)
    G = '"auto"' if arguments.G in (None, "auto") else arguments.G
    if not re.fullmatch(r'"auto"|[0-9]+(:[0-9]+)?', G):
        raise InputError(f"-G must be a range such as 1:10, a number or auto, not {G!r}.")
    return _with_left_side(arguments, f"euclidean(d={d}, G={G})")


def _network(arguments: argparse.Namespace) -> Network:
    network = _whole_network(arguments)
    if arguments.subset:
        network = network.subset(arguments.subset)
    if arguments.without_missing:
        network = network.without_missing(*arguments.without_missing)
    if arguments.without_isolates:
        network = network.without_isolates()
    return network.largest_component() if arguments.largest_component else network


def _whole_network(arguments: argparse.Namespace) -> Network:
    source = arguments.source
    options = given(arguments, ("directed", *NETWORK_OPTIONS))
    reading = given(arguments, FILE_OPTIONS)
    if source in datasets.names():
        if reading:
            raise InputError(
                f"{say(min(reading))} is for a file, but {source} is bundled. Leave it out."
            )
        if os.path.isfile(source):
            tell(f"warning: Using the bundled {source}. For the file, write ./{source}")
        return as_network(datasets.load(source), **options)
    if not os.path.exists(source):
        raise InputError(
            f"{source!r} is neither a file nor a bundled network ({', '.join(datasets.names())})."
            + did_you_mean(source, datasets.names())
        )
    return read_network(source, **options, **reading)
