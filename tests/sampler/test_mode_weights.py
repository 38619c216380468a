"""Networks whose modes have known weights, and the search that finds modes."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from sampler.exact import chain_from, model_of, moved, starts_of, strategy_of, with_move
from sampler.general import model_with

import pylpcm
from pylpcm.model.dyads import dyads_of
from pylpcm.sampler._core.likelihoods.flattened import Flattened
from pylpcm.sampler._core.likelihoods.general import General
from pylpcm.sampler.engine.building import state_of
from pylpcm.sampler.modes import search
from pylpcm.sampler.modes.modes import Modes, centre_and_variances
from pylpcm.sampler.stopping import statistics
from pylpcm.sampler.warmup.stages import LONE_FIND
from pylpcm.studies import simulate_network

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
CORNERS = np.array([(1, 1), (1, -1), (-1, -1), (-1, 1)])
ORDERS = [(0, 2, 1, 3), (0, 1, 2, 3), (0, 1, 3, 2)]  # group 1, 2 or 3 lies across from group 0


def four_cliques(size, links, extra=0):
    """Each actor is tied to `links` actors of every other clique, so all cliques are alike.

    `extra` more ties join cliques 0 and 1, which then lie across from each other less often.
    """
    actors = np.arange(size)
    between = (actors[:, None] + actors) % size < links
    Y = np.kron(np.eye(4), np.ones((size, size))) + np.kron(1 - np.eye(4), between)
    for i in range(extra):
        j = size + (links - i) % size
        Y[i, j] = Y[j, i] = 1
    return pylpcm.as_network(Y - np.eye(4 * size), directed=False)


def across(Z):
    """Say, for each layout, which of cliques 1 to 3 is furthest from clique 0, counting from 0."""
    centres = Z.reshape(*Z.shape[:-2], 4, -1, 2).mean(axis=-2)
    apart = np.linalg.norm(centres[..., None, :] - centres[..., None, :, :], axis=-1)
    return (apart[..., 0, 1:] + apart[..., [2, 1, 1], [3, 3, 2]]).argmax(axis=-1)


def shares_and_errors(Z):
    seen = [(across(Z) == k).astype(float) for k in range(3)]
    return np.array([x.mean() for x in seen]), np.array([statistics.mcse(x) for x in seen])


def chains_in_each_mode(model):
    states, centres = [], []
    for order in ORDERS:
        places = np.repeat(1.6 * CORNERS[np.argsort(order)], model.network.n // 4, axis=0)
        noise = np.random.default_rng(1).normal(0, 0.3, places.shape)
        start = moved(starts_of(model)[0], Z=(places + noise).astype(np.float32))
        chain = chain_from(model, start, ["hamiltonian", "mixture"])
        draws = chain.run(600, 1, True)  # small cliques can leave their mode at once, and come back
        kept = across(draws["Z"]) == len(states)
        centres.append((*centre_and_variances(draws["Z"][kept], True), draws["effects"].mean(0)))
        chain.run(1, 100, True)
        states.append(state_of(chain))
    return states, Modes(
        *map(np.stack, zip(*centres, strict=True)), np.array([1, 0.6, 0.8]), np.ones(3)
    )


def test_jumps_give_equal_weights_to_modes_that_no_trajectory_leaves():
    model = model_of("~ euclidean(d=2)", four_cliques(20, 2))
    states, modes = chains_in_each_mode(model)
    plain = chain_from(model, states[0], ["hamiltonian", "mixture"]).run(600, 1, False)
    assert len(set(across(plain["Z"]))) == 1
    strategy = with_move(strategy_of(model), "mode jump", rate=1, stages=24)
    only = ["hamiltonian", "mode jump", "mixture"]
    chain = chain_from(model, states[0], only, strategy, modes=modes)
    shares, errors = shares_and_errors(chain.run(2000, 1, False)["Z"][None])
    assert errors.max() < 0.06 and (abs(shares - 1 / 3) < 3.5 * errors).all()


@pytest.mark.validation
def test_jumps_give_unequal_modes_the_weights_of_a_long_plain_run():
    model = model_of("~ euclidean(d=2)", four_cliques(5, 1, extra=2))
    states, modes = chains_in_each_mode(model)
    plain = chain_from(model, states[0], ["hamiltonian", "mixture"]).run(20_000, 2, False)
    wanted, its_errors = shares_and_errors(plain["Z"][None])
    assert wanted[0] < 0.25
    strategy = with_move(strategy_of(model), "mode jump", rate=1, stages=6)
    chain = chain_from(model, states[0], ["mode jump", "mixture"], strategy, modes=modes)
    shares, errors = shares_and_errors(chain.run(12_000, 9, False)["Z"][None])
    assert errors.max() < 0.03 and (abs(shares - wanted) < 3.5 * np.hypot(errors, its_errors)).all()


def test_a_default_fit_finds_and_weighs_the_three_modes():
    control = pylpcm.control_ergmm(sample_size=2000, interval=4)
    fit = pylpcm.ergmm("~ euclidean(d=2)", four_cliques(20, 2), control=control, seed=1)
    assert set(across(fit._run.modes.Z)) == {0, 1, 2}
    shares, errors = shares_and_errors(fit.sample.Z)
    assert errors.max() < 0.1 and (abs(shares - 1 / 3) < 3.5 * errors).all()


def test_the_search_ends_early_only_if_the_best_mode_has_no_rival(monkeypatch):
    def starts_made(network):
        control, starts[:] = pylpcm.control_ergmm(sample_size=8, interval=1), []
        pylpcm.ergmm("~ euclidean(d=2)", network, control=control, seed=1)
        return len(starts)

    starts, new_find = [], search.new_find
    monkeypatch.setattr(search, "new_find", lambda *given: starts.append(1) or new_find(*given))
    two_groups = simulate_network(60, means=[[0, 0], [2, 0]], variances=1, intercept=2, seed=1)
    assert starts_made(two_groups) == 16
    assert starts_made(four_cliques(20, 2)) == 48


def test_the_search_takes_chains_out_of_a_tangled_layout():
    """Eight cliques form a ring, and the chains start with it wound round twice."""
    Y = np.kron(np.eye(8), np.ones((10, 10))) - np.eye(80)
    Y += np.kron(nx.to_numpy_array(nx.cycle_graph(8)), np.add.outer(*[np.arange(10)] * 2) % 2)
    angles = np.repeat(np.arange(8), 10) * 3 * np.pi / 4
    start = {"Z": 3 * np.c_[np.cos(angles), np.sin(angles)]}
    network, fits = pylpcm.as_network(Y, directed=False), {}
    for burnin in (None, 20):  # a given burn-in has no search
        control = pylpcm.control_ergmm(200, burnin, 2)
        fits[burnin] = pylpcm.ergmm(
            "~ euclidean(d=2)", network, control=control, user_start=start, seed=1
        )
    searched, stuck = (fit.sample.lpY.mean(axis=1) for fit in fits.values())
    assert np.ptp(searched) < 20 and searched.min() > stuck.min() + 100


@pytest.mark.parametrize("factor", [0, 0.3, 1])
def test_a_flattened_likelihood_sees_the_extra_coordinates_scaled(factor):
    rng = np.random.default_rng(1)
    model = model_with("euclidean(3)", "directed", "Poisson", rng.poisson(1, (19, 19)))
    whole = General(dyads_of(model), 3, pylpcm.available_kernels()[0])
    flat, Z, scales = Flattened(whole, 1), rng.normal(size=(19, 3)), np.array([1, factor, factor])
    flat.factor = factor
    assert flat.log_likelihood(Z, 0.5) == pytest.approx(whole.log_likelihood(Z * scales, 0.5))
    wanted = whole.gradient(Z * scales, 0.5)[0] * scales
    assert flat.gradient(Z, 0.5)[0] == pytest.approx(wanted, abs=0.02)


def lone_clique(labels, sizes):
    """Say which of three cliques has a cluster to itself, or -1 if the clusters cut a clique."""
    first = labels[..., np.cumsum([0, *sizes[:-1]])]
    is_clean = (np.repeat(first, sizes, axis=-1) == labels).all(axis=-1)
    is_lone = (first[..., None] == first[..., None, :]).sum(axis=-1) == 1
    return np.where(is_clean & is_lone.any(axis=-1), is_lone.argmax(axis=-1), -1)


def shares_of_three(found):
    seen = [(found[found >= 0][None] == k).astype(float) for k in range(3)]
    return np.array([x.mean() for x in seen]), np.array([statistics.mcse(x) for x in seen])


@pytest.mark.parametrize("G", ["2", "2:2"])
def test_every_chain_weighs_the_partitions_of_three_like_cliques_equally(G):
    """Any two of three cliques can share a cluster, and each choice is as likely."""
    control = pylpcm.control_ergmm(sample_size=4000, interval=20)
    fit = pylpcm.ergmm(
        f"~ euclidean(d=2, G={G})", nx.ring_of_cliques(3, 10), control=control, seed=1
    )
    found = lone_clique(fit.sample.Z_K, [10] * 3)
    assert all({0, 1, 2} <= set(chain) for chain in found)
    shares, errors = shares_of_three(found)
    assert errors.max() < 0.05 and (abs(shares - 1 / 3) < 3.5 * errors).all()


def test_isolates_do_not_keep_cliques_from_regrouping():
    network = nx.disjoint_union(nx.ring_of_cliques(3, 10), nx.empty_graph(2))
    control = pylpcm.control_ergmm(sample_size=2000, interval=60)
    fit = pylpcm.ergmm("~ euclidean(d=2, G=2)", network, control=control, seed=2)
    assert all({0, 1, 2} <= set(chain) for chain in lone_clique(fit.sample.Z_K[..., :30], [10] * 3))


def test_a_partition_that_seldom_changes_keeps_the_run_going():
    """The three chances that two cliques share a cluster must be equal."""
    network, formula = nx.ring_of_cliques(3, 10), "~ euclidean(d=2, G=2)"
    short = pylpcm.ergmm(formula, network, control=pylpcm.control_ergmm(max_sweeps=3000), seed=1)
    assert any("chance that two actors" in problem for problem in short.summary(()).problems)
    longer = short.extend()
    chances = longer.coclustering().to_numpy()[[5, 15, 25], [15, 25, 5]]
    assert longer.converged and abs(chances - chances.mean()).max() < 0.1


@pytest.mark.parametrize("G", ["2", "2:2"])
def test_chains_that_keep_different_partitions_are_not_called_converged(G):
    control = pylpcm.control_ergmm(sample_size=2000, interval=10, chains=8, moves="paper")
    fit = pylpcm.ergmm(
        f"~ euclidean(d=2, G={G})", nx.ring_of_cliques(3, 10), control=control, seed=1
    )
    labels = fit.sample.Z_K[..., 5::10]
    assert np.ptp((labels[..., 0] == labels[..., 1]).mean(axis=1)) > 0.8
    assert fit.status == "unreliable"
    assert any("share a cluster" in problem for problem in fit.summary(()).problems)


def test_regrouping_gives_unequal_partitions_the_weights_of_a_long_plain_run():
    sizes = [3, 3, 4]
    cliques = np.repeat(np.arange(3), sizes)
    model = model_of("~ euclidean(d=2, G=2:2)", np.equal.outer(cliques, cliques) - np.eye(10))
    corners = 3.0 * np.array([(0, 1), (-0.9, -0.5), (0.9, -0.5)], np.float32)
    noise = np.random.default_rng(1).normal(0, 0.3, (10, 2)).astype(np.float32)
    start = moved(starts_of(model)[0], Z=corners[cliques] + noise, labels=np.intc(cliques == 2))
    strategy, runs = with_move(strategy_of(model), "regroup", rate=5), []
    for on_labels in ["labels", "jump", "split/merge"], ["regroup"]:
        chain = chain_from(model, start, ["hamiltonian", "hyperparameters", *on_labels], strategy)
        chain.run(1, 500, True)
        draws = chain.run(4000, 25 if "regroup" in on_labels else 100, False)
        runs.append(shares_of_three(lone_clique(draws["labels"], sizes)))
    (wanted, its_errors), (shares, errors) = runs
    assert wanted[2] > 0.5 and max(*errors, *its_errors) < 0.04
    assert (abs(shares - wanted) < 3.5 * np.hypot(errors, its_errors)).all()


def test_islands_take_each_arrangement_equally_often():
    """Four like cliques have no ties between them."""
    cliques = np.repeat(np.arange(4), 30)
    model = model_of("~ euclidean(d=2, G=4)", np.equal.outer(cliques, cliques) - np.eye(120))
    places = 8.0 * CORNERS[cliques] + np.random.default_rng(1).normal(0, 0.3, (120, 2))
    start = starts_of(model, Z=places, Z_K=cliques + 1)[0]
    changes = []
    for only in ["hamiltonian", "mixture"], ["hamiltonian", "mixture", "islands"]:
        chain = chain_from(model, start, only)
        chain.run(1, 200, True)
        Z = chain.run(3000, 2, False)["Z"][None]
        changes.append(np.count_nonzero(np.diff(across(Z))))
    shares, errors = shares_and_errors(Z)
    assert changes[1] > 10 * changes[0]
    assert errors.max() < 0.06 and (abs(shares - 1 / 3) < 3.5 * errors).all()


@pytest.mark.filterwarnings("ignore:The fits have from")
def test_a_layout_that_one_start_alone_found_is_not_called_converged(monkeypatch):
    def fitted(seed):
        return pylpcm.ergmm(
            "~ euclidean(d=2, G=1:10)", pylpcm.datasets.dolphins(), control=control, seed=seed
        )

    control, new_find = pylpcm.control_ergmm(mcse=0.05), search.new_find
    assert fitted(1).converged

    def first_is_far_best(*arguments):
        bonus = bonuses.pop() if bonuses else 0
        find = yield from new_find(*arguments)
        return replace(find, score=find.score + bonus)

    monkeypatch.setattr(search, "new_find", first_is_far_best)
    bonuses = [100]
    fit = fitted(1)
    assert fit.status == "unreliable" and list(fit.summary(()).problems) == [LONE_FIND]
    assert "other seeds" in str(fit.summary(()))
    assert fit.extend(100).status == "unreliable"
    assert LONE_FIND not in pylpcm.merge(fit, fitted(2)).summary(()).problems


def test_modes_are_saved_checked_and_merged(tmp_path):
    control = pylpcm.control_ergmm(sample_size=40, interval=2, chains=2)
    first, second = (
        pylpcm.ergmm("~ euclidean(d=2)", four_cliques(20, 2), control=control, seed=seed)
        for seed in (1, 2)
    )
    first.save(tmp_path / "fit")
    again = pylpcm.load(tmp_path / "fit")
    assert np.array_equal(again.extend(200).sample.Z, first.extend(200).sample.Z)
    merged = pylpcm.merge(first, second).extend(40)._run.modes
    assert sorted(across(merged.Z)) == [0, 1, 2]

    broken = replace(first._run.modes, effects=first._run.modes.effects[:, :0])
    pylpcm.Fit(first._model, replace(first._run, modes=broken)).save(tmp_path / "fit")
    with pytest.raises(pylpcm.InputError, match="modes do not fit"):
        pylpcm.load(tmp_path / "fit")


@pytest.mark.validation
def test_a_faint_cluster_among_250_actors_is_not_taken_for_certain():
    """Long runs give P(G = 1) = .12, but a chain can keep the small cluster for 300 sweeps."""
    network = simulate_network(
        250,
        means=[[0, 0], [2.4, 0]],
        variances=[1, 0.05],
        weights=[0.96, 0.04],
        intercept=0,
        seed=1,
    )
    fit = pylpcm.ergmm("~ euclidean(d=2, G=1:10)", network, seed=4)
    probability, error = fit.posterior_G().loc[1, ["probability", "mcse"]]
    assert error < 0.02 and abs(probability - 0.12) < 4 * error
