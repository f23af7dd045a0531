"""What rewrites do to the host graph. Every edit takes constant time."""

from __future__ import annotations

from ._host import IN, LOOP, NEW, NO_EDGES, Edge, Host, Node
from ._labels import DELETED, Label
from ._primitives import index_edge


def add_node(g: Host, label: Label, mark: int, id: int = NEW) -> Node:
    node = Node(id, label, mark)
    g.nodes.append(node)
    first = node.next = g.first_nodes[mark]
    if first is not None:
        first.prev = node
    g.first_nodes[mark] = node
    return node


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


def add_edge(g: Host, source: Node, target: Node, label: Label, mark: int, id: int = NEW) -> Edge:
    edge = Edge(id, source, target, label, mark)
    g.edges.append(edge)
    insert_edge(g, edge)
    return edge


def insert_edge(g: Host, edge: Edge) -> None:
    source, target = edge.source, edge.target
    if source.edges is NO_EDGES:
        source.edges = NO_EDGES.copy()
    if target.edges is NO_EDGES:
        target.edges = NO_EDGES.copy()
    source.outdeg += 1
    target.indeg += 1
    _link_edge(edge)
    if g.pairs and source in g.pairs:
        index_edge(g.pairs[source], edge)


def remove_edge(g: Host, edge: Edge) -> None:
    _unlink_edge(edge)
    edge.prev_out = edge.next_out = edge.prev_in = edge.next_in = None
    edge.mark = DELETED
    edge.source.outdeg -= 1
    edge.target.indeg -= 1
    if g.pairs and edge.source in g.pairs:
        by_target = g.pairs[edge.source]
        del by_target[edge.target][edge]
        if not by_target[edge.target]:
            del by_target[edge.target]


def set_edge_mark(edge: Edge, mark: int) -> None:
    _unlink_edge(edge)
    edge.mark = mark
    _link_edge(edge)


def turn_edge(g: Host, edge: Edge) -> None:
    """Reverse an edge, which keeps its identifier and its place in the output."""
    mark = edge.mark
    if mark != DELETED:
        remove_edge(g, edge)
    edge.source, edge.target = edge.target, edge.source
    if mark != DELETED:
        edge.mark = mark
        insert_edge(g, edge)


def _link_edge(edge: Edge) -> None:
    cell = edge.mark
    if edge.source is edge.target:
        cell += LOOP
    else:
        heads = edge.target.edges
        first = edge.next_in = heads[IN + cell]
        if first is not None:
            first.prev_in = edge
        heads[IN + cell] = edge
    heads = edge.source.edges
    first = edge.next_out = heads[cell]
    if first is not None:
        first.prev_out = edge
    heads[cell] = edge


def _unlink_edge(edge: Edge) -> None:
    cell = edge.mark
    if edge.source is edge.target:
        cell += LOOP
    else:
        before, after = edge.prev_in, edge.next_in
        if before is None:
            edge.target.edges[IN + cell] = after
        else:
            before.next_in = after
            edge.prev_in = None
        if after is not None:
            after.prev_in = before
    before, after = edge.prev_out, edge.next_out
    if before is None:
        edge.source.edges[cell] = after
    else:
        before.next_out = after
        edge.prev_out = None
    if after is not None:
        after.prev_out = before
