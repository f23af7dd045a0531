"""Reads GML, the Graph Modelling Language: nested lists of keys with values."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator

from ..importer import Importer
from ..input_file import MAX_DEPTH, InputFile
from ..labels import parse_number
from ..notes import excerpt

_SPACE = r"(?:\s++|#[^\n]*+)*+"
_PAIR = re.compile(
    rf'{_SPACE}(?:(?P<key>[^\W\d][\w.-]*+){_SPACE}(?P<value>"[^"]*+"|\[|[^\s\[\]"#]++)'
    r"|(?P<other>\]|\Z|\S++))"
)
_ENTITY = re.compile(r"&#?\w{1,10};")


def read(file: InputFile, importer: Importer) -> None:
    reader, graphs = _Reader(file.text(), importer), 0
    for key, value, place in reader.pairs(0):
        if key.lower() == "graph" and value == "[":
            graphs += 1
            if graphs > 1:
                raise importer.error("it has more than one graph; split the file", place)
            reader.graph()
        elif value == "[":
            reader.record(1)
    if not graphs:
        raise file.error("this is not GML: it has no `graph [`")


class _Reader:
    def __init__(self, text: str, importer: Importer) -> None:
        self.importer = importer
        self.matches = _PAIR.finditer(text)
        importer.line_of = importer.file.line_at

    def graph(self) -> None:
        importer = self.importer
        importer.directed = False
        for key, value, place in self.pairs(1):
            key = key.lower()
            record = self.record(2) if value == "[" else None
            if key == "directed":
                importer.directed = value != "0"
            elif key == "node" and record is not None:
                if "id" not in record:
                    raise importer.error("a node has no id", place)
                importer.node(_unquote(record.pop("id")[-1]), self._attributes(record), place)
            elif key == "edge" and record is not None:
                source, target = (
                    _unquote(record.pop(end)[-1]) if end in record else None
                    for end in ("source", "target")
                )
                importer.edge(source, target, self._attributes(record), place)

    def record(self, depth: int) -> dict[str, list[str]]:
        """A list's values as they are written. The lists inside it leave only their names."""
        record: dict[str, list[str]] = {}
        for key, value, place in self.pairs(depth):
            if value == "[":
                if depth >= MAX_DEPTH:
                    raise self.importer.error(f"lists nest more than {MAX_DEPTH} deep", place)
                self.record(depth + 1)
                if depth == 2:
                    self.importer.seen.add(key)
            elif key.lower() == self.importer.label.lower():
                record.setdefault(self.importer.label, []).append(value)
            else:
                record[key.lower()] = [value]
        return record

    def pairs(self, depth: int) -> Iterator[tuple[str, str, int]]:
        """Up to the end of the open list. Where a value is `[`, the caller reads that list."""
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

    def _attributes(self, record: dict[str, list[str]]) -> dict[str, object]:
        """NetworkX writes a list as a key that is repeated."""
        attributes: dict[str, object] = dict.fromkeys(record)
        for name in self.importer.wanted & record.keys():
            values = list(map(_atom if name == self.importer.label else _unquote, record[name]))
            attributes[name] = values if values[1:] else values[0]
        return attributes


def _atom(value: str) -> object:
    number = parse_number(value)
    return _unquote(value) if number is None else number


def _unquote(value: str) -> str:
    if value[0] != '"':
        return value
    return _ENTITY.sub(lambda found: html.unescape(found[0]), value[1:-1])
