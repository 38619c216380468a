"""As much of a model as each peer can fit, and what that leaves out."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.model import Model
from pylpcm.model.covariates import Array, Covariate
from pylpcm.model.families import NAMES, Binomial, Normal
from pylpcm.model.model import RandomEffect
from pylpcm.model.spaces import Space
from pylpcm.network import Network
from pylpcm.network.draft import pair_keys, without_loops


def peer_network(peer: str, model: Model) -> Network:
    """Make the network that a peer gets, without names and attributes.

    All but latentnet get a tie for each value above 0.
    """
    responses, n = model.responses, model.network.n
    ties, unobserved = responses.pairs[responses.values > 0], responses.unobserved
    if peer == "latentnet":  # whose BIC counts the network's own ties
        ties = model.network.ties[responses.is_dyad(*model.network.ties.T)]
        ties = ties[~np.isin(pair_keys(ties, n), pair_keys(unobserved, n))]
    else:
        ties, unobserved = without_loops(ties), without_loops(unobserved)
    return Network(
        vertices=pd.DataFrame(index=pd.RangeIndex(1, n + 1)),
        ties=ties,
        tie_attributes=pd.DataFrame(index=range(len(ties))),
        unobserved=unobserved,
        directed=responses.directed,
        bipartite=model.network.bipartite,
        direction_note=model.network.direction_note,
        loops=responses.loops and peer == "latentnet",
    )


def peer_terms(peer: str, model: Model) -> dict[str, Any] | None:
    """Return what the peer's function in peers.R takes as its `model`."""
    if peer == "latentnet":
        return _latentnet(model)
    if peer == "JANE":
        return {"activity": bool(model.random_effects)}
    if peer != "VBLPCM":
        return None
    columns = [covariate_matrix(model, x).ravel() for x in model.covariates if not x.is_constant]
    kind, _ = _vblpcm_effects(model)
    return {"model": kind} | ({"edgecovs": np.column_stack(columns)} if columns else {})


def omissions(peer: str, model: Model) -> Iterator[str]:
    """Yield a note on each part of the model that the peer leaves out or gets wrong.

    `peer` may also be any other name, for a method that sees only the ties.
    """
    left_out = [
        f"r{effect.name}"
        for effect in model.random_effects
        if effect not in _effects_kept(peer, model)
    ]
    if peer != "latentnet":
        kept = (
            bool(x.constant) or (peer == "VBLPCM" and not x.is_constant) for x in model.covariates
        )
        left_out += [
            c.name for c, is_kept in zip(model.coefficients, kept, strict=True) if not is_kept
        ]
        left_out += ["self-ties"] * model.responses.loops
        if model.space is not (Space.euclidean2 if peer == "JANE" else Space.euclidean):
            left_out.append(f"{model.space.name} (it has {'squared ' * (peer == 'JANE')}distances)")
        if not model.family.is_binary:
            left_out.append(f"the {model.family.name} family (it has ties, present or absent)")
        left_out += [offset.name for offset in model.offsets]
    if left_out:
        yield f"Left out of its model: {', '.join(left_out)}."
    if peer == "VBLPCM" and _effects_kept(peer, model):
        yield (
            "Its BIC multiplies the random effects that the model adds, so this row is wrong for "
            "this model, and may overflow."
        )
    is_symmetric = not model.responses.directed or all(x.is_symmetric for x in model.covariates)
    if peer == "latentnet" and not is_symmetric:
        yield (
            "Its BIC transposes asymmetric covariates, so this row is wrong for this model. "
            'The method "pylpcm" gives the right one.'
        )


def beyond_latentnet(model: Model) -> str | None:
    """Name a part of the model that latentnet does not have, if there is one."""
    if model.family.parameters:
        return f"{model.family.name} family"
    return "mutual term" if model.mutual is not None else "offsets" if model.offsets else None


def _effects_kept(peer: str, model: Model) -> list[RandomEffect]:
    if peer == "VBLPCM":
        return _vblpcm_effects(model)[1]
    if peer == "JANE":  # whose effects are functions of the degrees
        return list(model.random_effects)
    effects = list(model.random_effects) if peer == "latentnet" else []
    # latentnet keeps sociality in the place of the other two.
    return [effect for effect in effects if effect.name != "sociality"] or effects


def _vblpcm_effects(model: Model) -> tuple[str, list[RandomEffect]]:
    effects = [
        e for e in model.random_effects if e.name != "sociality" or not model.responses.directed
    ]
    kinds = {(): "plain", ("sender",): "rsender", ("receiver",): "rreceiver"}
    return kinds.get(tuple(effect.name for effect in effects), "rsocial"), effects


def _latentnet(model: Model) -> dict[str, Any]:
    settings = model.mixture.latentnet_settings()
    fixed = [
        {"x": covariate_matrix(model, x), "mean": coefficient.mean, "var": coefficient.var}
        for coefficient, x in zip(model.coefficients, model.covariates, strict=True)
    ]
    return {
        "space": model.space.name,
        "term": {
            name.removeprefix("Z_").replace("_", "."): value for name, value in settings.items()
        },
        "fixed": {f"x{number}": term for number, term in enumerate(fixed)},
        "random": {
            f"r{e.name}": {"var": e.var, "var.df": e.var_df}
            for e in _effects_kept("latentnet", model)
        },
        "fit": latentnet_ties(model),
    }


def latentnet_ties(model: Model) -> dict[str, Any]:
    """Return the arguments of latentnet's ergmm() that describe the ties' values."""
    family, responses = model.family, model.responses
    everyone, first = np.arange(responses.n), responses.first_mode
    values = responses.at(*responses.ordered(everyone[:, None], everyone))
    fam_par: dict[str, Any] = {"trials": family.trials} if isinstance(family, Binomial) else {}
    if isinstance(family, Normal):
        fam_par = {"prior.var": family.var, "prior.var.df": family.var_df}
    return {
        "response": values[:first, first:] if first else values,
        "family": next(name for name, meant in NAMES.items() if meant == family.name),
        "fam.par": fam_par,
    }


def covariate_matrix(model: Model, covariate: Covariate) -> Array:
    everyone = np.arange(model.network.n)
    return covariate.at(*model.responses.ordered(everyone[:, None], everyone))
