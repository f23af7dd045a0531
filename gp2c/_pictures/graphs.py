"""Draws a host graph, perhaps with a match picked out."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Protocol

from gp2_runtime._core.labels import UNMARKED, Label, format_label
from gp2_runtime._graph import Graph, GraphEdge
from gp2c._graphs.names import key_text
from gp2c._graphs.rows import rows_of

from .captions import Box, place_captions
from .graphviz import Layout, curve, has_graphviz, lay_out, point
from .notation import (
    CAPTION_SIZE,
    LARGE_LAYOUT,
    MATCHED_EDGE,
    MATCHED_NODE,
    caption,
    digraph,
    edge_statement,
    extent,
    node_statement,
    pinned_node,
    pinned_route,
)

_LARGE = 300  # Beyond this many items, layered layout is too slow.


class Placing(Protocol):
    """Where a rule's items are in a graph."""

    @property
    def nodes(self) -> Mapping[str, Hashable]: ...

    @property
    def edges(self) -> Mapping[str, GraphEdge]: ...


def draw_graph(graph: Graph, match: Placing | None = None, *, pinned: bool = True) -> str:
    """A graph as DOT. If it is `pinned`, all has its place, and names keep clear of the edges."""
    picture = _Picture(graph, match)
    if len(graph) + len(picture.edges) > _LARGE:
        return digraph(picture.statements(None), LARGE_LAYOUT)
    free = digraph(picture.statements(None), "rankdir=LR, nodesep=0.4")
    if not (pinned and has_graphviz()):
        return free
    return digraph(picture.statements(*lay_out([free])), "layout=nop2")


class _Picture:
    def __init__(self, graph: Graph, match: Placing | None) -> None:
        self.node_rows, self.edge_rows = rows_of(graph)
        self.edges = graph.edges
        self.names = {key: f"n{number}" for number, key in enumerate(graph)}
        self.roles = {key: id for id, key in match.nodes.items()} if match else {}
        self.matched_edges = set(match.edges.values()) if match else set()
        self.captions = {
            name: f"{self.roles[key]}→{key_text(key)}" if key in self.roles else key_text(key)
            for key, name in self.names.items()
        }

    def statements(self, layout: Layout | None) -> list[str]:
        places = self._caption_places(layout) if layout else {}
        statements = []
        for key, label, mark, root in self.node_rows.values():
            name = self.names[key]
            more = caption(self.captions[name]) + MATCHED_NODE * (key in self.roles)
            if layout:
                more += pinned_node(*layout.centres[name])
                more += ', xlp="{:.1f},{:.1f}"'.format(*places[name])
            statements.append(node_statement(name, _text(label), mark, root, more))
        for number, (_, source, target, label, mark) in enumerate(self.edge_rows):
            more = pinned_route(layout.routes[f"e{number}"]) if layout else f", id=e{number}"
            more += MATCHED_EDGE * (self.edges[number] in self.matched_edges)
            ends = self.names[source], self.names[target]
            statements.append(edge_statement(*ends, _text(label), mark, more=more))
        return statements

    def _caption_places(self, layout: Layout) -> dict[str, tuple[float, float]]:
        routes = [layout.routes[f"e{number}"] for number in range(len(self.edges))]
        return place_captions(
            {name: Box(centre, layout.sizes[name]) for name, centre in layout.centres.items()},
            {name: extent(text or " ", CAPTION_SIZE) for name, text in self.captions.items()},
            (curve(route["pos"]) for route in routes),
            (
                Box(point(route["lp"]), extent(_text(edge.label)))
                for route, edge in zip(routes, self.edges, strict=True)
                if "lp" in route
            ),
        )


def _text(label: Label) -> str:
    """An empty label is left blank."""
    return format_label(label, UNMARKED) if label else ""
