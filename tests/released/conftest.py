import pytest
import scipy.optimize  # noqa: F401 (its BLAS must be loaded before it can be limited)
from threadpoolctl import threadpool_limits


@pytest.fixture(autouse=True, scope="module")
def one_blas_thread():
    """On a busy machine, threads make the searches for estimates several times slower."""
    with threadpool_limits(1, "blas"):
        yield
