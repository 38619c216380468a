"""A coarse grid rewards a cluster for shrinking to a point, so burn-in must not choose one."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from sampler.exact import chain_from, parameters_of

from comparisons.benchmarks.planted import planted
from pylpcm import control_ergmm, ergmm
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler.approximation import planning
from pylpcm.sampler.warmup import adaptations
from pylpcm.sampler.warmup.pruning import pruned

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.errors.ConvergenceWarning")


@cache
def fitted():
    control = control_ergmm(burnin=24, sample_size=1, chains=1, likelihood="approximate")
    network = planted(6000, G=2)
    fit = ergmm("~ euclidean(d=2, G=2:3)", network, control=control, seed=1, verbose=False)
    # So short a burn-in can leave a cluster in two pieces, and a crowd needs the third label.
    run = fit._run.with_parameters([pruned(fit._run.parameters[0], 2, np.random.default_rng(1))])
    return fit._model, dyads_of(fit._model, True), run


def with_a_crowd(end, size):
    """Of the actors nearest to a cluster's centre."""
    centre = end.Z[end.labels == np.bincount(end.labels).argmax()].mean(axis=0)
    members = np.argsort(np.linalg.norm(end.Z - centre, axis=1))[:size]
    Z, labels = end.Z.copy(), end.labels.copy()
    Z[members], labels[members] = centre + (Z[members] - centre) / 20, end.G
    return replace(end, Z=Z, labels=labels, G=end.G + 1)


def least_spread_after_a_crowd(mesh):
    model, dyads, run = fitted()
    start = replace(run.chains[0], parameters=with_a_crowd(run.parameters[0], 250))
    chain = chain_from(model, start, None, run.strategy, dyads, mesh)
    chain.run(1, 100, True)
    return planning.widest_spacing(model, [parameters_of(chain)])


def mesh_chosen_beside_a_crowd():
    """One chain of four holds it, so that few of the audited rows are its members'."""
    model, dyads, run = fitted()
    points = [*run.parameters * 3, with_a_crowd(run.parameters[0], 250)]
    progress = replace(run, chains=run.chains * 4).with_parameters(points)
    return adaptations.fit_mesh(
        adaptations.Data(model, dyads, True, None), progress, None, 0.1
    ).mesh


def test_a_needless_crowd_dissolves_on_the_chosen_mesh():
    assert least_spread_after_a_crowd(mesh_chosen_beside_a_crowd()) > 0.5


def test_the_audit_alone_would_choose_a_coarser_mesh(monkeypatch):
    guarded = mesh_chosen_beside_a_crowd()
    monkeypatch.setattr(adaptations, "widest_spacing", lambda *_: np.inf)
    unguarded = mesh_chosen_beside_a_crowd()
    assert unguarded.spacing > guarded.spacing and unguarded.work < guarded.work


def test_it_stays_on_a_coarse_mesh():
    assert least_spread_after_a_crowd(replace(fitted()[2].mesh, spacing=0.7)) < 0.1


def test_a_chain_refuses_more_clusters_than_its_model_allows():
    model, dyads, run = fitted()
    start = replace(run.chains[0], parameters=replace(run.parameters[0], G=4))
    with pytest.raises(ValueError, match="G is 4, but the model allows 3"):
        chain_from(model, start, None, run.strategy, dyads, run.mesh)


def test_a_crowd_with_few_ties_sets_no_limit():
    model, _, run = fitted()
    assert planning.widest_spacing(model, [with_a_crowd(run.parameters[0], 20)]) > 0.5
    assert planning.widest_spacing(model, [with_a_crowd(run.parameters[0], 250)]) < 0.1


def test_a_grid_that_is_too_dear_is_not_forced(monkeypatch):
    monkeypatch.setattr(planning, "MOST_FACTOR_FOR_A_CROWD", 1)
    model, dyads, run = fitted()
    usual, limited = (
        planning.cheapest_mesh(
            model, dyads, run.parameters, run.kernel, lambda a: a.excess, widest=width
        )
        for width in (np.inf, 0)
    )
    assert limited.work == usual.work
