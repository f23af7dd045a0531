"""Reads GraphML. Nested graphs become one, and a port stands for its node.

The standard library's parser builds elements in C. They are taken and dropped as they complete.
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

from ..importer import Importer
from ..input_file import MAX_DEPTH, InputFile
from ..labels import parse_number
from ..notes import excerpt
from .graphml_runs import Run, split_run

_CHUNK = 1 << 15
_ITEM, _TAG = re.compile(rb"<(?:node|edge) "), re.compile(rb"<")
_NUMERIC = ("int", "integer", "long", "float", "double")
_YED_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text", "Label")


class _Enough(Exception):
    """Ends a pass over the XML."""


def read(file: InputFile, importer: Importer) -> None:
    reader = _Reader(importer)
    importer.line_of = lambda place: _line_of_item(file, place)
    holder = (builder := TreeBuilder()).start("holder", {})  # It shows the tree as that grows.
    parser = XMLParser(target=builder, encoding="utf-8")
    try:
        _refuse_entities(file)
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
    def __init__(self, importer: Importer) -> None:
        self.importer = importer
        self.namespace = ""
        self.graph: Element | None = None
        self.names: dict[str | None, str] = {}  # Of the attributes, by the ids of their keys.
        self.new_keys: list[Element] = []
        self.numeric: set[str | None] = set()  # Keys that hold labels, and have a number's type.
        self.defaults: dict[str, dict[str, object]] = {"node": {}, "edge": {}, "graph": {}}
        self.may_shorten = b"<![CDATA[" not in importer.file.data  # A run might be text there.
        self.runs: dict[str | None, Run] = {}
        self.count = 0  # Of nodes and edges. It is their place.
        self.has_version = False
        self.positions = array("q")

    def shorten(self, chunk: bytes) -> bytes:
        """If the chunk is a run of items, keep that, and return an element that stands for it."""
        keys = [key for key in self.names if key]
        if not (self.may_shorten and self.graph is not None and (run := split_run(chunk, keys))):
            return chunk
        name = os.urandom(8).hex()
        self.runs[name] = run
        lines = "\n" * (chunk.count(b"\n") or chunk.count(b"\r"))
        return f"<run name='{name}'{lines}/>".encode()

    def take(self, root: Element, complete: bool) -> None:
        """Use up the elements that are complete: all but the last child of an open element."""
        self.namespace = root.tag[: root.tag.find("}") + 1]
        if _local(root) != "graphml":
            raise self.importer.file.error(
                f"this is not GraphML, but XML with the root {excerpt(_local(root))}"
            )
        for child in root:
            is_open = child is root[-1] and not complete
            if child.tag == self.namespace + "key" and not is_open:
                self.new_keys.append(child)
            elif child.tag == self.namespace + "graph":
                if self.graph not in (None, child):
                    raise self.importer.file.error("it has more than one graph; split the file")
                self._declare_keys()
                self.graph, end = child, len(child) - is_open
                self._items(child, child[:end], 0)
                del child[:end]
        del root[:-1]

    def finish(self) -> None:
        if self.graph is None:
            raise self.importer.file.error("it has no <graph>")
        version = self.defaults["graph"].get("gp2")
        self.importer.version(version)
        self.importer.flush()
        positions = self.positions
        if (
            version
            and len(positions) == len(self.importer.sources)
            and any(map(gt, positions, positions[1:]))
        ):
            self.importer.reorder_edges(sorted(range(len(positions)), key=positions.__getitem__))

    def _declare_keys(self) -> None:
        """The label's name may be in another case, unless some key has just that name."""
        label, keys, self.new_keys = self.importer.label, self.new_keys, []
        names = [it.get("attr.name") or it.get("yfiles.type") or it.get("id") or "?" for it in keys]
        for key, name in zip(keys, names, strict=True):
            self._key(key, label if name.lower() == label.lower() and label not in names else name)

    def _key(self, key: Element, name: str) -> None:
        id, wanted = key.get("id"), self.importer.wanted
        self.names[id] = name
        self.has_version |= name == "gp2"
        if name == self.importer.label and key.get("attr.type") in _NUMERIC:
            self.numeric.add(id)
        default = key.findtext(self.namespace + "default")
        if default and name in wanted:
            for kind in ("node", "edge"):
                if key.get("for", "all") in (kind, "all"):
                    self.defaults[kind][name] = _number(default) if id in self.numeric else default

    def _items(self, graph: Element, children: Iterable[Element], depth: int) -> None:
        importer, names, numeric = self.importer, self.names, self.numeric
        node, edge, data, nested = (self.namespace + it for it in ("node", "edge", "data", "graph"))
        defaults = {node: self.defaults["node"], edge: self.defaults["edge"]}
        directed = "true" if graph.get("edgedefault") == "directed" else "false"
        for item in children:
            tag, graphs = item.tag, []
            if tag not in defaults:
                self._other(item, directed)
                continue
            attributes = defaults[tag].copy()
            for child in item[:]:  # A list is quicker to go through.
                if child.tag == data:
                    key = child.get("key")
                    if key in names and key not in numeric and not len(child):
                        attributes[names[key]] = child.text or ""
                    else:
                        self._unusual_data(child, attributes)
                elif child.tag == nested:
                    graphs.append(child)
            id = item.get("id")
            if tag == edge:
                importer.edge(item.get("source"), item.get("target"), attributes, self.count)
                if item.get("directed", directed) in ("false", "0"):
                    importer.directed = False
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

    def _unusual_data(self, data: Element, attributes: dict[str, object]) -> None:
        key, text = data.get("key"), data.text or ""
        if drawn := len(data) and _drawn_label(data):
            attributes.setdefault("label", drawn)
        else:
            value = _number(text) if key in self.numeric else text
            attributes[self.names.get(key) or key or "?"] = value

    def _run(self, run: Run, directed: str) -> None:
        importer, ids = self.importer, run.attributes["id"]
        defaults = self.defaults[run.tag]
        columns: dict[str, list[Any]] = {name: [it] * len(ids) for name, it in defaults.items()}
        for key, texts in run.data.items():
            name, value = self.names[key], _number if key in self.numeric else str
            if None not in texts and value is str:
                columns[name] = texts
            elif texts.count(None) < len(texts):
                pairs = zip(texts, columns.get(name) or repeat(None), strict=False)
                columns[name] = [other if text is None else value(text) for text, other in pairs]
        places = range(self.count, self.count + len(ids))
        self.count = places.stop
        if run.tag == "node":
            importer.nodes_at_once(ids, columns, places)
        else:
            ends = [run.attributes["source"], run.attributes["target"]]
            importer.edges_at_once(ends, columns, places)
            importer.directed &= directed == "true"
            self._note_positions(ids)

    def _note_positions(self, ids: list[Any]) -> None:
        """gp2c 0.1 lists edges by their sources, and gives their order in `id`."""
        if self.has_version:
            with suppress(TypeError, ValueError, OverflowError):
                self.positions.extend(map(int, ids))

    def _other(self, element: Element, directed: str) -> None:
        tag = element.tag.removeprefix(self.namespace)
        if tag == "data" and self.names.get(element.get("key")) == "gp2":
            self.defaults["graph"]["gp2"] = (element.text or "").strip()
        elif tag == "run" and element.get("name") in self.runs:
            self._run(self.runs.pop(element.get("name")), directed)
        elif tag in ("node", "edge"):
            raise self.importer.error(f"this <{tag}> is outside GraphML's namespace", self.count)
        elif tag == "hyperedge":
            raise self.importer.error("GP 2 has no hyperedges", self.count)
        elif tag == "locator":
            raise self.importer.error(
                "a <locator> names another file, which is not read", self.count
            )


def _number(text: str) -> object:
    number = parse_number(text.strip())
    return text.strip() or None if number is None else number


def _local(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _drawn_label(data: Element) -> str | None:
    """yEd keeps labels in its graphics. A group has those for its open and its closed state."""
    states = data.find(".//{*}Realizers")
    if states is not None and len(states):
        data = states[-1 if states.get("active") == "1" else 0]
    labels = (each for each in data.iter() if _local(each) in _YED_LABELS)
    return next(filter(None, (each.get("Text", each.text or "").strip() for each in labels)), None)


def _chunks(file: InputFile) -> Iterator[bytes]:
    """XML allows nothing before its declaration, but a pasted file often has a blank line."""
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
    with suppress(_Enough):
        for chunk in _chunks(file):
            parser.Parse(chunk)


def _refuse_entities(file: InputFile) -> None:
    """Entities and default attributes can blow up a small file, or bring in another."""

    def refuse(*_: object) -> None:
        message = "its DOCTYPE declares entities or attributes, which gp2c does not expand"
        raise file.error(message, _blank_lines(file) + parser.CurrentLineNumber)

    def stop(*_: object) -> None:
        raise _Enough

    parser = expat.ParserCreate("utf-8")
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    parser.StartElementHandler = stop
    _scan(file, parser)


def _line_of_item(file: InputFile, place: int) -> int | None:
    """Elements do not know their lines, so a fault takes a second pass."""
    lines: list[int] = []

    def start(name: str, _: object) -> None:
        if name.rpartition(":")[2] in ("node", "edge", "hyperedge", "locator"):
            lines.append(parser.CurrentLineNumber)
            if len(lines) > place:
                raise _Enough

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler = start
    with suppress(expat.ExpatError):
        _scan(file, parser)
    return _blank_lines(file) + lines[place] if len(lines) > place else None
