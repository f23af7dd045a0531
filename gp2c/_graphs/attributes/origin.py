"""What stays beside an imported graph, so that a result can go back into the user's terms."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from operator import itemgetter
from typing import Any, NamedTuple

from gp2_runtime._core.labels import Label
from gp2_runtime._graph import Graph

from .attributed import AttributedGraph, Table
from .mapping import AttributeMapping, Kind
from .notes import excerpt, suggestion

_KEY = itemgetter(0)  # Of a row.


class LabelAttribute(NamedTuple):
    """An attribute that gave labels their atoms."""

    name: str
    alias: str  # Its name in the options, which may be in another case.
    scale: int | None
    types: frozenset[type]  # The types of its values.
    has_gaps: bool  # Some values were missing.


class Flag(NamedTuple):
    """The attribute for marks, or for roots."""

    name: str
    values: list[Any] | None = None  # Each item's mark or root as read; None if it was not read.


@dataclass
class ItemOrigins:
    """How the nodes, or the edges, were read. An item's number is its position in the source."""

    kind: Kind
    table: Table = field(default_factory=Table)
    keys: list[Hashable] = field(default_factory=list)  # The distinct keys in the GP 2 graph.
    labels: list[Label] = field(default_factory=list)
    attributes: tuple[LabelAttribute, ...] = ()
    whole: str | None = "label"  # The attribute for whole labels, unless atoms have their own.
    flags: tuple[Flag, ...] = ()  # For marks, and for the roots of nodes.
    structure: frozenset[Any] = frozenset()  # Names in the records that are no attributes.
    unseen: frozenset[Any] = frozenset()  # The attributes that rules do not see.
    # With `both_ways`, the key of each reversed copy, and the number of its edge.
    copies: dict[Hashable, int] = field(default_factory=dict)

    @functools.cached_property
    def numbers(self) -> dict[Hashable, int]:
        """The number of the item that each key of the GP 2 graph stands for."""
        return dict(zip(self.keys, range(len(self.keys)), strict=True)) | self.copies


@dataclass
class Origin:
    """How a graph was imported. A run passes the origin of its input on to its result.

    Pickles of graphs name this class and those that it holds, so they keep their names and fields.
    """

    graph: AttributedGraph
    nodes: ItemOrigins
    edges: ItemOrigins
    mapping: AttributeMapping = field(default_factory=AttributeMapping)
    edge_key: Hashable = None  # The name under which a record has its edge's key in a multigraph.
    unread: frozenset[str] = frozenset()  # Features of the source that no result can keep.
    format: str | None = None  # The file's format, or None if the source was no file.
    is_one_way: bool = False  # Rules see undirected edges in only one direction.
    # The keys of the nodes, and of the edges, that runs have deleted. A later run may reuse them.
    gone: tuple[frozenset[Hashable], frozenset[Hashable]] = frozenset(), frozenset()
    # If the file was read without the attributes that rules do not see, this reads it with them.
    read_whole: Callable[[], Origin] | None = None

    def whole(self) -> Origin:
        return replace(self.read_whole(), gone=self.gone) if self.read_whole else self

    def __getstate__(self) -> dict[str, Any]:
        """Pickle all attributes, not the file, which a later release might read differently."""
        return vars(self.whole())

    def unseen_attributes(self) -> list[Any]:
        """The attributes that rules do not see, and that only a plain result keeps."""
        return sorted({*self.nodes.unseen, *self.edges.unseen, *self.graph.attributes}, key=str)

    def unused_scales(self, results: list[str], scales: Iterable[str]) -> list[str]:
        """A note for each scale that is for no label and none of the results."""
        read = self.nodes.attributes + self.edges.attributes
        known = [name for each in read for name in (each.name, each.alias)] + results
        return [
            f"the scale of {excerpt(name)} is for no label and no result{suggestion(name, known)}"
            for name in scales
            if name not in known
        ]

    def after(self, old: Graph, new: Graph) -> Origin:
        """The origin of `new`, which rules have made of `old`. It records the deleted keys."""
        nodes = _lacking(list(old._nodes), list(new._nodes))
        edges = _lacking(list(map(_KEY, old._edges)), list(map(_KEY, new._edges)))
        if not (nodes or edges):
            return self
        return replace(self, gone=(self.gone[0] | nodes, self.gone[1] | edges))


def _lacking(old: list[Hashable], new: list[Hashable]) -> set[Hashable]:
    """The old keys that `new` lacks. Kept items stay in order, so one comparison often suffices."""
    return set() if old == new[: len(old)] else set(old).difference(new)
