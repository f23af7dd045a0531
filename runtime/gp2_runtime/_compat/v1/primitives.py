"""What matchers ask of the host graph. Every `first_` and `next_` takes constant time."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Collection, Iterable
from itertools import chain

from ..._core.labels import ANY, DASHED, DELETED, GREY, RED, UNMARKED, Label
from .host import BOTH, HUB_DEGREE, IN, LOOP, OUT, Edge, Host, Node


def has_mark(mark: int, wanted: int) -> bool:
    """Does a host item's mark fit a pattern's?"""
    return mark == wanted or (wanted == ANY and UNMARKED < mark < DELETED)


def first_host_node(g: Host, mark: int) -> Node | None:
    return g.first_nodes[mark]


def next_host_node(node: Node) -> Node | None:
    return node.next


def first_host_root_node(g: Host) -> Node | None:
    return g.first_root


def next_host_root_node(node: Node) -> Node | None:
    return node.next_root


def first_out_edge(node: Node, mark: int) -> Edge | None:
    return node.edges[mark]


def next_out_edge(edge: Edge) -> Edge | None:
    return edge.next_out


def first_in_edge(node: Node, mark: int) -> Edge | None:
    return node.edges[IN + mark]


def next_in_edge(edge: Edge) -> Edge | None:
    return edge.next_in


def first_loop(node: Node, mark: int) -> Edge | None:
    return node.edges[LOOP + mark]


def next_loop(edge: Edge) -> Edge | None:
    return edge.next_out


def indegree(node: Node) -> int:
    return node.indeg


def outdegree(node: Node) -> int:
    return node.outdeg


def degree(node: Node) -> int:
    return node.indeg + node.outdeg


# A (B) edge or the mark `any` searches several lists as if they were one.


def first_incident_edge(node: Node, mark: int) -> Edge | None:
    """Start on the outgoing and then the incoming edges, without the loops."""
    edge = node.edges[mark]
    return node.edges[IN + mark] if edge is None else edge


def next_incident_edge(node: Node, edge: Edge) -> Edge | None:
    if edge.source is not node:
        return edge.next_in
    return node.edges[IN + edge.mark] if edge.next_out is None else edge.next_out


def first_marked_node(g: Host, start: int = RED) -> Node | None:
    for mark in range(start, GREY + 1):
        node = g.first_nodes[mark]
        if node is not None:
            return node
    return None


def next_marked_node(g: Host, node: Node) -> Node | None:
    return first_marked_node(g, node.mark + 1) if node.next is None else node.next


def first_marked_edge(node: Node, way: int, start: int = RED) -> Edge | None:
    for mark in range(start, DASHED + 1):
        edge = first_incident_edge(node, mark) if way == BOTH else node.edges[way + mark]
        if edge is not None:
            return edge
    return None


def next_marked_edge(node: Node, way: int, edge: Edge) -> Edge | None:
    if way == BOTH:
        following = next_incident_edge(node, edge)
    else:
        following = edge.next_in if way == IN else edge.next_out
    return first_marked_edge(node, way, edge.mark + 1) if following is None else following


def list_nodes(g: Host, mark: int) -> list[Node]:
    """All nodes that fit a mark."""
    nodes = []
    node = first_marked_node(g) if mark == ANY else g.first_nodes[mark]
    while node is not None:
        nodes.append(node)
        node = next_marked_node(g, node) if mark == ANY else node.next
    return nodes


def list_roots(g: Host) -> list[Node]:
    roots = []
    node = g.first_root
    while node is not None:
        roots.append(node)
        node = node.next_root
    return roots


def list_edges(node: Node, way: int) -> list[Edge]:
    """A node's edges of one orientation, whatever their marks."""
    if way == BOTH:
        return list_edges(node, OUT) + list_edges(node, IN)
    edges = []
    for edge in node.edges[way + UNMARKED : way + DASHED + 1]:
        while edge is not None:
            edges.append(edge)
            edge = edge.next_in if way == IN else edge.next_out
    return edges


def edges_between(source: Node, target: Node) -> list[Edge]:
    """The edges from one node to another, in time linear in the smaller degree."""
    if source is target:
        return list_edges(source, LOOP)
    if source.outdeg <= target.indeg:
        return [edge for edge in list_edges(source, OUT) if edge.target is target]
    return [edge for edge in list_edges(target, IN) if edge.source is source]


def indexed_edges_between(g: Host, source: Node, target: Node) -> Collection[Edge]:
    """Like `edges_between`, but in amortised constant time: hubs get an index."""
    by_target = g.pairs.get(source)
    if by_target is None:
        if source.outdeg <= HUB_DEGREE or target.indeg <= HUB_DEGREE:
            return edges_between(source, target)
        by_target = g.pairs[source] = {}
        for edge in list_edges(source, OUT) + list_edges(source, LOOP):
            index_edge(by_target, edge)
    return by_target.get(target, ())


def indexed_edges_either_way(g: Host, one: Node, other: Node) -> Iterable[Edge]:
    return chain(indexed_edges_between(g, one, other), indexed_edges_between(g, other, one))


def index_edge(by_target: dict[Node, OrderedDict[Edge, None]], edge: Edge) -> None:
    # A plain dict would be slow to iterate after many deletions from its front.
    if edge.target not in by_target:
        by_target[edge.target] = OrderedDict()
    by_target[edge.target][edge] = None


def has_label(edges: Iterable[Edge], label: Label, mark: int) -> bool:
    return any(edge.label == label and has_mark(edge.mark, mark) for edge in edges)
