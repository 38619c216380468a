"""Finds the cheapest mesh that is accurate enough where the chains stand."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from pylpcm.model import Model
from pylpcm.model.covariates import Array
from pylpcm.model.dyads import Dyads
from pylpcm.model.matching import Groups
from pylpcm.sampler.approximation import stencils
from pylpcm.sampler.approximation.audit import Audit, ExactRows, actor_effects
from pylpcm.sampler.approximation.mesh import LARGEST_RADIUS, MOST_NODES, SPACINGS, Mesh
from pylpcm.sampler.state.chain import Parameters

HUB_COUNTS = (0, 16, 64, 256)
# Beyond the radius the odds are at most these, up to which the grid's series is good. It stays
# positive even if both actors gain the headroom.
LARGEST_ODDS, HEADROOM = 0.25, 1.0
ROUNDINGS = tuple(np.geomspace(0.3, 0.02, 25).round(3).tolist())
MOST_TRIALS = 12
# No grid rewards a cluster by much for shrinking unless it holds this many ties.
TIES_OF_A_CROWD = 100
# A grid that is fine enough for a crowd may cost this many times the cheapest mesh's work.
MOST_FACTOR_FOR_A_CROWD = 10
# Work is counted in dyads of the exact likelihood.
WORK_OF_A_TIE, WORK_OF_AN_ACTOR, WORK_OF_TWO_STRIPS = 2, 50, 15
WORK_OF_A_NEAR_PAIR, WORK_OF_SORTING, WORK_OF_AN_UNOBSERVED_DYAD = 2.0, 80, 45


def cheapest_mesh(
    model: Model,
    dyads: Dyads,
    states: Sequence[Parameters],
    kernel: str,
    excess: Callable[[Audit], float],
    most_work: float = np.inf,
    most_excess: float = np.inf,
    spare: float = 0,
    widest: float = np.inf,
) -> Mesh | None:
    """Find the first mesh whose `excess` is at most 1, or else about the best within the limits.

    Its grid is then made as fine as a `spare` share of more work allows. Its spacing is at most
    `widest` or the radius, as far as that is affordable.
    """
    meshes = candidates(model, dyads, states)
    if not meshes or meshes[0].work > most_work:
        return None
    for_a_crowd = MOST_FACTOR_FOR_A_CROWD * meshes[0].work
    widest = max(widest, min(mesh.spacing for mesh in meshes if mesh.work <= for_a_crowd))
    meshes = [mesh for mesh in meshes if mesh.spacing <= max(widest, mesh.radius)]
    rows = ExactRows(model, dyads, states, seed=0)
    rounding = widest_rounding(rows, excess)
    affordable = (mesh for mesh in meshes if mesh.work <= most_work)
    tried = []
    for factor, mesh in trials(affordable, rounding, lambda mesh: excess(rows.audit(mesh, kernel))):
        tried.append((factor, mesh))
        if factor <= 1:
            break
    least = min(factor for factor, _ in tried)
    if least > most_excess:
        return None
    enough = next(mesh for factor, mesh in tried if not factor > max(1.2 * least, 1))
    alike = (
        replace(mesh, rounding=rounding)
        for mesh in meshes
        if (mesh.radius, len(mesh.hubs)) == (enough.radius, len(enough.hubs))
        and mesh.work < (1 + spare) * enough.work
    )
    return min([enough, *alike] if spare else [enough], key=lambda mesh: mesh.spacing)


def widest_spacing(model: Model, states: Sequence[Parameters]) -> float:
    """Return the standard deviation of the tightest crowd, which random rows would seldom meet.

    A wider grid underrates the crowd's cost, and would hold it shrunk to a point for good.
    """
    spreads = []
    for state in states:
        first, second = state.labels[model.responses.pairs.T]
        crowds = np.flatnonzero(np.bincount(first[first == second]) >= TIES_OF_A_CROWD)
        spreads += [np.sqrt(state.Z[state.labels == g].var(axis=0).mean()) for g in crowds]
    return float(min(spreads, default=np.inf))


def widest_rounding(rows: ExactRows, excess: Callable[[Audit], float]) -> float:
    """Find the widest rounding of short ties that takes at most half of the tolerance."""
    return next((r for r in ROUNDINGS if excess(rows.audit_of(r)) <= 0.5), ROUNDINGS[-1])


def trials(
    meshes: Iterable[Mesh], rounding: float, excess: Callable[[Mesh], float]
) -> Iterator[tuple[float, Mesh]]:
    """Yield each mesh that is worth a trial, with its excess."""
    tried: list[tuple[float, Mesh]] = []
    for mesh in (replace(candidate, rounding=rounding) for candidate in meshes):
        if not any(_is_no_better(mesh, other, factor) for factor, other in tried):
            tried.append((excess(mesh), mesh))
            yield tried[-1]
        if len(tried) == MOST_TRIALS:
            return


def _is_no_better(mesh: Mesh, failed: Mesh, factor: float) -> bool:
    """Foresee a wasted trial: the error falls no faster than the spacing's fourth power."""
    return mesh.radius <= failed.radius and (failed.spacing / mesh.spacing) ** 4 < factor


def candidates(model: Model, dyads: Dyads, states: Sequence[Parameters]) -> list[Mesh]:
    """List the meshes from the cheapest up, with their rounding yet to be chosen."""
    return sorted(_meshes(model, dyads, states), key=lambda mesh: mesh.work)


def _meshes(model: Model, dyads: Dyads, states: Sequence[Parameters]) -> Iterator[Mesh]:
    responses, d, Z = model.responses, model.d, states[0].Z.astype(float)
    n, first_mode = responses.n, responses.first_mode
    effects = np.max([actor_effects(model, state.effects) for state in states], axis=0)
    if first_mode:
        effects[0, first_mode:] = effects[1, :first_mode] = -np.inf
    standing = (effects - effects.max(axis=1, keepdims=True)).max(axis=0)
    extent = max(float(np.ptp(state.Z, axis=0).max()) for state in states)
    first, second = np.random.default_rng(0).integers(n, size=(2, min(20 * n, 50_000)))
    apart = abs(Z[first] - Z[second]).max(axis=1)
    ways = 1 + (responses.directed or first_mode > 0)
    linear: float = WORK_OF_A_TIE * len(responses.pairs) + WORK_OF_AN_ACTOR * n
    linear += WORK_OF_AN_UNOBSERVED_DYAD * len(responses.unobserved)
    groups = dyads.pairs.groups if dyads.pairs else None
    shift = max(groups.largest_shift(state.effects) for state in states) if groups else 0
    fields, members, near_share, listed = _work_of_groups(groups, n)
    linear += WORK_OF_AN_ACTOR * members + ways * WORK_OF_A_NEAR_PAIR * listed
    strips = {spacing: _occupied_strips(Z, spacing) for spacing in SPACINGS}

    for count in HUB_COUNTS if np.ptp(standing) else (0,):
        hubs = np.sort(np.argsort(-standing, kind="stable")[: min(count, n // 8)])
        tops = np.delete(effects, hubs, axis=1).max(axis=1).clip(-30)
        least = max(float(np.ceil(2 * (tops.sum() + shift - np.log(LARGEST_ODDS)))) / 2, 0.0)
        for spacing, more in itertools.product(SPACINGS, (0, 0.5, 1, 2, 4)):
            radius = min(least + more, LARGEST_RADIUS)
            nodes = (2 * extent + 2 * stencils.reach(radius)) / spacing + 2 * stencils.STRIP
            side = min(2 ** int(np.ceil(np.log2(nodes))), 2 ** int(np.log2(MOST_NODES) / d))
            if side * spacing < extent + stencils.reach(radius) and spacing < SPACINGS[0]:
                continue
            # The search for near pairs goes through a box somewhat wider than the radius.
            near = near_share * (n * n / 2 * np.mean(apart < 1.35 * radius) + n * len(hubs))
            work = linear + fields * ways * _grid_work(d, spacing, radius, strips[spacing])
            work += (1 + ways) / 2 * WORK_OF_A_NEAR_PAIR * near + WORK_OF_SORTING * n * (near > 0)
            ceilings = float(tops[0] + HEADROOM), float(tops[1] + HEADROOM)
            yield Mesh(side, spacing, radius, hubs, ceilings, ROUNDINGS[0], float(work))


def _work_of_groups(groups: Groups | None, n: int) -> tuple[int, int, float, float]:
    """Count the fields, the groups' members, and the pairs that are summed with them.

    Those on a mesh are a multiple of all pairs, and the others a number.
    """
    if groups is None:
        return 1, 0, 1, 0
    sizes = np.diff(groups.starts)
    pairs = sizes**2 / 2 * 2.0 ** np.diff(groups.column_starts)
    near_share = 1 + pairs[groups.on_mesh].sum() / (n * n / 2)
    return 1 + groups.on_mesh.sum(), sizes.sum(), near_share, pairs[~groups.on_mesh].sum()


def _occupied_strips(Z: Array, spacing: float) -> int:
    """Count the strips in blocks of two, since an actor touches three nodes on each axis."""
    sizes = np.array([stencils.STRIP, 2, 2][: Z.shape[1]])
    cells = np.floor(Z / (spacing * sizes)).astype(np.int64)
    keys = cells @ (2**20) ** np.arange(Z.shape[1])
    return round(1.3 * len(np.unique(keys)) * sizes[1:].prod())


def _grid_work(d: int, spacing: float, radius: float, strips: int) -> float:
    work = 0.0
    for power in (1, 2):
        across = np.maximum(2 * stencils.reach_in_strips(d, spacing, radius, power) + 1, 0)
        reached = across.sum() * 2 ** (d - 1)
        work += strips * (WORK_OF_TWO_STRIPS * min(0.7 * reached, 0.6 * strips) + 3 * reached)
    return work
