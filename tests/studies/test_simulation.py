import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.special import expit

from pylpcm import InputError
from pylpcm.studies import lookup_separation, separation_table, simulate_network, tie_ratio

TWO = {"means": [[1, 1], [-1, -1]], "variances": 0.1}


def test_positions_follow_the_mixture():
    means, variances = [[3, 0, 1], [-3, 2, 0]], [0.25, 4]
    network = simulate_network(
        2000, means=means, variances=variances, weights=[3, 1], intercept=-5, seed=1
    )
    clusters = network.vertices.groupby("cluster")
    assert clusters.size().to_numpy() / 2000 == pytest.approx([0.75, 0.25], abs=0.03)
    assert clusters.mean().to_numpy() == pytest.approx(np.array(means), abs=0.3)
    assert clusters.var().mean(axis=1).to_numpy() == pytest.approx(variances, rel=0.12)


@pytest.mark.parametrize("directed", [False, True])
def test_ties_follow_the_distances(directed):
    network = simulate_network(300, **TWO, intercept=0.7, directed=directed, seed=2)
    Y, Z = network.to_numpy(), network.vertices[["Z1", "Z2"]]
    p = expit(0.7 - cdist(Z, Z))
    assert network.directed == directed
    assert np.array_equal(Y, Y.T) != directed
    assert not Y.diagonal().any()
    for dyads in (p > 0.3) & ~np.eye(300, dtype=bool), p <= 0.3:
        assert Y[dyads].mean() == pytest.approx(p[dyads].mean(), abs=0.012)


def test_a_seed_repeats_the_network():
    first, again, other = (simulate_network(30, **TWO, seed=seed) for seed in (3, 3, 4))
    assert first.vertices.equals(again.vertices)
    assert np.array_equal(first.ties, again.ties)
    assert not np.array_equal(first.ties, other.ties)


def test_actors_without_ties_are_kept():
    network = simulate_network(5, **TWO, intercept=-100, seed=1)
    assert (network.n, len(network.ties)) == (5, 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"n": 1}, "n must be"),
        ({"means": [1, -1]}, "a row for each cluster"),
        ({"means": [[1, 1], [1]]}, "differ in length"),
        ({"means": [[np.nan, 1]]}, "only numbers"),
        ({"variances": "1"}, "only numbers"),
        ({"variances": [1, 1, 1]}, "each of the 2 rows"),
        ({"variances": -1}, "negative"),
        ({"weights": [0, 0]}, "all 0"),
        ({"intercept": np.inf}, "intercept"),
        ({"directed": "yes"}, "True or False"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_designs_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        simulate_network(**{"n": 10} | TWO | change)


@pytest.mark.parametrize(("mu", "tau"), [(0.1, 1), (0.9, 12), (2, 20), (2, 1), (3, 0.1)])
def test_the_ratio_agrees_with_monte_carlo(mu, tau):
    x, y = np.random.default_rng(1).normal(mu, tau**-0.5, (2, 400_000, 2))
    within, between = (expit(-np.linalg.norm(x - s * y, axis=1)).mean() for s in (1, -1))
    assert tie_ratio(mu, tau) == pytest.approx(within / between, rel=0.03)


def test_the_ratio_at_its_limits():
    assert tie_ratio(0, 0.01) == pytest.approx(1)
    assert tie_ratio(1, 1e8) == pytest.approx(0.5 / expit(-np.sqrt(8)), rel=1e-3)
    assert np.isfinite(tie_ratio(100, 1e8))


@pytest.mark.parametrize(
    ("r", "mu", "tau"),
    [(1.5, 0.4, 8), (2.5, 0.6, 15), (5, 0.9, 12), (10, 1.2, 8), (15, 1.3, 14), (20, 1.4, 16)],
)
def test_the_lookup_gives_the_nearest_pair(r, mu, tau):
    found, table = lookup_separation(r), separation_table()
    assert found == (mu, tau, pytest.approx(tie_ratio(mu, tau)))
    assert table.shape == (20, 20)
    assert abs(found.r - r) == (table - r).abs().min(axis=None)


@pytest.mark.parametrize("r", [0.5, 1000, np.nan, "5"])
def test_a_ratio_off_the_grid_is_refused(r):
    with pytest.raises(InputError, match="range of the paper's grid"):
        lookup_separation(r)


@pytest.mark.parametrize(("mu", "tau", "name"), [(-1, 1, "mu"), (1, 0, "tau"), (None, 1, "mu")])
def test_bad_separations_are_refused(mu, tau, name):
    with pytest.raises(InputError, match=f"{name} must be"):
        tie_ratio(mu, tau)


@pytest.mark.parametrize("directed", [False, True])
def test_a_large_network_has_the_ties_that_its_distances_expect(directed):
    design = {"means": [[0, 0, 0], [4, 0, 1]], "variances": [0.2, 1], "intercept": -1.5}
    network = simulate_network(1500, **design, directed=directed, seed=1)
    Z = network.vertices[["Z1", "Z2", "Z3"]].to_numpy()
    is_dyad = ~np.eye(1500, dtype=bool) if directed else np.tri(1500, k=-1, dtype=bool)
    distances = np.linalg.norm(Z[:, None] - Z, axis=-1)[is_dyad]
    bands, chances = distances.astype(int).clip(max=6), 1 / (1 + np.exp(1.5 + distances))
    found, expected = (np.bincount(bands, x) for x in (network.to_numpy()[is_dyad], chances))
    assert abs((found - expected) / np.sqrt(expected)).max() < 3.5


def test_too_many_ties_are_refused_before_any_is_drawn():
    with pytest.raises(InputError, match="over 100,000,000 ties"):
        simulate_network(100_000, means=[[0]], variances=1)
