"""Reads and builds NetworkX graphs."""

from __future__ import annotations

import importlib
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING, Any

from gp2_runtime._graph import _add_networkx_edge

from .attributed import AttributedGraph, Table, collector_paused
from .values import with_types

if TYPE_CHECKING:
    from networkx import Graph


@collector_paused()
def read_networkx(source: Any) -> AttributedGraph:
    if not hasattr(source, "is_multigraph"):
        raise TypeError(f"expected a NetworkX graph, found {type(source).__name__}")
    graph = AttributedGraph(directed=source.is_directed(), multigraph=source.is_multigraph())
    graph.attributes = dict(source.graph)
    graph.nodes = Table.of([record for _, record in source.nodes(data=True)])
    graph.nodes.keys = list(source)
    edges = list(source.edges(data=True, **{"keys": True} if graph.multigraph else {}))
    graph.edges = Table.of([it[-1] for it in edges])
    graph.sources, graph.targets = [it[0] for it in edges], [it[1] for it in edges]
    if graph.multigraph:
        graph.edges.keys = graph.edge_ids = [it[2] for it in edges]
    return graph


@collector_paused()
def build_networkx(graph: AttributedGraph, create_using: Any) -> Graph[Any]:
    """No class has both kinds of edge, so in a directed one an undirected edge goes both ways."""
    networkx = importlib.import_module("networkx")
    graph = with_types(graph)
    pairs = zip(graph.edges.keys, graph.edge_ids, strict=True)
    keys = [id if key is None else key for key, id in pairs]
    edges = list(zip(graph.sources, graph.targets, keys, graph.edges.records(), strict=True))
    own = "Multi" * (graph.multigraph is not False) + ("DiGraph" if graph.directed else "Graph")
    chosen = getattr(networkx, own) if create_using is None else create_using
    result: Graph[Any] = networkx.empty_graph(0, chosen)
    result.graph.update(graph.attributes)
    result.add_nodes_from(zip(graph.nodes.keys, graph.nodes.records(), strict=True))
    two_way = compress(edges, graph.undirected_flags()) if result.is_directed() else ()
    edges += [(v, u, key, record) for u, v, key, record in two_way if u != v]
    if not result.is_multigraph():
        result.add_edges_from((u, v, record) for u, v, _, record in edges)
        if result.number_of_edges() == len(edges):
            return result
        if create_using is None:  # Rules have made parallel edges.
            return build_networkx(replace(graph, multigraph=True), None)
        result.clear_edges()  # The loop below names the parallel edges.
    for edge in edges:
        _add_networkx_edge(result, *edge)
    return result
