"""What a program asks of a host, for the notes on hosts that do not suit it.

These are plain values, so the cache can hold them, and a run need not parse its program for them.
"""

from __future__ import annotations

from typing import NamedTuple

NodeKind = tuple[int, bool]  # A mark, and whether the node is a root.
RightNode = tuple[int, bool, NodeKind | None]  # With the kind of the left node that it keeps.
LeftNodes = tuple[tuple[NodeKind, ...], ...]  # Those of each connected part, sorted.
RuleNodes = tuple[LeftNodes, tuple[RightNode, ...]]


class Needs(NamedTuple):
    rules: tuple[RuleNodes, ...] = ()
    reads_edges: bool = False
    has_bidirectional_edges: bool = False
    needs_edge_labels: bool = False  # Some left edges are unmarked, and none of those is empty.
