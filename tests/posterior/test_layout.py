"""The layout that keeps the posterior's distances, on draws whose truth is known."""

import numpy as np
import pytest
from posterior.synthetic import random_turns
from scipy.spatial.distance import pdist

from pylpcm.posterior import layout
from pylpcm.posterior.procrustes import match

NO_TIES = np.empty((0, 2), int)


def draws_with_strays(n, strays, reach, draws=100):
    """A steady core, and actors who are `reach` away in a new direction in each draw."""
    rng = np.random.default_rng(1)
    core = rng.normal(size=(n, 2))
    angles = rng.uniform(0, 2 * np.pi, (draws, strays))
    far = reach * np.stack([np.cos(angles), np.sin(angles)], axis=2)
    Z = np.concatenate([core + 0.05 * rng.normal(size=(draws, n, 2)), far], axis=1)
    Z = Z @ random_turns(rng, draws, 2)
    return core, match(Z, Z[0]).apply(Z)


@pytest.mark.parametrize("n", [40, 3000])
def test_far_strays_neither_collapse_the_core_nor_move_into_it(n):
    core, Z = draws_with_strays(n, n // 2, reach=100)
    some, means = slice(40), Z.mean(axis=0)
    assert pdist(means[some]).mean() < 0.4 * pdist(core[some]).mean()
    found = layout.layout_of(Z, NO_TIES, can_shift=True)
    assert pdist(found.Z[some]) == pytest.approx(pdist(core[some]), abs=0.15)
    assert found.is_placed.tolist() == [True] * n + [False] * (n // 2)
    assert np.linalg.norm(found.Z[n:], axis=1).min() > 50


def test_a_sure_layout_is_the_means_in_their_own_frame():
    _, Z = draws_with_strays(30, 0, 0)
    for can_shift in True, False:
        assert pytest.approx(Z.mean(axis=0), abs=0.02) == layout.layout_of(Z, NO_TIES, can_shift).Z


def test_exchangeable_actors_keep_their_distance():
    Z = np.random.default_rng(1).normal(size=(200, 20, 2)) + [[0, 0], [12, 0]] * 10
    found = layout.layout_of(Z, NO_TIES, True)
    assert pdist(Z.mean(axis=0)[::2]).mean() < 0.3
    # A plane cannot hold ten actors all the mean distance apart, so the best fit is closer.
    assert 0.7 < pdist(found.Z[::2]).mean() / np.sqrt(np.pi) < 1


@pytest.mark.parametrize("Z", [np.zeros((5, 4, 2)), np.arange(6.0).reshape(1, 3, 2)])
def test_draws_that_never_move(Z):
    assert pdist(layout.layout_of(Z, NO_TIES, True).Z) == pytest.approx(pdist(Z[0]))
