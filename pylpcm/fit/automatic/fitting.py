"""Fit a network without writing a formula."""

import sys
from collections import ChainMap
from collections.abc import Mapping
from typing import Any

from pylpcm.errors import InputError
from pylpcm.files import PathLike
from pylpcm.fit import options
from pylpcm.fit.automatic.call import name_of, python_call
from pylpcm.fit.automatic.choices import choose_model, split_terms
from pylpcm.fit.ergmm import ergmm
from pylpcm.fit.fit import Fit
from pylpcm.formula import parse
from pylpcm.model import Prior, Scope, adaptive_prior, checks
from pylpcm.model.terms import find_term
from pylpcm.sampler import Control
from pylpcm.storage.checkpoint import Checkpoint


def auto_ergmm(
    data: Any,
    terms: str = "",
    *,
    response: Any = None,
    family: str | None = None,
    fam_par: Any = None,
    offset_coef: Any = None,
    prior: Prior | None = None,
    control: Control | None = None,
    user_start: Any = None,
    tofit: Any = None,
    Z_ref: Any = None,
    Z_K_ref: Any = None,
    seed: int | None = None,
    verbose: bool | None = None,
    checkpoint: PathLike | None = None,
    workers: int | None = None,
    client: Any = None,
) -> Fit:
    """Choose a model for a network, say why, and fit it with d and G inferred.

    It chooses the family, activity effects and reciprocity, and prints the call of `ergmm` that
    gives the same fit. Beyond 2,000 actors it fixes d.

    Parameters
    ----------
    data
        The network, as anything that `as_network` takes. Or a mapping from names to objects, and
        then `terms` names the network, as in "net ~ edgecov(distance)".
    terms
        Terms to control for, as in "nodematch('office') + absdiff('age')". Names are looked up
        as by `ergmm`. A latent term, activity effects or `mutual` here replace that choice.
    response
        As for `ergmm`. By default the edge attribute "weight" is used, if its values vary.
    family
        By default it is chosen from the response's values.
    workers, client
        Spread the runs at each d over so many processes, or over a `distributed.Client`'s Dask
        cluster. The numbers stay the same.
    verbose
        False prints nothing. Otherwise it is as for `ergmm`, as are the other arguments.
    """
    caller = sys._getframe(1)
    variables = ChainMap(dict(caller.f_locals), caller.f_globals)
    if isinstance(data, str) and "~" in data[1:]:
        raise InputError(
            "auto_ergmm takes the network first and then any terms, as in "
            "auto_ergmm(net, \"nodematch('office')\"). For a whole formula, use ergmm."
        )
    left, own = split_terms(checks.text("terms", terms))
    if not left and (data is None or isinstance(data, Mapping)):
        raise InputError(
            'Pass the network itself as data, or name it in terms, as in "net ~ edgecov(x)".'
        )
    name = left or name_of(data, variables) or "network"
    names, bare = term_names(name, own), parse(f"{name} ~ 1")
    network = Scope(data, variables).network(bare)
    choices = choose_model(
        network,
        names,
        response=response,
        family=family,
        fam_par=fam_par,
        prior=prior,
        control=options.checked_control(control, Control()),
    )
    settings = {
        "response": response,
        "family": family,
        "fam_par": fam_par,
        "offset_coef": offset_coef,
        "prior": adaptive_prior() if choices.adapts else prior,
        "control": control,
        "user_start": user_start,
        "tofit": tofit,
        "Z_ref": Z_ref,
        "Z_K_ref": Z_K_ref,
        "seed": seed_to_report(seed, checkpoint),
        "checkpoint": checkpoint,
    } | choices.settings
    formula = choices.formula(name, own)
    if options.checked_verbose(verbose) is not False:
        call = python_call(formula, data, settings, variables)
        print(choices.explanation(), call, sep="\n", flush=True)
    # The network is read once, so that no warning about it comes twice.
    read = {**data, bare.lhs.name: network} if isinstance(data, Mapping) and bare.lhs else network
    return ergmm(
        formula, Scope(read, variables), **settings, verbose=verbose, workers=workers, client=client
    )


def seed_to_report(seed: Any, checkpoint: PathLike | None) -> int:
    """Settle the seed as `ergmm` would, so that the printed call can state it."""
    if seed is None and checkpoint is not None:
        seed = Checkpoint(checkpoint).seed
    return options.checked_seed(seed)


def term_names(name: str, own: str) -> list[str]:
    """Check the user's terms for faults of syntax and unknown names, and list them."""
    formula = parse(f"{name} ~ {own.strip() or 1}")
    for term in formula.terms:
        find_term(term, formula)
    return [term.name for term in formula.terms]
