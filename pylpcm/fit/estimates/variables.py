"""Find the variable of the actors that an option such as `color` names or holds."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.fit.estimates import means
from pylpcm.fit.record import FitRecord
from pylpcm.formula.evaluate import is_vector
from pylpcm.messages import did_you_mean, examples, quote, say
from pylpcm.model import checks
from pylpcm.network import Network
from pylpcm.network.draft import positions, without_loops


def actor_variable(fit: FitRecord, option: str, given: Any, G: int | None = None) -> pd.Series:
    """Return a value for each actor, in order. An attribute comes before a result of its name."""
    network = fit.model.network
    if isinstance(given, Mapping | pd.Series) or is_vector(given):
        return _by_actor(network, option, given)
    if not isinstance(given, str | int) or isinstance(given, bool):
        raise checks.refusal(option, "an attribute's name, or a value for each actor", given)
    vertices, results = network.vertices, derived_variables(fit, G)
    if given in vertices:
        return vertices[given]
    if given in results:
        name = str(given)
        title = f"{name} effect" if name in ("sender", "receiver", "sociality", "total") else name
        return pd.Series(results[name](), network.names, name=title)
    raise InputError(
        f"{say(option)} names {quote(given)}, which the actors do not have."
        f"{did_you_mean(str(given), map(str, [*vertices, *results]))} Their attributes are "
        f"{examples(vertices, 12)}, and the fit adds {examples(results, 12)}."
    )


def derived_variables(fit: FitRecord, G: int | None) -> dict[str, Callable[[], Any]]:
    """Return a way to compute each variable that the network or the fit adds, by name."""
    model, network = fit.model, fit.model.network
    found: dict[str, Callable[[], Any]] = {
        "degree": lambda: np.bincount(without_loops(model.responses.pairs).ravel(), None, network.n)
    }
    if first := network.bipartite:
        codes = (np.arange(network.n) >= first).astype(int)
        found["mode"] = lambda: pd.Categorical(np.array(["first", "second"])[codes])
    if model.mixture.G_max:
        found["cluster"] = lambda: pd.Categorical(means.clusters(fit, G))
        found["partition"] = lambda: pd.Categorical(fit.partition + 1)
        found["certainty"] = lambda: means.memberships(fit, G).max(axis=1).to_numpy()
    names = [effect.name for effect in model.random_effects]
    found |= {name: partial(_effects, fit, [name]) for name in names}
    return found | ({"total": partial(_effects, fit, names)} if names else {})


def _effects(fit: FitRecord, names: list[str]) -> Any:
    return means.random_effects(fit)[names].to_numpy().sum(axis=1)


def _by_actor(network: Network, option: str, given: Any) -> pd.Series:
    """Match labelled values to the actors by name, leaving any others missing."""
    names, is_labelled = network.names, isinstance(given, Mapping | pd.Series)
    if getattr(given, "ndim", 1) != 1:
        raise InputError(f"{say(option)} takes one value for each actor, and not a whole table.")
    values = pd.Series(given if is_labelled or hasattr(given, "dtype") else list(given))
    if is_labelled and values.index.is_unique:
        places = positions(names, values.index)
        is_only_counted = isinstance(values.index, pd.RangeIndex) and values.index.name is None
        if (places >= 0).all() or ((places >= 0).any() and not is_only_counted):
            return values.reset_index(drop=True).reindex(places).set_axis(names)
    if is_labelled and not isinstance(values.index, pd.RangeIndex):
        raise InputError(
            f"The labels of {say(option)} must be actors' names, each once. They start with "
            f"{examples(values.index)}, and the actors are {examples(names)}."
        )
    if len(values) != len(names):
        raise InputError(
            f"{say(option)} has {len(values):,} values, for {len(names):,} actors. Give one for "
            "each, or label them with the actors' names."
        )
    return values.set_axis(names)
