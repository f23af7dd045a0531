"""Draws derivations: rows of graphs with arrows between them, such as H ⇐ G ⇒ K.

Graphviz lays out the union of a row's graphs once, so a node has the same place in each.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gp2_runtime._core.machine import EdgeRow
from gp2_runtime._graph import Graph
from gp2c._graphs.rows import rows_of

from .graphviz import Layout, lay_out
from .notation import (
    CAPTION_SIZE,
    LINE,
    ROOT_BORDER,
    digraph,
    edge_statement,
    extent,
    label_text,
    node_statement,
    pinned_node,
    pinned_route,
    text_at,
)

_GAP = 40  # In points.


class Row(NamedTuple):
    title: str
    graphs: Sequence[Graph]  # Their keys are numbers.
    arrows: Sequence[tuple[str, str]]  # Each with the text that stands under it.


def draw_derivations(rows: Sequence[Row]) -> str:
    statements: list[str] = []
    top = 0.0
    for number, (row, layout) in enumerate(zip(rows, lay_out([*map(_union, rows)]), strict=True)):
        statements.append(text_at(f"title{number}", row.title, (0, top)))
        x, base = 0.0, top - 1.5 * LINE - layout.height
        for at, graph in enumerate(row.graphs):
            statements += _placed(graph, layout, f"g{number}_{at}_", x, base)
            for arrow, text in row.arrows[at : at + 1]:
                width, middle = extent(text, CAPTION_SIZE)[0], base + layout.height / 2
                x += layout.width + _GAP / 2
                statements += [
                    text_at(f"arrow{number}_{at}", arrow, (x + width / 2 - 7, middle + 14), 22),
                    text_at(f"rule{number}_{at}", text, (x, middle - 12), CAPTION_SIZE),
                ]
                x += width + _GAP / 2
        top = base - _GAP
    return digraph(statements, "layout=nop2")


def _route(edge: EdgeRow) -> str:
    return "e{}_{}_{}".format(*edge)


def _union(row: Row) -> str:
    """All of a row's items as one graph, in which each has the widest of its labels."""
    nodes = sorted(
        (it for graph in row.graphs for it in rows_of(graph)[0].values()),
        key=lambda it: len(label_text(it[1])),
    )
    edges = sorted(
        (it for graph in row.graphs for it in rows_of(graph)[1]),
        key=lambda it: len(label_text(it[3])),
    )
    statements = {
        f"n{key}": node_statement(f"n{key}", label_text(label), 0, True) for key, label, *_ in nodes
    }
    for edge in edges:
        ends, more = (f"n{edge[1]}", f"n{edge[2]}"), f", id={_route(edge)}"
        statements[_route(edge)] = edge_statement(*ends, label_text(edge[3]), edge[4], more=more)
    return digraph(statements.values(), "rankdir=LR, nodesep=0.45, ranksep=0.4")


def _placed(graph: Graph, layout: Layout, prefix: str, x: float, y: float) -> Iterator[str]:
    nodes, edges = rows_of(graph)
    if not nodes:
        yield text_at(prefix, "∅", (x + layout.width / 2, y + layout.height / 2 + 8))
    for key, label, mark, root in nodes.values():
        (across, up), (width, _) = layout.centres[f"n{key}"], layout.sizes[f"n{key}"]
        more = f", width={(width - ROOT_BORDER) / 72:.2f}" + pinned_node(x + across, y + up)
        yield node_statement(f"{prefix}{key}", label_text(label), mark, root, more)
        yield text_at(f"{prefix}{key}_id", str(key), (x + across - 3, y + up - 16), CAPTION_SIZE)
    for edge in edges:
        ends, route = (f"{prefix}{edge[1]}", f"{prefix}{edge[2]}"), layout.routes[_route(edge)]
        yield edge_statement(*ends, label_text(edge[3]), edge[4], more=pinned_route(route, x, y))
