"""Reads GML, the Graph Modelling Language: nested lists of keys with values."""

import functools
import html
import re
from typing import Any

from gp2_runtime._errors import GraphError

from ..attributed import AttributedGraph, Table, mapped
from ..files.input_file import MAX_DEPTH, at_line, line_at
from ..names import key_text
from ..values import parse_number
from ..wording import excerpt

_SPACE = r"(?>\s++|#[^\n]*+)*+"
_PAIR = re.compile(
    rf'{_SPACE}(?:([^\W\d][\w.-]*+){_SPACE}("[^"]*+"|\[|[^\s\[\]"#]++)|(\]|\Z|\S++))'
)
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|\w{1,10});")
# NetworkX writes a list by repeating its key, and puts this first in a list of one value.
_LIST_START = "_networkx_list_start"
_OWN_KEYS = {"graph", "node", "edge", "id", "source", "target", "directed", "multigraph"}


def read(text: str) -> AttributedGraph:
    graphs = _records(_parse(text), "graph")
    if not graphs:
        raise GraphError("this is not GML: it has no `graph [`")
    if graphs[1:]:
        raise GraphError("it has more than one graph; split the file")
    (own,) = graphs
    graph = AttributedGraph(directed=own.pop("directed", 0) != 0, attributes=own)
    graph.multigraph = own.pop("multigraph", 0) == 1 or None
    nodes = graph.nodes = Table.of(_records(own, "node"))
    edges = graph.edges = Table.of(_records(own, "edge"))
    nodes.keys = mapped(nodes.pop("id"), key_text)
    graph.sources, graph.targets = (mapped(edges.pop(it), key_text) for it in ("source", "target"))
    if None in nodes.keys:
        raise GraphError("a node has no id")
    if graph.multigraph:
        edges.keys = mapped(edges.pop("key"), lambda it: it if type(it) is int else str(it))
    graph.parse_names()
    return graph


def _parse(text: str) -> dict[str, Any]:
    record: dict[str, Any] = {}
    outer: list[dict[str, Any]] = []
    value_of, key_of = functools.lru_cache(1 << 16)(_value), functools.cache(_key)
    for found in _PAIR.finditer(text):
        key, token, other = found.groups()
        if key:
            key, value = key_of(key), {} if token == "[" else value_of(token)
            if key not in record:
                record[key] = [] if value == _LIST_START else value
            elif isinstance(record[key], list):
                record[key].append(value)
            else:
                record[key] = [record[key], value]
            if token == "[":
                outer.append(record)
                record = value
                if len(outer) > MAX_DEPTH:
                    raise GraphError(f"lists nest more than {MAX_DEPTH} deep")
        elif other == "]" and outer:
            record = outer.pop()
        elif other or outer:
            token = excerpt(other) if other else "the end of the file"
            cause = f"this is not GML: expected a key with a value, found {token}"
            raise at_line(cause, line_at(text, found.start(3)))
    return record


def _records(record: dict[str, Any], key: str) -> list[dict[str, Any]]:
    found = record.pop(key, [])
    return [it for it in (found if isinstance(found, list) else [found]) if isinstance(it, dict)]


def _key(key: str) -> str:
    return key.lower() if key.lower() in _OWN_KEYS else key


def _value(token: str) -> Any:
    if token[0] == '"':
        return _ENTITY.sub(_character, token[1:-1]) if "&" in token else token[1:-1]
    number = parse_number(token)
    return token if number is None else number


def _character(entity: re.Match[str]) -> str:
    """A number is a code point. HTML would take those from 128 to 159 for Windows-1252."""
    if not entity.lastindex:
        return html.unescape(entity[0])
    code = int(entity[entity.lastindex], 10 if entity[1] else 16)
    return chr(code) if code < 0x110000 else entity[0]
