"""Compare formulas by how well they predict dyads that their fits did not see."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pylpcm.errors import ConvergenceWarning, InputError
from pylpcm.fit import options
from pylpcm.fit.doubts import LABELS, advice_to_refit
from pylpcm.fit.reports.render import Report, Section, fixed, tabulate
from pylpcm.formula import parse
from pylpcm.messages import warn
from pylpcm.model import Model, Prior, build_model, checks
from pylpcm.model.covariates import Actors, Array
from pylpcm.model.responses import Responses
from pylpcm.posterior.prediction import expected_values, log_predictive_densities
from pylpcm.posterior.sample import pooled
from pylpcm.posterior.sizes import check_dyads
from pylpcm.sampler import Control, run_chains
from pylpcm.sampler.engine.runner import progress_bar

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Predictions average over G, so P(G) need not be as precise as in a fit.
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
              each dyad's held-out prediction and score, with a column for each formula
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
        doubts = [Section("Doubts, marked ?", notes=list(self.problems))] * bool(self.problems)
        return [Section(heading, table=table, notes=notes), *doubts]


def cross_validate(
    formulas: Any,
    data: Any = None,
    *,
    folds: int = 5,
    response: Any = None,
    family: str = "Bernoulli",
    fam_par: Any = None,
    prior: Prior | None = None,
    control: Control | None = None,
    seed: int | None = None,
    verbose: bool | None = None,
) -> CrossValidation:
    """Fit each formula `folds` times, with a different share of the dyads unobserved each time.

    All formulas get the same folds, and both directions of a pair are held out together.

    Parameters
    ----------
    formulas
        One formula, a list of them, or a dict from names to them. They must share one network.
    control
        For each fit. By default it samples to an `mcse` of 0.05.

    The other arguments are `ergmm`'s. Warns with a ConvergenceWarning if a fit's diagnostics fail.
    """
    control = options.checked_control(control, Control(mcse=DEFAULT_MCSE))
    seed, scope = options.checked_seed(seed), options.callers_scope(data)
    ties: Any = {"response": response, "family": family, "fam_par": fam_par, "prior": prior}
    models = {
        name: build_model(parse(text), scope, **ties) for name, text in _named(formulas).items()
    }
    first = next(iter(models.values()))
    cure = "Mark a sample of dyads as unobserved with NaN, fit, and score predict(pairs=...)."
    for model in models.values():
        check_dyads(model, "Cross-validation", cure)
    i, j, y = _shared_dyads(models)
    fold = _assign_folds(first.responses, i, j, checks.whole("folds", folds, 2, MOST_FOLDS), seed)

    expected, scores = (pd.DataFrame(np.nan, range(len(y)), list(models)) for _ in range(2))
    failed: dict[str, str] = {}
    statuses = dict.fromkeys(models, "converged")
    verbose, refits = options.checked_verbose(verbose), len(models) * (fold.max() + 1)
    with progress_bar(verbose, desc="refitting", total=refits, unit=" fits") as bar:
        for name, model in models.items():
            for k in range(fold.max() + 1):
                out = fold == k
                training = replace(model, responses=model.responses.hiding(np.c_[i[out], j[out]]))
                run = run_chains(training, control, options.derived_seed([seed, k + 1]), verbose)
                draws = {key: pooled(values) for key, values in run.draws.parameters.items()}
                held_out = model, draws, i[out], j[out]
                expected.loc[out, name] = expected_values(*held_out)
                scores.loc[out, name] = log_predictive_densities(*held_out, y[out])
                if statuses[name] != "unreliable" and not run.diagnosis.converged:
                    statuses[name] = run.diagnosis.status
                    problem = f"{run.diagnosis.problems[0]} {advice_to_refit(run)}"
                    failed[name] = f"{name}, fold {k + 1}: {LABELS[statuses[name]]}. {problem}"
                bar.update()

    if failed:
        warn("\n".join(["Some fits have not converged.", *failed.values()]), ConvergenceWarning)
    table = _table(y, expected, scores, first.family.is_binary)
    names = first.network.names
    index = pd.MultiIndex.from_arrays([names[i], names[j]], names=["from", "to"])
    return CrossValidation(
        table.assign(converged=~table.index.isin(list(failed)), status=pd.Series(statuses)),
        pd.DataFrame({"fold": fold + 1, "observed": y}, index),
        expected.set_axis(index),
        scores.set_axis(index),
        tuple(failed.values()),
        seed,
    )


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


def _shared_dyads(models: dict[str, Model]) -> tuple[Actors, Actors, Array]:
    (first, model), *others = models.items()
    dyads = model.responses.observed()
    for name, other in others:
        if not all(map(np.array_equal, dyads, other.responses.observed())):
            raise InputError(
                f"{first!r} and {name!r} describe different dyads or values, so their scores "
                "cannot be compared. Use one network, with loops=True if a formula has a term "
                "for self-ties."
            )
    return dyads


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


def _table(y: Array, expected: pd.DataFrame, scores: pd.DataFrame, is_binary: bool) -> pd.DataFrame:
    differences = scores.sub(scores[scores.sum().idxmax()], axis=0)
    table = pd.DataFrame(
        {
            "elpd": scores.sum(),
            "se": scores.std() * np.sqrt(len(y)),
            "difference": differences.sum(),
            "difference_se": differences.std() * np.sqrt(len(y)),
        }
    )
    tied = y == 1
    if is_binary and 0 < (ties := tied.sum()) < len(y):
        table["auc"] = (expected.rank()[tied].mean() - (ties + 1) / 2) / (len(y) - ties)
    table["rmse"] = np.sqrt(expected.sub(y, axis=0).pow(2).mean())
    return table.sort_values("elpd", ascending=False, kind="stable").rename_axis("formula")
