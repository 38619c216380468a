"""Whether an attribute holds categories or a quantity, and what its categories are."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.network.options import text_of

# Whole numbers with so few distinct values are taken for codes, as of offices or grades.
MOST_CODES = 12


def is_quantity(values: pd.Series) -> bool:
    if not pd.api.types.is_numeric_dtype(values) or pd.api.types.is_bool_dtype(values):
        return False
    known = values.dropna().to_numpy(float)
    return bool((known != known.round()).any()) or len(np.unique(known)) > MOST_CODES


def categories(values: pd.Series) -> tuple[NDArray[np.intp], list[str]]:
    """Return each value's place, or -1 if it is missing, and the categories' names in order."""
    try:
        codes, levels = pd.factorize(values, sort=True)
    except TypeError:  # lists, or values that have no order
        codes, levels = pd.factorize(values.map(str, na_action="ignore"), sort=True)
    places, names = pd.factorize(pd.Index([text_of(level) for level in levels], dtype=object))
    return np.r_[places, -1][codes], list(names)
