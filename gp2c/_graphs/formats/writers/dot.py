"""Writes DOT, with every name and text in quotes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ...attributes.attributed import AttributedGraph, Records, Table
from ...attributes.names import key_text, node_names
from ..dot_strings import LONGEST, in_quotes
from ..readers.dot_tokens import KEYWORDS, Html
from .losses import Losses

# DOT has no escape for a backslash before a quote or a line end.
_LONE_BACKSLASH = re.compile(r'(?<!\\)((?:\\\\)*\\)(?=["\n]|\Z)')
_ILLEGAL = re.compile("[\0\r\ud800-\udfff]")
_BARE = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,99}")


def write(graph: AttributedGraph, losses: Losses) -> Iterator[str]:
    def lists(table: Table, reserved: list[str]) -> Iterator[str]:
        names = {name: _name(it) for name, it in losses.renamed(table, reserved).items()}
        records = Records(list(table.complete_records())) if table.defaults else table.records
        pairs = records.spelt(lambda name, value: _pair(names[name], value, name, losses))
        return (", ".join(filter(None, each)) for each in pairs)

    texts = node_names(graph.nodes.keys, _fits, losses.notify)
    ids = {key: _quoted(text) for key, text in texts.items()}
    kind, arrow = ("digraph", "->") if graph.directed else ("graph", "--")
    is_strict = graph.multigraph is False and not graph.has_parallel_edges()
    title = f"{_value(graph.name, 'name', losses)} " if graph.name else ""
    yield f"{'strict ' * is_strict}{kind} {title}{{\n"
    settings = (_pair(_name(name), it, name, losses) for name, it in graph.attributes.items())
    yield from (f"  {pair};\n" for pair in settings if pair)
    for key, listed in zip(graph.nodes.keys, lists(graph.nodes, []), strict=True):
        yield f"  {ids[key]} [{listed}];\n"
    # Graphviz takes edges that have the same ends and `key` for one, so no key may come twice.
    keys: set[object] = set()
    for source, target, key, listed in zip(
        graph.sources, graph.targets, graph.edges.keys, lists(graph.edges, ["key"]), strict=True
    ):
        if key is not None:
            ends = (source, target) if graph.directed else frozenset((source, target))
            if (ends, text := key_text(key)) not in keys:
                listed = f"{listed}, {_pair('key', text, 'key', losses)}".removeprefix(", ")
            keys.add((ends, text))
        yield f"  {ids[source]} {arrow} {ids[target]} [{listed}];\n"
    yield "}\n"


def _pair(name: str, value: object, attribute: Any, losses: Losses) -> str:
    if value is None:
        losses.change("values that are None are left out", attribute)
        return ""
    return f"{name}={_value(value, attribute, losses)}"


def _fits(text: str) -> bool:
    return not (_ILLEGAL.search(text) or ("\\" in text and _LONE_BACKSLASH.search(text)))


def _name(attribute: object) -> str:
    text = str(attribute)
    is_bare = _BARE.fullmatch(text) and text.lower() not in KEYWORDS
    return text if is_bare else _quoted(_mended(text))


def _value(value: object, attribute: Any, losses: Losses) -> str:
    if isinstance(value, Html):
        return f"<{value}>"
    text = losses.text(value, attribute)
    if type(value) is int and len(text) < LONGEST:
        return text
    if not _fits(text):
        losses.change("a backslash was doubled, or a control character replaced", attribute)
        text = _mended(text)
    return _quoted(text)


def _mended(text: str) -> str:
    return _LONE_BACKSLASH.sub(r"\1\\", _ILLEGAL.sub(" ", text))


def _quoted(text: str) -> str:
    return in_quotes(text.replace('"', '\\"'))
