import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import linear_sum_assignment

from pylpcm.posterior import blocks
from pylpcm.posterior.coclustering import coclustering, order_by_cluster
from pylpcm.posterior.relabel import relabel


def noisy_labels(rng, G, n, draws, noise):
    truth = np.arange(n) * G // n
    return np.where(rng.random((draws, n)) < noise, rng.integers(G, size=(draws, n)), truth)


def switch(rng, labels, G):
    return np.array([rng.permutation(G)[draw] for draw in labels], dtype=np.int16)


def relabelled(labels, G):
    result = relabel(labels, G, np.array([len(set(draw)) for draw in labels]))
    return result.labels(labels), result.counts


def agreement(draw, counts):
    return np.eye(counts.shape[1])[draw].T @ counts


@pytest.mark.parametrize("G", [1, 2, 3, 5, 6, 12])
def test_switching_is_undone_and_clusters_follow_their_first_actor(G, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_ELEMENTS", 2000)
    rng = np.random.default_rng(G)
    truth = noisy_labels(rng, G, 10 * G, 200, noise=0.1)
    labels, counts = relabelled(switch(rng, truth, G), G)
    assert_array_equal(labels, truth)
    assert_array_equal(counts, np.eye(G)[truth].sum(axis=0))


@pytest.mark.parametrize("G", [3, 7])
def test_as_good_as_taking_draws_one_at_a_time_and_no_draw_can_improve(G):
    rng = np.random.default_rng(G)
    switched = switch(rng, noisy_labels(rng, G, 28, 400, noise=0.55), G)
    labels, counts = relabelled(switched, G)
    for draw in labels:
        matrix = agreement(draw, counts)
        assert matrix.trace() == matrix[linear_sum_assignment(matrix, maximize=True)].sum()

    singly = np.zeros_like(counts)
    for draw in switched:
        singly += np.eye(G)[linear_sum_assignment(agreement(draw, singly), maximize=True)[1][draw]]
    assert (counts**2).sum() >= 0.995 * (singly**2).sum()
    assert_array_equal(coclustering(labels), coclustering(switched))


def test_empty_clusters_come_last():
    switched = switch(np.random.default_rng(1), np.tile([1, 1, 0, 0, 0], (30, 1)), 4)
    labels, counts = relabelled(switched, 4)
    assert_array_equal(labels, np.tile([0, 0, 1, 1, 1], (30, 1)))
    assert_array_equal(counts.sum(axis=0), [60, 90, 0, 0])


def test_coclustering_counts_pairs(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_ELEMENTS", 50)
    labels = np.random.default_rng(1).integers(4, size=(33, 7)).astype(np.int16)
    assert_allclose(coclustering(labels), (labels[:, :, None] == labels[:, None]).mean(axis=0))


def test_order_puts_companions_together_within_clusters():
    together = coclustering(np.array([[2, 0, 1, 0, 1, 2], [2, 0, 0, 0, 0, 2]], dtype=np.int16))
    order = order_by_cluster(together, np.array([2, 1, 1, 1, 1, 2]))
    assert set(order[4:]) == {0, 5}
    assert set(order[:2]) in ({1, 3}, {2, 4})
