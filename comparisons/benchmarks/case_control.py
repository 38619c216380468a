"""The mesh beside case-control sampling (Raftery et al. 2012), by their errors at equal cost.

The baseline gets every advantage: strata by geodesic distance with the best allocation, and
controls as cheap as the exact kernel's dyads, which lie side by side in memory.
"""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.sparse.csgraph import shortest_path

import pylpcm
from comparisons.benchmarks.default_fits import FORMULA
from comparisons.benchmarks.planted import planted, tie_matrix
from pylpcm.formula import parse
from pylpcm.model import build_model
from pylpcm.model.dyads import dyads_of
from pylpcm.model.scope import Scope
from pylpcm.sampler.approximation.audit import ExactRows
from pylpcm.sampler.engine.likelihoods import likelihood_of
from pylpcm.sampler.engine.runner import ChainRunner
from pylpcm.sampler.run import plan_run
from pylpcm.sampler.state.chain import Parameters
from pylpcm.sampler.warmup.adaptations import Data, fit_mesh

ROWS, REPEATS = 40, 5


def run(jobs: int) -> None:
    control, seconds_of_a_dyad = pylpcm.control_ergmm(chains=1, likelihood="approximate"), 0.0
    for n in (2000, 10_000, 100_000):
        network = planted(n)
        model = build_model(parse(FORMULA), Scope(network))
        plan, dyads = plan_run(model, control, 1, {}), dyads_of(model, listed=True)
        with ChainRunner(model, plan, False) as runner:
            data = Data(model, dyads, True, runner)
            plan = fit_mesh(data, plan, np.random.default_rng(), spare=0.1)
        state, mesh, how = plan.parameters[0], plan.mesh, plan.strategy.likelihood
        assert mesh is not None
        exact, ours = (
            partial(likelihood_of(dyads, 2, plan.kernel, how, x).gradient, state.Z, state.effects)
            for x in (None, mesh)
        )
        seconds_of_a_dyad = seconds_of_a_dyad or _seconds(exact) / model.responses.n_observed
        seconds, error = (
            _seconds(ours),
            ExactRows(model, dyads, [state], 1).audit(mesh, plan.kernel),
        )
        controls = min(2 * seconds / seconds_of_a_dyad / n, n)
        theirs = _error_of_sampling(network, state, controls)
        print(
            f"{n:,}: a gradient takes {seconds * 1e3:.2f} ms, a row errs by {error.typical:.3f}; "
            f"with {controls:.0f} controls a row, by {theirs:.2f} ({theirs / error.typical:.0f}x)",
            flush=True,
        )


def _seconds(function: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        began = time.process_time()
        function()
        times.append(time.process_time() - began)
    return min(times)


def _error_of_sampling(network: pylpcm.Network, state: Parameters, controls: float) -> float:
    """The root mean square over rows, from the variance of a stratified sample."""
    variances = []
    for i, steps in enumerate(shortest_path(tie_matrix(network), indices=np.arange(ROWS))):
        costs = np.log1p(np.exp(state.effects[0] - np.linalg.norm(state.Z - state.Z[i], axis=1)))
        strata = [costs[steps == step] for step in np.unique(steps[steps > 1])]
        sizes, sds = np.array([(len(x), x.std()) for x in strata]).T
        variances.append(max((sizes @ sds) ** 2 / controls - sizes @ sds**2, 0))
    return float(np.sqrt(np.mean(variances)))
