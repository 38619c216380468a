"""Checks that what was read fits together, since the compiled sampler trusts its arrays."""

from typing import Any

import numpy as np

from pylpcm import limits
from pylpcm.model import Model, checks
from pylpcm.model.covariates import RuleTable
from pylpcm.model.dyadic import RULES
from pylpcm.model.families import Ordinal
from pylpcm.model.families.advice import MOST_GRADES
from pylpcm.sampler import Progress, Run
from pylpcm.sampler.approximation.mesh import LARGEST_RADIUS, MOST_NODES, SPACINGS, Mesh
from pylpcm.sampler.dimensions import Ladder
from pylpcm.sampler.dimensions.bridge import LARGEST_LOG_WEIGHT
from pylpcm.sampler.engine.registry import MOVES
from pylpcm.sampler.modes.modes import MOST_MODES, Modes
from pylpcm.sampler.state.chain import Basis, ChainState, Parameters
from pylpcm.sampler.state.draws import Draws
from pylpcm.sampler.strategy.likelihood import MOST_SHARDS, uncovered
from pylpcm.sampler.warmup.adaptations import ADAPTATIONS

MOST_RATE = 1000


def check(model: Model, run: Progress | Ladder) -> None:
    """Raise a ValueError that names the first part that does not fit the rest."""
    _check_model(model)
    _need(model.infers_d == isinstance(run, Ladder), "dimensions")
    if isinstance(run, Ladder):
        _check_ladder(model, run)
    else:
        _check_progress(model, run)


def _check_ladder(model: Model, ladder: Ladder) -> None:
    allowed, visited = model.dimensions, set(ladder.runs)
    runs = [*ladder.runs.items(), *((plan.start.Z.shape[1], plan) for plan, _ in ladder.pending)]
    parts = (
        ladder.dimensions == model.d_range and 1 <= allowed[0] < allowed[-1] <= checks.MAX_D,
        model.mixture.is_collapsed and all(d in allowed for d, _ in runs),
        all(isinstance(run, Run) for run in ladder.runs.values()),
        all({d, d + 1} <= visited for d in ladder.bridges) and set(ladder.in_full) <= visited,
        all(isinstance(n, int) and n >= 0 for n in (ladder.seed, ladder.spent, ladder.cap)),
    )
    _need(all(parts), "dimensions")
    for d, run in runs:
        _need(run.control.chains == ladder.control.chains, "chains")
        _check_progress(model.at(d), run)
    for bridge in ladder.bridges.values():
        lengths = bridge.lengths
        _need(_finite(bridge.log_weights, 2, len(lengths)) and len(lengths) > 1, "passages")
        _need(lengths.ndim == 1 and lengths.dtype.kind == "i", "passages")
        _need(lengths.min() > 0 and lengths.max() <= ladder.spent, "passages")
        _need(abs(bridge.log_weights).max() <= LARGEST_LOG_WEIGHT, "passages")


def _check_progress(model: Model, progress: Progress) -> None:
    counts = progress.seed, progress.interval - 1, progress.cap, progress.draws_remaining
    _need(all(isinstance(count, int) and count >= 0 for count in counts), "counts")
    _need(len(progress.chains) == len(progress.started_at) == progress.control.chains, "chains")
    _check_parameters(model, progress.start)
    for chain in progress.chains:
        _check_chain(model, chain)
    _check_strategy(model, progress)
    if progress.mesh is not None:
        _check_mesh(model, progress.mesh)
    if progress.modes is not None:
        _check_modes(model, progress.modes)
    if progress.draws is not None:
        _check_draws(model, progress.draws, len(progress.chains))
    if isinstance(progress, Run):
        Gs = list(range(model.mixture.G_min, model.mixture.G_max + 1))
        _need(progress.length > 0 and list(progress.diagnosis.posterior_G.index) == Gs, "results")


def _check_model(model: Model) -> None:
    network, responses, mixture = model.network, model.responses, model.mixture
    n = network.n
    limits.check_actors(n)
    _need(2 <= n == responses.n and 0 <= responses.first_mode < n, "actors")
    _need(0 <= model.d <= checks.MAX_D, "dimensions")
    _need(0 <= mixture.G_min <= mixture.G_max <= checks.MAX_G, "clusters")
    for pairs in (network.ties, network.unobserved, responses.pairs, responses.unobserved):
        _need(pairs.dtype.kind == "i" and _within(pairs, (len(pairs), 2), 0, n - 1), "ties")
    _need(_finite(responses.values, len(responses.pairs)), "responses")
    _need(np.shape(getattr(model.family, "trials", 1)) in ((), (n, n)), "trials")
    _need(len(model.covariates) == len(model.coefficients) <= checks.MAX_COEFFICIENTS, "terms")
    _need(
        len({effect.name for effect in model.random_effects}) == len(model.random_effects) <= 3,
        "terms",
    )
    _check_family(model)
    for x in (*model.covariates, *(offset.covariate for offset in model.offsets)):
        _need(all(_finite(v, n) for v in (x.sender, x.receiver, x.own) if v is not None), "terms")
        if x.table is not None:
            _need(_is_table(x.table) and _within(x.codes, (n,), 0, len(x.table) - 1), "terms")
    _need(mixture.is_valid(), "prior")


def _is_table(table: Any) -> bool:
    if not isinstance(table, RuleTable):
        return _finite(table, len(table), len(table))
    if table.rule == "equal":  # whose groups are told by their codes
        return np.array_equal(table.values, np.r_[np.arange(len(table) - 1), np.nan], True)
    return table.rule in RULES and _finite(table.values, len(table))


def _check_family(model: Model) -> None:
    family, responses = model.family, model.responses
    if model.mutual is not None:
        suits = family.has_hurdle and responses.directed
        _need(suits and model.mutual in range(len(model.coefficients)), "terms")
    if isinstance(family, Ordinal):
        levels = list(family.levels)
        is_ordered = levels == sorted({*levels, 0}) and 3 <= len(levels) <= MOST_GRADES
        _need(is_ordered and levels[-1] > 0 and np.isin(responses.values, levels).all(), "grades")
    _need(all(np.isfinite(p.mean) and p.sd > 0 for p in family.parameters), "priors")


def _check_parameters(model: Model, point: Parameters) -> None:
    n, mixture, centres = model.network.n, model.mixture, np.zeros((max(point.G, 1), model.d))
    hyper = mixture.first_hyper(centres, np.arange(len(centres)), centres, {})
    parts = (
        mixture.G_min <= point.G <= mixture.G_max,
        _within(point.labels, (n,), 0, len(centres) - 1),
        _finite(point.Z, n, model.d) and _finite(point.effects, model.n_effects),
        _finite(point.hyper, len(hyper)) and point.kinetic_energy >= 0,
    )
    _need(all(parts), "chains")


def _check_chain(model: Model, chain: ChainState) -> None:
    _check_parameters(model, chain.parameters)
    stored, like = chain.tuning.basis, Basis.identity(model)
    parts = (
        *(
            _finite(np.asarray(x), *np.shape(getattr(like, name)))
            for name, x in vars(stored).items()
        ),
        *(_finite(values, values.size) for values in chain.tuning.values.values()),
    )
    _need(all(parts) and _finite(chain.rng, 4), "chains")


def _check_strategy(model: Model, progress: Progress) -> None:
    strategy, how = progress.strategy, progress.strategy.likelihood
    adaptations = [step for stage in strategy.warmup for step in stage.adaptations]
    settings = [x for step in (*strategy.moves, *adaptations) for x in step.settings.values()]
    parts = (
        progress.stage in (None, *(stage.name for stage in strategy.warmup)),
        all(step.name in MOVES and 0 <= step.rate <= MOST_RATE for step in strategy.moves),
        all(step.name in ADAPTATIONS for step in adaptations) and all(x >= 0 for x in settings),
        all(stage.interval > 0 for stage in strategy.warmup),
        1 <= how.shards <= MOST_SHARDS,
        progress.mesh is None if how.mode == "exact" else not uncovered(model, progress.control),
        progress.mesh or not progress.approximate or progress.stage == "start",
    )
    _need(all(parts), "settings")


def _check_mesh(model: Model, mesh: Any) -> None:
    parts = (
        isinstance(mesh, Mesh),
        mesh.side in 2 ** np.arange(5, 23) and mesh.side**model.d <= MOST_NODES,
        mesh.spacing in SPACINGS and 0 <= mesh.radius <= LARGEST_RADIUS,
        _within(mesh.hubs, np.unique(mesh.hubs).shape, 0, model.network.n - 1),
        _finite(np.array([*mesh.ceilings, mesh.work]), 3) and 0 < mesh.rounding < 1,
    )
    _need(all(parts) and mesh.hubs.dtype.kind == "i", "grid's settings")


def _check_modes(model: Model, modes: Modes) -> None:
    count, n = len(modes), model.network.n
    parts = (
        0 < count <= MOST_MODES and _finite(modes.Z, count, n, model.d),
        _finite(modes.effects, count, model.n_effects),
        _within(modes.variances, (count, n), 1e-12, 1e100),
        _within(modes.chances, (count,), 1e-100, 1),
        _within(modes.finds, (count,), 1, 1e9),
    )
    _need(all(parts), "modes")


def _check_draws(model: Model, draws: Draws, chains: int) -> None:
    n, top, lead = model.network.n, model.mixture.G_max, (chains, draws.lpY.shape[1])
    named = (draws.lpY, *draws.hyper.values(), *draws.effects.values())
    parts = (
        draws.Z.shape == (*lead, n, model.d),
        draws.beta.shape == (*lead, len(model.coefficients)),
        draws.occupancy.shape == (*lead, top + 1),
        _within(draws.labels, (*lead, n), 0, max(top - 1, 0)),
        _within(draws.G, lead, 0, top) and _within(draws.occupied, lead, 0, max(top, 1)),
        all(values.shape[:2] == lead for values in named),
    )
    _need(all(parts), "draws")


def _finite(array: Any, *shape: int) -> bool:
    return array.shape == shape and bool(np.isfinite(array).all())


def _within(array: Any, shape: tuple[int, ...], low: float, high: float) -> bool:
    return array.shape == shape and low <= array.min(initial=low) <= array.max(initial=low) <= high


def _need(holds: Any, part: str) -> None:
    if not holds:
        raise ValueError(f"its {part} do not fit the rest")
