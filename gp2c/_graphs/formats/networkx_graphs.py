"""Reads and builds NetworkX graphs."""

from __future__ import annotations

import importlib
from typing import Any

from gp2_runtime._graph import _add_networkx_edge

from ..attributes.attributed import AttributedGraph
from ..attributes.importer import Importer, Reserved
from ..attributes.values import with_types


def read_networkx(graph: Any, importer: Importer) -> None:
    """Import a graph. Attributes are copied, so later changes to the graph do not affect them."""
    own = importer.graph
    own.attributes = dict(graph.graph)
    own.directed, own.multigraph = graph.is_directed(), graph.is_multigraph()
    importer.keys_are_text, importer.edge_id = False, Reserved.KEY
    for key, attributes in graph.nodes(data=True):
        importer.node(key, dict(attributes), 0)
    if own.multigraph:
        for source, target, key, attributes in graph.edges(keys=True, data=True):
            importer.edge(source, target, {**attributes, Reserved.KEY: key}, 0)
    else:
        for source, target, attributes in graph.edges(data=True):
            importer.edge(source, target, dict(attributes), 0)
    importer.flush()
    for role, name in (("mark", importer.mark), ("root", importer.root)):
        if name != role and len(graph) and name not in importer.nodes.seen | importer.edges.seen:
            importer.note(f"no node or edge has the attribute {name!r}", "warning")


def build_networkx(graph: AttributedGraph, create_using: Any) -> Any:
    networkx = importlib.import_module("networkx")
    graph = with_types(graph)
    if create_using is None:
        multi = "Multi" if graph.multigraph is not False or graph.has_parallel_edges() else ""
        create_using = getattr(networkx, multi + ("DiGraph" if graph.directed else "Graph"))
    result = networkx.empty_graph(0, create_using)
    result.graph.update(graph.attributes)
    for key, record in zip(graph.nodes.keys, graph.nodes.complete_records(), strict=True):
        result.add_node(key)
        result.nodes[key].update(record)
    records = graph.edges.complete_records()
    for edge in zip(graph.sources, graph.targets, graph.edges.keys, records, strict=True):
        _add_networkx_edge(result, *edge)
    return result
