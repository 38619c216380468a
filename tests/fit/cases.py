"""Short real fits, made once in each process."""

import warnings
from functools import cache

import pylpcm
from comparisons.benchmarks.model_cases import MODELS, variables


def fitted(formula, draws=400, seed=1, data=None, chains=2, **options):
    control = options.pop("control", None) or pylpcm.control_ergmm(draws, 400, 2, chains, threads=1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pylpcm.ConvergenceWarning)
        data = variables() if data is None else data
        return pylpcm.ergmm(formula, data, control=control, seed=seed, verbose=False, **options)


@cache
def case(name):
    formula, options = MODELS[name]
    return fitted(formula, **options)


@cache
def inferred():
    return fitted("monks ~ euclidean(d=2, G=1:6) + rreceiver", 2000)
