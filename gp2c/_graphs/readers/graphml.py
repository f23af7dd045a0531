"""Reads GraphML. Nested graphs become one, and a port stands for its node."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from html import unescape
from itertools import compress, pairwise
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring
from xml.parsers import expat

from gp2_runtime._errors import GraphError

from ..attributed import AttributedGraph, Column, Kind, Table, mapped, taken
from ..encoding import decode
from ..files.input_file import MAX_DEPTH, at_line
from ..names import text_keys
from ..values import TRUTH, parse_number, parse_real
from ..wording import excerpt

_KINDS: dict[str, Kind] = {"node": "node", "edge": "edge"}
_YED_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text", "Label")
_REFUSED = {
    "hyperedge": "GP 2 has no hyperedges",
    "locator": "a <locator> names another file, which is not read",
    **{tag: f"a <{tag}> is outside GraphML's namespace" for tag in _KINDS},
}
_TYPES = {it: it for it in ("int", "long", "float", "double", "boolean")}
_TYPES |= {"integer": "int", "short": "int"}

# The tag of a placeholder, which no file can have. Its `start` and `stop` are rows of the table.
_RUN = f"run{os.urandom(8).hex()}"
_MAX_KEYS = 40
_BARRED = r"<>&\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"
_TEXT = rf"([^{_BARRED}]*+(?>&(?:amp|lt|gt|quot|apos);[^{_BARRED}]*+)*+)"
_VALUE = rf'"([^"\t\n{_BARRED}]*+)"'
_SPACE = r"[ \t\n]*+"
_TAGS = {
    "node": (rf"id={_VALUE}", ["id"]),
    "edge": (
        rf"(?:id={_VALUE} )?source={_VALUE} target={_VALUE}(?(1)|(?: id={_VALUE})?)",
        ["id", "source", "target", "late id"],
    ),
}


class _Key(NamedTuple):
    name: str
    type: str = "string"
    default: str | None = None


def read(text: str) -> AttributedGraph:
    if "<!DOCTYPE" in text and re.search("<!(?:ENTITY|ATTLIST)", text):
        raise GraphError("its DOCTYPE declares entities or attributes, which gp2c does not expand")
    keys = list(dict.fromkeys(re.findall(r'<key\b[^<>]*? id="([\w.-]+)"[^<>]*', text[: 1 << 16])))
    rest, nodes = _cut_runs(text, "node", keys)
    rest, edges = _cut_runs(rest, "edge", keys)
    try:
        root = _parse(rest)
    except GraphError:
        _parse(text)  # Only the whole text has the right line for the message.
        raise
    graph = _Reader(root, {"node": nodes, "edge": edges}).read()
    graph.unread |= {"comments"} if "<!--" in text else set()
    return graph


def _cut_runs(text: str, kind: Kind, keys: list[str]) -> tuple[str, Table]:
    """Cut out the plainly written items whose data have only these keys, and return the rest too.

    Building and visiting an element for each tag takes three times as long. The pattern matches
    only well-formed XML. Each run leaves a placeholder, so the XML parser still checks its context.
    The table has the text of the data by their keys, and XML attributes by names such as `@id`.
    """
    if len(keys) > _MAX_KEYS or "<![CDATA[" in text:  # CDATA could look like an item.
        return text, Table()
    start, names = _TAGS[kind]
    data = "|".join(f'{re.escape(key)}">{_TEXT}' for key in keys) or "(?!)"
    inside = rf'{_SPACE}(?:<data key="(?:{data})</data>{_SPACE})*</{kind}>'
    cells = re.split(rf"<{kind} {start} ?(?:/>|>{inside}){_SPACE}", text)
    headings = ["", *(f"@{name}" for name in names), *keys]
    columns: dict[str, Column] = {it: cells[at :: len(headings)] for at, it in enumerate(headings)}
    gaps = columns.pop("")  # The text before each item, and after the last.
    size = len(gaps) - 1
    if "&" in text:
        columns |= {key: [it and unescape(it) for it in columns[key]] for key in keys}
    if any(late := columns.pop("@late id", [])):
        columns["@id"] = [a or b for a, b in zip(columns["@id"], late, strict=True)]
    bounds = pairwise(sorted({0, size, *compress(range(size), gaps)}))
    rest = [f'{gaps[a]}<{_RUN} kind="{kind}" start="{a}" stop="{b}"/>' for a, b in bounds]
    return "".join([*rest, gaps[size]]), Table([None] * size, columns)


def _parse(text: str) -> Element:
    stripped = text.lstrip()  # XML forbids space before its declaration, but pasting adds it.
    try:
        return fromstring(stripped)
    except ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(stripped))
        cause = f"this is not GraphML, as its XML is broken: {expat.ErrorString(error.code)}"
        raise at_line(cause, line) from None


class _Reader:
    """Gathers items as raw text: those of the runs, and then those that the XML parser has read."""

    def __init__(self, root: Element, runs: dict[Kind, Table]) -> None:
        self.root, self.runs, self.graph = root, runs, AttributedGraph()
        self.namespace = root.tag[: root.tag.find("}") + 1]
        self.records: dict[Kind, list[dict[str | None, str]]] = {"node": [], "edge": []}
        self.order: dict[Kind, list[int]] = {"node": [], "edge": []}  # Rows, in the file's order.
        self.undirected: list[bool] = []
        # The keys by kind and id, as Neo4j gives a key for nodes and one for edges the same id.
        self.keys: dict[str, dict[str | None, _Key]] = {"node": {}, "edge": {}, "graph": {}}

    def read(self) -> AttributedGraph:
        graph, root = self.graph, self.root
        if _local(root) != "graphml":
            raise GraphError(f"this is not GraphML, but XML with the root {excerpt(_local(root))}")
        tops = root.findall(self.namespace + "graph")
        if len(tops) != 1:
            raise GraphError(f"it has {len(tops)} <graph> elements, and gp2c reads one graph")
        for element in root.iter(self.namespace + "key"):
            self._declare(element)
        defaults = (key for key in self.keys["graph"].values() if key.default)
        graph.attributes = {key.name: _value(key, key.default or "") for key in defaults}
        for element in root:
            if _local(element) in ("data", "desc"):
                self._other(element, 0)
        self._items(tops[0], 0)
        graph.name = tops[0].get("id", "")
        graph.directed = tops[0].get("edgedefault") != "undirected"
        graph.set_directions(self.undirected)
        nodes, edges = self._raw("node"), self._raw("edge")
        graph.nodes.keys, graph.edges.keys = nodes.pop("@id"), text_keys(edges.pop("@id"))
        if None in graph.nodes.keys:
            raise GraphError("a <node> has no id")
        graph.sources, graph.targets, _ = map(edges.pop, ["@source", "@target", "@directed"])
        _fill(graph.nodes, nodes, self.keys["node"])
        _fill(graph.edges, edges, self.keys["edge"])
        graph.parse_names()
        decode(graph)
        if graph.is_encoded:
            _restore_order(graph)
        return graph

    def _declare(self, element: Element) -> None:
        id, domain = element.get("id"), element.get("for")
        name = element.get("attr.name") or element.get("yfiles.type") or id or "?"
        key = _Key(name, _TYPES.get(element.get("attr.type", "").lower(), "string"))
        for kind, keys in self.keys.items():
            if domain == kind or (domain in (None, "all") and kind != "graph"):
                keys[id] = key._replace(default=element.findtext("{*}default") or None)
            else:
                keys.setdefault(id, key)

    def _items(self, graph: Element, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise GraphError(f"graphs nest more than {MAX_DEPTH} deep")
        directed = "true" if graph.get("edgedefault") == "directed" else "false"
        for item in graph:
            is_ours = item.tag.startswith(self.namespace)
            tag = item.tag.removeprefix(self.namespace) if is_ours else ""
            if _local(item) == _RUN:
                kind = _KINDS[item.attrib["kind"]]
                rows = range(int(item.attrib["start"]), int(item.attrib["stop"]))
            elif tag in _KINDS:
                kind = _KINDS[tag]
                row = len(self.runs[kind].keys) + len(self.records[kind])
                rows = range(row, row + 1)
                self.records[kind].append(self._record(item))
            else:
                self._other(item, depth)
                continue
            self.order[kind] += rows
            if kind == "edge":
                self.undirected += [item.get("directed", directed) in ("false", "0")] * len(rows)
            for inner in item.findall(self.namespace + "graph"):
                self._items(inner, depth + 1)

    def _record(self, item: Element) -> dict[str | None, str]:
        record: dict[str | None, str] = {f"@{name}": text for name, text in item.attrib.items()}
        for child in item:
            if child.tag != self.namespace + "data":
                self.graph.unread.add(f"<{_local(child)}> elements inside items")
            elif not len(child):
                record[child.get("key", "?")] = child.text or ""
            else:
                self.graph.unread.add("graphics or other XML in <data>")
                if drawn := _drawn_label(child):
                    record["@label"] = drawn
        return record

    def _other(self, element: Element, depth: int) -> None:
        tag = _local(element)
        if tag in _REFUSED:
            raise GraphError(_REFUSED[tag])
        if tag == "data" and not depth and not len(element):
            key = self.keys["graph"].get(element.get("key")) or _Key(element.get("key", "?"))
            self.graph.attributes[key.name] = _value(key, element.text or "")
        elif tag != "key":
            self.graph.unread.add(f"<{tag}> elements")

    def _raw(self, kind: Kind) -> Table:
        raw, order = self.runs[kind], self.order[kind]
        raw.extend(Table.of(self.records[kind]))
        return raw if order == list(range(len(raw.keys))) else raw.take(order)


def _fill(table: Table, raw: Table, keys: dict[str | None, _Key]) -> None:
    """Give a table the raw columns, with the names, types and defaults of their keys."""
    for id in dict.fromkeys([*keys, *raw.columns]):
        key, texts = keys.get(id) or _Key(str(id).removeprefix("@")), raw.pop(id)
        if key.default:
            table.defaults[key.name] = _value(key, key.default)
        if key.default or texts.count(None) < len(texts):
            values = _values(key, texts)
            # NetworkX writes a key for each type of an attribute, so keys can share a name.
            if key.name in table.columns:
                pairs = zip(table.columns[key.name], values, strict=True)
                values = [new if old is None else old for old, new in pairs]
            table.columns[key.name] = values
            table.types.setdefault(key.name, key.type)
    for name, default in table.defaults.items():
        table.columns[name] = [default if it is None else it for it in table.columns[name]]


def _restore_order(graph: AttributedGraph) -> None:
    """In gp2c's own files an edge's `id` is its position, and version 1 sorted them by source."""
    edges = graph.edges
    if set(map(type, edges.keys)) == {int} and edges.keys != sorted(edges.keys):
        order = sorted(range(len(edges.keys)), key=edges.keys.__getitem__)
        graph.edges = edges.take(order)
        for column in (graph.sources, graph.targets, graph.edge_ids, graph.undirected):
            column[:] = taken(column, order) if column else []
    graph.edges.keys = [None] * len(edges.keys)


def _values(key: _Key, texts: Column) -> Column:
    if key.type == "string":
        return texts
    if key.type != "boolean" and None not in texts and max(map(len, texts), default=0) < 25:
        with suppress(ValueError):
            return list(map(int if key.type in ("int", "long") else float, texts))
    return mapped(texts, lambda text: _value(key, text))


def _value(key: _Key, text: str) -> Any:
    """Text that is not of its key's type stays text. graph-tool writes hexadecimal floats."""
    if key.type == "string":
        return text
    text = text.strip()
    if key.type == "boolean":
        return (TRUTH | {"1": True, "0": False}).get(text.lower(), text or None)
    parse: Callable[[str], object] = float.fromhex if "0x" in text.lower() else parse_real
    with suppress(ValueError, ArithmeticError):
        whole = parse_number(text) if key.type in ("int", "long") else None
        return parse(text) if whole is None else whole
    return text or None


def _local(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _drawn_label(data: Element) -> str | None:
    """yEd keeps labels in its graphics. A group has graphics for each state, open and closed."""
    states = data.find(".//{*}Realizers")
    if states is not None and len(states):
        data = states[-1 if states.get("active") == "1" else 0]
    labels = (each for each in data.iter() if _local(each) in _YED_LABELS)
    return next(filter(None, (each.get("Text", each.text or "").strip() for each in labels)), None)
