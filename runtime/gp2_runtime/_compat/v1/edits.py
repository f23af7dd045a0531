"""What rewrites do to the host graph. Every edit takes constant time for each item."""

from __future__ import annotations

from ..._core.items import NEW
from ..._core.labels import DELETED, Label
from .host import IN, LOOP, NO_EDGES, Edge, Host, Node
from .primitives import index_edge


def add_node(g: Host, label: Label, mark: int) -> Node:
    node = Node(NEW, label, mark)
    g.nodes.append(node)
    link_nodes(g, [node])
    return node


def link_nodes(g: Host, nodes: list[Node]) -> None:
    """Put nodes that are in no list into those of their marks."""
    heads = g.first_nodes
    for node in nodes:
        first = heads[node.mark]
        if first is not None:
            first.prev = node
            node.next = first
        heads[node.mark] = node


def remove_node(g: Host, node: Node) -> None:
    unset_root(g, node)
    set_node_mark(g, node, DELETED)
    if g.pairs:
        g.pairs.pop(node, None)


def set_node_mark(g: Host, node: Node, mark: int) -> None:
    """Move a node to the front of another list; DELETED stands for no list."""
    before, after = node.prev, node.next
    if before is not None:
        before.next = after
    elif node.mark != DELETED:
        g.first_nodes[node.mark] = after
    if after is not None:
        after.prev = before
    node.mark = mark
    node.prev = None
    if mark == DELETED:
        node.next = None
        return
    after = node.next = g.first_nodes[mark]
    if after is not None:
        after.prev = node
    g.first_nodes[mark] = node


def set_root(g: Host, node: Node) -> None:
    if not node.root:
        node.root = True
        first = node.next_root = g.first_root
        if first is not None:
            first.prev_root = node
        g.first_root = node


def unset_root(g: Host, node: Node) -> None:
    if node.root:
        node.root = False
        before, after = node.prev_root, node.next_root
        if before is None:
            g.first_root = after
        else:
            before.next_root = after
        if after is not None:
            after.prev_root = before
        node.prev_root = node.next_root = None


def add_edge(g: Host, source: Node, target: Node, label: Label, mark: int) -> Edge:
    edge = Edge(NEW, source, target, label, mark)
    g.edges.append(edge)
    link_edges(g, [edge])
    return edge


def link_edges(g: Host, edges: list[Edge]) -> None:
    """Put edges that are in no list into those of their marks."""
    for edge in edges:
        source, target, cell = edge.source, edge.target, edge.mark
        source.outdeg += 1
        target.indeg += 1
        if source is target:
            cell += LOOP
        else:
            heads = target.edges
            if heads is NO_EDGES:
                heads = target.edges = heads.copy()
            first = heads[IN + cell]
            if first is not None:
                first.prev_in = edge
                edge.next_in = first
            heads[IN + cell] = edge
        heads = source.edges
        if heads is NO_EDGES:
            heads = source.edges = heads.copy()
        first = heads[cell]
        if first is not None:
            first.prev_out = edge
            edge.next_out = first
        heads[cell] = edge
    if g.pairs:
        for edge in edges:
            if edge.source in g.pairs:
                index_edge(g.pairs[edge.source], edge)


def remove_edge(g: Host, edge: Edge) -> None:
    set_edge_mark(edge, DELETED)
    edge.source.outdeg -= 1
    edge.target.indeg -= 1
    if g.pairs and edge.source in g.pairs:
        by_target = g.pairs[edge.source]
        del by_target[edge.target][edge]
        if not by_target[edge.target]:
            del by_target[edge.target]


def set_edge_mark(edge: Edge, mark: int) -> None:
    """Move an edge to the front of other lists; DELETED stands for none."""
    old, new = edge.mark, mark
    edge.mark = mark
    if edge.source is edge.target:
        old += LOOP
        new += LOOP
    else:
        heads = edge.target.edges
        before, after = edge.prev_in, edge.next_in
        if before is None:
            heads[IN + old] = after
        else:
            before.next_in = after
            edge.prev_in = None
        if after is not None:
            after.prev_in = before
        if mark == DELETED:
            edge.next_in = None
        else:
            after = edge.next_in = heads[IN + new]
            if after is not None:
                after.prev_in = edge
            heads[IN + new] = edge
    heads = edge.source.edges
    before, after = edge.prev_out, edge.next_out
    if before is None:
        heads[old] = after
    else:
        before.next_out = after
        edge.prev_out = None
    if after is not None:
        after.prev_out = before
    if mark == DELETED:
        edge.next_out = None
    else:
        after = edge.next_out = heads[new]
        if after is not None:
            after.prev_out = edge
        heads[new] = edge


def turn_edge(g: Host, edge: Edge) -> None:
    """Reverse an edge, which keeps its identifier and its place in the output."""
    mark = edge.mark
    if mark != DELETED:
        remove_edge(g, edge)
    edge.source, edge.target = edge.target, edge.source
    if mark != DELETED:
        edge.mark = mark
        link_edges(g, [edge])
