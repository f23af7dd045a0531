"""GraphML, through NetworkX."""

from __future__ import annotations

import warnings
from typing import Any

from gp2_runtime._graph import Graph

from .._extras import require_extra
from .records import VERSION, Importer, Notify, key_text, label_text, text_key


def read(data: bytes, importer: Importer) -> None:
    require_extra("formats", "GraphML", "networkx")
    import networkx

    try:
        with warnings.catch_warnings(action="ignore"):
            found: Any = networkx.parse_graphml(data, force_multigraph=True)  # type: ignore[call-overload]
    except Exception as error:  # NetworkX lets many kinds through.
        raise importer.error(f"this is not GraphML that NetworkX reads: {error}") from None
    importer.version(found.graph.get("gp2"))
    importer.directed = found.is_directed()
    for key, attributes in found.nodes(data=True):
        importer.node(text_key(key), found.graph.get("node_default", {}) | attributes)
    # NetworkX lists edges by source and needs their keys unique, so gp2c's files use the
    # key for the order, and an attribute for the identifier.
    edges = list(found.edges(keys=True, data=True))
    if importer.gp2_labels and all(isinstance(edge[2], int) for edge in edges):
        edges.sort(key=lambda edge: edge[2])
    for source, target, _, attributes in edges:
        attributes = found.graph.get("edge_default", {}) | attributes
        key = text_key(str(attributes.pop("gp2_id"))) if "gp2_id" in attributes else None
        importer.edge(key, text_key(source), text_key(target), attributes)


def write(graph: Graph, notify: Notify) -> str:
    require_extra("formats", "GraphML", "networkx")
    import networkx

    out: Any = networkx.MultiDiGraph(gp2=VERSION)
    for node in graph.nodes.values():
        marked = {"mark": node.mark} if node.mark else {}
        out.add_node(key_text(node.key), label=label_text(node.label), root=node.root, **marked)
    for order, edge in enumerate(graph.edges):
        marked = {"mark": edge.mark} if edge.mark else {}
        ends = key_text(edge.source), key_text(edge.target)
        out.add_edge(
            *ends, order, label=label_text(edge.label), gp2_id=key_text(edge.key), **marked
        )
    return "\n".join(
        ['<?xml version="1.0" encoding="utf-8"?>', *networkx.generate_graphml(out), ""]
    )
