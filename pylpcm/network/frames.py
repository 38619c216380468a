"""DataFrames, which may hold a matrix or an edge list."""

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.messages import say
from pylpcm.network.draft import Draft
from pylpcm.network.edge_lists import ALL_END_HEADINGS, end_columns, from_edge_list
from pylpcm.network.matrices import from_matrix


def from_frame(frame: pd.DataFrame, bipartite: bool | int | None) -> Draft:
    if _first_column_labels_rows(frame):
        frame = frame.iloc[:, 1:].set_axis(pd.Index(frame.iloc[:, 0]), axis=0)
    if _is_edge_list(frame):
        return from_edge_list(frame)
    rows, columns = (None if _is_default(axis) else axis for axis in frame.axes)
    if (rows is None) != (columns is None) and _same_labels(frame.index, frame.columns):
        rows, columns = frame.axes  # 0, 1, 2, ... are labels if the other axis has them too
    return from_matrix(frame.to_numpy(), bipartite, rows, columns)


def _is_default(axis: pd.Index) -> bool:
    return axis.equals(pd.RangeIndex(len(axis)))


def _same_labels(rows: pd.Index | pd.Series, columns: pd.Index) -> bool:
    return len(rows) == len(columns) and set(map(str, rows)) == set(map(str, columns))


def _first_column_labels_rows(frame: pd.DataFrame) -> bool:
    """Test whether this is a labelled matrix that was read without `index_col=0`."""
    return (
        frame.shape[1] > 2
        and not _is_default(frame.columns)
        and _same_labels(frame.iloc[:, 0], frame.columns[1:])
    )


def _is_edge_list(frame: pd.DataFrame) -> bool:
    height, width = frame.shape
    if width < 2:
        return False
    if _same_labels(frame.index, frame.columns) and not _is_default(frame.columns):
        return False
    if end_columns(list(frame.columns), ALL_END_HEADINGS):
        return True
    ends = frame.iloc[:, :2].infer_objects()
    numeric = [pd.api.types.is_numeric_dtype(dtype) for dtype in ends.dtypes]
    if not any(numeric) or (width == 2 and not all(numeric)):
        return True
    if not all(numeric):
        raise _ambiguous()
    values = ends.to_numpy(dtype=float, na_value=np.nan)
    could_number_actors = (values == np.round(values)).all() and (values > 1).any()
    if width > 3 or frame.index.dtype.kind not in "iu" or not could_number_actors:
        return False
    if height != width:
        return True
    if _is_default(frame.columns) or not np.diag(frame.to_numpy()).any():
        return False
    raise _ambiguous()


def _ambiguous() -> InputError:
    return InputError(
        f"Cannot tell whether this {say:DataFrame} is an edge list or a matrix. For an edge list, "
        "name the columns of its ends 'from' and 'to'; for a matrix, put the actors' names in the "
        f"{say.either('index', r='row names', shell='row names')}."
    )
