import itertools

import numpy as np
import pytest
from fit.cases import fitted
from scipy.special import expit
from scipy.stats import entropy

import pylpcm
from pylpcm.posterior.coclustering import coclustering
from pylpcm.posterior.fusing import fused_partition
from pylpcm.posterior.partition import Partitions, numbered

N = 7
EVERY_PARTITION = [
    np.array(labels)
    for labels in itertools.product(*(range(k + 1) for k in range(N)))
    if all(labels[k] <= max(labels[:k]) + 1 for k in range(1, N))
]


def variation(a, b):
    one, other, both = (np.unique(x, return_counts=True, axis=0)[1] for x in (a, b, np.c_[a, b]))
    return 2 * entropy(both, base=2) - entropy(one, base=2) - entropy(other, base=2)


def noisy_draws(seed):
    """Draws about two rival partitions, with switched labels."""
    rng = np.random.default_rng(seed)
    draws = rng.integers(3, size=(2, N))[(rng.random(30) < 0.4).astype(int)]
    draws = np.where(rng.random(draws.shape) < 0.2, rng.integers(5, size=draws.shape), draws)
    return np.array([rng.permutation(5)[labels] for labels in draws], np.int16)


def test_the_measures_are_those_of_their_definitions():
    draws, partition = noisy_draws(1), np.array([0, 0, 1, 1, 1, 2, 0])
    measured, together, away = Partitions(draws), coclustering(draws), ~np.eye(N, dtype=bool)
    assert measured.distances(partition) == pytest.approx([variation(partition, x) for x in draws])
    differ = abs(together - (partition[:, None] == partition))
    assert measured.disagreement(partition) == pytest.approx(differ[away].mean())
    chances = measured.companionship(partition)
    assert chances[0] == pytest.approx([together[0, k].mean() for k in ([1, 6], [2, 3, 4], [5])])
    assert chances[5, 2] == pytest.approx(np.mean((draws == draws[:, [5]]).sum(axis=1) == 1))


@pytest.mark.parametrize("seed", range(12))
def test_the_search_finds_the_best_of_all_partitions(seed):
    assert len(EVERY_PARTITION) == 877
    measured = Partitions(noisy_draws(seed))
    least = min(measured.distances(partition).mean() for partition in EVERY_PARTITION)
    assert measured.distances(measured.best()).mean() == pytest.approx(least)


def test_it_finds_a_partition_that_no_draw_has():
    rng, truth = np.random.default_rng(1), np.arange(3000) % 4
    draws = np.where(rng.random((50, 3000)) < 0.2, rng.integers(6, size=(50, 3000)), truth)
    assert np.array_equal(Partitions(draws.astype(np.int16)).best(), truth)


@pytest.mark.parametrize(("apart", "groups"), [(0, 1), (3.7, 1), (4.1, 2)])
def test_like_normals_are_fused_until_there_is_a_gap(apart, groups):
    rng, labels = np.random.default_rng(1), np.repeat([0, 1], 500)
    Z = rng.normal(size=(200, 1000, 2)) + np.outer(labels, [apart, 0])
    assert len(np.unique(fused_partition(Z, labels))) == groups


def test_a_lone_actor_in_a_gap_does_not_bridge_it():
    rng, labels = np.random.default_rng(1), np.r_[np.repeat([0, 1], 500), 2]
    Z = rng.normal(size=(200, 1001, 2)) + np.outer(np.array([0, 6, 3])[labels], [1, 0])
    fused = fused_partition(Z, labels)
    assert fused[0] != fused[500] and len(np.unique(fused)) == 2


def test_the_tiles_of_a_long_group_are_fused_and_a_group_apart_is_not():
    """The group is evenly spaced, since a stretch that is thin by chance counts as a gap."""
    rng = np.random.default_rng(2)
    Z = np.r_[np.c_[np.linspace(0, 16, 110), np.zeros(110)], np.full((30, 2), [8, 6])]
    Z += rng.normal(0, 0.5, Z.shape) * np.where(np.arange(140)[:, None] < 110, [0, 1], 1)
    chances = expit(3 - np.linalg.norm(Z[:, None] - Z, axis=2))
    ties = np.triu(rng.random(chances.shape) < chances, 1)
    fit = fitted("~ euclidean(d=2, G=1:12)", data=ties | ties.T)
    assert fit.partition().max() > 2
    assert fit.partition(fused=True).tolist() == [1] * 110 + [2] * 30
    assert "Fusing those leaves 2" in " ".join(str(fit.partition_summary()).split())


def test_the_monks_have_their_three_groups_and_few_doubts():
    fit = fitted("monks ~ euclidean(d=2, G=1:10)", 2000)
    groups = fit.network.vertices["group"].factorize()[0]
    assert fit.partition().tolist() == (numbered(groups) + 1).tolist()
    summary = fit.partition_summary()
    assert summary.n_fused == 3
    assert 0 < summary.expected_vi < summary.radius
    lead = summary.actors["with_own"] - summary.actors["with_rival"]
    assert list(summary.in_doubt) == list(lead[lead < 0.5].sort_values().index)
    assert len(summary.in_doubt) < 3


def test_an_actor_of_whom_nothing_is_known_is_in_doubt():
    ties = np.pad(pylpcm.datasets.monks().to_numpy(), (0, 1), constant_values=np.nan)
    ties[-1, -1] = 0
    assert fitted("~ euclidean(d=2, G=1:10)", 2000, data=ties).partition_summary().in_doubt[0] == 18


def test_a_model_without_clusters_has_no_partition():
    with pytest.raises(pylpcm.InputError, match="no clusters, so it has no partition"):
        fitted("monks ~ euclidean(d=2)", 8).partition()
