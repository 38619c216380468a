"""Gephi's GEXF files. networkx's reader refuses mixed edges, and versions that it does not know."""

from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from pylpcm.network.draft import Draft, actor_names
from pylpcm.network.graphs import from_graph
from pylpcm.network.readers.graph_files import with_names
from pylpcm.network.readers.libraries import reading
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.readers.xml_files import parse_xml
from pylpcm.network.tables.pairs import with_both_ways

TYPES: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(["integer", "long", "short", "byte", "biginteger"], int),
    **dict.fromkeys(["float", "double", "bigdecimal"], float),
    "boolean": lambda text: text.strip().lower() in ("true", "1"),
}


def read_gexf(data: bytes, options: ReadOptions) -> Draft:
    with reading("GEXF"):
        if (graph := parse_xml(data, options).find("{*}graph")) is None:
            raise ValueError("it holds no graph")
        nodes, edges = (graph.findall(f".//{{*}}{kind}s/{{*}}{kind}") for kind in ("node", "edge"))
        names = actor_names([node.attrib["id"] for node in nodes], "the file")
        ends = pd.Index([edge.attrib[end] for edge in edges for end in ("source", "target")])
        if ((places := names.get_indexer(ends)) < 0).any():
            raise ValueError(f"an edge names {ends[places < 0][0]!r}, which is not a node")
        vertices = _attributes(graph, "node", nodes, ("label",)).set_axis(names, axis=0)
        attributes = _attributes(graph, "edge", edges, ("label", "kind", "start", "end", "weight"))
        if "weight" in attributes:
            attributes["weight"] = attributes["weight"].fillna(1).astype(float)
    usual = graph.get("defaultedgetype", "undirected")
    arcs = np.array([edge.get("type", usual) == "directed" for edge in edges], bool)
    pairs, directed = places.reshape(-1, 2), bool(arcs.any() if edges else usual == "directed")
    pairs, attributes = with_both_ways(pairs, attributes, ~arcs & directed)
    return with_names(from_graph(vertices, pairs, attributes, directed, "the file"), ("label",))


def _attributes(
    graph: Element, kind: str, elements: list[Element], own: tuple[str, ...]
) -> pd.DataFrame:
    """Tabulate the declared attributes, and the elements' `own`. One that changes is refused."""
    declared = graph.findall(f"{{*}}attributes[@class='{kind}']/{{*}}attribute")
    titles = {x.attrib["id"]: x.get("title", x.attrib["id"]) for x in declared}
    types = {x.attrib["id"]: TYPES.get(x.get("type", ""), str) for x in declared}
    defaults = {x.attrib["id"]: text for x in declared if (text := x.findtext("{*}default"))}
    records = []
    for element in elements:
        texts: dict[str, str] = {}
        for value in element.findall("{*}attvalues/{*}attvalue"):
            key, text = value.get("for", value.get("id", "")), value.get("value", "")
            if texts.setdefault(key, text) != text:
                raise ValueError(f"the attribute {titles.get(key, key)!r} changes over time")
        record: dict[str, Any] = {name: element.get(name) for name in own if element.get(name)}
        given = {key: text for key, text in (defaults | texts).items() if text}
        records.append(record | {titles.get(k, k): types.get(k, str)(x) for k, x in given.items()})
    return pd.DataFrame(records, range(len(elements)))
