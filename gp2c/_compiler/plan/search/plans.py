"""Search plans: which item a search looks for next, in which list, and with which index.

A search is a sequence of levels, each of which becomes one loop. If it starts from a
worklist, its first item is called its anchor. docs/internals/glossary.md has the other terms.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ...check.model import Edge, Item, Node
from ...syntax import tree
from ..analysis.improvement import Improvement
from ..analysis.pattern import Conjunct, Pattern
from ..ir.nodes import ItemList, ListKind


@dataclass(frozen=True)
class Move:
    """Looks for an item in a list, or takes it from a worklist if there is no list."""

    item: Item
    list: ItemList | None
    nodes: tuple[Node, ...]  # The item itself, or those ends of an edge that are not yet bound.
    near: Node | None = None  # The bound node whose edges are tried; None for a list of the graph.
    with_ends: bool = False  # An index of all edges tests their ends too.

    @property
    def kind(self) -> ListKind | None:
        return self.list.kind if self.list else None

    @property
    def items(self) -> tuple[Item, ...]:
        return (self.item, *self.nodes) if isinstance(self.item, Edge) else self.nodes

    @property
    def closes(self) -> Node | None:
        """The far end of an edge between two nodes that are both bound already."""
        if isinstance(self.item, Node) or self.near is None or self.nodes or self.item.is_loop:
            return None
        return self.item.target if self.near is self.item.source else self.item.source

    @property
    def indexed_items(self) -> tuple[Item, ...]:
        """The items whose own tests an index of the list applies."""
        return self.items if self.near or self.with_ends else (self.item,)


@dataclass(frozen=True)
class KeyPart:
    """A variable of the items looked for, and the value that it must have."""

    variable: tree.Variable
    value: tree.List
    equation: Conjunct | None = None  # The conjunct that gives the value, if one does.


@dataclass(frozen=True)
class Order:
    """Comparisons that hold just when `low <= rank < high`. Lists compare lexicographically."""

    rank: tree.List
    high: tree.List
    low: tree.Expression | None
    comparisons: tuple[Conjunct, ...]


@dataclass(frozen=True)
class IndexPlan:
    key: tuple[KeyPart, ...]
    order: Order | None
    residual: tuple[Conjunct, ...]  # Other tests against earlier items. They park candidates.


# What limits the number of candidates that a loop tries:
#   first    a constant, as it rejects only items that are in the match already
#   degree   a constant, as it walks the edges of a node whose degree was tested
#   facts    a constant, as the list is proved to be short
#   roots    the number of roots with its mark, which is small unless the host brings many
#   scan     nothing, so it may try its whole list
Limit = Literal["first", "degree", "facts", "roots", "scan"]


@dataclass(frozen=True)
class Level:
    move: Move
    limit: Limit
    conditions: tuple[Conjunct, ...]  # The conjuncts whose last variable or node is bound here.
    index: IndexPlan | None = None
    # Another search for the remaining items. At run time, the one with the shorter list is taken.
    alternative: Search = ()

    @property
    def scans_graph(self) -> bool:
        return self.limit == "scan" and self.move.list is not None and self.move.near is None

    @property
    def ways(self) -> tuple[Level, ...]:
        """This level, and those that can take its place."""
        return self, *(self.alternative[0].ways if self.alternative else ())


Search = tuple[Level, ...]


@dataclass(frozen=True)
class Anchor:
    """A search from a worklist, and the left items whose triggers fill that worklist."""

    search: Search
    positions: tuple[Item, ...]  # Those of the anchor and its twins that have triggers.
    improvement: Improvement | None = None  # Set if the worklist gives the best source first.

    @property
    def item(self) -> Item:
        return self.search[0].move.item


@dataclass(frozen=True)
class Part:
    """Some items of a left side, and how they are found."""

    items: tuple[Item, ...]
    plain: Search
    # The searches that take over once the plain one has wasted enough. A rescan uses the first.
    incremental: tuple[Anchor, ...] = ()
    complete: bool = True  # There is a search from each item that a change can enable.


@dataclass(frozen=True)
class Matcher:
    """Finds each part by itself. If the parts found overlap, `fallback` searches for all."""

    pattern: Pattern
    parts: tuple[Part, ...]
    clashes: tuple[tuple[Node, ...], ...] = ()  # A node, and others that it must differ from.
    fallback: Part | None = None
