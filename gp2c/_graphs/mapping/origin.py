"""What stays with a labelled graph, so that a result can go back into the user's terms."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from dataclasses import dataclass, field, replace
from typing import Any

from gp2_runtime._core.machine import EdgeRow, NodeRow

from ..attributed import AttributedGraph, Column, Kind
from .options import AttributeMapping

Rows = tuple[dict[Hashable, NodeRow], list[EdgeRow]]  # A GP 2 graph.
KINDS: tuple[Kind, Kind] = "node", "edge"
LABEL_AT = {"node": 1, "edge": 3}  # Where an item's tuple has its label. Mark and root follow.


@dataclass(frozen=True)
class Outputs:
    """The new attributes that a signature gives to the nodes, or to the edges, of a result."""

    has_marks: bool  # If false, the result's marks and roots are left out.
    replaceable: list[Any]  # Names that the user has chosen, which may overwrite attributes.
    # The attributes for appended atoms, by the item's mark. None stands for the other marks.
    names: dict[int | None, list[Any]] = field(default_factory=dict)
    scales: dict[Any, int] = field(default_factory=dict)  # For each attribute in `names`.
    truths: dict[Any, tuple[int, bool]] = field(default_factory=dict)  # True for a mark and root.

    @property
    def attributes(self) -> list[Any]:
        return [*self.scales, *self.truths]


@dataclass(frozen=True)
class ItemOrigins:
    """How the nodes, or the edges, were labelled."""

    first: list[Any] = field(default_factory=list)  # By row: the item's tuple before any run.
    rows: dict[Hashable, int] = field(default_factory=dict)  # By key, for the items that are left.
    scales: dict[Any, int | None] = field(default_factory=dict)  # For each attribute of the label.
    is_whole: bool = False  # One attribute holds lists, which are whole labels.
    # The attributes for marks and for roots. Each has the codes that it gave, if it was read.
    flags: dict[Any, Column | None] = field(default_factory=dict)
    outputs: Outputs | None = None  # Only if a signature has labelled the graph.

    @property
    def has_marks(self) -> bool:
        """False if a signature gave the marks, which then mean nothing to the user."""
        return self.outputs is None or self.outputs.has_marks

    def keeping(self, keys: Collection[Hashable]) -> ItemOrigins:
        """Forget deleted items, since a later run may give their keys to new ones."""
        if all(map(keys.__contains__, self.rows)):
            return self
        return replace(self, rows={key: row for key, row in self.rows.items() if key in keys})


@dataclass(frozen=True)
class Origin:
    graph: AttributedGraph
    mapping: AttributeMapping
    nodes: ItemOrigins
    edges: ItemOrigins
    is_doubled: bool = False  # Edges have reversed copies, which share their rows.
    has_run: bool = False  # Rules have changed the graph since it was labelled.
    # Notes on how labels differ from their attributes. Output in host syntax shows them.
    remarks: tuple[str, ...] = ()
    fraction: str | None = None  # The error for such output, if a label has a fraction.
    files: dict[str, object] = field(default_factory=dict)  # The identities of the input files.

    def items(self, kind: Kind) -> ItemOrigins:
        return self.nodes if kind == "node" else self.edges

    @property
    def leaves_direction_open(self) -> bool:
        """True if there are undirected edges, and no option says how rules are to see them."""
        graph = self.graph
        return self.mapping.both_ways is None and (not graph.directed or bool(graph.undirected))

    def unseen(self, kind: Kind) -> list[Any]:
        """The attributes that rules do not see."""
        items = self.items(kind)
        seen = {*items.scales, *(name for name, codes in items.flags.items() if codes is not None)}
        return [name for name in self.graph.table(kind).columns if name not in seen]

    def without_outputs(self) -> Origin:
        nodes, edges = (replace(self.items(kind), outputs=None) for kind in KINDS)
        return replace(self, nodes=nodes, edges=edges)

    def after(self, rows: Rows) -> Origin:
        """The origin of what rules have made of the graph."""
        edges = self.edges.keeping({edge[0] for edge in rows[1]})
        return replace(self, nodes=self.nodes.keeping(rows[0]), edges=edges, has_run=True)
