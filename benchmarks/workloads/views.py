"""Views of a graph that the checks of results share."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import networkx as nx

from gp2c import Graph

Label = tuple[Any, ...]


def labels_of(graph: Graph) -> dict[Hashable, Label]:
    return {key: node.label for key, node in graph.nodes.items()}


def marked(graph: Graph, mark: str | None) -> dict[Hashable, Label]:
    return {key: node.label for key, node in graph.nodes.items() if node.mark == mark}


def directed(graph: Graph) -> Any:
    network: Any = nx.DiGraph()
    network.add_nodes_from(graph.nodes)
    network.add_weighted_edges_from(
        (edge.source, edge.target, edge.label[0] if edge.label else 1) for edge in graph.edges
    )
    return network


def undirected(graph: Graph) -> Any:
    return directed(graph).to_undirected()


def targets_of(graph: Graph) -> dict[Hashable, dict[Hashable, Hashable]]:
    """For each node, where its edge with each label leads."""
    targets: dict[Hashable, dict[Hashable, Hashable]] = {key: {} for key in graph.nodes}
    for edge in graph.edges:
        targets[edge.source][edge.label[0]] = edge.target
    return targets
