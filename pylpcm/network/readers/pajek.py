"""Pajek's .net and .paj files. networkx's reader lacks lists, two modes and unlisted actors."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.messages import quote
from pylpcm.network.cells import is_value, typed_column
from pylpcm.network.draft import Direction, Draft
from pylpcm.network.matrices import from_matrix
from pylpcm.network.readers import words
from pylpcm.network.readers.decoding import decode
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.readers.words import Line
from pylpcm.network.tables.pairs import from_pairs

TIES = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
ATTRIBUTES = ("*partition", "*vector")
COORDINATE = re.compile(r"0?\.[0-9]+|1\.0+")
RELATION = re.compile(r"([0-9]+):")
UNUSED = ("*permutation", "*cluster", "*hierarchy")


@dataclass
class Section:
    head: Line
    lines: list[Line] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return self.head.words[0].lower()

    @property
    def relation(self) -> str:
        """The number in `*Arcs :2 "advice"`, or else nothing."""
        number = "".join(self.head.words[1:2])
        return number[1:] if self.kind in TIES and number.startswith(":") else ""

    @property
    def title(self) -> str:
        """The section's title, which for ties is their relation's name."""
        if self.kind in TIES:
            return " ".join(self.head.words[2:]) if self.relation else ""
        return " ".join(self.head.words[1:])

    def by_relation(self) -> dict[str, "Section"]:
        """Part the lines by relation. A line such as `2: 1 5` names its own."""
        parts: dict[str, Section] = {}
        for line in self.lines:
            own = RELATION.fullmatch(line.words[0]) if len(line.words) > 1 else None
            part = parts.setdefault(own[1] if own else self.relation, Section(self.head))
            part.lines.append(line._replace(words=line.words[1:]) if own else line)
        return parts


def read_pajek(data: bytes, options: ReadOptions) -> Draft:
    sections = _sections(decode(data, options.encoding), options)
    networks = _networks(sections)
    listed, ties = list(networks.values())[options.choose(list(networks), "network")]
    n, first_mode = _counts(listed.head)
    # Some programs count from 0.
    first = 0 if listed.lines and listed.lines[0].words[0] == "0" else 1
    if len(ties) == 1 and ties[0].kind == "*matrix":
        draft = _matrix(ties[0], n, first_mode, options)
    else:
        draft = _listed_ties(ties, n, first, first_mode > 0, options)
    vertices = _actors(listed, n, first)
    for section, values in pairwise(sections):
        if section.kind in ATTRIBUTES and len(values.lines) == n:
            cells = [line.words[0] for line in values.lines]
            heading = section.title or section.kind[1:]
            vertices[heading] = typed_column(cells, options.decimal, " ").array
    modes = np.arange(n) < first_mode if first_mode else None
    return replace(draft, vertices=vertices, named=True, first_mode=modes)


def _sections(text: str, options: ReadOptions) -> list[Section]:
    sections: list[Section] = []
    for line in words.lines_of(text, "", options.comments):
        if line.number <= options.skip:
            continue
        if line.words[0].startswith("*"):
            sections.append(Section(line))
            if sections[-1].kind not in ("*network", "*vertices", *TIES, *ATTRIBUTES, *UNUSED):
                raise line.error(f"starts the unknown section {quote(line.words[0])}. Delete it.")
        elif sections:  # lines above the first section are a title
            sections[-1].lines.append(line)
    return sections


def _networks(sections: list[Section]) -> dict[str, tuple[Section, list[Section]]]:
    """Map the name of each relation of each network to its sections of actors and of ties."""
    found: list[tuple[str, Section, dict[str, list[Section]]]] = []
    titles: dict[tuple[int, str], str] = {}
    for before, section in zip([None, *sections], sections, strict=False):
        if section.relation and section.title:
            titles[len(found), section.relation] = section.title
        kind = before.kind if before else None
        if section.kind == "*vertices" and kind not in (*ATTRIBUTES, *UNUSED):
            found.append((before.title if before and kind == "*network" else "", section, {}))
        elif section.kind in TIES and section.lines:
            if not found:
                raise section.head.error("has ties before any *Vertices line. Add that line.")
            for number, part in section.by_relation().items():
                found[-1][2].setdefault(number, []).append(part)
    if not found:
        raise InputError("A Pajek file needs a line such as '*Vertices 34'. Add it.")
    networks: dict[str, tuple[Section, list[Section]]] = {}
    for k, (title, actors, relations) in enumerate(found, 1):
        named: dict[str, list[Section]] = {}
        for number, ties in (relations or {"": []}).items():
            named.setdefault(titles.get((k, number), number), []).extend(ties)
        for relation, ties in named.items():
            name = relation or title
            if not name or name in networks:
                name = f"#{len(networks) + 1}"
            networks[name] = actors, ties
    return networks


def _counts(head: Line) -> tuple[int, int]:
    """Return the number of actors, and the size of the first mode, which is 0 for one mode."""
    n, first_mode, *_ = (
        words.actor_count(word, head) for word in [*(head.words[1:3] or [""]), "0"]
    )
    if first_mode and first_mode >= n:
        raise head.error("has no actor left for the second mode. Correct its two numbers.")
    return n, first_mode


def _actors(listed: Section, n: int, first: int) -> pd.DataFrame:
    keys = [str(k + first) for k in range(n)]
    labels, seen = list(keys), set()
    has_labels = not all(map(_has_only_coordinates, listed.lines))
    for line in listed.lines:
        place = words.place(line.words[0], line, n, first)
        if place in seen:
            raise line.error("lists an actor again. If these are ties, put *Edges above them.")
        seen.add(place)
        labels[place] = has_labels * "".join(line.words[1:2]).strip() or keys[place]
    return words.named_actors(labels, keys)


def _has_only_coordinates(line: Line) -> bool:
    rest = line.words[1:]
    is_place = len(rest) in (2, 3) and all(map(COORDINATE.fullmatch, rest))
    return not rest or (is_place and not line.has_quotes)


def _matrix(section: Section, n: int, first_mode: int, options: ReadOptions) -> Draft:
    cells = [word for line in section.lines for word in line.words]
    shape = (first_mode, n - first_mode) if first_mode else (n, n)
    if len(cells) != shape[0] * shape[1]:
        raise section.head.error(
            f"starts a matrix of {shape[0]:,} x {shape[1]:,}, but {len(cells):,} values follow. "
            "Correct it, or the count in the header."
        )
    return from_matrix(words.numbers(cells, options.decimal).reshape(shape), first_mode > 0)


def _listed_ties(
    sections: list[Section], n: int, first: int, two_mode: bool, options: ReadOptions
) -> Draft:
    directed = any(section.kind.startswith("*arcs") for section in sections) and not two_mode
    ends: list[int] = []
    values: list[str] = []
    for section in sections:
        if section.kind == "*matrix":
            raise section.head.error(
                "adds a matrix to other ties. Number each, as in '*Matrix :2'."
            )
        is_list = section.kind.endswith("list")
        both_ways = directed and section.kind.startswith("*edges")
        for line in section.lines:
            sender, *others = line.words
            if not (others or is_list):
                raise line.error("has one actor, but a tie needs two. Correct it.")
            value = others[1] if not is_list and len(others) > 1 else "1"
            value = "1" if value[:1].isalpha() and not is_value(value) else value  # a drawing style
            i = words.place(sender, line, n, first)
            for other in others if is_list else others[:1]:
                j = words.place(other, line, n, first)
                for pair in [(i, j), (j, i)] if both_ways and i != j else [(i, j)]:
                    ends += pair
                    values.append(value)
    reason = "the file lists arcs" if directed else "the file lists only edges"
    attributes = words.weights(values, options.decimal)
    return from_pairs(pd.DataFrame(index=range(n)), ends, attributes, Direction(directed, reason))
