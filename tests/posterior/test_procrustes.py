import numpy as np
import pytest
from numpy.testing import assert_allclose
from posterior.synthetic import random_turns
from scipy.linalg import orthogonal_procrustes
from scipy.spatial.distance import pdist

from pylpcm.posterior import blocks
from pylpcm.posterior.procrustes import match, principal_axes


@pytest.mark.parametrize("d", [1, 2, 3, 5])
def test_agrees_with_scipy_on_unrelated_draws(d, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_ELEMENTS", 100)
    rng = np.random.default_rng(d)
    Z, reference = rng.normal(2, 3, (50, 9, d)), rng.normal(-1, 1, (9, d))
    for draw, aligned in zip(Z, match(Z, reference).apply(Z), strict=True):
        centred = draw - draw.mean(axis=0)
        turn, _ = orthogonal_procrustes(centred, reference - reference.mean(axis=0))
        assert_allclose(aligned, centred @ turn, atol=1e-10)


@pytest.mark.parametrize("d", [1, 2, 3])
def test_undoes_motions_but_not_scale(d):
    rng = np.random.default_rng(d)
    reference = principal_axes(rng.normal(size=(8, d)))
    Z = (2 * reference @ random_turns(rng, 40, d) + rng.normal(size=(40, 1, d))).astype(np.float32)
    aligned = match(Z, reference).apply(Z)
    assert aligned.dtype == np.float32
    assert_allclose(aligned, np.broadcast_to(2 * reference, Z.shape), atol=1e-5)


@pytest.mark.parametrize("d", [2, 4])
def test_degenerate_reference_still_keeps_distances(d):
    Z = np.random.default_rng(1).normal(size=(5, 3, d))
    aligned = match(Z, principal_axes(np.ones((3, d)))).apply(Z)
    assert_allclose([pdist(draw) for draw in aligned], [pdist(draw) for draw in Z])


def test_principal_axes_do_not_depend_on_the_frame():
    rng = np.random.default_rng(1)
    points = rng.normal(size=(20, 3))
    axes = principal_axes(points)
    assert_allclose(principal_axes(points @ random_turns(rng, 1, 3)[0] + 5), axes, atol=1e-10)
    assert_allclose(pdist(axes), pdist(points))
    assert np.all(np.diff(axes.var(axis=0)) < 0)
