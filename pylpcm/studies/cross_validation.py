"""Compare formulas by how well they predict dyads that their fits did not see."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from pylpcm.errors import ConvergenceWarning, InputError
from pylpcm.fit import options
from pylpcm.fit.checks.leaks import leak_findings
from pylpcm.fit.checks.running import warn_of_grave
from pylpcm.fit.doubts import LABELS, advice_to_refit
from pylpcm.fit.prediction.comparable import why_incomparable
from pylpcm.fit.record import FitRecord
from pylpcm.fit.reports.render import Report, Section, fixed, tabulate
from pylpcm.formula import parse
from pylpcm.messages import examples, say, warn
from pylpcm.model import Model, Prior, build_model, checks
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.families.choice import parameter_names
from pylpcm.model.predictor import is_possible
from pylpcm.model.responses import Responses
from pylpcm.parallel import backend_of
from pylpcm.posterior.pointwise import PairValues, pair_log_predictive_densities
from pylpcm.posterior.pooling import Pool
from pylpcm.posterior.prediction import expected_values, log_predictive_densities
from pylpcm.posterior.sizes import check_dyads
from pylpcm.sampler import Control
from pylpcm.sampler.dimensions import run_model
from pylpcm.sampler.engine.runner import progress_bar
from pylpcm.sampler.run import one_blas_thread

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Predictions average over d and G, so their probabilities need not be as precise as in a fit.
DEFAULT_MCSE = 0.05
MOST_FOLDS = 100


@dataclass(frozen=True, eq=False, repr=False)
class CrossValidation(Report):
    """The result of `cross_validate`, to print or plot.

    table     a row for each formula, best first. `elpd` is the sum of the held-out dyads' log
              predictive densities and `se` its standard error; `difference` and `difference_se`
              are from the best. `auc` is for binary ties, and `rmse` of the expected values.
              `status` is the worst among the formula's fits.
    dyads     each dyad's `fold` and `observed` value
    expected, log_densities
              each dyad's held-out prediction and score, with a column for each formula. If any
              has `mutual`, the second dyad of a pair is scored given the first, in all of them.
    problems  the warnings about any of the fits
    """

    table: pd.DataFrame
    dyads: pd.DataFrame
    expected: pd.DataFrame
    log_densities: pd.DataFrame
    problems: tuple[str, ...]
    seed: int

    @property
    def best(self) -> str:
        """The formula, or its name, with the highest `elpd`."""
        return str(self.table.index[0])

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw each formula's difference from the best, with two standard errors either way."""
        from pylpcm.plots.differences import plot_differences  # loads matplotlib

        doubted = self.table.index[self.table["status"] == "unreliable"]
        differences = self.table["difference"].rename({x: f"UNRELIABLE: {x}" for x in doubted})
        return plot_differences(differences, self.table["difference_se"], ax=ax)

    def _sections(self) -> list[Section]:
        numbers = self.table.drop(columns=["converged", "status"]).rename(
            columns={"difference_se": "its se"}
        )
        marks = self.table["converged"].map({True: "", False: " ?"})
        numbers = numbers.set_axis([f"{name}{mark}" for name, mark in marks.items()])
        table = tabulate(numbers, fixed(1), {"auc": fixed(3), "rmse": fixed(3)}, missing="nan")
        notes = [
            "elpd is the log probability of the held-out dyads: higher is better. A difference "
            "within two of its standard errors is no evidence. Dyads share actors, so these "
            "errors are rough."
        ]
        heading = f"{self.dyads['fold'].max()}-fold cross-validation on {len(self.dyads):,} dyads"
        doubts = [
            Section(
                "Doubts" + ", marked ?" * (not self.table["converged"].all()),
                notes=list(self.problems),
            )
        ] * bool(self.problems)
        return [Section(heading, table=table, notes=notes), *doubts]


def cross_validate(
    formulas: Any,
    data: Any = None,
    *,
    folds: int = 5,
    response: Any = None,
    family: Any = "Bernoulli",
    fam_par: Any = None,
    prior: Prior | None = None,
    control: Control | None = None,
    seed: int | None = None,
    verbose: bool | None = None,
    workers: int | None = None,
    client: Any = None,
) -> CrossValidation:
    """Fit each formula `folds` times, with a different share of the dyads unobserved each time.

    All formulas get the same folds, and both directions of a pair are held out together.
    Where a formula has a range of d or G, each fit infers it anew and averages over it.

    Parameters
    ----------
    formulas
        One formula, a list of them, or a dict from names to them. They must share one network.
    family, fam_par
        One for all the formulas. Or `family` is a list, each of which is tried with every formula,
        or a dict from the formulas' names. Each family then takes the keys of `fam_par` that it
        has. Their densities must be of one kind.
    control
        For each fit. By default it samples to an `mcse` of 0.05.
    workers, client
        Spread the fits over so many processes, or over a `distributed.Client`'s Dask cluster.
        The numbers stay the same.

    The other arguments are `ergmm`'s. Warns with a ConvergenceWarning if a fit's diagnostics fail.
    """
    control = options.checked_control(control, Control(mcse=DEFAULT_MCSE))
    backend = backend_of(workers, client)
    control = replace(control, threads=backend.threads(control.threads))
    seed, scope = options.checked_seed(seed), options.callers_scope(data)
    models = {
        name: build_model(parse(text), scope, response=response, prior=prior, **ties)
        for name, (text, ties) in _candidates(_named(formulas), family, fam_par).items()
    }
    first = next(iter(models.values()))
    cure = "Mark a sample of dyads as unobserved with NaN, fit, and score predict(pairs=...)."
    for model in models.values():
        check_dyads(model, "Cross-validation", cure)
    if obstacle := why_incomparable(models):
        raise InputError(obstacle)
    leaks = [
        (name, f) for name, model in models.items() for f in leak_findings(model) if not f.passed
    ]
    for name, finding in leaks:
        warn_of_grave([finding], f"{name}: ")
    i, j, y = _scored_dyads(models)
    by_pairs = any(model.mutual is not None for model in models.values())
    fold = _assign_folds(first.responses, i, j, checks.whole("folds", folds, 2, MOST_FOLDS), seed)

    expected, scores = (pd.DataFrame(np.nan, range(len(y)), list(models)) for _ in range(2))
    failed: dict[str, str] = {}
    statuses = dict.fromkeys(models, "converged")
    verbose, cells = options.checked_verbose(verbose), list(product(models, range(fold.max() + 1)))
    held_out = [(i[fold == k], j[fold == k], y[fold == k]) for k in range(fold.max() + 1)]
    refit = partial(_refit, control=control, by_pairs=by_pairs, verbose=backend.is_here and verbose)
    jobs = [
        partial(refit, models[name], *held_out[k], options.derived_seed([seed, k + 1]))
        for name, k in cells
    ]
    with progress_bar(verbose, desc="refitting", total=len(jobs), unit=" fits") as bar:
        outcomes = backend.results(jobs, bar.update)
    for (name, k), outcome in zip(cells, outcomes, strict=True):
        expected.loc[fold == k, name], scores.loc[fold == k, name] = outcome[:2]
        if statuses[name] != "unreliable" and outcome.status != "converged":
            statuses[name] = outcome.status
            failed[name] = f"{name}, fold {k + 1}: {LABELS[outcome.status]}. {outcome.problem}"

    if failed:
        warn("\n".join(["Some fits have not converged.", *failed.values()]), ConvergenceWarning)
    units = (
        np.minimum(i, j) * first.responses.n + np.maximum(i, j) if by_pairs else np.arange(len(y))
    )
    table = _table(y, expected, scores, units, first.family.is_binary)
    names = first.network.names
    index = pd.MultiIndex.from_arrays([names[i], names[j]], names=["from", "to"])
    return CrossValidation(
        table.assign(converged=~table.index.isin(list(failed)), status=pd.Series(statuses)),
        pd.DataFrame({"fold": fold + 1, "observed": y}, index),
        expected.set_axis(index),
        scores.set_axis(index),
        (*failed.values(), *(f"{name}: {finding.problem}" for name, finding in leaks)),
        seed,
    )


class _Outcome(NamedTuple):
    """The predictions and scores of one fit's held-out dyads, and any problem with that fit."""

    expected: Array
    scores: Array
    status: str
    problem: str


@one_blas_thread()
def _refit(
    model: Model,
    i: Actors,
    j: Actors,
    y: Array,
    seed: int,
    control: Control,
    by_pairs: bool,
    verbose: bool | None,
) -> _Outcome:
    training = replace(model, responses=model.responses.hiding(np.c_[i, j]))
    run = run_model(training, control, seed, verbose)
    fit = FitRecord.of(training, run)
    pool, diagnosis = fit.pool(), fit.diagnosis
    problem = "" if diagnosis.converged else f"{diagnosis.problems[0]} {advice_to_refit(run)}"
    expected = pool.average(partial(expected_values, model, i=i, j=j))
    return _Outcome(expected, _scores(model, pool, i, j, y, by_pairs), diagnosis.status, problem)


def _named(formulas: Any) -> dict[str, str]:
    if isinstance(formulas, Mapping) and formulas:
        return {str(name): text for name, text in formulas.items()}
    texts = [formulas] if isinstance(formulas, str) else formulas
    if not isinstance(texts, list | tuple) or not texts:
        raise checks.refusal("formulas", "a formula, or a list or dict of them", formulas)
    named = {checks.text("Each formula", text).partition("~")[2].strip(): text for text in texts}
    if len(named) < len(texts):
        raise InputError("Two of the formulas have the same terms. Leave one out.")
    return named


def _candidates(
    formulas: dict[str, str], family: Any, fam_par: Any
) -> dict[str, tuple[str, dict[str, Any]]]:
    """Name each model to fit, and give its formula and its family's arguments."""
    if not isinstance(family, Mapping | list | tuple) or not family:
        return {
            name: (text, {"family": family, "fam_par": fam_par}) for name, text in formulas.items()
        }
    if not isinstance(family, Mapping):
        chosen = {
            f"{name}, {each}": (text, each) for name, text in formulas.items() for each in family
        }
    elif set(map(str, family)) == set(formulas):
        chosen = {str(name): (formulas[str(name)], each) for name, each in family.items()}
    else:
        raise InputError(
            f"As a dict, family needs the formulas' names as keys: {examples(formulas, 10)}."
        )
    if not isinstance(fam_par, Mapping | None):
        raise checks.refusal("fam_par", 'a dict, such as {"trials": 3}', fam_par)
    given = {str(key).replace(".", "_"): value for key, value in (fam_par or {}).items()}
    for key in given.keys() - {key for _, each in chosen.values() for key in parameter_names(each)}:
        raise InputError(f"None of these families has the parameter {say(key)!r}. Leave it out.")
    return {
        name: (
            text,
            {
                "family": each,
                "fam_par": {k: v for k, v in given.items() if k in parameter_names(each)},
            },
        )
        for name, (text, each) in chosen.items()
    }


def _scored_dyads(models: dict[str, Model]) -> tuple[Actors, Actors, Array]:
    """Return the observed dyads, but for those that every model's offsets rule out."""
    i, j, y = next(iter(models.values())).responses.observed()
    counts = np.any([is_possible(model, i, j) for model in models.values()], axis=0)
    return i[counts], j[counts], y[counts]


def _scores(model: Model, pool: Pool, i: Actors, j: Actors, y: Array, by_pairs: bool) -> Array:
    """Return the dyads' log predictive densities, which `by_pairs` add up to each pair's."""
    scores = pool.log_average(lambda draws: log_predictive_densities(model, draws, i, j, y))
    first = model.responses.at(j, i)
    if by_pairs and (second := (i > j) & ~np.isnan(first)).any():
        pairs = PairValues(j[second], i[second], first[second], y[second])
        joint = pool.log_average(lambda draws: pair_log_predictive_densities(model, draws, pairs))
        alone = pool.log_average(lambda draws: log_predictive_densities(model, draws, *pairs[:3]))
        scores[second] = joint - alone
    return scores


def _assign_folds(responses: Responses, i: Actors, j: Actors, folds: int, seed: int) -> Actors:
    """Assign each dyad's pair to a fold at random, stratified by whether the pair is tied."""
    keys, pair = np.unique(np.minimum(i, j) * responses.n + np.maximum(i, j), return_inverse=True)
    if len(keys) < folds:
        raise InputError(
            f"There are {len(keys)} observed pairs, too few for {folds} folds. Use fewer."
        )
    tied = np.bincount(pair, responses.at(i, j) != 0) > 0
    order = np.lexsort((np.random.default_rng([seed, 0]).random(len(keys)), ~tied))
    return (np.argsort(order) % folds)[pair]


def _table(
    y: Array, expected: pd.DataFrame, scores: pd.DataFrame, units: Actors, is_binary: bool
) -> pd.DataFrame:
    """Sum up the formulas. Errors take the dyads with the same `units` as one observation."""
    scores = scores.groupby(units).sum()
    differences = scores.sub(scores[scores.sum().idxmax()], axis=0)
    table = pd.DataFrame(
        {
            "elpd": scores.sum(),
            "se": scores.std() * np.sqrt(len(scores)),
            "difference": differences.sum(),
            "difference_se": differences.std() * np.sqrt(len(scores)),
        }
    )
    tied = y == 1
    if is_binary and 0 < (ties := tied.sum()) < len(y):
        table["auc"] = (expected.rank()[tied].mean() - (ties + 1) / 2) / (len(y) - ties)
    table["rmse"] = np.sqrt(expected.sub(y, axis=0).pow(2).mean())
    return table.sort_values("elpd", ascending=False, kind="stable").rename_axis("formula")
