"""Pairs that have several rows, as in layers, waves and logs of contacts."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.messages import count, did_you_mean, examples, network_options, quote, say, warn
from pylpcm.network.draft import ROUNDING, Direction, Draft, name_pair, pair_keys
from pylpcm.network.network import Pairs, Rows
from pylpcm.network.options import listed, text_of, where_text
from pylpcm.network.tables.headings import LAYERS, has_word

ADDING = ("sum", "count")
BOTH_WAYS = Direction(False, "every pair is listed both ways")
MOST_LAYERS = 1000


def has_values(column: pd.Series, wanted: Any) -> NDArray[np.bool_]:
    """Mark the rows that hold any of the `wanted` values, of which each must occur.

    A file or a command gives text where a frame has numbers, so they are compared as text.
    """
    texts, values = column.map(text_of).astype(object), list(map(text_of, listed(wanted)))
    if pd.api.types.is_bool_dtype(column):
        values = [value.capitalize() for value in values]
    if lacking := set(values).difference(texts):
        raise InputError(
            f"The column {quote(column.name)} has no value {examples(sorted(lacking))}. Choose "
            f"from {examples(texts.unique(), 12)}."
        )
    return np.asarray(texts.isin(values))


def selected(draft: Draft, where: Mapping[Any, Any] | None, directed: bool) -> Draft:
    """Keep the rows with the wanted values. All the actors stay."""
    for heading, wanted in (where or {}).items():
        if heading not in draft.tie_attributes:
            hint = did_you_mean(str(heading), map(str, draft.tie_attributes))
            if heading in draft.vertices:
                hint = f" It describes the actors, so take a {say:subset} of the network."
            raise InputError(
                f"The ties have no column {quote(heading)} for {say:where}. They have "
                f"{examples(draft.tie_attributes, 10)}.{hint}"
            )
        column, size = _all_attributes(draft)[heading], len(draft.ties)
        chosen = has_values(column, wanted)
        # A dyad that is unobserved in no particular wave is so in each.
        draft = draft.keeping(chosen[:size], (chosen | column.isna().to_numpy())[size:])
        if directed and not draft.mutual and len(draft.ties) > 2 and is_mirrored(draft):
            warn(
                f"Every tie with {quote(heading)} = {quote(wanted)} is listed both ways, but the "
                f"whole is directed. If these are undirected, give {say:as_network} the result and "
                f"{say:directed=False}, or each will count twice."
            )
    return draft


def _all_attributes(draft: Draft) -> pd.DataFrame:
    """Return the attributes of the ties and then of the unobserved pairs."""
    ties = draft.tie_attributes.reset_index(drop=True)
    if not len(draft.unobserved):
        return ties
    others = draft.unobserved_attributes.reindex(range(len(draft.unobserved)), columns=ties.columns)
    exact = {h: object for h in ties if ties[h].dtype.kind in "biu" and others[h].hasnans}
    return pd.concat([ties.astype(exact), others.astype(exact)], ignore_index=True)


def merged(draft: Draft, directed: bool, repeats: str | None) -> Draft:
    """Leave one row for each ordered pair. Adding up also joins an undirected pair's two."""
    if repeats in ADDING:
        return _added_up(draft if directed and not draft.mutual else _one_way(draft), repeats)
    if draft.mutual:
        draft = replace(draft, ties=np.sort(draft.ties, axis=1))
    kept, repeated, differs = first_of_each(draft, draft.ties)
    if repeated.any() and repeats is None:
        message = (
            f"Dropped {count(int(repeated.sum()), 'repeated tie')}, such as "
            f"{name_pair(draft.vertices.index, draft.ties[repeated])}: each tie counts once."
        )
        if differs.any():
            message += " Their attributes differ, and the first row's are kept."
        adding = "sum" if "weight" in draft.tie_attributes else "count"
        warn(
            f"{message}{advice_on_layers(draft, differs)} To add the rows up as the tie's weight, "
            f"pass {network_options(f'repeats={adding!r}')}, or to confirm, {say:repeats='first'}."
        )
    return kept


def advice_on_layers(draft: Draft, differs: NDArray[np.bool_]) -> str:
    """Name the column that tells the repeats apart, in sentences led by a space."""
    table = draft.tie_attributes
    sizes = {
        h: table[h].map(text_of).nunique()
        for h in table.columns[np.flatnonzero(differs.any(axis=0))]
    }
    layers = {
        heading: (not has_word(heading, LAYERS), size)
        for heading, size in sizes.items()
        if has_word(heading, LAYERS)
        or (table[heading].dtype.kind == "O" and 2 * size <= len(table))
    }
    if not layers:
        return ""
    heading = min(layers, key=layers.__getitem__)
    name, values = quote(heading), table[heading].dropna().drop_duplicates()
    text = f" The column {name} tells them apart, and has {examples(values, 5)}."
    if len(values) > MOST_LAYERS:
        return text
    split = say.either(
        f" For all, call split({name}).", f" For all, call lpcm_split(net, {name}).", ""
    )
    return f"{text} For one of those, pass {where_text(heading, values.iloc[0])}.{split}"


def is_mirrored(draft: Draft) -> bool:
    """Test whether every row is listed again the other way, with the same attributes."""
    n, ties = len(draft.vertices), draft.ties
    keys = pair_keys(ties, n), pair_keys(ties[:, ::-1], n)
    if not np.array_equal(np.sort(keys[0]), np.sort(keys[1])):
        return False
    columns = [pd.factorize(column.map(text_of))[0] for _, column in draft.tie_attributes.items()]
    forth, back = (np.lexsort([*columns, key]) for key in keys)
    return all(np.array_equal(column[forth], column[back]) for column in columns)


def _one_way(draft: Draft) -> Draft:
    """Point every row of an undirected network one way. A mirrored list loses its second half."""
    if not draft.mutual and is_mirrored(draft):
        draft = draft.keeping(draft.ties[:, 0] <= draft.ties[:, 1])
    direction = replace(draft.direction, directed=False)
    return replace(draft, ties=np.sort(draft.ties, axis=1), mutual=True, direction=direction)


def _added_up(draft: Draft, repeats: str | None) -> Draft:
    """Make `weight` each pair's total. Other attributes stay if no pair has two values."""
    table, weights = draft.tie_attributes, np.ones(len(draft.ties))
    if repeats == "sum" and "weight" in table:
        weights = table["weight"].to_numpy(float)
    elif repeats == "sum" and (named := _amounts(table)):
        raise InputError(
            f"The ties have no weight to sum. Name its column, as in "
            f"{network_options(f'weight={str(named[0])!r}')}, or pass {say:repeats='count'}."
        )
    kept, _, differs = first_of_each(draft, draft.ties)
    keys, group = np.unique(pair_keys(draft.ties, len(draft.vertices)), return_inverse=True)
    places = np.searchsorted(keys, pair_keys(kept.ties, len(draft.vertices)))
    totals = np.bincount(group, weights, len(keys))[places]
    attributes = kept.tie_attributes.iloc[:, np.flatnonzero(~differs.any(axis=0))].assign(
        weight=totals
    )
    return replace(kept, tie_attributes=attributes).keeping(totals != 0)


def _amounts(table: pd.DataFrame) -> list[Any]:
    return [h for h in table.select_dtypes("number") if not has_word(h, LAYERS | {"rank"})]


def first_of_each(draft: Draft, ties: Pairs) -> tuple[Draft, NDArray[np.bool_], NDArray[np.bool_]]:
    """Keep the first of each set of equal `ties`.

    Returns the new draft, a mask of the rows dropped, and a mask of their attributes (row, column)
    that differ from the kept row's.
    """
    keys = pair_keys(ties, len(draft.vertices))
    original = np.arange(len(ties))
    if not np.diff(np.sort(keys)).all():  # which is quick beside finding the repeats
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        original = first[group]
    dropped = original != np.arange(len(ties))
    differs = np.zeros((len(ties), draft.tie_attributes.shape[1]), dtype=bool)
    for k, (_, column) in enumerate(draft.tie_attributes.items() if dropped.any() else ()):
        differs[dropped, k] = ~_same(column.iloc[original[dropped]], column[dropped])
    kept = replace(
        draft, ties=ties.compress(~dropped, axis=0), tie_attributes=draft.tie_attributes[~dropped]
    )
    return kept, dropped, differs


def _same(first: pd.Series, second: pd.Series) -> NDArray[np.bool_]:
    if first.dtype.kind in "biuf":
        a, b = (column.to_numpy(dtype=float, na_value=np.nan) for column in (first, second))
        return np.isclose(a, b, rtol=ROUNDING, atol=0, equal_nan=True)
    # Graphs' attributes can be any object, such as an array, for which == gives no single bool.
    return np.array([repr(a) == repr(b) for a, b in zip(first, second, strict=True)], dtype=bool)


def rows_to_keep(source: Draft, merged: Draft, directed: bool, repeats: str | None) -> Rows | None:
    """Return the source's rows, if the merged ties no longer show each row's layer."""
    if not set(source.tie_attributes.columns) - {"weight"}:
        return None
    directed = directed and not source.mutual
    source = source if directed else _one_way(source)
    if len(source.ties) == len(merged.ties) and source.unobserved_attributes.count().sum() == 0:
        return None
    pairs, names = np.concatenate([source.ties, source.unobserved]), source.vertices.index
    ends = pd.DataFrame({"from": names[pairs[:, 0]], "to": names[pairs[:, 1]]})
    table = pd.concat([ends, _all_attributes(source)], axis=1)
    return Rows(table, np.arange(len(pairs)) < len(source.ties), directed, repeats)


def from_rows(draft: Draft) -> Draft:
    """Put the rows that a network kept in place of its merged ties."""
    if (rows := draft.rows) is None:
        return draft
    ends = (draft.vertices.index.get_indexer(pd.Index(rows.table[end])) for end in ("from", "to"))
    pairs, attributes = np.column_stack(list(ends)).astype(np.int64), rows.table.iloc[:, 2:]
    tied, unobserved = ((pairs >= 0).all(axis=1) & mask for mask in (rows.observed, ~rows.observed))
    return replace(
        draft,
        ties=pairs[tied],
        tie_attributes=attributes[tied].infer_objects(),
        unobserved=pairs[unobserved],
        unobserved_attributes=attributes[unobserved].reset_index(drop=True),
        mutual=draft.mutual or not rows.directed,
        rows=None,
    )


def renamed(rows: Rows, old: pd.Index, new: pd.Index) -> Rows:
    """Give the rows' actors their new names, and drop the rows of any that `old` lacks."""
    i, j = (old.get_indexer(pd.Index(rows.table[end])) for end in ("from", "to"))
    kept = (i >= 0) & (j >= 0)
    ends = {"from": new[i[kept]], "to": new[j[kept]]}
    table = rows.table[kept].reset_index(drop=True).assign(**ends)
    return replace(rows, table=table, observed=rows.observed[kept])
