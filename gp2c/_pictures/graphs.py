"""Draws a host graph, perhaps with a match picked out."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Protocol

from gp2_runtime._core.labels import UNMARKED, Label, format_label
from gp2_runtime._graph import Graph, GraphEdge
from gp2c._graphs.names import key_text
from gp2c._graphs.rows import rows_of

from .captions import Box, with_captions
from .graphviz import has_graphviz, lay_out
from .notation import CAPTION_SIZE, LARGE_LAYOUT, Dot, Edge, Node, Shape, extent

_LARGE = 300  # Beyond this many items, layered layout is too slow.


class Placing(Protocol):
    """Where a rule's items are in a graph."""

    @property
    def nodes(self) -> Mapping[str, Hashable]: ...

    @property
    def edges(self) -> Mapping[str, GraphEdge]: ...


def draw_graph(graph: Graph, match: Placing | None = None, *, pinned: bool = True) -> str:
    """A graph as DOT. If it is `pinned`, all has its place, and names keep clear of the edges."""
    (shapes,) = shapes_of([graph], match)
    if len(shapes) > _LARGE:
        return Dot(shapes).source(LARGE_LAYOUT)
    free = Dot(shapes).source("rankdir=LR, nodesep=0.4")
    if not (pinned and has_graphviz()):
        return free
    (layout,) = lay_out([free])
    nodes, edges = (it for it in shapes if isinstance(it, Node)), shapes[len(graph) :]
    sizes = {node.name: extent(node.caption or " ", CAPTION_SIZE) for node in nodes}
    labels = [Box(at, extent(it.label)) for it in edges if (at := layout.routes[it.name].label)]
    dot = Dot()
    dot.pin(shapes, "", with_captions(layout, sizes, labels), (0, 0))
    return dot.source()


def shapes_of(graphs: Iterable[Graph], match: Placing | None = None) -> Iterator[list[Shape]]:
    """Each graph's nodes and then its edges. An item that is in several graphs has one name."""
    roles = {key: f"{id}→" for id, key in match.nodes.items()} if match else {}
    matched = set(match.edges.values()) if match else set()
    nodes: dict[Hashable, str] = {}
    edges: dict[Hashable, str] = {}
    for graph in graphs:
        node_rows, edge_rows = rows_of(graph)
        shapes: list[Shape] = []
        for key, label, mark, root in node_rows.values():
            name = nodes.setdefault(key, f"n{len(nodes)}")
            caption = roles.get(key, "") + key_text(key)
            shapes.append(Node(name, label_text(label), mark, root, caption, key in roles))
        for (key, source, target, label, mark), edge in zip(edge_rows, graph.edges, strict=True):
            name = edges.setdefault((key, source, target), f"e{len(edges)}")
            ends = nodes[source], nodes[target]
            shapes.append(Edge(name, *ends, label_text(label), mark, edge in matched))
        yield shapes


def label_text(label: Label) -> str:
    """An empty label is left blank."""
    return format_label(label, UNMARKED) if label else ""
