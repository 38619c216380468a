"""Works out the model and priors that a formula stands for."""

import numpy as np
import pandas as pd
from released import calls

import pylpcm

PARTS = ("family", "space", "d", "mixture", "coefficients", "random_effects")


def variables():
    """Each kind of network has eight actors, with the same attributes."""
    place = np.arange(8)
    actors = pd.DataFrame({"age": (3 * place) % 5 + 1.0, "team": list("abcabcab")})
    apart = abs(place[:, None] - place).astype(float)
    counts = (place[:, None] * 2 + place * 3) % 7 // 3
    without_loops = counts * (apart > 0)
    across = (place[:, None] < 4) != (place < 4)
    symmetric = np.minimum(without_loops, without_loops.T)

    def network(values, **kind):
        return pylpcm.as_network(values > 0, vertices=actors, **kind)

    return {
        "directed": network(without_loops, directed=True),
        "undirected": network(symmetric, directed=False),
        "bipartite": network((symmetric * across)[:4, 4:], bipartite=True),
        "loops": network(counts, directed=True, loops=True),
        "counts": without_loops,
        "apart": apart,
        "near": (apart == 1).astype(float),
        "by_teams": np.arange(9.0).reshape(3, 3),
    }


def resolved(formula, arguments, data, path):
    """The priors are a saved file's numbers. Predictions show what the covariates are."""
    arguments = dict(arguments)
    if "family" in arguments:
        is_binary = arguments["family"].startswith("Bernoulli")
        arguments["response"] = None if is_binary else data["counts"]
    for maker in "collapsed_prior", "ergmm_prior":
        if maker in arguments:
            arguments["prior"] = getattr(pylpcm, maker)(**arguments.pop(maker))
    control = pylpcm.control_ergmm(1, 0, 1, chains=1, threads=1)
    fit = pylpcm.ergmm(formula, data, control=control, seed=1, verbose=False, **arguments)
    fit.save(path)
    model = calls.document_of(path)["model"]
    found = {part: _plain(model[part], path) for part in PARTS}

    draw = fit.draw(1)
    wanted = [name for name in ("beta", "Z", "sender", "receiver", "sociality") if name in draw]
    point = {name: _waves(np.shape(draw[name])) for name in wanted}
    expected = fit.predict(point).to_numpy()
    return found | {"predictions": float(np.nansum(expected * (1 + _waves(expected.shape))))}


def _waves(shape):
    return np.sin(1 + np.arange(np.prod(shape))).reshape(shape) / 2


def _plain(value, path):
    if isinstance(value, list):
        return [_plain(item, path) for item in value]
    if not isinstance(value, dict):
        return value
    if "file" in value:
        with np.load(path) as members:
            return [x if np.isfinite(x) else str(x) for x in members[value["file"]].tolist()]
    return {key: _plain(item, path) for key, item in value.items()}
