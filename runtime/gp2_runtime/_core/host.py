"""The host graph under rewriting."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from .items import NAMED, Edge, Node
from .labels import DELETED, Label, format_int
from .words import Mark


class Host:
    """A graph's nodes and edges, with the edits that rules make.

    It has no lists by mark. Each generated module adds the ones that its rules search, and
    overrides these edits to keep them up to date.
    """

    __slots__ = (
        "edges", "log", "names", "nodes", "recording", "scopes", "undo_journals", "unused_edge_id",
        "unused_node_id",
    )  # fmt: skip

    def __init__(self) -> None:
        # Items in output order. A deleted one stays, marked DELETED, until garbage is collected.
        self.nodes: list[Node] = []
        self.edges: list[Edge] = []
        self.names: list[Hashable] = []  # The identifiers that are not plain numbers.
        self.unused_node_id = 0
        self.unused_edge_id = 0
        self.log: list[Any] = []  # The undo log; see undo.py.
        self.scopes: list[int] = []  # Where each open scope starts in the log.
        self.undo_journals: dict[str, list[list[Any]]] = {}  # Rollbacks' journals, by change.
        self.recording = False  # Rewrites write to journals only once a search needs one.

    def add_node(self, id: int, label: Label, mark: Mark) -> Node:
        self.nodes.append(node := Node())
        node.id, node.label, node.mark, node.root = id, label, mark, False
        return node

    def add_edge(self, id: int, source: Node, target: Node, label: Label, mark: Mark) -> Edge:
        self.edges.append(edge := Edge())
        edge.id, edge.source, edge.target, edge.label, edge.mark = id, source, target, label, mark
        return edge

    def set_node_mark(self, node: Node, mark: Mark) -> None:
        node.mark = mark

    def set_edge_mark(self, edge: Edge, mark: Mark) -> None:
        edge.mark = mark

    def set_root(self, node: Node, root: bool) -> None:
        node.root = root

    def turn_edge(self, edge: Edge) -> None:
        """Reverse an edge, which keeps its identifier and its place in the output."""
        mark = edge.mark
        self.set_edge_mark(edge, DELETED)
        edge.source, edge.target = edge.target, edge.source
        self.set_edge_mark(edge, mark)

    def size(self) -> int:
        return len(self.nodes) + len(self.edges)

    def name(self, key: Hashable) -> int:
        """Store a key that is not a natural number, and return the negative `id` for it."""
        self.names.append(key)
        return NAMED + 1 - len(self.names)

    def identifier(self, id: int) -> str:
        """How an `id` is written in a host file."""
        return format_int(id) if id >= 0 else str(self.names[NAMED - id])
