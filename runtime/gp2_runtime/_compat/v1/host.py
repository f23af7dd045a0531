"""The host graph: nodes listed by mark, and each node's edges by orientation and mark.

All lists are intrusive and doubly linked, so an item joins or leaves one in constant time.
"""

from __future__ import annotations

from collections import OrderedDict
from typing import Final

from ..._core.labels import Label
from ..._text.machine import TextMachine

# Orientations. Node.edges[orientation + mark] is the head of a list.
OUT: Final = 0
IN: Final = 6
LOOP: Final = 12
BOTH: Final = 18  # Only in patterns: OUT, then IN.

HUB_DEGREE: Final = 8  # Up to this many edges are cheaper to scan than to index.


class Item:
    __slots__ = ("id", "label", "mark")
    id: int
    label: Label
    mark: int


class Edge(Item):
    """An edge. A loop is in one list only, by its `out` links."""

    __slots__ = ("next_in", "next_out", "prev_in", "prev_out", "source", "target")

    def __init__(self, id: int, source: Node, target: Node, label: Label, mark: int) -> None:
        self.id = id
        self.label = label
        self.mark = mark
        self.source = source
        self.target = target
        self.prev_out: Edge | None = None
        self.next_out: Edge | None = None
        self.prev_in: Edge | None = None
        self.next_in: Edge | None = None


# Shared by all nodes that never had an edge, and never written to.
NO_EDGES: Final[list[Edge | None]] = [None] * BOTH


class Node(Item):
    __slots__ = ("edges", "indeg", "next", "next_root", "outdeg", "prev", "prev_root", "root")

    def __init__(self, id: int, label: Label, mark: int) -> None:
        self.id = id
        self.label = label
        self.mark = mark
        self.root = False
        self.indeg = 0
        self.outdeg = 0
        self.edges = NO_EDGES
        self.prev: Node | None = None
        self.next: Node | None = None
        self.prev_root: Node | None = None
        self.next_root: Node | None = None


class Watcher:
    """A cache of search results. Rewrites wake it with the items that they change."""

    def __init__(self, g: Host) -> None:
        self.g = g
        self.number = len(g.watchers)
        g.watchers.append(self)

    def wake(self, item: Item) -> None:
        """Take note that `item` may now be part of a match."""
        raise NotImplementedError

    def reset(self) -> None:
        """Forget everything. This is always sound, and bounds the memory."""
        raise NotImplementedError


class Host(TextMachine):
    """A graph under rewriting, with its undo log and caches."""

    nodes: list[Node]  # type: ignore[assignment]
    edges: list[Edge]  # type: ignore[assignment]

    def __init__(self) -> None:
        super().__init__()
        self.first_nodes: list[Node | None] = [None] * 5  # By mark.
        self.first_root: Node | None = None

        self.watchers: list[Watcher] = []
        self.watching = False  # Until a watcher has something to lose, nothing wakes them.
        self.unwatched = 0  # The log holds no wakes before this position.

        # Edges by source and target, for those sources that needed it.
        self.pairs: dict[Node, dict[Node, OrderedDict[Edge, None]]] = {}
