"""Fit a model from its formula, or simulate from it."""

from typing import Any

from pylpcm.errors import InputError
from pylpcm.files import PathLike
from pylpcm.fit import options
from pylpcm.fit.fit import Fit
from pylpcm.fit.prediction.simulation import from_prior, simulate_from
from pylpcm.fit.running import run_to_end
from pylpcm.formula import parse
from pylpcm.model import Prior, build_model
from pylpcm.network import Network
from pylpcm.parallel import backend_of
from pylpcm.sampler import Control
from pylpcm.sampler.dimensions.climbing import plan_ladder
from pylpcm.sampler.run import plan_run
from pylpcm.sampler.start.deadline import Deadline
from pylpcm.storage.checkpoint import Checkpoint
from pylpcm.storage.stored import Stored


def ergmm(
    formula: str,
    data: Any = None,
    *,
    response: Any = None,
    family: str = "Bernoulli",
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
    """Fit a latent position model, and find the posterior of G and of d if they have ranges.

    Parameters
    ----------
    formula
        In R's syntax, as for latentnet: "net ~ euclidean(d=2, G=1:10)". It is never run as code.
    data
        The network, as anything that `as_network` takes, or a mapping from the formula's names
        to objects. Other names are looked up among the caller's variables.
    response
        The edge attribute that holds the ties' values, or a matrix of them. A dyad with no tie
        has the value 0. By default every tie is 1.
    family, fam_par
        "Bernoulli"; "binomial" with {"trials": 3}; "Poisson"; "normal" with
        {"prior_var": 1, "prior_var_df": 2}, the prior of its variance; or with no `fam_par`,
        "negative.binomial", "ordinal", "hurdle.lognormal" or "hurdle.negative.binomial".
    offset_coef
        As in ergm, the coefficients of the offsets that have no `coef` of their own. By default 1.
    prior
        `collapsed_prior(...)`, the default for a range of G, or `ergmm_prior(...)`.
    control
        `control_ergmm(...)`. By default, sampling goes on until the answer is precise.
    user_start
        A dict of starting values for every chain, such as {"Z": positions}, or an estimate.
    tofit
        latentnet's list of what to compute. Here everything is computed on first use, and naming
        "mle" or "pmode" adds that estimate to the summary.
    Z_ref, Z_K_ref
        Positions to align the draws to, and labels from 1 to number the clusters by.
    seed
        A whole number from 0. The fit records the one it used.
    verbose
        True always shows progress and False never does. By default a long run shows it.
    checkpoint
        A file that keeps the run as it goes. The same call again takes it up from there.
    workers, client
        If d is inferred, spread its runs over so many processes, or over a `distributed.Client`'s
        Dask cluster. The numbers stay the same. A fit at one d is one run, and stays here.

    Warns with a ConvergenceWarning if the diagnostics fail or a range is too narrow, and
    with a ModelWarning of misfit that can overturn the answer. `fit.check()` finds lesser misfit.
    """
    control = options.checked_control(control, Control())
    deadline, backend = Deadline(control.time_limit), backend_of(workers, client)
    keeper = None if checkpoint is None else Checkpoint(checkpoint)
    seed = options.checked_seed(keeper.seed if keeper and seed is None else seed)
    reported, scope = options.read_tofit(tofit), options.callers_scope(data)
    ties = {"response": response, "family": family, "fam_par": fam_par}
    model = build_model(parse(formula), scope, **ties, offset_coef=offset_coef, prior=prior)
    start = options.read_start(user_start, model)
    references = options.read_references(Z_ref, Z_K_ref, model)

    # A run that resumes takes its chains from the file, so new starts are given no time.
    resumes = keeper is not None and keeper.seed is not None
    first = (
        plan_ladder(model, control, seed)
        if model.infers_d
        else plan_run(model, control, seed, start, Deadline(0) if resumes else deadline)
    )
    plan = Stored(model, first, references, reported, dict(start))
    return Fit(model, run_to_end(plan, keeper, verbose, deadline, backend), references, reported)


def simulate(
    formula: str,
    data: Any = None,
    *,
    par: Any = None,
    nsim: int = 1,
    response: Any = None,
    family: str = "Bernoulli",
    fam_par: Any = None,
    offset_coef: Any = None,
    prior: Prior | None = None,
    seed: int | None = None,
) -> Network | list[Network]:
    """Draw a Network from a model without fitting it, or a list of `nsim` if that is above 1.

    `par` is a dict of parameters, such as {"beta": [1.0]}. What it lacks is drawn from the prior,
    anew for each network. The other arguments are `ergmm`'s; the network supplies the actors.
    """
    scope = options.callers_scope(data)
    ties = {"response": response, "family": family, "fam_par": fam_par}
    model = build_model(
        parse(formula), scope, **ties, offset_coef=offset_coef, prior=prior, describe_ties=False
    )
    if model.infers_d:
        raise InputError("Simulating from a formula needs one d. Give one, as in euclidean(d=2).")
    return simulate_from(model, from_prior(model, {} if par is None else par), nsim, seed)
