"""How the chains of many actors find their layout and shed needless clusters."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from sampler.exact import chain_from, moved, parameters_of, starts_of

from comparisons.benchmarks.planted import planted
from pylpcm import control_ergmm, ergmm
from pylpcm.formula import parse
from pylpcm.model import Scope, build_model
from pylpcm.sampler.start import layout as first_layout
from pylpcm.sampler.strategy.sweep import MOST_PARTNERS_OF_A_MIGRANT
from pylpcm.sampler.warmup.pruning import divided, pruned
from pylpcm.sampler.warmup.strays import without_strays
from pylpcm.studies.matching import adjusted_rand_index

FORMULA = "~ euclidean(d=2, G=1:10)"


@dataclass
class End:
    Z: np.ndarray
    labels: np.ndarray
    G: int


def in_pieces(centres, pieces):
    rng = np.random.default_rng(1)
    truth = rng.integers(len(centres), size=4000)
    Z = np.array(centres)[truth] + rng.normal(size=(len(truth), 2))
    end = divided(End(Z, np.zeros(len(Z), np.intc), pieces), pieces, np.random.default_rng(1))
    assert len(np.unique(end.labels)) == pieces
    return end, truth, rng


@pytest.mark.parametrize("centres", [[[0, 0]], [[0, 0], [2.5, 0]], [[0, 0], [7, 0], [0, 7]]])
def test_pruning_leaves_the_true_clusters_even_if_they_overlap(centres):
    end, truth, rng = in_pieces(centres, 8)
    end = pruned(end, 1, rng)
    assert end.G == len(np.unique(end.labels)) == len(centres)
    assert adjusted_rand_index(end.labels, truth) > 0.4
    assert pruned(end, 1, rng) is end


def test_pruning_keeps_to_the_range():
    end, _, rng = in_pieces([[0, 0]], 8)
    assert pruned(end, 3, rng).G == 3


def test_given_labels_are_not_cut_anew():
    end = End(np.zeros((4, 2)), np.array([0, 1, 1, 0], np.intc), 2)
    assert divided(end, 2, np.random.default_rng(1)) is end


def test_starts_agree_where_ties_depend_weakly_on_distance(monkeypatch):
    model = build_model(parse(FORMULA), Scope(planted(2000, G=1)))

    def least_correlation():
        first, *others = (np.linalg.qr(s.parameters.Z)[0] for s in starts_of(model, 4))
        return min(np.linalg.svd(first.T @ other)[1].min() for other in others)

    assert least_correlation() > 0.7
    monkeypatch.setattr(first_layout, "WEAK_RATIO", np.inf)
    assert least_correlation() < 0.7


def with_strays(formula=FORMULA):
    """The true small cluster lies to the right of a large one, and a few of it to the left."""
    network = planted(3000, G=2, shares=[0.96, 0.04], degree=60)
    model, rng = build_model(parse(formula), Scope(network)), np.random.default_rng(1)
    truth = np.asarray(network.vertices["cluster"], np.intc)
    labels = truth.copy()
    labels[np.flatnonzero(truth)[:15]] = 2
    Z = np.array([[0, 0], [4.7, 0], [-4.7, 0]])[labels] + 0.7 * rng.normal(size=(len(truth), 2))
    end = starts_of(model)[0].parameters
    return model, replace(end, Z=Z, labels=labels, G=3), truth, rng


def test_strays_go_home_and_a_small_cluster_with_its_own_ties_stays():
    model, end, truth, rng = with_strays()
    after, strays = without_strays(model, end, rng), end.labels == 2
    assert after.G == 2
    assert (after.labels == truth).all()
    assert (after.Z[strays, 0] > 2).all()
    assert (after.Z[~strays] == end.Z[~strays]).all()
    assert without_strays(model, after, rng) is after


def test_migration_takes_strays_home_and_leaves_actors_with_many_ties():
    model, end, _, _ = with_strays()
    start = moved(starts_of(model)[0], **vars(end) | {"effects": np.array([-2.7])})
    chain = chain_from(model, start, ["migration"])
    chain.run(1, 30, False)
    after = parameters_of(chain)
    has_few_ties = model.responses.partners.sum(axis=1) <= MOST_PARTNERS_OF_A_MIGRANT
    migrants = has_few_ties & (end.labels == 2)
    assert migrants.sum() >= 10 and (after.labels[migrants] == 1).mean() > 0.7
    assert (end.Z.astype(np.float32) == after.Z)[~has_few_ties].all()


def test_strays_stay_where_the_range_needs_their_cluster():
    model, end, _, rng = with_strays("~ euclidean(d=2, G=3:5)")
    assert without_strays(model, end, rng) is end


@pytest.mark.validation
@pytest.mark.filterwarnings("ignore::pylpcm.errors.ConvergenceWarning")
def test_every_chain_finds_four_unequal_clusters_among_12000_actors():
    network = planted(12_000, G=4, shares=[0.6, 0.25, 0.12, 0.03])
    # A low max_sweeps would also cut the rounds of burn-in in which a chain sheds its last strays.
    control = control_ergmm(sample_size=80, interval=1)
    fit = ergmm(FORMULA, network, control=control, seed=1, verbose=False)
    assert (fit._run.draws.occupied == 4).all()


@pytest.mark.validation
@pytest.mark.filterwarnings("ignore::pylpcm.errors.ConvergenceWarning")
def test_every_chain_finds_no_clusters_among_12000_actors():
    control = control_ergmm(max_sweeps=20)
    fit = ergmm(FORMULA, planted(12_000, G=1), control=control, seed=1, verbose=False)
    assert max(fit._run.started_at) == 10
    assert (fit._run.draws.occupied == 1).all()
