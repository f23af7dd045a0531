"""Collects the nodes and edges that a reader finds, with their values as the source has them.

The values are interpreted only after the whole source is read: an edge may come before its ends,
and the attribute that says how labels are written may come last.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator
from enum import Enum
from itertools import chain
from typing import Any

from gp2_runtime._core.labels import Label
from gp2_runtime._core.machine import EdgeRow, NodeRow
from gp2_runtime._errors import GraphError

from .attributed import AttributedGraph, Columns, Record, Records, Table
from .mapping import AttributeMapping, Kind
from .names import text_key, text_keys

NO_ATTRIBUTES: Record = {}
NAME_ATTRIBUTES = ("name", "label")  # In some formats these name a node, and its key is a number.
_BATCH = 4096


class Reserved(Enum):
    """A name in a record that no attribute of the user's can have."""

    KEY = "key"  # For an edge's key in a multigraph.


class Items:
    """The nodes or the edges, in columns, which are smaller than rows and can be filled in bulk."""

    def __init__(self, kind: Kind, table: Table, label: tuple[str, ...], is_whole: bool) -> None:
        self.kind = kind
        self.table = table
        self.label = label  # The attributes that make the label.
        self.is_whole = is_whole  # One attribute holds the whole label, not one atom.
        self.places = array("q")  # Where each item is in the source, such as its line or offset.
        self.columns: dict[Any, list[Any]] = {}  # Of the attributes that the mapping reads.
        self.seen: set[Any] = set()  # The names of all attributes.
        self.batch: list[Any] = []  # The arguments of `node` or `edge` since the last flush.

        # A reader sets these fields as its format needs.
        self.structure: set[Any] = set()  # Names in the records that are no attributes.
        self.is_untyped = False  # Text may stand for a number.
        self.typed: set[str] = set()  # The exceptions to `is_untyped`.
        self.cleaners: dict[str, Callable[[str], str]] = {}  # These undo a spreadsheet's notation.
        self.truth_texts: dict[bool, str] = {}  # How the source spells True and False.
        self.aliases: dict[str, str] = {}  # Other names for attributes.

        # `convert` fills these fields.
        self.keys: list[Any] = table.keys if kind == "node" else []
        self.labels: list[Label] = []
        self.marks: list[int] = []
        self.roots: list[bool] = []

    def __len__(self) -> int:
        return len(self.places)

    def column(self, name: Hashable) -> list[Any]:
        """An attribute's values so far, with None for each missing one."""
        column = self.columns.setdefault(name, [])
        column += [None] * (len(self) - len(column))
        return column


class _Keys(dict[str | None, Hashable]):
    """A cache of the key for each node name, so that all mentions share one object."""

    def __missing__(self, name: str | None) -> Hashable:
        key = self[name] = None if name is None else text_key(name)
        return key


class Importer:
    """Takes a reader's items, with their attributes and their places in the source.

    With `keeps_all`, as for a plain result, all attributes are stored. Otherwise only those that
    the mapping reads are.
    """

    def __init__(self, mapping: AttributeMapping, keeps_all: bool) -> None:
        self.mapping = mapping
        self.keeps_all = keeps_all
        self.graph = AttributedGraph()
        self.sources: list[Any] = self.graph.sources
        self.targets: list[Any] = self.graph.targets
        self.nodes = self._items("node", self.graph.nodes)
        self.edges = self._items("edge", self.graph.edges)
        self.notes: list[tuple[str, str]] = []  # Each with its severity.
        self._keys = _Keys()

        self.mark, self.root = "mark", "root"  # The attributes for marks and roots.
        self.edge_id: Hashable = "gp2_id"  # The attribute for an edge's identifier in host syntax.
        self.edge_key: Hashable = Reserved.KEY  # The attribute for its key in a multigraph.
        self.any_case: set[str] = set()  # Names, in lower case, that may be written in any case.
        self.keys_are_text = True
        self.labels_with_names = False  # The attribute `id` defaults to the node's name.
        self.is_encoded = False  # gp2c wrote the source, to hold a GP 2 graph.
        self.parse_label: Callable[[str], Label] | None = None  # If `label` holds GP 2 syntax.
        self.is_exact = False  # A value that GP 2 cannot hold is an error, and is not adapted.
        # If the user has chosen other attributes, a default label that GP 2 cannot hold is only
        # left out, and is no error.
        self.label_is_optional = not (mapping.node_label is None and mapping.edge_label is None)
        self.unread: set[str] = set()  # Features of the source that no result can keep.

    def _items(self, kind: Kind, table: Table) -> Items:
        atoms, whole = self.mapping.atoms(kind), self.mapping.label
        label = ("label" if whole is None else whole,) if atoms is None else atoms
        return Items(kind, table, label, is_whole=atoms is None)

    def wants(self, items: Items, name: Hashable) -> bool:
        """Does the mapping read this attribute?"""
        if items is self.edges:
            others: tuple[Hashable, ...] = self.mark, self.edge_id
        elif self.mapping.marks or self.mapping.roots:
            others = self.mark, self.root, *NAME_ATTRIBUTES
        else:
            others = self.mark, self.root
        label = [items.aliases.get(each, each) for each in items.label]
        return name in label or name in others or str(name).lower() in self.any_case

    def needs(self, name: str) -> bool:
        """Must a reader parse this attribute's values? If not, it may skip them."""
        return self.keeps_all or self.wants(self.nodes, name) or self.wants(self.edges, name)

    def ignore_case(self, *others: str) -> None:
        """Match the label's attributes, and the given ones, regardless of case."""
        self.any_case = {name.lower() for name in (*self.nodes.label, *self.edges.label, *others)}

    def spelling(self, items: Items, name: str) -> str:
        """How the source writes the name of an attribute."""
        if name in items.seen or name in items.aliases or str(name).lower() not in self.any_case:
            return items.aliases.get(name, name)
        return min((each for each in items.seen if str(each).lower() == name.lower()), default=name)

    def node(self, key: object, attributes: Record, place: int) -> None:
        batch = self.nodes.batch
        batch += key, attributes, place
        if len(batch) > _BATCH:
            self.flush()

    def edge(self, source: object, target: object, attributes: Record, place: int) -> None:
        batch = self.edges.batch
        batch += source, target, attributes, place
        if len(batch) > _BATCH:
            self.flush()

    def add_rows(
        self, items: Items, keys: list[list[Any]], records: list[Record], places: Iterable[int]
    ) -> None:
        """Add many items. `keys` has one list of the nodes' names, or two of the edges' ends."""
        self.flush()
        names = set().union(*records)
        items.seen |= names
        if self.keeps_all:
            items.table.records.add_rows(records)
        wanted = [name for name in names if self.wants(items, name)]
        columns = {name: _shared([each.get(name) for each in records]) for name in wanted}
        if not self.keeps_all:  # JSON has a list for each label. Equal ones need only one tuple.
            columns = {name: _as_tuples(column) for name, column in columns.items()}
        self._extend(items, keys, columns, places)

    def add_columns(
        self, items: Items, keys: list[list[Any]], columns: Columns, places: Iterable[int]
    ) -> None:
        """Like `add_rows`, with the attributes by column."""
        self.flush()
        items.seen.update(columns)
        wanted = {name: _shared(it) for name, it in columns.items() if self.wants(items, name)}
        if self.keeps_all:
            items.table.records.add_columns({**columns, **wanted}, len(keys[0]))
        self._extend(items, keys, wanted, places)

    def flush(self) -> None:
        """Move the batched items into the columns."""
        for items, width in ((self.nodes, 3), (self.edges, 4)):
            if items.batch:
                *keys, records, places = (items.batch[at::width] for at in range(width))
                items.batch.clear()  # First, since `add_rows` flushes too.
                self.add_rows(items, keys, records, places)

    def _extend(
        self, items: Items, keys: list[list[Any]], columns: Columns, places: Iterable[int]
    ) -> None:
        key_columns = [items.keys] if items is self.nodes else [self.sources, self.targets]
        for column, found in zip(key_columns, keys, strict=True):
            column += map(self._keys.__getitem__, found) if self.keys_are_text else found
        for name, values in columns.items():
            items.column(name).extend(values)
        items.places.extend(places)

    def ends(self) -> list[Hashable]:
        """The nodes that the edges name, in order of first mention."""
        self.flush()
        pairs = zip(self.sources, self.targets, strict=True)
        return list(dict.fromkeys(chain.from_iterable(pairs)))

    def declare(self, keys: list[Any], place: int) -> None:
        """Add nodes that have no attributes."""
        self.flush()
        self.nodes.keys += keys
        self.nodes.places += array("q", [place]) * len(keys)
        if self.keeps_all:
            self.nodes.table.records.add_columns({}, len(keys))

    def error(self, message: object, place: int, items: Items | None = None) -> GraphError:
        """The error for a fault at a place. `FileImporter` adds the file name and the line."""
        return GraphError(str(message))

    def note(self, message: str, severity: str = "note") -> None:
        self.notes.append((message, severity))

    def reorder_edges(self, order: list[int]) -> None:
        edges = self.edges
        for column in (self.sources, self.targets, *map(edges.column, edges.columns)):
            column[:] = [column[number] for number in order]
        edges.places = array("q", [edges.places[number] for number in order])
        if self.keeps_all:
            records = list(edges.table.records)
            edges.table.records = Records([records[number] for number in order])

    def parse_keys(self) -> None:
        """Make numbers of keys that are all text, as host syntax does not tell the two apart."""
        if set(map(type, self.nodes.keys)) == {str}:
            parsed = dict(zip(self.nodes.keys, text_keys(self.nodes.keys), strict=True))
            for column in (self.nodes.keys, self.sources, self.targets):
                column[:] = map(parsed.__getitem__, column)
        if set(map(type, self.edges.keys)) == {str}:
            self.edges.keys = text_keys(self.edges.keys)

    def close(self) -> None:
        """Finish collecting, after the last item."""
        self.flush()
        self._keys.clear()
        if not self.keeps_all:
            for items in (self.nodes, self.edges):
                items.table.records.add_columns({}, len(items))

    def rows(self) -> tuple[Iterator[NodeRow], Iterator[EdgeRow]]:
        """The GP 2 graph, after the conversion."""
        nodes, edges = self.nodes, self.edges
        return (
            zip(nodes.keys, nodes.labels, nodes.marks, nodes.roots, strict=True),
            zip(edges.keys, self.sources, self.targets, edges.labels, edges.marks, strict=True),
        )


def _shared(values: list[Any]) -> list[Any]:
    """Intern the values if all are strings, to save memory."""
    known: dict[str, str] = {}
    is_text = set(map(type, values)) == {str}
    return list(map(known.setdefault, values, values)) if is_text else values


def _as_tuples(values: list[Any]) -> list[Any]:
    if set(map(type, values)) != {list} or not set(map(type, chain(*values))) <= {int, str}:
        return values
    known: dict[Label, Label] = {}
    return [known.setdefault(label, label) for label in map(tuple, values)]
