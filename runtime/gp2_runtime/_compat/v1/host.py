"""The host graph: nodes listed by mark, and each node's edges by orientation and mark.

All lists are intrusive and doubly linked, so an item joins or leaves one in constant time.
"""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Hashable
from typing import Final

from ..._core.labels import Label

# Orientations. Node.edges[orientation + mark] is the head of a list.
OUT: Final = 0
IN: Final = 6
LOOP: Final = 12
BOTH: Final = 18  # Only in patterns: OUT, then IN.

# An identifier is its own number, NEW until the graph is written, or NAMED - i for
# Host.names[i].
NEW: Final = -1
NAMED: Final = -2

HUB_DEGREE: Final = 8  # Up to this many edges are cheaper to scan than to index.
SLACK: Final = 1024  # Bookkeeping of this size is never worth tidying.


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


class Host:
    """A graph under rewriting, with its undo log and caches."""

    def __init__(self) -> None:
        self.first_nodes: list[Node | None] = [None] * 5  # By mark.
        self.first_root: Node | None = None

        # Items in output order. Deleted ones stay until the next tidying.
        self.nodes: list[Node] = []
        self.edges: list[Edge] = []
        self.allowance = SLACK  # How far bookkeeping may grow: a multiple of the size.

        self.names: list[Hashable] = []
        self.unused_node_id = 0
        self.unused_edge_id = 0

        self.log: list[tuple[Item, Label, int]] = []
        self.scopes: list[int] = []  # Where each open scope starts in the log.

        self.watchers: list[Watcher] = []
        self.watching = False  # Until a watcher has something to lose, nothing wakes them.
        self.unwatched = 0  # The log holds no wakes before this position.

        # Edges by source and target, for those sources that needed it.
        self.pairs: dict[Node, dict[Node, OrderedDict[Edge, None]]] = {}
