"""Writes GraphML. An attribute has a key for each type of its values, as in NetworkX's files."""

from __future__ import annotations

import dataclasses
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from html import escape
from numbers import Integral, Real
from types import NoneType
from typing import Any

from ...attributes.attributed import AttributedGraph, Records, Table
from ...attributes.names import key_text, node_names
from ...attributes.values import with_types
from .losses import Losses

_START = """\
<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
"""
_NOT_XML = r"\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
_ILLEGAL = re.compile(f"[{_NOT_XML}]")
_SPECIAL = re.compile(rf"[&<>\r{_NOT_XML}]")
_WHITE = {ord(each): f"&#{ord(each)};" for each in "\t\n\r"}  # Unescaped, these read as spaces.
_Spell = Callable[[Any, Any], str]  # From a value and its attribute to text.
_WIDE = {"int": "long", "float": "double"}


def write(graph: AttributedGraph, losses: Losses) -> Iterator[str]:
    graph = _with_defaults(with_types(graph))
    names = node_names(graph.nodes.keys, lambda text: not _ILLEGAL.search(text), losses.notify)
    ids = {key: _quoted(name) for key, name in names.items()}
    declarations: list[str] = []
    own = _Keys("graph", Table(records=Records([graph.attributes])), declarations, losses)
    nodes = _Keys("node", graph.nodes, declarations, losses)
    edges = _Keys("edge", graph.edges, declarations, losses)
    yield _START
    yield from declarations
    name = f" id={_quoted(graph.name)}" if graph.name else ""
    yield f'  <graph{name} edgedefault="{"" if graph.directed else "un"}directed">\n'
    yield from (f"    {own.element(name, value)}\n" for name, value in graph.attributes.items())
    for key, data in zip(graph.nodes.keys, nodes.data(), strict=True):
        yield f"    <node id={ids[key]}>{data}</node>\n"
    for source, target, key, data in zip(
        graph.sources, graph.targets, graph.edges.keys, edges.data(), strict=True
    ):
        id = "" if key is None else f' id="{key}"' if type(key) is int else f" id={_quoted(key)}"
        ends = f"source={ids[source]} target={ids[target]}"
        yield f"    <edge {ends}{id}>{data}</edge>\n"
    yield "  </graph>\n</graphml>\n"


def _with_defaults(graph: AttributedGraph) -> AttributedGraph:
    """NetworkX holds GraphML's defaults in two attributes of the graph."""
    attributes, tables = dict(graph.attributes), []
    for name, table in (("node_default", graph.nodes), ("edge_default", graph.edges)):
        defaults = attributes.pop(name) if isinstance(attributes.get(name), dict) else {}
        tables.append(dataclasses.replace(table, defaults=defaults | table.defaults))
    return dataclasses.replace(graph, attributes=attributes, nodes=tables[0], edges=tables[1])


class _Keys:
    """The keys for the attributes of nodes, of edges or of the graph."""

    def __init__(self, kind: str, table: Table, declarations: list[str], losses: Losses) -> None:
        self.kind, self.table, self.declarations, self.losses = kind, table, declarations, losses
        # For each attribute and type of value: the start tag, and what spells the value.
        self.spellings: dict[Any, dict[type, tuple[str, _Spell]]] = defaultdict(dict)
        types = table.records.types()
        for attribute, name in losses.renamed(table, ()).items():
            if NoneType in types[attribute]:
                losses.change("values that are None are left out", attribute)
            by_name: dict[str, list[type]] = defaultdict(list)
            for each in {*types[attribute], type(table.defaults.get(attribute))} - {NoneType}:
                by_name[_type_name(each)].append(each)
            if not by_name and isinstance(declared := table.declared.get(attribute), str):
                by_name[declared] = []
            for type_name in sorted(by_name):
                self._declare(attribute, name, type_name, by_name[type_name])

    def _declare(self, attribute: Any, name: str, type_name: str, types: list[type]) -> None:
        id, spell = f"d{len(self.declarations)}", self._speller(type_name)
        self.spellings[attribute].update(dict.fromkeys(types, (f'<data key="{id}">', spell)))
        type_name = _narrowed(type_name, self.table, attribute)
        key = f'key id="{id}" for="{self.kind}" attr.name={_quoted(name)} attr.type="{type_name}"'
        if type(default := self.table.defaults.get(attribute)) in types:
            key += f"><default>{spell(default, attribute)}</default></key"
        else:
            key += "/"
        self.declarations.append(f"  <{key}>\n")

    def data(self) -> Iterator[str]:
        """The <data> elements of each item."""
        return map("".join, self.table.records.spelt(self.element))

    def element(self, attribute: Any, value: object) -> str:
        if value is None:
            return ""
        start, spell = self.spellings[attribute][type(value)]
        return f"{start}{spell(value, attribute)}</data>"

    def _speller(self, type_name: str) -> _Spell:
        if type_name == "boolean":
            return lambda value, _: "true" if value else "false"
        return self._string if type_name == "string" else self.losses.text

    def _string(self, value: object, attribute: Any) -> str:
        text = value if type(value) is str else self.losses.text(value, attribute)
        if not _SPECIAL.search(text):
            return text
        text, count = _ILLEGAL.subn("\ufffd", text)
        if count:
            self.losses.change("characters that XML cannot hold became U+FFFD", attribute)
        return escape(text, quote=False).replace("\r", "&#13;")


def _type_name(kind: type) -> str:
    if kind.__name__ in ("bool", "bool_"):  # Python's, or NumPy's.
        return "boolean"
    if issubclass(kind, Integral):
        return "long"
    is_numpy_real = kind.__module__ == "numpy" and issubclass(kind, Real)
    return "double" if is_numpy_real or issubclass(kind, float | Decimal) else "string"


def _narrowed(type_name: str, table: Table, attribute: Any) -> str:
    """An attribute keeps the type that its file declared, unless a value has outgrown 32 bits."""
    declared = table.declared.get(attribute)
    if not isinstance(declared, str) or _WIDE.get(declared) != type_name:
        return type_name
    values = table.records.column(attribute, None)
    return type_name if any(type(it) is int and abs(it) >= 2**31 for it in values) else declared


def _quoted(value: object) -> str:
    text = key_text(value)
    if text.isalnum():
        return f'"{text}"'
    text = escape(text)
    return f'"{text if text.isprintable() else _ILLEGAL.sub("?", text).translate(_WHITE)}"'
