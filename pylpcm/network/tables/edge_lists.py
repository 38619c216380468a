"""From a table whose rows list ties or nominations to a draft."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pylpcm.errors import InputError
from pylpcm.messages import count, examples, network_options, quote, row_name, say, warn
from pylpcm.network.cells import first_places
from pylpcm.network.draft import Direction, Draft, actor_names, appearance
from pylpcm.network.options import TableOptions, text_of
from pylpcm.network.tables import headings as words
from pylpcm.network.tables.layouts import Columns, Layout, find_column, find_layout
from pylpcm.network.tables.nominations import Nominations, nominations
from pylpcm.network.tables.pairs import declared_direction, from_pairs

WRITTEN_AS_FLOAT = re.compile(r"\d{1,15}\.0+|\d(\.\d+)?e\+\d\d", re.ASCII)
SURVEY = Direction(True, "its rows are respondents' nominations")


def columns_of(table: pd.DataFrame) -> Columns:
    """Show a frame's columns as a file would hold them, so that both are judged alike."""
    return cache(lambda k: list(map(text_of, table.iloc[:, k].tolist())))


def from_edge_list(
    table: pd.DataFrame, options: TableOptions | None = None, layout: Layout | None = None
) -> Draft:
    """Read ties or nominations from the columns of the `layout`, which is found if not given."""
    options, headings = options or TableOptions(), list(table.columns)
    if len(headings) < 2:
        raise InputError("The table has one column, but a tie needs two actors. Check it.")
    if table.iloc[:, 0].hasnans:
        table = table.dropna(how="all")
    layout = layout or find_layout(headings, columns_of(table), options)
    if layout.doubt:
        warn(layout.doubt)
    senders, others = _senders(table, layout, options), _other_columns(table, layout, options)
    weighed = np.zeros(len(table), bool)
    if "weight" in others and others.columns.is_unique and len(layout.receivers) == 1:
        weights = pd.to_numeric(others["weight"], errors="coerce")
        weighed = abs(weights).gt(0).to_numpy(bool, na_value=False)
    named = nominations(senders, table.iloc[:, list(layout.receivers)], weighed, options)
    if len(table) and not len(named.rows) and layout.kind == "edgelist":
        raise InputError(
            f"Every row of the edge list lacks an actor as its receiver. Check {say:ends=} and "
            f"{say:missing=}."
        )
    names, sent_by, receivers = _actors(named, layout.kind != "edgelist")
    vertices, attributes = pd.DataFrame(index=names), others.iloc[named.rows]
    if layout.kind != "edgelist":
        vertices, attributes = _of_a_sheet(others, layout, named, names, sent_by)
    declared = SURVEY if layout.kind == "nominations" else None
    is_ranked = layout.kind == "nominations" or (named.is_split and layout.kind == "edgelist")
    adds_rank = is_ranked and "rank" not in attributes
    if adds_rank:
        attributes = attributes.assign(rank=named.ranks)
    pairs = np.column_stack([sent_by[named.rows], receivers])
    draft = from_pairs(vertices, pairs, attributes, declared or declared_direction(others), options)
    if adds_rank and not draft.direction.directed:
        draft = replace(draft, tie_attributes=draft.tie_attributes.drop(columns="rank"))
    if layout.kind == "edgelist" and options.missing is None and not options.has_vertices:
        _warn_of_blanks(names, np.delete(sent_by, named.rows), pairs)
    _warn_if_degenerate(draft, table, options)
    listed = pd.unique(sent_by)
    is_two_mode = options.bipartite is True and not np.isin(receivers, listed).any()
    if is_two_mode and len(np.unique(draft.ties)) < len(names):  # no tie shows some actor's mode
        draft = replace(draft, first_mode=np.isin(np.arange(len(names)), listed))
    is_survey = layout.kind == "nominations"
    return replace(draft, listed=listed, is_survey=is_survey, reinterpreted=named.reinterpreted)


def _senders(table: pd.DataFrame, layout: Layout, options: TableOptions) -> pd.Series:
    senders = table.iloc[:, layout.sender]
    lacking = senders.isna()
    if options.codes:
        lacking |= senders.astype(object).map(text_of).isin(options.codes)
    if lacking.any():
        misread = " If pandas took a name such as NA for missing, use read_network."
        k = int(lacking.argmax())
        row = (
            f"Line {table.index[k]}"
            if table.index.name == "line"
            else f"Row {row_name(table.index, k)}"
        )
        raise InputError(
            f"{row} of the edge list lacks an actor as its sender. Fill it in, or delete the row."
            + say.either(misread * senders.hasnans, r="", shell="")
        )
    return senders


def _other_columns(table: pd.DataFrame, layout: Layout, options: TableOptions) -> pd.DataFrame:
    """Return the columns that hold no actors, with that of the ties' values called `weight`."""
    headings = list(table.columns)
    kept = [k for k in range(len(headings)) if k not in layout.columns]
    if options.weight:
        series = words.numbered_series(headings).get(str(options.weight).lower(), [])
        chosen: list[Any] = [*series] or [find_column(headings, options.weight)]
        if not set(chosen) <= set(kept):
            raise InputError(
                f"{say:weight} must name a column other than the ends: there are "
                f"{examples([headings[k] for k in kept], 10)}."
            )
        for k in kept:
            if k in chosen:
                headings[k] = f"weight{chosen.index(k) + 1}" if series else "weight"
            elif words.plain(headings[k]) == "weight":
                headings[k] = "weight_data"
    elif [headings[k] for k in kept] == [2] and pd.api.types.is_numeric_dtype(table[2]):
        headings[kept[0]] = "weight"
    return table.iloc[:, kept].set_axis(pd.Index([headings[k] for k in kept], dtype=object), axis=1)


def _of_a_sheet(
    others: pd.DataFrame, layout: Layout, named: Nominations, names: pd.Index, sent_by: Any
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Share a sheet's other columns between the actors and the ties.

    A series such as rating1, rating2 describes each nomination, if it is blank where they are.
    """
    if not others.columns.is_unique:
        repeated = examples(others.columns[others.columns.duplicated()])
        raise InputError(f"The table has more than one column called {repeated}. Rename one.")
    of_ties: dict[Any, pd.Series] = {}
    used: list[Any] = []
    for stem, places in words.numbered_series(list(others.columns)).items():
        if len(places) == len(layout.receivers):
            cells = others.iloc[:, places].to_numpy(object)
            found = pd.Series(cells[named.rows, named.columns]).infer_objects()
            if stem == "weight" or found.notna().sum() >= pd.notna(cells).sum():
                of_ties[stem], used = found, [*used, *others.columns[places]]
    first_rows, of_actors = np.unique(sent_by, return_index=True)[1], {}
    for heading, column in others.drop(columns=used).items():
        varies = len(first_rows) < len(column) and (
            column.map(text_of).groupby(sent_by).nunique().max() > 1
        )
        if varies or words.has_word(heading, {"wave", "layer"}):
            of_ties[heading] = column.iloc[named.rows].reset_index(drop=True)
        else:
            of_actors[heading] = column.iloc[first_rows].set_axis(names[sent_by[first_rows]])
    if len(first_rows) < len(others) and not any(words.has_word(h, words.LAYERS) for h in of_ties):
        name = quote(names[int(np.bincount(sent_by).argmax())])
        warn(
            f"The respondent {name} has several rows, which were read as one actor's. If the "
            "numbers start again in each class or village, make them distinct, or split the "
            "network by that column."
        )
    return pd.DataFrame(of_actors, names), pd.DataFrame(of_ties, range(len(named.rows)))


def _warn_of_blanks(names: pd.Index, blank: Any, pairs: Any) -> None:
    """Report the senders of rows that name nobody, if those may be notes or have lost a name."""
    if not len(blank):
        return
    doubtful = ~np.isin(blank, pairs[:, 1]) | np.isin(blank, pairs[:, 0])
    if found := [x for x in names[np.unique(blank[doubtful])] if not text_of(x).isdecimal()]:
        warn(
            f"Read a row for {examples(found)} with no second actor as naming nobody. Pass "
            f"{network_options('missing=' + repr(''))} to confirm it, or correct the row."
        )


def _warn_if_degenerate(draft: Draft, table: pd.DataFrame, options: TableOptions) -> None:
    names, (height, width) = draft.vertices.index, table.shape
    is_chosen = options.ends is not None or words.surely_ends(list(table.columns))
    if not is_chosen and len(names) <= 3 and max(height, width) > len(names) ** 2:
        warn(
            f"Found only the actors {examples(names)} in a table of {count(height, 'row')} and "
            f"{count(width, 'column')}, read as a list of ties. If it is a matrix, pass "
            f"{network_options('format=' + repr('matrix'))}; if not, name its {say:ends=}."
        )
    elif not is_chosen and 2 * np.sum(draft.ties[:, 0] == draft.ties[:, 1]) > max(height, 6):
        warn(
            "Most of the ties join an actor to itself, so the two columns that were read may not "
            f"be their ends. Name those with {say:ends=}."
        )
    elif height and not len(draft.ties):
        warn(
            f"None of the table's {count(height, 'row')} is a tie, since each names nobody or has "
            f"no weight. Check {say:ends=}, {say:missing=} and {say:weight=}."
        )


def _actors(
    named: Nominations, is_sheet: bool
) -> tuple[pd.Index, NDArray[np.intp], NDArray[np.intp]]:
    """Return the names, and the position among them of each row's sender and of each receiver."""
    (sent_by, own), (receivers, theirs) = named.senders, named.names
    if is_sheet or named.is_split or len(receivers) < len(sent_by):
        own, theirs = _as_one_type(own, theirs)
    # A sheet's respondents come first. In a list, each sender comes before those whom it names.
    rows = np.r_[
        first_places(sent_by), named.rows[first_places(receivers)] + len(sent_by) * is_sheet
    ]
    order = np.argsort(rows, kind="stable")
    names, places = _number_actors(np.concatenate([own, theirs])[order])
    places = places[np.argsort(order)]
    return names, places[sent_by], places[len(own) + receivers]


def _as_one_type(*columns: Sequence[Any] | NDArray[Any]) -> list[Any]:
    """Undo what a gap or a code does to a column of numbers, which it makes floats or text."""
    kinds = [pd.api.types.infer_dtype(column) for column in columns]
    if set(kinds) <= {"string", "empty"}:
        return list(columns)
    texts = [np.array(list(map(text_of, column)), object) for column in columns]
    if kinds[0] == "string":
        return texts
    if all(re.fullmatch(r"-?[0-9]{1,18}", text) for text in set().union(*texts)):
        return [np.array(list(map(int, column)), object) for column in texts]
    return texts if kinds[0] in ("integer", "floating") else list(columns)


def _number_actors(ends: NDArray[np.object_]) -> tuple[pd.Index, NDArray[np.intp]]:
    """Return the actors' names, and each end's position among them.

    Names that are numbers are sorted. Any others keep the order in which they first appear.
    """
    codes, labels = pd.factorize(ends)
    names = actor_names(labels, "the edge list")
    texts = list(map(str, names.tolist()))
    if len(set(texts)) < len(texts):
        raise InputError(
            "The edge list names an actor both as a number and as text, like 7 and '7'. "
            "Give both of its columns the same type."
        )
    if not "".join(texts).isascii() and (alike := _repeated(map(appearance, texts))).any():
        warn(
            f"Some names look the same but are stored differently, so they are different actors: "
            f"{', '.join(map(ascii, names[alike][:4]))}. If they are one, spell them the same."
        )
    elif (alike := _repeated(map(_loosely, texts))).any():
        warn(
            f"Some names are written almost the same, and are different actors: "
            f"{examples(sorted(names[alike], key=_loosely), 4)}. Spell each one way."
        )
    if names.dtype.kind in "iuf":
        order = names.argsort()
    elif all(isinstance(name, str) and name.isdecimal() for name in labels):
        digits = [name.lstrip("0") for name in labels]
        order = np.array(sorted(range(len(labels)), key=lambda k: (len(digits[k]), digits[k])))
    else:
        order = np.arange(len(names))
    return names.take(order.astype(np.intp)), np.argsort(order)[codes]


def _repeated(texts: Iterable[str]) -> NDArray[np.bool_]:
    return pd.Index(list(texts), dtype=object).duplicated(keep=False)


def _loosely(name: Any) -> str:
    """Normalise a name, so that likely misspellings compare equal.

    Short codes, such as a and A, keep their case, since they are often meant to differ.
    """
    if (text := str(name))[:1].isdigit() and WRITTEN_AS_FLOAT.fullmatch(text):
        return str(int(float(text)))
    return text.casefold().strip().rstrip(".") if len(text) > 2 else text
