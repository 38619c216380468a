"""Which mode of the layout each draw is in, and how much of the posterior each mode holds."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.posterior.blocks import blocks
from pylpcm.sampler.modes.modes import Modes
from pylpcm.sampler.state.draws import Draws
from pylpcm.sampler.stopping import statistics

# Positions are not averaged over modes if the second holds this share of the draws.
MATTERS = 0.05


def modes_of_draws(draws: Draws, modes: Modes | None, can_shift: bool) -> NDArray[np.intp]:
    """Return each draw's mode, (chain, draw), numbered from 1 by falling weight."""
    found = np.zeros(draws.lpY.shape, np.intp)
    if modes is None or len(modes) == 1:
        return found + 1
    for chain, Z in enumerate(draws.Z):
        for block in blocks(len(Z), modes.Z.size):
            found[chain, block] = modes.nearest(Z[block], can_shift)
    order = np.argsort(-np.bincount(found.ravel()), kind="stable")
    return np.argsort(order)[found] + 1


def leading_mode(numbers: NDArray[np.intp]) -> tuple[int, bool]:
    """Return the commonest of some draws' modes, and whether a second one matters."""
    counts = np.bincount(numbers.ravel(), minlength=2)
    return int(counts.argmax()), bool(np.sort(counts)[-2] / max(numbers.size, 1) >= MATTERS)


def weight_error(inside: NDArray[np.bool_]) -> float:
    """Return the Monte Carlo error of the share of draws, (chain, draw), that are in a mode.

    If some chain never entered or left it, the autocorrelations cannot be believed. Each chain
    then counts as one draw, and Laplace's rule keeps a share near 0 or 1 from looking exact.
    """
    chains, shares = len(inside), inside.mean(axis=1)
    if np.isin(shares, (0, 1)).any() or inside.shape[1] < statistics.FEWEST_DRAWS:
        share = (shares.sum() + 1) / (chains + 2)
        return float(np.sqrt(share * (1 - share) / chains))
    between = shares.std(ddof=1) / np.sqrt(chains) if chains > 1 else 0
    return float(max(statistics.mcse(inside), between))


def mode_table(draws: Draws, numbers: NDArray[np.intp], has_rivals: bool) -> pd.DataFrame:
    """Tabulate the modes that the draws visit. `has_rivals` says if burn-in found several."""
    index = pd.RangeIndex(1, int(numbers.max()) + 1, name="mode")
    members = [numbers == mode for mode in index]
    columns = {
        "weight": [inside.mean() for inside in members],
        "mcse": [weight_error(inside) if has_rivals else 0.0 for inside in members],
        "lpY": [draws.lpY[inside].mean() for inside in members],
        "G": [np.bincount(draws.G[inside]).argmax() for inside in members],
    }
    return pd.DataFrame(columns, index)
