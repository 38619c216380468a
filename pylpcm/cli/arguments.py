"""The commands' options."""

import argparse
import re
from collections.abc import Iterable, Mapping
from typing import Any

from pylpcm import datasets


def _items(text: str) -> list[str]:
    return text.split(",")


def _condition(text: str) -> dict[str, list[str]]:
    name, equals, values = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"must be a name and values, as in wave=1,2, not {text!r}")
    return {name: _items(values)}


# Keywords of read_network and of control_ergmm that become flags of the same name.
NETWORK_OPTIONS = {
    "bipartite": (bool, "whether ties join two kinds of actor"),
    "loops": (bool, "whether an actor can be tied to itself"),
    "where": (_condition, "keep only the ties with this value, as in layer=advice or wave=1,2"),
    "repeats": (str, "what to do with a pair's several rows: first, sum or count"),
    "respondents": (_items, "who answered: names, an attribute, or listed for all with a row"),
    "nonrespondents": (_items, "who did not answer, and so has unobserved ties: likewise"),
}
PART_OPTIONS = {
    "subset": (_condition, "keep the actors with this value, as in office=Boston"),
    "without_missing": (_items, "leave out the actors that lack these attributes"),
    "without_isolates": (bool, "then leave out the actors that have no tie"),
    "largest_component": (bool, "then keep only the largest connected component"),
}
FILE_OPTIONS = {
    "vertices": (str, "a file that lists the actors, isolates included"),
    "format": (
        str,
        "edgelist, matrix, nominations, adjlist, pajek, gml, graphml, gexf, dl, mtx, rdata, stata "
        "or spss",
    ),
    "select": (str, "the sheet, R object, relation or member, in a file that has several"),
    "ends": (_items, "the columns of a tie's ends, as in 2,3, or of a respondent and nominations"),
    "missing": (_items, "codes for naming nobody or for an unobserved value, as in 99,-9"),
    "name_sep": (str, "the characters that part several names in a cell"),
    "weight": (str, "the column in which 0 is no tie and NA is unobserved"),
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
    "family": (
        str,
        "Bernoulli (default), binomial, Poisson, normal, negative.binomial, ordinal, "
        "hurdle.lognormal or hurdle.negative.binomial",
    ),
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
    "likelihood": (str, "exact, approximate, or auto, which chooses by the network's size"),
}
KEEPING_OPTIONS = {
    "save": (str, "a file for the whole fit, which pylpcm.load opens"),
    "checkpoint": (str, "a file that keeps the run as it goes; the same command takes it up"),
    "csv": (str, "a folder for the results as CSV tables"),
    "xlsx": (str, "a workbook for the same tables"),
    "graphml": (str, "a file for the network with positions and clusters, for Gephi"),
    "html": (str, "a page to explore the fit in a browser, offline; it needs the html extra"),
}


# The settings that a message can name by their flags.
FLAGS = {"directed", "seed", "checkpoint", "methods", "timeout", "workers"}.union(
    NETWORK_OPTIONS, FILE_OPTIONS, TIE_OPTIONS, FAMILY_OPTIONS, RUN_OPTIONS
)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pylpcm", description="Latent position cluster models for networks."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    fit = _add_command(commands, "fit", "fit a network, and report how many clusters it has")
    G = "clusters: a range such as 1:10, a number, 0 for none, or auto (default)"
    d = "dimensions: a number (default: 2), or to infer it a range such as 1:8, or auto"
    _add_model_options(fit, d, G, "in place of -d and -G, as in 'euclidean(d=2, G=1:5) - 1'")
    about = "choose the family and terms, and infer d and G; --formula adds terms of your own"
    fit.add_argument("--auto", action="store_true", help=about)
    if_fixed = "learn the prior's scales from the data, which is the default only if d is inferred"
    fit.add_argument("--prior", choices=("adaptive",), help=if_fixed)
    about = "processes over which to spread the runs, if d is inferred (default: this one)"
    fit.add_argument("--workers", type=int, metavar="N", help=about)
    _add_run_and_output_options(fit)
    fit.add_argument("--loo", action="store_true", help="add the leave-one-out score")
    about = "add one clustering over every G; fused joins clusters with no gap between them"
    fit.add_argument("--partition", choices=("plain", "fused"), help=about)
    _add_keywords(fit.add_argument_group("keeping"), KEEPING_OPTIONS)

    about = "set our posterior of G beside the BICs of latentnet and VBLPCM"
    compare = _add_command(commands, "compare", about)
    G = "the columns: 1:5 (default), 2,4,6 or one number"
    d = "dimension of the latent space (default: 2)"
    _add_model_options(compare, d, G, "in place of -d, as in 'euclidean(d=2) + rreceiver'")
    _add_comparison_options(compare)
    _add_run_and_output_options(compare)

    _add_command(commands, "read", "say what is read from a file, without fitting it")
    return parser


def _add_command(commands: Any, name: str, about: str) -> argparse.ArgumentParser:
    """Add a command, with the options for reading its network."""
    # No abbreviations: a new option could make one ambiguous and break a script.
    command = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
    bundled = ", ".join(datasets.names())
    command.add_argument("source", metavar="SOURCE", help=f"a file, or one of {bundled}")
    group = command.add_argument_group("network")
    direction = group.add_mutually_exclusive_group()
    for flag, value in (("directed", True), ("undirected", False)):
        direction.add_argument(
            f"--{flag}", dest="directed", action="store_const", const=value, help=f"ties are {flag}"
        )
    _add_keywords(group, NETWORK_OPTIONS)
    _add_keywords(group, PART_OPTIONS)
    _add_keywords(group := command.add_argument_group("reading a file"), FILE_OPTIONS)
    about = "no column but weight says which rows are ties"
    group.add_argument("--no-weight", dest="weight", action="store_const", const=False, help=about)
    return command


def _add_model_options(command: argparse.ArgumentParser, d: str, G: str, formula: str) -> None:
    """Add the options that give the model. The texts are the help for those three."""
    group = command.add_argument_group("model")
    group.add_argument("-d", "--d", type=_dimension, help=d)
    group.add_argument("-G", "--G", help=G)
    group.add_argument("--formula", help=formula)
    _add_keywords(group, TIE_OPTIONS | FAMILY_OPTIONS)


def _dimension(text: str) -> int | str:
    if re.fullmatch(r"auto|[0-9]+:[0-9]+", text):
        return text
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"must be a number, a range such as 1:8, or auto, not {text!r}"
        ) from None


def _add_comparison_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("comparison").add_argument
    add("--methods", help="any of collapsed,latentnet,VBLPCM (default), pylpcm, collpcm")
    add("--option", action="append", metavar="PEER.NAME=X", help="such as latentnet.burnin=20000")
    add("--timeout", type=float, metavar="X", help="seconds for each fit in R (default: 3600)")
    add("--workers", type=int, metavar="N", help="R processes at once (default: one a core)")
    add("--table", choices=("text", "markdown", "latex", "csv", "html"), help="the format to print")


def _add_run_and_output_options(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("run")
    group.add_argument("--seed", type=int, metavar="N", help="makes the run repeatable")
    _add_keywords(group, RUN_OPTIONS)

    group = command.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print JSON in place of the report")
    group.add_argument("--plot", metavar="FILE", help="write a figure, such as fit.png or fit.pdf")
    group.add_argument("-q", "--quiet", action="store_true", help="show no progress")


def _add_keywords(group: Any, options: Mapping[str, tuple[Any, str]]) -> None:
    for name, (kind, about) in options.items():
        flag = f"--{name.replace('_', '-')}"
        if kind is bool:
            group.add_argument(flag, action=argparse.BooleanOptionalAction, help=about)
        else:
            group.add_argument(flag, type=kind, metavar="N" if kind is int else "X", help=about)


def given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Return the options that the user set, so that the rest keep the library's defaults."""
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}
