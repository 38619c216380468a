"""Checks that what was read fits together, since the compiled sampler trusts its arrays."""

from typing import Any

import numpy as np

from pylpcm import limits
from pylpcm.model import Model, checks
from pylpcm.sampler import Progress, Run
from pylpcm.sampler.approximation import choice
from pylpcm.sampler.approximation.mesh import LARGEST_RADIUS, MOST_NODES, SPACINGS, Mesh
from pylpcm.sampler.state.chain import Snapshot
from pylpcm.sampler.state.draws import Draws

LAST_STAGE = 40


def check(model: Model, progress: Progress) -> None:
    _check_model(model)
    counts = (
        progress.seed,
        progress.interval - 1,
        progress.cap,
        progress.draws_remaining,
        progress.stage_began,
    )
    _need(all(isinstance(count, int) and count >= 0 for count in counts), "counts")
    _need(progress.stage in (None, *range(LAST_STAGE)), "stage")
    _need(len(progress.chains) == len(progress.started_at) == progress.control.chains, "chains")
    for snapshot in (progress.start, *progress.chains):
        _check_snapshot(model, snapshot)
    if progress.mesh is not None or progress.approximate:
        _need(progress.mesh and not choice.uncovered(model, progress.control), "settings")
        _check_mesh(model, progress.mesh)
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
    for x in model.covariates:
        _need(all(_finite(v, n) for v in (x.sender, x.receiver, x.own) if v is not None), "terms")
        if x.table is not None:
            side = len(x.table)
            _need(_finite(x.table, side, side) and _within(x.codes, (n,), 0, side - 1), "terms")
    _need(mixture.is_valid(), "prior")


def _check_snapshot(model: Model, chain: Snapshot) -> None:
    n, d, p, mixture = model.network.n, model.d, len(model.coefficients), model.mixture
    components, random, basis = max(chain.G, 1), len(model.random_effects) * n, chain.basis
    centres = np.zeros((components, d))
    hyper = len(mixture.first_hyper(centres, np.arange(components), centres, {}))
    parts = (
        mixture.G_min <= chain.G <= mixture.G_max,
        _within(chain.labels, (n,), 0, components - 1),
        _finite(chain.Z, n, d) and _finite(chain.effects, model.n_effects),
        _finite(chain.hyper, hyper) and _finite(chain.rng, 4),
        np.isfinite(basis.spread)
        and _finite(basis.centre, p)
        and _finite(basis.prior_information, p),
        _finite(basis.root, p, p) and _finite(basis.inverse_root, p, p),
        _finite(basis.shear, random, p) and _finite(basis.random_information, random),
        all(_finite(move.scales, move.scales.size) for move in chain.moves.values()),
    )
    _need(all(parts), "chains")


def _check_mesh(model: Model, mesh: Any) -> None:
    parts = (
        isinstance(mesh, Mesh),
        mesh.side in 2 ** np.arange(5, 23) and mesh.side**model.d <= MOST_NODES,
        mesh.spacing in SPACINGS and 0 <= mesh.radius <= LARGEST_RADIUS,
        _within(mesh.hubs, np.unique(mesh.hubs).shape, 0, model.network.n - 1),
        _finite(np.array([*mesh.ceilings, mesh.work]), 3) and 0 < mesh.rounding < 1,
    )
    _need(all(parts) and mesh.hubs.dtype.kind == "i", "grid's settings")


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


def _within(array: Any, shape: tuple[int, ...], low: int, high: int) -> bool:
    return array.shape == shape and low <= array.min(initial=low) <= array.max(initial=low) <= high


def _need(holds: Any, part: str) -> None:
    if not holds:
        raise ValueError(f"its {part} do not fit the rest")
