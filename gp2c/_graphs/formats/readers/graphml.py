"""Reads GraphML. Nested graphs become one, and a port stands for its node.

The standard library's parser builds the elements. Each is read and freed once it is complete.
"""

from __future__ import annotations

import os
import re
from array import array
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import repeat
from operator import gt
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser
from xml.parsers import expat

from ...attributes.importer import Items, Reserved
from ...attributes.names import text_key
from ...attributes.notes import MIXTURE, excerpt
from ..file_importer import FileImporter
from ..input_file import MAX_DEPTH, InputFile
from .graphml_keys import Key, Keys
from .graphml_runs import Run, split_run

_CHUNK = 1 << 15
_ITEM, _TAG = re.compile(rb"<(?:node|edge) "), re.compile(rb"<")
_FIRST_ITEM = re.compile(rb"<((?:\w++:)?)(?:node|edge)[\s/>]")
_OWN_ATTRIBUTES = {"id", "source", "target", "directed"}
_YED_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text", "Label")


class _StopParsing(Exception):
    """Ends a pass over the XML."""


def read(importer: FileImporter) -> None:
    file, reader = importer.file, _Reader(importer)
    importer.line_of = lambda place: _line_of_item(file, place)
    holder = (builder := TreeBuilder()).start("holder", {})  # Gives access to the partial tree.
    parser = XMLParser(target=builder, encoding="utf-8")
    try:
        _refuse_entities(file)
        for key in _late_keys(file):
            reader.keys.declare(key)
        for chunk in _chunks(file):
            parser.feed(reader.shorten(chunk))
            for root in holder:
                reader.take(root, complete=False)
        parser.close()
    except (ParseError, expat.ExpatError) as error:
        line = error.position[0] if isinstance(error, ParseError) else error.lineno
        message = f"this is not GraphML, as its XML is broken: {expat.ErrorString(error.code)}"
        raise file.error(message, _blank_lines(file) + line) from None
    reader.take(holder[0], complete=True)
    reader.finish()


class _Reader:
    def __init__(self, importer: FileImporter) -> None:
        self.importer = importer
        self.namespace = ""
        self.graph: Element | None = None
        self.keys = Keys(importer)
        self.may_shorten = b"<![CDATA[" not in importer.file.data  # CDATA could look like a run.
        self.runs: dict[str | None, Run] = {}
        self.count = 0  # The nodes and edges so far. An item's place is its number among them.
        self.directions: set[bool] = set()  # Whether edges are directed.
        self.positions = array("q")
        importer.ignore_case()

    def shorten(self, chunk: bytes) -> bytes:
        """If the chunk is a run of items, keep that, and return an element that stands for it."""
        keys = [key for key in self.keys.of["node"] if key]
        if not (self.may_shorten and self.graph is not None and (run := split_run(chunk, keys))):
            return chunk
        name = os.urandom(8).hex()
        self.runs[name] = run
        lines = "\n" * (chunk.count(b"\n") or chunk.count(b"\r"))
        return f"<run name='{name}'{lines}/>".encode()

    def take(self, root: Element, complete: bool) -> None:
        """Use up the elements that are complete: all but the last child of an open element."""
        file = self.importer.file
        self.namespace = root.tag[: root.tag.find("}") + 1]
        if _local(root) != "graphml":
            raise file.error(f"this is not GraphML, but XML with the root {excerpt(_local(root))}")
        for child in root:
            is_open = child is root[-1] and not complete
            if child.tag == self.namespace + "graph":
                if self.graph not in (None, child):
                    raise file.error("it has more than one graph; split the file")
                self.graph, end = child, len(child) - is_open
                self._items(child, child[:end], 0)
                del child[:end]
            elif not is_open and _local(child) in ("key", "data", "desc"):
                self._other(child, "", 0)
        del root[:-1]

    def finish(self) -> None:
        importer, graph = self.importer, self.importer.graph
        if self.graph is None:
            raise importer.file.error("it has no <graph>")
        graph.name = self.graph.get("id", "")
        directions = self.directions or {self.graph.get("edgedefault") != "undirected"}
        graph.directed = directions == {True}
        if len(directions) > 1:
            importer.unread.add(MIXTURE)
        importer.take_version()
        importer.flush()
        positions = self.positions
        if importer.is_encoded:
            importer.edge_key = None  # An edge's id is only its position.
            if len(positions) == len(importer.sources) and any(map(gt, positions, positions[1:])):
                importer.reorder_edges(sorted(range(len(positions)), key=positions.__getitem__))
        for items in (importer.nodes, importer.edges):
            self._note_text_for_numbers(items)

    def _note_text_for_numbers(self, items: Items) -> None:
        for name in self.keys.numeric & {self.importer.spelling(items, it) for it in items.label}:
            column = items.columns.get(name, [])
            if set(map(type, column)) - {type(None)} == {str}:
                example = excerpt(next(filter(None, column), ""))
                message = f"{excerpt(name)} has a number's type, but holds text such as {example}"
                self.importer.note(message, "warning")

    def _items(self, graph: Element, children: Iterable[Element], depth: int) -> None:
        importer = self.importer
        node, edge, data, nested = (self.namespace + it for it in ("node", "edge", "data", "graph"))
        keys_of = {node: self.keys.of["node"], edge: self.keys.of["edge"]}
        directed = "true" if graph.get("edgedefault") == "directed" else "false"
        for item in children:
            tag, graphs = item.tag, []
            if tag not in keys_of:
                self._other(item, directed, depth)
                continue
            keys = keys_of[tag]
            attributes: dict[Any, object] = {}
            for child in item[:]:  # A list is faster to iterate than an element.
                if child.tag == data:
                    key = keys.get(child.get("key"))
                    if key and not key.parse and not len(child):
                        attributes[key.name] = child.text or ""
                    else:
                        self._unusual_data(child, key, attributes)
                elif child.tag == nested:
                    graphs.append(child)
                    importer.unread.add("nesting of graphs")
                else:
                    importer.unread.add(f"<{_local(child)}> elements")
            id = item.get("id")
            if importer.keeps_all:
                self._keep_rest(item, attributes, id if tag == edge else None)
            if tag == edge:
                importer.edge(item.get("source"), item.get("target"), attributes, self.count)
                self.directions.add(item.get("directed", directed) not in ("false", "0"))
                self._note_positions([id])
            elif id is None:
                raise importer.error("a <node> has no id", self.count)
            else:
                importer.node(id, attributes, self.count)
            self.count += 1
            for inner in graphs:
                if depth == MAX_DEPTH:
                    raise importer.error(f"graphs nest more than {MAX_DEPTH} deep", self.count - 1)
                self._items(inner, inner, depth + 1)

    def _unusual_data(self, data: Element, key: Key | None, attributes: dict[Any, object]) -> None:
        key = key or Key(data.get("key") or "?")
        if len(data):
            self.importer.unread.add(f"XML in {excerpt(key.name)}")
            if drawn := _drawn_label(data):
                attributes.setdefault("label", drawn)
            elif not self.importer.keeps_all:
                attributes[key.name] = None
        elif (value := key.value(data.text or "")) is not None:
            attributes[key.name] = value

    def _keep_rest(self, item: Element, attributes: dict[Any, object], edge_id: str | None) -> None:
        if edge_id is not None:
            attributes[Reserved.KEY] = text_key(edge_id)
        for name in item.attrib.keys() - _OWN_ATTRIBUTES - attributes.keys():
            self.importer.unread.add(f"XML attribute {excerpt(name)}")

    def _run(self, run: Run, directed: str) -> None:
        importer, ids = self.importer, run.attributes["id"]
        items = importer.nodes if run.tag == "node" else importer.edges
        columns: dict[Any, list[Any]] = {}
        for id, texts in run.data.items():
            key = self.keys.of[run.tag][id]
            if texts.count(None) == len(texts):
                continue
            # NetworkX writes a key for each type of an attribute, so keys can share a name.
            if key.parse or key.name in columns:
                pairs = zip(texts, columns.get(key.name) or repeat(None), strict=False)
                columns[key.name] = [old if it is None else key.value(it) for it, old in pairs]
            else:
                columns[key.name] = texts
        places = range(self.count, self.count + len(ids))
        self.count = places.stop
        if run.tag == "node":
            importer.add_columns(items, [ids], columns, places)
            return
        if importer.keeps_all and any(ids):
            columns[Reserved.KEY] = [id and text_key(id) for id in ids]
        ends = [run.attributes["source"], run.attributes["target"]]
        importer.add_columns(items, ends, columns, places)
        self.directions.add(directed == "true")
        self._note_positions(ids)

    def _note_positions(self, ids: list[Any]) -> None:
        """gp2c 0.1 lists edges by their sources, and gives their order in `id`."""
        if self.keys.has_version:
            with suppress(TypeError, ValueError, OverflowError):
                self.positions.extend(map(int, ids))

    def _other(self, element: Element, directed: str, depth: int) -> None:
        importer, tag = self.importer, element.tag.removeprefix(self.namespace)
        if tag == "key":
            self.keys.declare(element)
        elif tag == "data" and not depth and not len(element):
            key = self.keys.of["graph"].get(element.get("key")) or Key(element.get("key") or "?")
            importer.graph.attributes[key.name] = key.value(element.text or "")
        elif tag == "run" and element.get("name") in self.runs:
            self._run(self.runs.pop(element.get("name")), directed)
        elif tag in ("node", "edge"):
            raise importer.error(f"this <{tag}> is outside GraphML's namespace", self.count)
        elif tag == "hyperedge":
            raise importer.error("GP 2 has no hyperedges", self.count)
        elif tag == "locator":
            raise importer.error("a <locator> names another file, which is not read", self.count)
        elif tag == "data":
            importer.unread.add("XML in the graph's data")
        else:
            importer.unread.add(f"<{_local(element)}> elements")


def _late_keys(file: InputFile) -> Iterator[Element]:
    """Keys belong before the graph. If one comes after an item, all are found in a first pass."""
    first = _FIRST_ITEM.search(file.data)
    if first and file.data.find(b"<%bkey" % first[1], first.end()) >= 0:
        parser = XMLParser(encoding="utf-8")
        for chunk in _chunks(file):
            parser.feed(chunk)
        root = parser.close()
        yield from root.iter(root.tag[: root.tag.find("}") + 1] + "key")


def _local(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _drawn_label(data: Element) -> str | None:
    """yEd keeps labels in its graphics. A group has graphics for each state, open and closed."""
    states = data.find(".//{*}Realizers")
    if states is not None and len(states):
        data = states[-1 if states.get("active") == "1" else 0]
    labels = (each for each in data.iter() if _local(each) in _YED_LABELS)
    return next(filter(None, (each.get("Text", each.text or "").strip() for each in labels)), None)


def _chunks(file: InputFile) -> Iterator[bytes]:
    """The file in chunks, without leading white space, which XML forbids but pasting adds."""
    data = file.data
    start = len(_leading_space(file))
    while start < len(data):
        # A chunk ends before an item if one is near, and at least before a tag, since expat goes
        # over an unfinished one again with each chunk.
        end = start + _CHUNK
        found = _ITEM.search(data, end, end + _CHUNK) or _TAG.search(data, end)
        end = found.start() if found else len(data)
        yield data[start:end]
        start = end


def _leading_space(file: InputFile) -> bytes:
    head = file.data[:1000]
    return head[: len(head) - len(head.lstrip())]


def _blank_lines(file: InputFile) -> int:
    return _leading_space(file).count(b"\n")


def _scan(file: InputFile, parser: expat.XMLParserType) -> None:
    with suppress(_StopParsing):
        for chunk in _chunks(file):
            parser.Parse(chunk)


def _refuse_entities(file: InputFile) -> None:
    """Entities and default attributes can blow up a small file, or bring in another."""

    def refuse(*_: object) -> None:
        message = "its DOCTYPE declares entities or attributes, which gp2c does not expand"
        raise file.error(message, _blank_lines(file) + parser.CurrentLineNumber)

    def stop(*_: object) -> None:
        raise _StopParsing

    parser = expat.ParserCreate("utf-8")
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    parser.StartElementHandler = stop
    _scan(file, parser)


def _line_of_item(file: InputFile, place: int) -> int | None:
    """Find an item's line for an error message. Elements have none, so this parses again."""
    lines: list[int] = []

    def start(name: str, _: object) -> None:
        if name.rpartition(":")[2] in ("node", "edge", "hyperedge", "locator"):
            lines.append(parser.CurrentLineNumber)
            if len(lines) > place:
                raise _StopParsing

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler = start
    with suppress(expat.ExpatError):
        _scan(file, parser)
    return _blank_lines(file) + lines[place] if len(lines) > place else None
