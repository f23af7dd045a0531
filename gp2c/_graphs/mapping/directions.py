"""Shows rules an edge in both directions, by a reversed copy, and later joins the two again."""

import itertools
from collections.abc import Hashable
from dataclasses import replace

from gp2_runtime._core.machine import EdgeRow
from gp2_runtime._errors import GraphError
from gp2c._messages import Message, Option

from ..wording import described
from .origin import Origin, Rows

_AS_HOST = Option("to", "host")


def doubled(rows: Rows, origin: Origin) -> tuple[Rows, Origin]:
    """Add a reversed copy of each undirected edge, or with `both_ways` of each edge."""
    nodes, edges = rows
    known = dict(origin.edges.rows)
    taken = {edge[0] for edge in edges}
    start = max((key for key in taken if type(key) is int), default=-1) + 1
    unused = (key for key in itertools.count(start) if key not in taken and str(key) not in taken)
    copies: list[EdgeRow] = []
    for key, source, target, label, mark in edges:
        if source != target and _is_two_way(known.get(key), origin):
            copies.append((next(unused), target, source, label, mark))
            if key in known:
                known[copies[-1][0]] = known[key]
    origin = replace(origin, edges=replace(origin.edges, rows=known), is_doubled=True)
    return (nodes, edges + copies), origin


def paired(rows: Rows, origin: Origin) -> tuple[Rows, Origin]:
    """Undo `doubled`. Two new edges are a pair if they are equal but for their direction."""
    edges: list[EdgeRow] = []
    outputs = origin.edges.outputs
    shows_marks = outputs is None or outputs.has_marks or outputs.attributes
    single: dict[Hashable, list[int]] = {}  # Positions in `edges`, by the partner that they lack.
    for edge in rows[1]:
        key, source, target, label, mark = edge
        row = origin.edges.rows.get(key)
        if waiting := single.get((source, target, label, mark) if row is None else row):
            at = waiting.pop()
            if row is not None:
                edge = edge if shows_marks else (*edge[:4], edges[at][4])
                edges[at] = _joined(edges[at], edge, origin.edges.first[row])
            continue
        if source != target and _is_two_way(row, origin):
            partner = (target, source, label, mark) if row is None else row
            single.setdefault(partner, []).append(len(edges))
        edges.append(edge)
    lone = (at for partner, waiting in single.items() if type(partner) is int for at in waiting)
    if not origin.mapping.both_ways and (at := next(lone, -1)) >= 0:
        edge_name = described(*edges[at][1:3])
        cause = f"rules deleted one direction of an undirected edge, and left {edge_name}"
        advice = "{} keeps such an edge, a rule with (B) deletes it whole, and {} shows the result"
        raise GraphError(Message(cause, advice, Option("both_ways", True), _AS_HOST))
    kept = origin.edges.keeping({edge[0] for edge in edges})
    return (rows[0], edges), replace(origin, edges=kept, is_doubled=False)


def _is_two_way(row: int | None, origin: Origin) -> bool:
    graph = origin.graph
    if origin.mapping.both_ways or not graph.directed:
        return True
    return row is not None and bool(graph.undirected) and graph.undirected[row]


def _joined(edge: EdgeRow, copy: EdgeRow, first: EdgeRow) -> EdgeRow:
    """A change to the label or the mark of either direction is a change to the edge."""
    if edge[3:] == copy[3:]:
        return edge
    label = copy[3] if edge[3] == first[3] else edge[3]
    mark = copy[4] if edge[4] == first[4] else edge[4]
    if copy[3] not in (label, first[3]) or copy[4] not in (mark, first[4]):
        cause = f"rules changed {described(*edge[1:3])} in one way, and its reverse in another"
        advice = "{} shows both directions, and {} writes only the nodes"
        raise GraphError(Message(cause, advice, _AS_HOST, Option("table", "nodes")))
    return *edge[:3], label, mark
