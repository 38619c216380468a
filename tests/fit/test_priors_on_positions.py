"""Every prior on positions must serve all that a fit can do."""

import numpy as np
import pytest
from fit.cases import fitted
from sampler.exact import chain_from, model_of, starts_of

import pylpcm
from pylpcm.model.mixtures.base import Mixture, NoMixture
from pylpcm.sampler._core.priors.prior import PositionPrior
from pylpcm.sampler.engine.registry import PRIORS

FORMULAS = ["~ euclidean(d=2)", "~ euclidean(d=2, G=2)", "~ euclidean(d=2, G=1:4)"]
MONKS = pylpcm.datasets.monks()


def test_every_prior_has_a_formula_here():
    used = {type(model_of(formula, MONKS).mixture) for formula in FORMULAS}
    assert used == set(Mixture.__subclasses__()) - {NoMixture}


@pytest.mark.filterwarnings("ignore::pylpcm.ConvergenceWarning")
@pytest.mark.parametrize("formula", FORMULAS)
def test_a_fit_is_summarised_estimated_simulated_and_saved(formula, tmp_path):
    fit = fitted(formula, data=MONKS)
    assert fit._model.mixture.describe()[0] in str(fit.summary())
    for estimate in (fit.pmean(), fit.mkl(), fit.pmode()):
        assert np.shape(estimate.Z) == (18, 2) and np.all(np.asarray(estimate.Z_var) > 0)
    assert fit.simulate(seed=1).n == pylpcm.simulate(formula, data=MONKS, seed=1).n == 18
    fit.save(tmp_path / "fit")
    longer, again = (each.extend(20) for each in (fit, pylpcm.load(tmp_path / "fit")))
    assert np.array_equal(longer.sample.Z, again.sample.Z)


def test_a_compiled_prior_without_a_gamma_on_its_precisions_is_refused(monkeypatch):
    model = model_of(FORMULAS[0], MONKS)
    monkeypatch.setitem(PRIORS, model.mixture.compiled, PositionPrior)
    with pytest.raises(ValueError, match="must set"):
        chain_from(model, starts_of(model)[0])
