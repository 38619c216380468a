"""How the chains of many actors find their layout and shed needless clusters."""

from dataclasses import dataclass

import numpy as np
import pytest

from comparisons.benchmarks.planted import adjusted_rand, planted
from pylpcm import control_ergmm, ergmm
from pylpcm.formula import parse
from pylpcm.model import Scope, build_model
from pylpcm.sampler import first_layout, start
from pylpcm.sampler.pruning import pruned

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
    (end,) = start.divided([End(Z, np.zeros(len(Z), np.intc), pieces)], [pieces], seed=1)
    assert len(np.unique(end.labels)) == pieces
    return end, truth, rng


@pytest.mark.parametrize("centres", [[[0, 0]], [[0, 0], [2.5, 0]], [[0, 0], [7, 0], [0, 7]]])
def test_pruning_leaves_the_true_clusters_even_if_they_overlap(centres):
    end, truth, rng = in_pieces(centres, 8)
    end = pruned(end, 1, rng)
    assert end.G == len(np.unique(end.labels)) == len(centres)
    assert adjusted_rand(end.labels, truth) > 0.4
    assert pruned(end, 1, rng) is end


def test_pruning_keeps_to_the_range():
    end, _, rng = in_pieces([[0, 0]], 8)
    assert pruned(end, 3, rng).G == 3


def test_given_labels_are_not_cut_anew():
    end = End(np.zeros((4, 2)), np.array([0, 1, 1, 0], np.intc), 2)
    assert start.divided([end], [2], seed=1)[0] is end


def test_starts_agree_where_ties_depend_weakly_on_distance(monkeypatch):
    model = build_model(parse(FORMULA), Scope(planted(2000, G=1)))

    def least_correlation():
        first, *others = (np.linalg.qr(s.Z)[0] for s in start.starting_points(model, 4, 1, {}))
        return min(np.linalg.svd(first.T @ other)[1].min() for other in others)

    assert least_correlation() > 0.7
    monkeypatch.setattr(first_layout, "WEAK_RATIO", np.inf)
    assert least_correlation() < 0.7


@pytest.mark.validation
@pytest.mark.filterwarnings("ignore::pylpcm.errors.ConvergenceWarning")
def test_every_chain_finds_no_clusters_among_12000_actors():
    control = control_ergmm(max_sweeps=20)
    fit = ergmm(FORMULA, planted(12_000, G=1), control=control, seed=1, verbose=False)
    assert max(fit._run.started_at) == 10
    assert (fit._run.draws.occupied == 1).all()
