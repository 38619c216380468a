"""Fits by latentnet, VBLPCM, collpcm and JANE."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csgraph

from pylpcm.errors import InputError
from pylpcm.messages import say
from pylpcm.model import Model, checks
from pylpcm.network import Network
from pylpcm.rbridge.errors import RError
from pylpcm.rbridge.networks import bare
from pylpcm.rbridge.peer_models import beyond_latentnet, peer_network, peer_terms
from pylpcm.rbridge.pool import spread
from pylpcm.rbridge.values import encode
from pylpcm.rbridge.worker import Reply, RWorker

PEERS = ("latentnet", "VBLPCM", "collpcm", "JANE")


@dataclass(frozen=True)
class PeerFit:
    """One run of a peer, which answers for the values in `G`."""

    G: tuple[int, ...]
    scores: dict[int, float] = field(default_factory=dict)
    positions: dict[int, NDArray[np.float64]] = field(default_factory=dict)
    memberships: dict[int, NDArray[np.float64]] = field(default_factory=dict)
    failure: str | None = None
    warnings: tuple[str, ...] = ()
    versions: dict[str, str] = field(default_factory=dict)
    cpu_seconds: float = 0.0
    wall_seconds: float = 0.0


def check_options(peer: str, options: Mapping[str, Any]) -> None:
    """Refuse what can be refused without R. The peer itself judges the rest."""
    for name in ("control", "prior"):
        if not isinstance(options.get(name, {}), Mapping):
            raise checks.refusal(f"{peer}'s {name}", f"a {say:dict} of its settings", options[name])
    settings = {**options, **options.get("control", {})}
    for name in ("d", "seed") if peer == "collpcm" else ("G", "d", "seed"):
        if name in settings:
            raise InputError(f"{name} is set for all methods at once. Leave it out for {peer}.")
    if peer == "JANE" and {"K", "D"} & set(settings):
        raise InputError("G and d are set for all methods at once. Leave K and D out for JANE.")
    if peer == "VBLPCM":
        if "lcc" in settings:
            raise InputError("VBLPCM must fit the same actors as the others. Leave lcc out.")
        checks.whole("starts", settings.get("starts", 10), 1, 10_000)
    encode(options)


def fit_peer(
    peer: str,
    network: Network,
    G: Sequence[int],
    *,
    d: int,
    seed: int,
    options: Mapping[str, Any],
    timeout: float | None,
    workers: int,
    models: Callable[[int], Model] | None = None,
) -> list[PeerFit]:
    """Fit each G; collpcm answers for all in one run. A fault in R costs that run alone.

    `models` gives the model for each G, if it is not the plain one.
    """
    possible, terms = [g for g in G if g <= network.n], {}
    if models:
        network = peer_network(peer, models(1))
        terms = {g: peer_terms(peer, models(g)) for g in possible}
    if refusal := _refusal(peer, network, d, models(1) if models else None):
        return [PeerFit(tuple(G), failure=refusal)]
    options, notes = _vblpcm_start(network, options) if peer == "VBLPCM" else (options, ())
    response = options.get("response")
    if not models:
        network = bare(network, [response] if isinstance(response, str) else [])

    def fit(worker: RWorker, cells: tuple[int, ...]) -> PeerFit:
        # The seed depends on G alone, never on the range or on which worker has the job.
        key = 0 if peer == "collpcm" else cells[0]
        r_seed = int(np.random.SeedSequence([seed, key]).generate_state(1)[0] >> 1)
        versions: dict[str, str] = {}
        try:
            versions = worker.require(peer)
            arguments = network, key, d, options, terms.get(key)
            reply = worker.call(f"fit_{peer}", *arguments, seed=r_seed, timeout=timeout)
            outcome: Reply | RError = reply
            results: dict[str, Any] = {
                name: dict(zip(reply.value["G"], reply.value[name], strict=False))
                for name in ("scores", "positions", "memberships")
            }
        except RError as error:
            outcome, results = error, {"failure": str(error)}
        return PeerFit(
            cells,
            **results,
            warnings=(*notes, *outcome.warnings),
            versions=versions,
            cpu_seconds=outcome.cpu_seconds,
            wall_seconds=outcome.wall_seconds,
        )

    jobs = [tuple(G)] if peer == "collpcm" else [(g,) for g in possible]
    fits = spread(fit, jobs, workers)
    if peer != "collpcm" and (too_many := tuple(g for g in G if g > network.n)):
        fits.append(PeerFit(too_many, failure=f"There are only {network.n} actors to cluster."))
    return fits


def _vblpcm_start(
    network: Network, options: Mapping[str, Any]
) -> tuple[Mapping[str, Any], tuple[str, ...]]:
    """Return options that let VBLPCM start on the whole network, and a note if they matter."""
    given = {*options, *options.get("control", {})}
    if len(network.unobserved) and "B" not in given:
        # Its own first guess at the intercept is then NA. It goes on to optimise any guess.
        options = {"B": 0.0, **options}
    graph = coo_array((np.ones(len(network.ties)), network.ties.T), shape=(network.n, network.n))
    if given & {"START", "LSTEPS"} or csgraph.connected_components(graph, directed=False)[0] == 1:
        return options, ()
    note = (
        "The network is disconnected, and VBLPCM's usual start would drive its parts apart "
        'without limit. It ran with START="geodesic" and LSTEPS=5.'
    )
    return {"START": "geodesic", "LSTEPS": 5, **options}, (note,)


def _refusal(peer: str, network: Network, d: int, model: Model | None) -> str | None:
    """Explain why the peer cannot fit this, where it would be wrong or fail obscurely."""
    if peer == "latentnet" and model and (part := beyond_latentnet(model)):
        return f"latentnet has no {part}."
    if peer != "latentnet" and network.bipartite is not None:
        return f"{peer} cannot fit a bipartite network."
    if peer in ("collpcm", "JANE") and len(network.unobserved):
        return f"{peer} cannot fit a network with unobserved dyads."
    if peer == "VBLPCM" and d == 1:
        return "VBLPCM cannot fit a space of one dimension."
    return None
