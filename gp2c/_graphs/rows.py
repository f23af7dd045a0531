"""A graph's items as plain tuples, for code to which `Graph.nodes` and `edges` are too slow."""

from collections.abc import Hashable

from gp2_runtime._core.machine import EdgeRow, NodeRow
from gp2_runtime._graph import Graph, GraphT


def rows_of(graph: Graph) -> tuple[dict[Hashable, NodeRow], list[EdgeRow]]:
    """The graph's own containers. An edge's key may be packed here, to make it unique."""
    return graph._nodes, graph._edges


def with_rows(graph: GraphT, nodes: dict[Hashable, NodeRow], edges: list[EdgeRow]) -> GraphT:
    """What rules have made of a graph. An item with an old key keeps its attributes."""
    return graph._derive(nodes, edges)
