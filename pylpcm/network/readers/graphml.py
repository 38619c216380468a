"""GraphML, through networkx, once the parts that it skips or refuses are put in its form."""

import json
from copy import copy
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from pylpcm.network.draft import Draft
from pylpcm.network.graphs import from_networkx
from pylpcm.network.readers.graph_files import with_names
from pylpcm.network.readers.libraries import reading
from pylpcm.network.readers.options import ReadOptions
from pylpcm.network.readers.xml_files import parse_xml
from pylpcm.network.writers import LOOPS, UNOBSERVED

SPACE = "{http://graphml.graphdrawing.org/xmlns}"
KEY, GRAPH, NODE, EDGE, DATA = (SPACE + tag for tag in ("key", "graph", "node", "edge", "data"))


def read_graphml(data: bytes, options: ReadOptions) -> Draft:
    with reading("GraphML"):
        graph = _graph(data, options)
        listed = json.loads(graph.graph.get(UNOBSERVED, "[]"))
        unobserved = np.array(listed, np.int64).reshape(-1, 2)
        if ((unobserved < 0) | (unobserved >= len(graph))).any():
            raise ValueError(f"{UNOBSERVED} names an actor that is not there")
    draft = with_names(from_networkx(graph, "the file"), ("name", "label"))
    unobserved = np.concatenate([draft.unobserved, unobserved])
    return replace(draft, unobserved=unobserved, loops=graph.graph.get(LOOPS) is True)


def _graph(data: bytes, options: ReadOptions) -> Any:
    """Return the chosen graph of the file. The XML tree is large, and is freed on return."""
    from networkx.readwrite.graphml import GraphMLReader  # slow to import

    root = parse_xml(data, options)
    own = root.tag.removesuffix("graphml")
    for element in root.iter():  # programs give it no namespace, or an older one
        if element.tag.startswith(own) and "}" not in element.tag.removeprefix(own):
            element.tag = SPACE + element.tag.removeprefix(own)
    if not (graphs := root.findall(GRAPH)):
        raise ValueError("it holds no graph")
    chosen = graphs[options.choose([str(k + 1) for k in range(len(graphs))], "graph")]
    reader = GraphMLReader(force_multigraph=True)
    keys, defaults = reader.find_graphml_keys(_all_keys(root))
    graph = reader.make_graph(_flattened(chosen, keys), keys, {})
    for kind, items in ("node", graph.nodes.values()), ("edge", graph.edges.values()):
        usual = _defaults(keys, defaults, kind)
        for attributes in items:
            attributes.update(usual | attributes)
    return graph


def _all_keys(root: Element) -> Element:
    """Gather the keys from wherever they stand. One without a name goes by its id."""
    keys = Element("keys")
    for key in root.iter(KEY):
        key.attrib.setdefault("attr.name", key.get("id", ""))
        for default in list(key):
            if key.get("attr.type", "string") != "string":
                default.text = (default.text or "").strip()
            if not default.text:
                key.remove(default)
        keys.append(key)
    return keys


def _defaults(keys: dict[str, Any], defaults: dict[str, Any], kind: str) -> dict[str, Any]:
    applies = (kind, "all", None)
    return {keys[key]["name"]: x for key, x in defaults.items() if keys[key]["for"] in applies}


def _flattened(graph: Element, keys: dict[str, Any]) -> Element:
    """Make one graph of nested ones. If any edge is directed, each other edge goes both ways."""
    for data in graph.iter(DATA):
        if data.text and keys.get(data.get("key", ""), {}).get("type", str) is not str:
            data.text = data.text.strip() or None
    edges = [
        (edge, edge.get("directed", str(part.get("edgedefault") == "directed")).lower())
        for part in graph.iter(GRAPH)
        for edge in part.findall(EDGE)
    ]
    arcs = [kind in ("true", "1") for _, kind in edges]
    directed = any(arcs) or (not edges and graph.get("edgedefault") == "directed")
    flat = Element(GRAPH, edgedefault="directed" if directed else "undirected")
    flat.extend([*graph.findall(DATA), *graph.iter(NODE), *graph.iter(SPACE + "hyperedge")])
    for node in flat:
        node.attrib.pop("yfiles.foldertype", None)  # or networkx would add its members again
    for (edge, _), is_arc in zip(edges, arcs, strict=True):
        source, target = edge.attrib["source"], edge.attrib["target"]
        edge.attrib = {"source": source, "target": target}
        flat.append(edge)
        if directed and not is_arc and source != target:
            flat.append(back := copy(edge))
            back.attrib = {"source": target, "target": source}
    return flat
