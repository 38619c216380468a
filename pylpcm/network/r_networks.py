"""A draft from the parts of an object of R's network class.

The parts are `names`, `directed`, `bipartite`, `loops`, the `tails` and `heads` of its edges from
1, which of those are `unobserved`, and the `vertices`' and `edges`' attributes. Each is an array or
a dict of arrays.
"""

from typing import Any

import numpy as np
import pandas as pd

from pylpcm.network.draft import Direction, Draft, actor_names


def from_r_parts(parts: dict[str, Any]) -> Draft:
    names = actor_names(_column(parts["names"]).tolist(), "the R network")
    pairs = np.column_stack([parts["tails"], parts["heads"]]).astype(np.int64) - 1
    tied = ~parts["unobserved"]
    directed = bool(parts["directed"][0])
    first = 0 if parts["bipartite"] is None else int(parts["bipartite"][0])
    return Draft(
        vertices=_frame(parts["vertices"], np.ones(len(names), dtype=bool)).set_axis(names),
        ties=pairs[tied],
        tie_attributes=_frame(parts["edges"], tied),
        direction=Direction(directed, "the R network says so"),
        unobserved=pairs[~tied],
        loops=bool(parts["loops"][0]) and not first,
        mutual=not directed,
        first_mode=np.arange(len(names)) < first if first else None,
    )


def _frame(columns: Any, rows: Any) -> pd.DataFrame:
    kept = {name: _column(values, rows) for name, values in dict(columns).items()}
    return pd.DataFrame(kept, index=pd.RangeIndex(int(rows.sum())))


def _column(values: Any, rows: Any = slice(None)) -> pd.Series:
    """Make a Series of the chosen rows. Integers and booleans with gaps get nullable types."""
    if isinstance(values, list):
        values = pd.Series([_cell(value) for value in values], dtype=object).to_numpy()
    column = pd.Series(values[rows])
    if column.hasnans and pd.api.types.infer_dtype(column) in ("integer", "boolean"):
        return column.convert_dtypes()
    return column.infer_objects()


def _cell(value: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return value
    return value.item() if value.size == 1 else value.tolist()
