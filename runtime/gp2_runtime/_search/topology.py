"""A topological order of the nodes, for values that spread along the edges of an acyclic graph."""

from __future__ import annotations

from .._core.host import Host


def topological_places(g: Host, marks: tuple[int, ...], forwards: bool) -> dict[object, int]:
    """Number the nodes in topological order by the edges with these marks, or else in reverse.

    `forwards` chooses between the two. The result is empty if those edges form a cycle.
    """
    successors: dict[object, list[object]] = {node: [] for node in g.nodes}
    pending: dict[object, int] = dict.fromkeys(successors, 0)
    for edge in g.edges:
        if edge.mark in marks and edge.source is not edge.target:
            start, end = (edge.source, edge.target) if forwards else (edge.target, edge.source)
            successors[start].append(end)
            pending[end] += 1
    ready = [node for node, count in pending.items() if count == 0]
    places: dict[object, int] = {}
    while ready:
        node = ready.pop()
        places[node] = len(places)
        for successor in successors[node]:
            pending[successor] -= 1
            if pending[successor] == 0:
                ready.append(successor)
    return places if len(places) == len(successors) else {}
