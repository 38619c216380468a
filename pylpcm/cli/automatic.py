"""`pylpcm fit SOURCE --auto`: turn it into the command that states the model."""

import argparse

from pylpcm import shell
from pylpcm.cli.arguments import (
    FAMILY_OPTIONS,
    FILE_OPTIONS,
    NETWORK_OPTIONS,
    RUN_OPTIONS,
    TIE_OPTIONS,
    given,
)
from pylpcm.cli.outputs import tell
from pylpcm.errors import InputError
from pylpcm.fit.automatic.choices import choose_model, split_terms
from pylpcm.fit.automatic.fitting import seed_to_report, term_names
from pylpcm.model import adaptive_prior
from pylpcm.network import Network
from pylpcm.sampler import Control

# The options that decide the fit, in the order of the printed command.
REPEATED = (
    *("directed", *NETWORK_OPTIONS, *FILE_OPTIONS),
    *("formula", *TIE_OPTIONS, *FAMILY_OPTIONS, "prior"),
    *(*RUN_OPTIONS, "seed", "checkpoint"),
)


def check_options(arguments: argparse.Namespace) -> None:
    if arguments.auto and (arguments.d is not None or arguments.G is not None):
        raise InputError(
            "--auto infers d and G. Leave out -d and -G, or state the latent term, as in "
            f"--formula {shell.quoted('euclidean(d=3, G=1:10)')}."
        )


def complete(arguments: argparse.Namespace, network: Network, name: str, control: Control) -> str:
    """Set the options that --auto chooses, tell the user, and return the formula."""
    left, own = split_terms(arguments.formula or "")
    choices = choose_model(
        network,
        term_names(left or name, own),
        **given(arguments, TIE_OPTIONS),
        fam_par=given(arguments, FAMILY_OPTIONS) or None,
        prior=adaptive_prior() if arguments.prior else None,
        control=control,
    )
    settings = dict(choices.settings)
    vars(arguments).update(settings.pop("fam_par", {}), **settings)
    arguments.formula = choices.formula(left or name, own)
    arguments.prior = "adaptive" if choices.adapts else arguments.prior
    arguments.seed = seed_to_report(arguments.seed, arguments.checkpoint)
    if not arguments.quiet:
        tell(f"{choices.explanation()}\n{_command(arguments)}")
    return str(arguments.formula)


def _command(arguments: argparse.Namespace) -> str:
    words = ["pylpcm", "fit", arguments.source]
    for name, value in given(arguments, REPEATED).items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            negated = "undirected" if name == "directed" else f"no-{flag}"
            words.append(f"--{flag if value else negated}")
        else:
            text = ",".join(value) if isinstance(value, list) else str(value)
            words += [f"--{flag}={text}"] if text.startswith("-") else [f"--{flag}", text]
    return shell.command(words)
