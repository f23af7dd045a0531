"""Nodes and edges.

Each generated module defines its own Node and Edge, with these fields and with links for the lists
that it searches. So the runtime reads only these fields, and never tests an item's class.
`add_node` and `add_edge` set the fields, since an `__init__` would make them 1.5 times as slow.
"""

from __future__ import annotations

from typing import Final

from .labels import Label
from .words import Mark

# An item's `id` is its number in the host file. If its identifier is a name, that is Host.names[i]
# and the `id` is NAMED - i. An item that a rule has made is NEW until the graph is written.
NEW: Final = -1
NAMED: Final = -2


class Node:
    __slots__ = ("id", "label", "mark", "root")
    id: int
    label: Label
    mark: Mark
    root: bool


class Edge:
    __slots__ = ("id", "label", "mark", "source", "target")
    id: int
    label: Label
    mark: Mark
    source: Node
    target: Node
