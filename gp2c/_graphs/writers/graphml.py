"""Writes GraphML. An attribute has a key for each type of its values, as in NetworkX's files."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from html import escape
from itertools import compress
from numbers import Integral, Real
from typing import Any

from ..attributed import AttributedGraph, Column, Table, mapped, types_in
from ..names import key_text
from ..values import with_types
from .losses import Losses, joined, wrapped

_START = """\
<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
"""
_NOT_XML = r"\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
_ILLEGAL = re.compile(f"[{_NOT_XML}]")
_SPECIAL = re.compile(rf"[&<>\r{_NOT_XML}]")
_WHITE = {ord(each): f"&#{ord(each)};" for each in "\t\n\r"}  # Unescaped, these read as spaces.
_WIDE = {"int": "long", "float": "double"}
# GraphML's values are Java's, which spells these otherwise than Python.
_JAVA = {"True": "true", "False": "false", "inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}


def write(graph: AttributedGraph, losses: Losses) -> Iterator[str]:
    graph = with_types(graph)
    names = losses.node_names(graph.nodes.keys, lambda text: not _ILLEGAL.search(text))
    ids = dict(zip(names, map(_quoted, names.values()), strict=True))
    attributes, keys = dict(graph.attributes), _Keys(losses)
    defaults = [_take_defaults(attributes, name) for name in ("node_default", "edge_default")]
    (own,) = keys.data("graph", Table.of([attributes]), {})
    nodes = keys.data("node", graph.nodes, defaults[0])
    edges = keys.data("edge", graph.edges, defaults[1])
    yield _START
    yield from keys.declarations
    name = f" id={_quoted(graph.name)}" if graph.name else ""
    yield f'  <graph{name} edgedefault="{"" if graph.directed else "un"}directed">\n'
    yield f"    {own}\n" if own else ""
    for id, data in zip(ids.values(), nodes, strict=True):
        yield f"    <node id={id}>{data}</node>\n"
    more = wrapped(mapped(graph.edges.keys, _quoted), " id=")
    for row in compress(range(len(more)), graph.undirected):
        more[row] += ' directed="false"'
    for source, target, id, data in zip(graph.sources, graph.targets, more, edges, strict=True):
        yield f"    <edge source={ids[source]} target={ids[target]}{id}>{data}</edge>\n"
    yield "  </graph>\n</graphml>\n"


def _take_defaults(attributes: dict[Any, Any], name: str) -> dict[Any, Any]:
    """NetworkX holds GraphML's defaults in two attributes of the graph."""
    return attributes.pop(name) if isinstance(attributes.get(name), dict) else {}


class _Keys:
    def __init__(self, losses: Losses) -> None:
        self.losses = losses
        self.declarations: list[str] = []

    def data(self, kind: str, table: Table, defaults: dict[Any, Any]) -> Iterable[str]:
        """Declare a table's keys, and return the <data> elements of each item."""
        elements = []
        for name, default in defaults.items():
            if name not in table.columns:
                self._declare(kind, name, _type_name(type(default)), default)
        for attribute, name in self.losses.renamed(table, ()).items():
            column = table.columns[attribute]
            # A default would come back for an item from which rules have taken the value.
            is_full = attribute in table.defaults and not any(it is None for it in column)
            default = table.defaults[attribute] if is_full else defaults.get(attribute)
            names = {each: _type_name(each) for each in types_in(column)}
            is_declared = isinstance(declared := table.types.get(attribute), str)
            for type_name in sorted(set(names.values())) or ["string"] * is_declared:
                own = column
                if len(names) > 1:
                    own = [it if names.get(type(it)) == type_name else None for it in column]
                written = _narrowed(type_name, declared, own)
                fitting = default if _type_name(type(default)) == type_name else None
                start = f'<data key="{self._declare(kind, name, written, fitting)}">'
                elements.append(wrapped(self._texts(own, attribute, type_name), start, "</data>"))
        return joined(elements, len(table.keys))

    def _declare(self, kind: str, name: Any, type_name: str, default: object) -> str:
        id = f"d{len(self.declarations)}"
        key = f'key id="{id}" for="{kind}" attr.name={_quoted(name)} attr.type="{type_name}"'
        (text,) = self._texts([default], name, type_name)
        end = "/" if text is None else f"><default>{text}</default></key"
        self.declarations.append(f"  <{key}{end}>\n")
        return id

    def _texts(self, column: Column, attribute: Any, type_name: str) -> Column:
        texts = self.losses.texts(column, attribute)
        if type_name != "string":
            return texts if _JAVA.keys().isdisjoint(texts) else list(map(_JAVA.get, texts, texts))
        whole = "".join(filter(None, texts))
        if _ILLEGAL.search(whole):
            self.losses.change("characters that XML cannot hold became U+FFFD", attribute)
        return mapped(texts, _escaped) if _SPECIAL.search(whole) else texts


def _type_name(kind: type) -> str:
    if kind.__name__ in ("bool", "bool_"):  # Python's, or NumPy's.
        return "boolean"
    if issubclass(kind, Integral):
        return "long"
    is_numpy_real = kind.__module__ == "numpy" and issubclass(kind, Real)
    return "double" if is_numpy_real or issubclass(kind, float | Decimal) else "string"


def _narrowed(type_name: str, declared: object, values: Column) -> str:
    """An attribute keeps the type that its file declared, unless a value has outgrown 32 bits."""
    if not isinstance(declared, str) or _WIDE.get(declared) != type_name:
        return type_name
    return type_name if any(type(it) is int and abs(it) >= 2**31 for it in values) else declared


def _escaped(text: str) -> str:
    return escape(_ILLEGAL.sub("\ufffd", text), quote=False).replace("\r", "&#13;")


def _quoted(value: object) -> str:
    text = key_text(value)
    if text.isalnum():
        return f'"{text}"'
    text = escape(text)
    return f'"{text if text.isprintable() else _ILLEGAL.sub("?", text).translate(_WHITE)}"'
