"""Vertex tables, which name the actors, order them, describe them and add isolates."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.messages import count, examples, say
from pylpcm.network.draft import Draft, actor_names, positions
from pylpcm.network.modes import marked_first_mode
from pylpcm.network.repeats import renamed
from pylpcm.network.tables.headings import plain

NAME_HEADINGS = ["name", "names", "vertexnames", "id", "actor", "node", "vertex", "label"]


def name_columns(headings: Iterable[Any]) -> list[int]:
    """Return the positions of the columns whose headings suggest names, the likeliest first."""
    words = [plain(heading) for heading in headings]
    return [words.index(word) for word in NAME_HEADINGS if word in words]


def apply_vertex_table(draft: Draft, vertices: Any) -> Draft:
    """Give the draft the table's actors and attributes, in the table's order."""
    table, own = indexed_by_actor(_as_table(vertices), draft), draft.vertices
    place = positions(own.index, table.index) if draft.named else np.arange(len(own))
    if (place < 0).any():
        raise InputError(
            f"The vertex table lacks {count(int((place < 0).sum()), 'actor')} of the network: "
            f"{examples(own.index[place < 0])} (it has {examples(table.index)}). "
            "List every actor, in a column called 'name'."
            + f" A code for nobody goes in {say:missing=}."
            * (draft.listed is not None)
        )
    kept = own.drop(columns=table.columns, errors="ignore").set_axis(table.index[place], axis=0)
    table = pd.concat([kept.reindex(table.index), table], axis=1)
    return replace(
        draft,
        vertices=table,
        ties=place[draft.ties],
        unobserved=place[draft.unobserved],
        first_mode=_carry_modes(draft, place, table),
        listed=None if draft.listed is None else place[draft.listed],
        rows=draft.rows and renamed(draft.rows, own.index, table.index[place]),
    )


def lists_reinterpreted(draft: Draft, vertices: Any) -> bool:
    """Test whether the table has an actor, such as NA, that the draft did not take for a name."""
    if vertices is None or not draft.reinterpreted:
        return False
    names = indexed_by_actor(_as_table(vertices), draft).index
    return not draft.reinterpreted.isdisjoint(map(str, names))


def indexed_by_actor(table: pd.DataFrame, draft: Draft) -> pd.DataFrame:
    """Index the table by the actors' names."""
    if not table.columns.is_unique:
        repeated = table.columns[table.columns.duplicated()]
        raise InputError(
            f"The vertex table has more than one column called {examples(repeated)}. Rename one."
        )
    if draft.named:
        return _indexed_by_name(table, draft.vertices.index)
    return _indexed_by_position(table, len(draft.vertices))


def _as_table(vertices: Any) -> pd.DataFrame:
    if isinstance(vertices, pd.Series):
        vertices = vertices.to_frame("name" if vertices.name is None else vertices.name)
    if isinstance(vertices, pd.DataFrame):
        return vertices
    if isinstance(vertices, str | bytes | Mapping | Set) or not pd.api.types.is_list_like(vertices):
        raise InputError(
            f"vertices must be a {say:DataFrame} or a list of names, not "
            f"{type(vertices).__name__}. Only {say:read_network} also takes a path."
        )
    return pd.DataFrame({"name": actor_names(vertices, "vertices")})


def _by_column(table: pd.DataFrame, column: int) -> pd.DataFrame:
    names = actor_names(table.iloc[:, column], "the vertex table")
    return table.drop(columns=table.columns[column]).set_axis(names, axis=0)


def _by_index(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis(actor_names(table.index, "the vertex table"), axis=0)


def _indexed_by_position(table: pd.DataFrame, n: int) -> pd.DataFrame:
    if len(table) != n:
        raise InputError(
            f"The network's {count(n, 'actor')} have no names, so the vertex table needs one row "
            f"for each, in order, but it has {count(len(table), 'row')}."
        )
    columns = name_columns(table.columns)
    if columns and table.index.name != "name":
        return _by_column(table, columns[0])
    return _by_index(table)


def _indexed_by_name(table: pd.DataFrame, names: pd.Index) -> pd.DataFrame:
    """Index the table by whichever of its likely name columns and its index has the actors."""
    candidates: list[int | None] = [*name_columns(table.columns)]
    row_numbers = table.index.dtype.kind == "i" and table.index.name is None
    if not row_numbers:
        candidates.insert(0 if table.index.name == "name" else len(candidates), None)
    if table.shape[1]:
        candidates.append(0)
    if row_numbers and not name_columns(table.columns):
        candidates.append(None)
    wanted = set(map(str, names))

    def found(column: int | None) -> int:
        labels = table.index if column is None else table.iloc[:, column]
        return len(wanted.intersection(map(str, labels)))

    best = max(candidates, key=found)
    return _by_index(table) if best is None else _by_column(table, best)


def _carry_modes(
    draft: Draft, place: NDArray[np.intp], table: pd.DataFrame
) -> NDArray[np.bool_] | None:
    if draft.first_mode is None:
        return None
    if len(table) == len(place):
        return draft.first_mode[np.argsort(place)]
    if (marked := marked_first_mode(table)) is None:
        raise InputError(
            f"The vertex table adds {examples(table.index.delete(place))} to a bipartite network "
            "without saying to which mode. Give it a column 'bipartite' that is 0 or 1."
        )
    return marked
