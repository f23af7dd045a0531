"""Helpers for the check that a host fits the program's signature.

A refusal is a ValueError. Its arguments are what was found, what the program takes, the item's
type, its position, and whether a node may just lack its mark. The position is -1 if the
item's own label and mark are not at fault.
"""

from __future__ import annotations

from .._core.host import Host
from .._core.items import Edge, Node
from .._core.labels import MARK_NAMES, UNMARKED, Label, format_label


def unfit_node(g: Host, node: Node, wanted: str) -> ValueError:
    found = (
        f"node {g.identifier(node.id)} is {'a root, ' * node.root}{_state(node.label, node.mark)}"
    )
    return ValueError(found, wanted, "node", g.nodes.index(node), node.mark == UNMARKED)


def unfit_edge(g: Host, edge: Edge, wanted: str) -> ValueError:
    found = f"{_edge_name(g, edge)} is {_state(edge.label, edge.mark)}"
    return ValueError(found, wanted, "edge", g.edges.index(edge), False)


def require_one(g: Host, nodes: list[Node], name: str, wanted: str) -> None:
    if len(nodes) != 1:
        ids = " and ".join([g.identifier(node.id) for node in nodes[:2]])
        found = f"the nodes {ids} are both `{name}`" if nodes else f"no node is `{name}`"
        raise ValueError(found, wanted, "node", -1, not nodes)


def require_no_loops(g: Host) -> None:
    for edge in g.edges:
        if edge.source is edge.target:
            raise ValueError(f"{_edge_name(g, edge)} is a loop", "no loops", "edge", -1, False)


def require_no_parallel_edges(g: Host, either_way: bool) -> None:
    seen: set[tuple[int, int]] = set()
    for edge in g.edges:
        pair = edge.source.id, edge.target.id
        if pair in seen or (either_way and (pair[1], pair[0]) in seen):
            found = f"{_edge_name(g, edge)} has the same ends as another"
            raise ValueError(found, "no parallel edges", "edge", -1, False)
        seen.add(pair)


def _state(label: Label, mark: int) -> str:
    text = format_label(label, UNMARKED)[:60]
    return f"{MARK_NAMES[mark] if mark else 'unmarked'} and labelled `{text}`"


def _edge_name(g: Host, edge: Edge) -> str:
    return f"the edge from {g.identifier(edge.source.id)} to {g.identifier(edge.target.id)}"
