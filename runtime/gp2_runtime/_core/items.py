"""Nodes and edges.

Each program has its own two classes of these names, with these fields and with links for the
lists that it searches. The runtime reads only what is here, and never tests an item's class.
"""

from __future__ import annotations

from typing import Final

from .labels import Label
from .words import Mark

# An identifier is its own number, NEW until the graph is written, or NAMED - i for Host.names[i].
NEW: Final = -1
NAMED: Final = -2


class Node:
    __slots__ = ("id", "label", "mark", "root")

    def __init__(self, id: int, label: Label, mark: Mark) -> None:
        self.id = id
        self.label = label
        self.mark = mark
        self.root = False


class Edge:
    __slots__ = ("id", "label", "mark", "source", "target")

    def __init__(self, id: int, source: Node, target: Node, label: Label, mark: Mark) -> None:
        self.id = id
        self.source = source
        self.target = target
        self.label = label
        self.mark = mark
