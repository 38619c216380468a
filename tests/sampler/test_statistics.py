import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy.signal import lfilter

from pylpcm.sampler.stopping import statistics


@pytest.mark.parametrize("shape", [(4, 8), (2, 9), (4, 11), (3, 101), (4, 1000)])
@pytest.mark.parametrize("correlation", [-0.9, 0, 0.7, 0.999])
@pytest.mark.parametrize("step", [1e-9, 1])
def test_the_diagnostics_equal_arviz(shape, correlation, step):
    """With ties, and with chains that alternate or never forget their start."""
    for seed in range(5):
        noise = np.random.default_rng(seed).normal(size=shape)
        series = np.round(lfilter([1], [1, -correlation], noise) / step) * step
        assert statistics.rhat(series) == pytest.approx(array_stats.rhat(series))
        assert statistics.bulk_ess(series) == pytest.approx(array_stats.ess(series))
        assert statistics.mcse(series) == pytest.approx(array_stats.mcse(series))
        assert statistics.mcse(series[:1]) == pytest.approx(array_stats.mcse(series[:1]))
