"""The `pylpcm` command. Results go to stdout; progress, warnings and errors to stderr."""

import argparse
import io
import json
import os
import re
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from pylpcm import control_ergmm, datasets, ergmm
from pylpcm.errors import InputError, PylpcmError, PylpcmWarning
from pylpcm.fit.export import to_plain_data
from pylpcm.formula.messages import did_you_mean
from pylpcm.network import Network, as_network, read_network

BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 2, 130, 141
FIGURE_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".tif", ".tiff")
# Keywords of read_network and of control_ergmm that become flags of the same name.
NETWORK_OPTIONS = {
    "bipartite": (bool, "whether ties join two kinds of actor"),
    "loops": (bool, "whether an actor can be tied to itself"),
}
FILE_OPTIONS = {
    "vertices": (str, "a file that lists the actors, isolates included"),
    "format": (str, "edgelist or matrix"),
    "header": (bool, "whether the first row holds headings"),
    "sep": (str, "the character between cells"),
    "decimal": (str, "the decimal mark"),
    "encoding": (str, "the text encoding"),
    "comments": (str, "the characters that start a comment line"),
    "skip": (int, "lines to ignore at the top"),
    "blank": (str, "what a matrix's blank cells mean: zero or unobserved"),
}
TIE_OPTIONS = {
    "response": (str, "the edge attribute that holds the ties' values"),
    "family": (str, "Bernoulli (default), binomial, Poisson or normal"),
}
FAMILY_OPTIONS = {
    "trials": (int, "the binomial family's number of trials"),
    "prior_var": (float, "the scale of the prior on the normal family's variance"),
    "prior_var_df": (float, "the degrees of freedom of that prior"),
}
RUN_OPTIONS = {
    "mcse": (float, "sample until each P(G) has at most this Monte Carlo error"),
    "max_sweeps": (int, "give up on that precision after this many sweeps of each chain"),
    "sample_size": (int, "take this many draws over all chains, however precise they are"),
    "burnin": (int, "sweeps to discard from each chain"),
    "interval": (int, "sweeps between draws"),
    "chains": (int, "number of chains"),
    "threads": (int, "threads to spread the chains over"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", PylpcmWarning)
            warnings.showwarning = lambda message, *_, **__: _tell(f"warning: {message}")
            arguments.command(arguments)
    except KeyboardInterrupt:
        _tell("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        # Python would otherwise complain again as it flushes stdout on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except (PylpcmError, OSError) as error:
        _tell(f"error: {error}")
        return BAD_INPUT
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pylpcm", description="Latent position cluster models for networks."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    about = "fit a network, and report how many clusters it has"
    # No abbreviations: a new option could make one ambiguous and break a script.
    fit = commands.add_parser("fit", help=about, description=about, allow_abbrev=False)
    fit.set_defaults(command=_fit)
    _add_network_options(fit)
    _add_model_options(fit)
    _add_run_options(fit)
    _add_output_options(fit)

    about = "set our posterior of G beside the BICs of latentnet and VBLPCM"
    compare = commands.add_parser("compare", help=about, description=about, allow_abbrev=False)
    compare.set_defaults(command=_compare)
    _add_network_options(compare)
    _add_comparison_options(compare)
    _add_run_options(compare)
    _add_output_options(compare)
    return parser


def _add_network_options(command: argparse.ArgumentParser) -> None:
    bundled = ", ".join(datasets.names())
    command.add_argument("source", metavar="SOURCE", help=f"a file, or one of {bundled}")
    group = command.add_argument_group("network")
    direction = group.add_mutually_exclusive_group()
    for flag, value in (("directed", True), ("undirected", False)):
        direction.add_argument(
            f"--{flag}", dest="directed", action="store_const", const=value, help=f"ties are {flag}"
        )
    _add_keywords(group, NETWORK_OPTIONS)
    _add_keywords(command.add_argument_group("reading a file"), FILE_OPTIONS)


def _add_model_options(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("model")
    group.add_argument("-d", "--d", type=int, help="dimension of the latent space (default: 2)")
    group.add_argument(
        "-G", "--G", help="clusters: a range such as 1:10, a number, 0 for none, or auto (default)"
    )
    group.add_argument("--formula", help="in place of -d and -G, as in 'euclidean(d=2, G=1:5) - 1'")
    _add_keywords(group, TIE_OPTIONS | FAMILY_OPTIONS)


def _add_comparison_options(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("comparison")
    add = group.add_argument
    add("--formula", help="in place of -d, as in 'euclidean(d=2) + rreceiver'")
    _add_keywords(group, TIE_OPTIONS | FAMILY_OPTIONS)
    add("-d", "--d", type=int, help="dimension of the latent space (default: 2)")
    add("-G", "--G", help="the columns: 1:5 (default), 2,4,6 or one number")
    add("--methods", help="any of collapsed,latentnet,VBLPCM (default), pylpcm, collpcm")
    add("--option", action="append", metavar="PEER.NAME=X", help="such as latentnet.burnin=20000")
    add("--timeout", type=float, metavar="X", help="seconds for each fit in R (default: 3600)")
    add("--workers", type=int, metavar="N", help="R processes at once (default: one a core)")
    add("--table", choices=("text", "markdown", "latex", "csv", "html"), help="the format to print")


def _add_run_options(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("run")
    group.add_argument("--seed", type=int, metavar="N", help="makes the run repeatable")
    _add_keywords(group, RUN_OPTIONS)


def _add_output_options(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print JSON in place of the report")
    group.add_argument("--plot", metavar="FILE", help="write a figure, such as fit.png or fit.pdf")
    group.add_argument("-q", "--quiet", action="store_true", help="show no progress")


def _add_keywords(group: Any, options: Mapping[str, tuple[type, str]]) -> None:
    for name, (kind, about) in options.items():
        flag = f"--{name.replace('_', '-')}"
        if kind is bool:
            group.add_argument(flag, action=argparse.BooleanOptionalAction, help=about)
        else:
            group.add_argument(flag, type=kind, metavar="N" if kind is int else "X", help=about)


def _given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    """The options that the user set. The rest keep the library's defaults."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _fit(arguments: argparse.Namespace) -> None:
    formula = _formula(arguments)
    figure_path = None if arguments.plot is None else _checked_figure_path(arguments.plot)
    control = control_ergmm(**_given(arguments, RUN_OPTIONS))
    verbose = False if arguments.quiet else None
    network, ties = _network(arguments), _tie_settings(arguments)
    fit = ergmm(formula, network, **ties, control=control, seed=arguments.seed, verbose=verbose)

    if arguments.json:
        print(json.dumps(to_plain_data(fit), indent=2, allow_nan=False), flush=True)
    else:
        print(_in_shell_terms(str(fit.summary())), flush=True)
    if figure_path is not None:
        from pylpcm.fit.plotting import overview  # loads matplotlib

        overview(fit).savefig(figure_path, dpi=160)
        if not arguments.quiet:
            _tell(f"wrote {figure_path}")


def _compare(arguments: argparse.Namespace) -> None:
    from pylpcm.studies import comparing, comparison_data, shorthand  # not needed for a fit

    if arguments.json and arguments.table:
        raise InputError("--json and --table both choose the output. Leave one out.")
    figure_path = None if arguments.plot is None else _checked_figure_path(arguments.plot)
    settings = _given(arguments, ("d", "seed", "timeout", "workers"))
    if arguments.methods is not None:
        settings["methods"] = [name.strip() for name in arguments.methods.split(",")]
    if run := _given(arguments, RUN_OPTIONS):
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
        text = json.dumps(comparison_data.to_plain_data(comparison), indent=2, allow_nan=False)
    else:
        text = _in_shell_terms(getattr(comparison, f"to_{arguments.table or 'text'}")())
    print(text.rstrip("\n"), flush=True)
    if not any(result.scores for result in comparison.results.values()):
        raise PylpcmError("Every fit failed. The output gives the reasons.")
    if comparison.failures:
        _tell(f"warning: {len(comparison.failures)} of the cells failed. The output says why.")
    if figure_path is not None:
        from matplotlib.figure import Figure

        from pylpcm.plots import plot_side_by_side

        scenes = comparison._scenes(None, pie=True, labels=False)
        plot_side_by_side(scenes, figure=Figure()).savefig(figure_path, dpi=160)
        if not arguments.quiet:
            _tell(f"wrote {figure_path}")


def _tie_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    return _given(arguments, TIE_OPTIONS) | {"fam_par": _given(arguments, FAMILY_OPTIONS) or None}


def _with_left_side(arguments: argparse.Namespace, formula: str) -> str:
    label = arguments.source if arguments.source in datasets.names() else "network"
    return formula if "~" in formula.partition("(")[0] else f"{label} ~ {formula}"


def _formula(arguments: argparse.Namespace) -> str:
    if arguments.formula is not None:
        if arguments.d is not None or arguments.G is not None:
            raise InputError("--formula already sets d and G. Leave out -d and -G.")
        return _with_left_side(arguments, arguments.formula)
    d = 2 if arguments.d is None else arguments.d
    G = '"auto"' if arguments.G in (None, "auto") else arguments.G
    if not re.fullmatch(r'"auto"|[0-9]+(:[0-9]+)?', G):
        raise InputError(f"-G must be a range such as 1:10, a number or auto, not {G!r}.")
    return _with_left_side(arguments, f"euclidean(d={d}, G={G})")


def _network(arguments: argparse.Namespace) -> Network:
    source = arguments.source
    options = _given(arguments, ("directed", *NETWORK_OPTIONS))
    reading = _given(arguments, FILE_OPTIONS)
    if source in datasets.names():
        if reading:
            raise InputError(
                f"--{min(reading)} is for a file, but {source} is bundled. Leave it out."
            )
        if os.path.isfile(source):
            _tell(f"warning: Using the bundled {source}. For the file, write ./{source}")
        return as_network(datasets.load(source), **options)
    if not os.path.exists(source):
        raise InputError(
            f"{source!r} is neither a file nor a bundled network ({', '.join(datasets.names())})."
            + did_you_mean(source, datasets.names())
        )
    return read_network(source, **options, **reading)


def _checked_figure_path(text: str) -> Path:
    """Find out now, and not after the sampling, that the figure cannot be written."""
    path = Path(text).expanduser()
    if path.suffix.lower() not in FIGURE_SUFFIXES:
        problem = f"its name must end in one of {', '.join(FIGURE_SUFFIXES)}"
    elif path.is_dir():
        problem = "it is a folder. Name a file"
    elif not path.parent.is_dir():
        problem = f"there is no folder {str(path.parent)!r}. Make it first"
    elif not os.access(path if path.exists() else path.parent, os.W_OK):
        problem = "permission is denied. Choose another place"
    else:
        return path
    raise InputError(f"Cannot write the figure to {text!r}: {problem}.")


def _in_shell_terms(text: str) -> str:
    """Advice on direction names Python's keywords; here the user needs the flags."""
    text = text.replace("loops=True to as_network", "--loops").replace("True to as_network", "True")
    return text.replace("directed=True", "--directed").replace("directed=False", "--undirected")


def _tell(message: str) -> None:
    print(f"pylpcm: {_in_shell_terms(message)}", file=sys.stderr)
