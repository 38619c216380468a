"""compare with a formula, as far as it needs no R."""

import numpy as np
import pytest

from comparisons.benchmarks.model_cases import variables
from pylpcm import InputError, compare, control_ergmm, datasets, ergmm

pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.errors.ConvergenceWarning")
SHORT = control_ergmm(1000, 400, 2, 2)


def test_our_two_rows_use_every_term():
    formula = "monks ~ euclidean(d=2, G=2:4) + rreceiver"
    table = compare(formula, methods=["collapsed", "pylpcm"], seed=1, data=variables()).table
    assert (list(table.index), list(table.columns)) == (["collapsed", "pylpcm BIC"], [2, 3, 4])
    inferred = ergmm(formula.replace("2:4", '"auto"'), variables(), seed=1)
    assert table.loc["collapsed"].tolist() == inferred.posterior_G()["probability"][1:4].tolist()
    fixed = ergmm(formula.replace("2:4", "3"), variables(), seed=2)
    assert table[3]["pylpcm BIC"] == pytest.approx(fixed.bic().overall, abs=2)
    assert table.loc["pylpcm BIC"].idxmin() == 3


def test_a_family_needs_no_formula():
    options = {"methods": "pylpcm", "G": 3, "seed": 1, "control": SHORT}
    binary = compare(datasets.monks(), **options)
    counts = compare(datasets.monks(), response="nominations", family="Poisson", **options)
    assert binary.table.iloc[0, 0] == pytest.approx(338, abs=4)
    assert np.isfinite(counts.table.iloc[0, 0]) and counts.table.iloc[0, 0] > 400


@pytest.mark.parametrize(
    ("subject", "options", "words"),
    [
        ("monks ~ edges", {}, "needs a latent space"),
        ("monks ~ euclidean(d=2)", {"d": 3}, "already sets d"),
        (datasets.monks(), {}, "data goes with a formula"),
    ],
)
def test_refusals(subject, options, words):
    with pytest.raises(InputError, match=words):
        compare(subject, data=variables(), **options)
