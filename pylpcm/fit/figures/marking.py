"""The colours, sizes and shapes that a plot's options ask for."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import is_color_like, to_rgba_array

from pylpcm.errors import InputError
from pylpcm.fit.estimates.variables import actor_variable
from pylpcm.fit.record import FitRecord
from pylpcm.messages import examples, say
from pylpcm.model import Model, checks
from pylpcm.model.families import Link
from pylpcm.model.predictor import Point
from pylpcm.network import Network
from pylpcm.plots import marks
from pylpcm.plots.style import COLOURS

# The radii that `rand_eff` can give, as multiples of the usual one.
SMALLEST_SIZE, LARGEST_SIZE = 0.35, 2.5
CHANNELS: dict[str, tuple[str, Any]] = {
    "color": ("colours", marks.colours_of),
    "shape": ("shapes", marks.shapes_of),
    "size": ("sizes", marks.sizes_of),
}


def actor_marks(fit: FitRecord, G: int | None, options: Any) -> dict[str, Any]:
    """Return the marks that `color`, `shape` and `size` give, and their `keys`."""
    result: dict[str, Any] = {"keys": []}
    for option, (name, mark) in CHANNELS.items():
        if (given := getattr(options, option)) is not None:
            result[name], key = mark(actor_variable(fit, option, given, G or None))
            result["keys"].append(key._replace(title=key.title or option))
    return result


def effect_sizes(model: Model, point: Point, rand_eff: Any) -> Any:
    """Return radii whose areas are proportional to each actor's effect on the odds or rate."""
    names = [effect.name for effect in model.random_effects]
    if not names:
        raise InputError(f"This model has no random effects. Leave {say:rand_eff} out.")
    chosen = checks.one_of(*names, "total")("rand_eff", rand_eff)
    effects = np.sum([point[name] for name in names if chosen in (name, "total")], axis=0)
    if model.family.link is Link.identity:  # standardise effects in the response's units
        effects = effects / (1.5 * effects.std() or 1)
    log_radii = (effects - np.median(effects)) / 2
    return np.exp(np.clip(log_radii, *np.log([SMALLEST_SIZE, LARGEST_SIZE])))


def tie_colours(network: Network, edge_col: Any) -> Any:
    """Return an RGBA colour for each of the network's ties."""
    attributes = network.edges.iloc[:, 2:]
    if isinstance(edge_col, str) and edge_col in attributes:
        values = attributes[edge_col]
        if values.dtype.kind not in "iuf":
            return to_rgba_array(COLOURS)[values.factorize(sort=True)[0] % len(COLOURS)]
        numbers = values.to_numpy(float, na_value=0)
        shares = numbers / (abs(numbers).max(initial=0) or 1)
        if (numbers < 0).any():
            return colormaps["RdBu"](0.5 + shares / 2)
        return colormaps["Greys"](0.2 + 0.8 * shares)
    try:
        colours = to_rgba_array([edge_col] if is_color_like(edge_col) else list(edge_col))
        return np.broadcast_to(colours, (len(attributes), 4))
    except (TypeError, ValueError):
        raise InputError(
            f"{say:edge_col} must be a colour, one for each of the {len(attributes)} ties, "
            f"or an edge attribute (there are {examples(attributes, 10)})."
        ) from None
