"""Adjacency lists, in which a line holds an actor and any number of its partners."""

import re

from pylpcm.network.cells import all_values, is_number
from pylpcm.network.readers.delimited.table import MOST_TITLE_ROWS, Table, filled
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.tables.headings import is_heading

LEADER = re.compile(r"^([^:,;\t\n#%]+):(?:[ \t]+|$)", re.MULTILINE)
DATA_LINE = re.compile(r"^[ \t]*[^\s#%]", re.MULTILINE)
FIRST_ROWS = 200


def without_colons(text: str) -> str | None:
    """Rewrite lines such as `Ann: Bo, Cy` with one separator. Return None if any is unlike that."""
    if not LEADER.search(text[:10_000]):
        return None
    sep = next((sign for sign in ";,\t" if sign in text), " ")
    rewritten, changed = LEADER.subn(rf"\1{sep}", text)
    return rewritten if 1 < changed == len(DATA_LINE.findall(text)) else None


def is_ragged(table: Table) -> bool:
    """Test whether rows of uneven lengths each start with another actor, whom the others name."""
    start = [row[0] for row in table.rows[:FIRST_ROWS]]
    if "" in start or len(set(start)) < len(start) or table.width < 3:
        return False
    if len(table.lengths) == 1 and all(all(table.distinct(k)) for k in range(table.width)):
        return False
    rows = [[cell for cell in row if cell] for row in table.rows[_strangers(table) :]]
    lengths, actors = list(map(len, rows)), {row[0] for row in rows}
    named = [cell for row in rows for cell in row[1:]]
    if len(actors) < len(rows) or len(set(lengths)) < 2 or max(lengths) < 3:
        return False
    # Those could be ties of which only some have a weight, or half of a matrix.
    if all_values(named) and (set(lengths) < {1, 2, 3} or lengths == list(range(1, len(rows) + 1))):
        return False
    repeats = sum(len(row) - len(set(row)) for row in rows)
    return sum(cell in actors for cell in named) >= 0.7 * len(named) and 10 * repeats <= len(named)


def from_header(table: Table, options: ReadOptions) -> tuple[Table, bool]:
    """Drop any title above a header, and say whether there is a header.

    Without one, a lone name at the top is an isolate.
    """
    if options.header is False:
        return table, False
    top = table.rows[: MOST_TITLE_ROWS if options.header else _strangers(table)]
    first = next((k for k, row in enumerate(top) if filled(row) > 1), None)
    if first is None:
        return table, False
    return table.from_row(first), True


def _strangers(table: Table) -> int:
    """Count the rows at the top that are a title and a header: words that occur nowhere below."""
    for k, row in enumerate(table.rows[:MOST_TITLE_ROWS]):
        if any(map(is_number, row)):
            break
        if filled(row) > 1:
            below = {cell for other in table.rows[k + 1 :] for cell in other}
            is_new = bool(below) and below.isdisjoint(filter(None, row))
            could_head = len(row) == table.width or any(map(is_heading, row))
            return k + 1 if is_new and could_head else 0
    return 0
