"""Reads GML, the Graph Modelling Language: nested lists of keys with values."""

from __future__ import annotations

import functools
import html
import re
from collections.abc import Iterator
from typing import Any

from ...attributes.notes import excerpt
from ...attributes.values import parse_number
from ..file_importer import FileImporter
from ..input_file import MAX_DEPTH

_SPACE = r"(?>\s++|#[^\n]*+)*+"
_PAIR = re.compile(
    rf'{_SPACE}(?:(?P<key>[^\W\d][\w.-]*+){_SPACE}(?P<value>"[^"]*+"|\[|[^\s\[\]"#]++)'
    r"|(?P<other>\]|\Z|\S++))"
)
_ENTITY = re.compile(r"&#?\w{1,10};")
# NetworkX writes a list by repeating its key, and puts this first in a list of one value.
_LIST_START = "_networkx_list_start"
_STRUCTURE = {"node": ("id",), "edge": ("source", "target")}


def read(importer: FileImporter) -> None:
    reader, graphs = _Reader(importer), 0
    for key, value, place in reader.pairs(0):
        if key.lower() == "graph" and value == "[":
            graphs += 1
            if graphs > 1:
                raise importer.error("it has more than one graph; split the file", place)
            reader.graph()
        elif value == "[":
            reader.record(1, is_needed=False)
    if not graphs:
        raise importer.file.error("this is not GML: it has no `graph [`")


class _Reader:
    def __init__(self, importer: FileImporter) -> None:
        self.importer = importer
        self.matches = _PAIR.finditer(importer.file.text())
        importer.line_of = importer.file.line_at
        importer.ignore_case("mark", "root")
        self.needs = functools.lru_cache(1 << 10)(importer.needs)

    def graph(self) -> None:
        importer, graph = self.importer, self.importer.graph
        graph.directed = False
        for key, text, place in self.pairs(1):
            kind = key.lower()
            if kind in _STRUCTURE and text == "[":
                record = self.record(2, _STRUCTURE[kind])
                keys = [record.pop(name, None) for name in _STRUCTURE[kind]]
                if kind == "edge":
                    importer.edge(keys[0], keys[1], record, place)
                elif keys[0] is None:
                    raise importer.error("a node has no id", place)
                else:
                    importer.node(keys[0], record, place)
            elif kind == "directed" and text != "[":
                graph.directed = text != "0"
            elif kind == "multigraph" and text == "1":
                graph.multigraph, importer.edge_key = True, "key"
            else:
                _add(graph.attributes, key, self.record(2) if text == "[" else _value(text))

    def record(
        self, depth: int, structure: tuple[str, ...] = (), is_needed: bool = True
    ) -> dict[str, Any]:
        """Read the current list. The keys in `structure` name nodes, so their values stay text."""
        record: dict[str, Any] = {}
        for key, text, place in self.pairs(depth):
            is_kept = is_needed and (not structure or self.needs(key))
            if text == "[":
                if depth >= MAX_DEPTH:
                    raise self.importer.error(f"lists nest more than {MAX_DEPTH} deep", place)
                _add(record, key, self.record(depth + 1, is_needed=is_kept))
            elif key.lower() in structure:
                record[key.lower()] = _unquote(text)
            elif is_kept:
                _add(record, key, _value(text))
            else:
                record[key] = None
        return record

    def pairs(self, depth: int) -> Iterator[tuple[str, str, int]]:
        """The pairs up to the end of the current list. After a `[`, the caller reads that list."""
        for found in self.matches:
            if found["key"]:
                yield found["key"], found["value"], found.start("key")
            elif found["other"] == ("]" if depth else ""):
                return
            else:
                wanted = "a key with a value, or `]`" if depth else "a key with a value"
                token = excerpt(found["other"]) if found["other"] else "the end of the file"
                message = f"this is not GML: expected {wanted}, found {token}"
                raise self.importer.error(message, found.start("other"))


def _add(record: dict[str, Any], key: str, value: object) -> None:
    if key not in record:
        record[key] = [] if value == _LIST_START else value
    elif isinstance(record[key], list):
        record[key].append(value)
    else:
        record[key] = [record[key], value]


def _value(text: str) -> object:
    number = parse_number(text)
    return _unquote(text) if number is None else number


def _unquote(value: str) -> str:
    if value[0] != '"':
        return value
    return _ENTITY.sub(lambda found: html.unescape(found[0]), value[1:-1])
