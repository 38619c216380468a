"""The approximate likelihood against NumPy's exact one, and its gradient against its own values."""

from dataclasses import replace

import numpy as np
import pytest
from sampler.general import (
    draw_responses,
    dyad_mask,
    exact_log_likelihood,
    model_with,
    predictor,
)

from pylpcm import available_kernels
from pylpcm.model import dyad_list, matching
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler.approximation import stencils
from pylpcm.sampler.approximation.audit import ExactRows, actor_effects, added_length
from pylpcm.sampler.approximation.mesh import Mesh, on_mesh
from pylpcm.sampler.approximation.planning import cheapest_mesh
from pylpcm.sampler.state.chain import Parameters

N = 150
CASES = {
    "plain": ("euclidean(d=2)", "undirected"),
    "directed": ("euclidean(d=2)", "directed"),
    "a line": ("euclidean(d=1) + rsociality", "undirected unobserved"),
    "three dimensions": ("euclidean(d=3) + rsender", "directed"),
    "roles": ('euclidean(d=2) + nodeicov("x") + rsender + rreceiver', "directed unobserved"),
    "one effect for both roles": ('euclidean(d=2) + nodecov("x") + rsociality', "directed"),
    "bipartite": ('euclidean(d=2) + b1cov("x") + rsociality', "undirected bipartite unobserved"),
    "a match": ('euclidean(d=2) + nodematch("c")', "undirected unobserved"),
    "a match for each level": ('euclidean(d=3) + nodematch("c", diff=TRUE)', "directed"),
    "two matches": (
        'euclidean(d=2) + nodematch("c") + nodematch(~x > 0) + rsender',
        "directed unobserved",
    ),
    "a match across modes": ('euclidean(d=2) + nodematch("c")', "undirected bipartite"),
}


@pytest.fixture(autouse=True)
def groups_of_both_kinds(monkeypatch):
    """Puts the larger groups of so few actors on the mesh."""
    monkeypatch.setattr(matching, "LARGEST_LISTED_GROUP", N // 4)


def planted(case, intercept=-3.0):
    """The model, a state of it, and its exact log-likelihood as a function."""
    terms, kind = CASES[case]
    rng, blank = np.random.default_rng(1), model_with(terms, kind, "Bernoulli", np.zeros((N, N)))
    Z = (rng.normal(0, 1.5, (N, blank.d)) + 20).astype(np.float32)
    effects = rng.normal(0, 0.2, blank.n_effects)
    effects[0], effects[blank.n_effects - len(blank.random_effects) :] = intercept, 1
    effects[[c for c, x in enumerate(blank.covariates) if x.groups is not None]] += 0.5
    Y = draw_responses(blank, Z, effects, rng)
    model, mask = model_with(terms, kind, "Bernoulli", Y), dyad_mask(N, kind)
    state = Parameters(Z, effects, 0, np.zeros(N, np.intc), np.ones(1), 1.0)
    return model, state, lambda Z, effects: exact_log_likelihood(model, mask, Y, Z, effects)


def mesh_of(spacing=0.5, radius=2.0, hubs=(), rounding=0.001):
    return Mesh(128, spacing, radius, np.array(hubs, int), (2.0, 2.0), rounding)


@pytest.mark.parametrize("kernel", available_kernels())
@pytest.mark.parametrize("case", CASES)
def test_a_fine_mesh_gives_the_exact_value(case, kernel):
    model, state, exact = planted(case)
    for mesh in mesh_of(), mesh_of(hubs=[0, 7, 100]), mesh_of(1.0, 5.0):
        likelihood = on_mesh(dyads_of(model, True), model.d, kernel, mesh)
        value = likelihood.log_likelihood(state.Z, state.effects)
        assert value == pytest.approx(exact(state.Z, state.effects), abs=0.04)


@pytest.mark.parametrize("kernel", available_kernels())
@pytest.mark.parametrize("case", CASES)
def test_the_gradient_is_that_of_the_value(case, kernel):
    """On coarse meshes, and with actors above the ceilings."""
    model, state, _ = planted(case)
    rng, linear = np.random.default_rng(2), model.n_effects - len(model.random_effects)
    # A ceiling is a kink, so it goes in the widest gap among the higher effects.
    high = np.sort(actor_effects(model, state.effects).ravel())[-N // 4 :]
    gap = np.diff(high[:-8]).argmax()
    ceiling = high[gap : gap + 2].mean() - 0.1 * (np.ptp(high) == 0)
    for mesh in (
        mesh_of(1.0, 0.0, rounding=0.3),
        replace(mesh_of(1.4, 1.5, [3, 90], 0.05), ceilings=(ceiling, ceiling)),
    ):
        likelihood = on_mesh(dyads_of(model, True), model.d, kernel, mesh)
        in_Z, in_effects = likelihood.gradient(state.Z, state.effects)
        of_effects = rng.normal(size=model.n_effects) * (np.arange(model.n_effects) < linear)
        for dZ, de in (np.sign(in_Z), 0 * of_effects), (0 * in_Z, of_effects):
            up, down = (
                likelihood.log_likelihood(state.Z + h * dZ, state.effects + h * de)
                for h in (1e-3, -1e-3)
            )
            slope = (in_Z * dZ).sum() + in_effects @ de
            assert (up - down) / 2e-3 == pytest.approx(slope, rel=0.01, abs=0.1)


@pytest.mark.parametrize("kernel", available_kernels())
@pytest.mark.parametrize("case", CASES)
def test_short_ties_are_rounded_as_the_audit_takes_them(case, kernel):
    model, state, _ = planted(case, intercept=-1.0)
    Z, pairs = state.Z.copy(), model.responses.pairs
    Z[pairs[0, 0]] = Z[pairs[0, 1]]
    lengths = np.linalg.norm(Z[pairs[:, 0]] - Z[pairs[:, 1]], axis=1).astype(float)
    square = (lengths / 0.9) ** 2
    added = np.where(square < 1, 0.9 * (3 + 6 * square - square**2) / 8 - lengths, 0)
    sharp, rounded = (
        on_mesh(dyads_of(model, True), model.d, kernel, mesh_of(rounding=rounding)).log_likelihood(
            Z, state.effects
        )
        for rounding in (1e-4, 0.9)
    )
    assert sharp - rounded == pytest.approx(added.sum(), abs=1e-3) and added.sum() > 0.5
    assert added_length(lengths, 0.9) == pytest.approx(added)


@pytest.mark.parametrize("window", [20, dyad_list.PLACES_OF_A_WINDOW])
@pytest.mark.parametrize("case", ["plain", "directed", "bipartite"])
def test_each_tie_is_listed_from_both_ends(case, window, monkeypatch):
    monkeypatch.setattr(dyad_list, "PLACES_OF_A_WINDOW", window)
    responses = planted(case)[0].responses
    listed = dyad_list.dyad_list(responses)
    places = np.arange(listed.lengths.size * dyad_list.TIE_GROUP).reshape(listed.lengths.size, -1)
    ends = np.c_[places.repeat(listed.lengths, axis=0).ravel(), listed.partners.ravel()]
    found = listed.actors[ends[ends[:, 0] != ends[:, 1]]]
    assert sorted(found.tolist()) == sorted(
        [*responses.pairs.tolist(), *responses.pairs[:, ::-1].tolist()]
    )


def test_the_error_falls_with_the_spacing():
    model, state, _ = planted("plain")
    rows = ExactRows(model, dyads_of(model, True), [state], 0)
    errors = [rows.audit(mesh_of(h, 0.0), "portable").typical for h in (2.0, 1.0, 0.5, 0.25)]
    assert (np.diff(np.log(errors)) < -np.log(2)).all()


@pytest.mark.parametrize("case", CASES)
def test_the_audit_reports_the_true_errors(case):
    model, state, _ = planted(case)
    mesh, dyads = mesh_of(2.0, 0.0, rounding=1e-6), dyads_of(model, True)
    costs = np.log1p(np.exp(predictor(model, state.Z, state.effects))) * dyad_mask(
        N, CASES[case][1]
    )
    found = on_mesh(dyads, model.d, "portable", mesh).row_costs(state.Z, state.effects)
    errors = costs.sum(axis=0) + costs.sum(axis=1) - found
    audit = ExactRows(model, dyads, [state], 0).audit(mesh, "portable")
    assert audit.rows == N
    assert audit.typical == pytest.approx(np.sqrt(np.mean(errors**2)), rel=1e-3)
    assert audit.largest == pytest.approx(abs(errors).max(), rel=1e-3)


@pytest.mark.parametrize("intercept", [-4.0, 3.0])
@pytest.mark.parametrize("case", CASES)
def test_the_planned_mesh_meets_the_tolerance_however_dense(case, intercept):
    model, state, exact = planted(case, intercept)
    dyads = dyads_of(model, True)
    mesh = cheapest_mesh(model, dyads, [state], "portable", lambda audit: audit.excess)
    assert ExactRows(model, dyads, [state], 1).audit(mesh, "portable").excess <= 1
    value = on_mesh(dyads, model.d, "portable", mesh).log_likelihood(state.Z, state.effects)
    ties = len(model.responses.pairs)
    assert value == pytest.approx(exact(state.Z, state.effects), abs=0.5 * np.sqrt(ties))


def test_raising_an_effect_past_its_ceiling_never_pays():
    model, state, _ = planted("one effect for both roles")
    top = actor_effects(model, state.effects).max() + 1
    mesh = replace(mesh_of(radius=1.0), ceilings=(top, top))
    likelihood = on_mesh(dyads_of(model, True), 2, "portable", mesh)
    values = [
        likelihood.log_likelihood(state.Z, state.effects + rise * np.eye(model.n_effects)[0])
        for rise in range(1, 60, 2)
    ]
    assert (np.diff(values) < 0).all()


@pytest.mark.parametrize("wild", [np.nan, np.inf, -1e30, 1e9])
@pytest.mark.parametrize("case", ["a line", "roles", "three dimensions"])
def test_a_wild_proposal_leaves_no_trace(case, wild):
    model, state, _ = planted(case)
    likelihood = on_mesh(dyads_of(model, True), model.d, available_kernels()[0], mesh_of(1.0))
    before = likelihood.log_likelihood(state.Z, state.effects)
    likelihood.gradient(np.where(np.arange(N)[:, None] % 3, state.Z, wild), state.effects)
    likelihood.log_likelihood(state.Z, np.full_like(state.effects, wild))
    assert likelihood.log_likelihood(state.Z, state.effects) == before


def test_the_smooth_falloff_meets_the_true_one_at_the_radius():
    near = stencils.smooth_falloff(np.array([2.99, 3.0, 3.01]), 3.0)
    assert near == pytest.approx(np.exp([-2.99, -3.0, -3.01]), rel=1e-4)


@pytest.mark.parametrize("radius", [0, 2])
def test_a_huge_coefficient_of_a_match_cannot_turn_the_series_over(radius):
    model, state, _ = planted("a match")
    likelihood = on_mesh(dyads_of(model, True), 2, "portable", mesh_of(radius=radius))
    betas = [2, 3, 5, 8, 15, 29]
    values = [likelihood.log_likelihood(state.Z, [state.effects[0], beta]) for beta in betas]
    assert (np.diff(values) < 0).all()
