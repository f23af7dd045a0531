"""Reads JSON with lists of nodes and of edges, as NetworkX, d3 and Cytoscape write it."""

from __future__ import annotations

from collections.abc import Hashable
from decimal import Decimal
from itertools import chain, repeat
from operator import contains, itemgetter
from typing import Any

from ..importer import Importer
from ..input_file import InputFile
from ..names import key_text
from .json_cursor import Cursor

_LAYOUT = (
    'node-link JSON has "nodes", each with an "id", and "edges" or "links", each with a "source"'
    ' and a "target"; Cytoscape\'s has them in "elements"'
)
_STRUCTURE = {"id", "source", "target", "from", "to", "key"}


def read(file: InputFile, importer: Importer) -> None:
    reader = _Reader(file, importer)
    reader.document()
    importer.flush()
    try:
        reader.resolve()
    except RecursionError:
        raise file.error("an id nests too deep") from None
    importer.seen -= _STRUCTURE - {importer.label}


class _Reader:
    def __init__(self, file: InputFile, importer: Importer) -> None:
        self.importer = importer
        self.cursor = Cursor(file)
        self.names: list[object] = []  # Older d3 has them in place of ids.
        self.has_ids = False
        importer.line_of = lambda place: Cursor(file).line_of(place)
        importer.edge_key, importer.keys_are_text = "id", False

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
                if cursor.value() is False and name == "directed":
                    self.importer.directed = False
                continue
            found.add(kind)
        return found

    def _elements(self) -> None:
        """Cytoscape's single list of nodes and edges."""
        batches = (zip(*each, strict=True) for each in self.cursor.batches())
        for item, place in chain.from_iterable(batches):
            if not (isinstance(item, dict) and isinstance(item.get("data"), dict)):
                raise self.importer.error(_LAYOUT, place)
            has_ends = "source" in item["data"] and "target" in item["data"]
            is_edge = item.get("group", "edges" if has_ends else "nodes") == "edges"
            (self._edge if is_edge else self._node)(item["data"], place)

    def _batch(self, kind: str, items: list[Any], places: range) -> None:
        """Items that all have ids, or ends, go in columns."""
        importer, keys = self.importer, ["id"] if kind == "nodes" else ["source", "target"]
        is_plain = len(items) > 1 and set(map(type, items)) == {dict}
        if is_plain and not any(map(contains, items, repeat(keys[0]))):
            inner = [item.get("data") for item in items]  # Cytoscape's.
            items = inner if set(map(type, inner)) == {dict} else items
        if not (is_plain and all(all(map(contains, items, repeat(key))) for key in keys)):
            for item, place in zip(items, places, strict=True):
                (self._node if kind == "nodes" else self._edge)(item, place)
            return
        names = set().union(*items)
        importer.seen |= names
        columns = {name: [item.get(name) for item in items] for name in names & importer.wanted}
        if importer.label in columns:
            columns[importer.label] = _hashable(columns[importer.label])
        ends = [list(map(itemgetter(key), items)) for key in keys]
        if kind == "nodes":
            self.has_ids = True
            self.names += [item.get("name") for item in items]
            importer.nodes_at_once(ends[0], columns, places)
        else:
            importer.edges_at_once(ends, columns, places)

    def _node(self, item: Any, place: int) -> None:
        if not isinstance(item, dict):
            item = {"id": item}
        elif "id" not in item and isinstance(item.get("data"), dict):
            item = item["data"]
        self.has_ids |= "id" in item
        self.names.append(item.get("name", item.get("key")))
        self.importer.node(item.get("id", len(self.names) - 1), item, place)

    def _edge(self, item: Any, place: int) -> None:
        if isinstance(item, list) and len(item) == 2:
            item = {"source": item[0], "target": item[1]}
        elif not isinstance(item, dict):
            raise self.importer.error(_LAYOUT, place)
        if "source" in item:
            self.importer.edge(item["source"], item.get("target"), item, place)
        else:
            item = item["data"] if isinstance(item.get("data"), dict) else item
            ends = item.get("source", item.get("from")), item.get("target", item.get("to"))
            self.importer.edge(*ends, item, place)

    def resolve(self) -> None:
        """Edges name their ends by id, by its text, by name or by position: the first that fits."""
        importer = self.importer
        keys, sources, targets = importer.nodes.keys, importer.sources, importer.targets
        for column in (keys, sources, targets, importer.edges.keys):
            if not set(map(type, column)) <= {int, str, type(None)}:
                column[:] = map(_key, column)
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
            importer.seen -= {"name"} - {importer.label}
            return
        elif all(type(end) is int and 0 <= end < len(keys) for end in ends):
            key_of = dict(enumerate(keys))
            importer.note("the ends of edges are not ids, so they were taken for positions")
        else:
            return
        for column in (sources, targets):
            column[:] = map(key_of.__getitem__, column)


def _hashable(labels: list[Any]) -> list[Any]:
    """Lists of plain atoms become tuples, so that equal ones are converted once."""
    is_plain = set(map(type, labels)) == {list} and set(map(type, chain(*labels))) <= {int, str}
    return list(map(tuple, labels)) if is_plain else labels


def _key(value: Any) -> Hashable:
    if isinstance(value, dict):  # d3 puts a whole node in place of its id.
        return _key(value.get("id", value.get("index")))
    if isinstance(value, Decimal):
        return float(value)
    key: Hashable = tuple(map(_key, value)) if isinstance(value, list) else value
    return key
