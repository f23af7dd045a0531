"""Reads JSON with lists of nodes and of edges, as NetworkX, d3, Cytoscape and others write it."""

from __future__ import annotations

from collections.abc import Hashable
from decimal import Decimal
from itertools import chain, repeat
from operator import contains, itemgetter
from typing import Any

from ...attributes.importer import Items
from ...attributes.names import key_text
from ...attributes.notes import MIXTURE
from ..file_importer import FileImporter
from .json_cursor import Cursor

_LAYOUT = (
    'node-link JSON has "nodes", each with an "id", and "edges" or "links", each with a "source"'
    ' and a "target"; Cytoscape\'s has them in "elements"'
)
_NESTS = ("data", "attributes", "properties")  # Where other tools keep an item's attributes.


def read(importer: FileImporter) -> None:
    reader = _Reader(importer)
    reader.document()
    importer.flush()
    try:
        reader.resolve()
    except RecursionError:
        raise importer.file.error("an id nests too deep") from None


class _Reader:
    def __init__(self, importer: FileImporter) -> None:
        self.importer = importer
        self.cursor = Cursor(importer.file, importer.keeps_all)
        self.names: list[object] = []  # Older d3 and graphology use names in place of ids.
        self.has_ids = False
        self.is_mixed = False  # graphology then marks the edges that are undirected.
        importer.line_of = lambda place: Cursor(importer.file).line_of(place)
        importer.edge_id, importer.edge_key, importer.keys_are_text = "id", "key", False
        importer.nodes.structure.add("id")

    def document(self) -> None:
        cursor = self.cursor
        if cursor.sees("["):
            self._elements()
        elif not cursor.sees("{"):
            cursor.value()
            raise self.importer.error(_LAYOUT, 0)
        elif not {"elements"} <= (found := self._lists(True)) and not {"nodes", "edges"} <= found:
            raise self.importer.error(_LAYOUT, 0)
        cursor.close()

    def _lists(self, is_top: bool) -> set[str]:
        """Read an object, and say which lists it has."""
        cursor, found = self.cursor, set()
        for name in cursor.members():
            kind = "edges" if name == "links" else name
            if kind in ("nodes", "edges") and cursor.sees("["):
                self.importer.flush()
                if kind in found and (kind == "nodes" or self.importer.sources):
                    raise cursor.error(f"this is a second list of {kind}")
                for items, places in cursor.batches():
                    self._batch(kind, items, places)
            elif kind == "elements" and is_top and cursor.sees("{"):
                self._lists(False)
            elif kind == "elements" and is_top and cursor.sees("["):
                self._elements()
            else:
                self._describe_graph(name, cursor.value())
                continue
            found.add(kind)
        return found

    def _describe_graph(self, name: str, value: Any) -> None:
        graph = self.importer.graph
        if name == "directed":
            graph.directed = value is not False
        elif name == "multigraph":
            graph.multigraph = bool(value)
            self.importer.edge_key = "key" if value else None
        elif name == "options" and isinstance(value, dict) and "type" in value:  # graphology's.
            graph.directed, self.is_mixed = value["type"] != "undirected", value["type"] == "mixed"
        elif name in ("graph", *_NESTS) and (isinstance(value, dict) or value == []):
            graph.attributes.update(value)
        else:
            graph.attributes[name] = value

    def _elements(self) -> None:
        """Cytoscape's single list of nodes and edges."""
        batches = (zip(*each, strict=True) for each in self.cursor.batches())
        for item, place in chain.from_iterable(batches):
            if not (isinstance(item, dict) and isinstance(item.get("data"), dict)):
                raise self.importer.error(_LAYOUT, place)
            has_ends = "source" in item["data"] and "target" in item["data"]
            is_edge = item.pop("group", "edges" if has_ends else "nodes") == "edges"
            (self._edge if is_edge else self._node)(item, place)

    def _batch(self, kind: str, records: list[Any], places: range) -> None:
        """Add a batch of items: all at once if each has an id, or ends, and else one by one."""
        importer = self.importer
        items = importer.nodes if kind == "nodes" else importer.edges
        keys = ["id"] if kind == "nodes" else ["source", "target"]
        is_plain = len(records) > 1 and set(map(type, records)) == {dict}
        if is_plain and any(any(map(contains, records, repeat(nest))) for nest in _NESTS):
            records = [self._unnested(items, record, keys[0]) for record in records]
        if not (is_plain and all(all(map(contains, records, repeat(key))) for key in keys)):
            for record, place in zip(records, places, strict=True):
                (self._node if kind == "nodes" else self._edge)(record, place)
            return
        if items is importer.nodes:
            self.has_ids = True
            self.names += [record.get("name") for record in records]
            self._recognise_own(records[0])
        items.structure.update(keys)
        key_columns = [list(map(itemgetter(key), records)) for key in keys]
        importer.add_rows(items, key_columns, records, places)

    def _unnested(self, items: Items, record: dict[str, Any], key: str) -> dict[str, Any]:
        """Lift the attributes under `data` and the like into the record, as `data_id` in a clash.

        In NetworkX's files `data` is an ordinary attribute. It stays whole there, and only the
        label's attributes are copied out of it.
        """
        for nest in _NESTS:
            inner = record.get(nest)
            if not isinstance(inner, dict):
                continue
            if self.importer.graph.multigraph is None or key not in record:
                del record[nest]
                clashes = (it for it in inner if it in record and record[it] != inner[it])
                record = inner | record | {f"{nest}_{name}": inner[name] for name in clashes}
            else:
                copied = {name for name in inner if name not in record and name in items.label}
                record = record | {name: inner[name] for name in copied}
        return record

    def _recognise_own(self, first_node: dict[str, Any]) -> None:
        """gp2c gives every node a label that is a list, a mark and a root."""
        if not len(self.importer.nodes) and first_node.keys() >= {"mark", "root"}:
            self.importer.is_encoded = isinstance(first_node.get("label"), list)

    def _node(self, item: Any, place: int) -> None:
        nodes = self.importer.nodes
        item = self._unnested(nodes, item, "id") if isinstance(item, dict) else {"id": item}
        if not self.names:
            self._recognise_own(item)
        self.has_ids |= "id" in item
        self.names.append(item.get("name", item.get("key")))
        self.importer.node(item.get("id", len(self.names) - 1), item, place)

    def _edge(self, item: Any, place: int) -> None:
        if isinstance(item, list) and len(item) == 2:
            item = {"source": item[0], "target": item[1]}
        elif not isinstance(item, dict):
            raise self.importer.error(_LAYOUT, place)
        item = self._unnested(self.importer.edges, item, "source")
        keys = ("source", "target") if "source" in item or "from" not in item else ("from", "to")
        self.importer.edges.structure.update(keys)
        self.importer.edge(item.get(keys[0]), item.get(keys[1]), item, place)

    def resolve(self) -> None:
        """Edges name their ends by id, by its text, by name or by position: the first that fits."""
        importer = self.importer
        keys, sources, targets = importer.nodes.keys, importer.sources, importer.targets
        for column in (keys, sources, targets, importer.edges.columns.get("id", [])):
            if not set(map(type, column)) <= {int, str, type(None)}:
                column[:] = map(_key, column)
        if self.is_mixed and "undirected" in importer.edges.seen:
            importer.graph.directed = False
            importer.unread.add(MIXTURE)
        ends = {*sources, *targets}
        if ends.issubset(keys):
            return
        by_text = dict(zip(map(key_text, keys), keys, strict=True))
        names = [name if isinstance(name, str) else None for name in self.names]
        are_named = None not in names and len(set(names)) == len(names)
        are_named = are_named and not ends.isdisjoint(names)
        if (self.has_ids or not are_named) and all(key_text(end) in by_text for end in ends):
            key_of = {end: by_text[key_text(end)] for end in ends}
        elif are_named:
            keys[:] = names
            importer.nodes.structure = {"name" if "name" in importer.nodes.seen else "key"}
            return
        elif all(type(end) is int and 0 <= end < len(keys) for end in ends):
            key_of = dict(enumerate(keys))
            importer.note("the ends of edges are not ids, so they were taken for positions")
        else:
            return
        for column in (sources, targets):
            column[:] = map(key_of.__getitem__, column)


def _key(value: Any) -> Hashable:
    if isinstance(value, dict):  # d3 puts a whole node in place of its id.
        return _key(value.get("id", value.get("index")))
    if isinstance(value, Decimal):
        return float(value)
    key: Hashable = tuple(map(_key, value)) if isinstance(value, list) else value
    return key
