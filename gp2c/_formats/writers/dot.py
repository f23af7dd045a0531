"""Writes DOT, with every name and text in quotes."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator
from typing import Any

from ..._attributes.attributed import AttributedGraph, Record
from ..._attributes.names import key_text, node_names
from ..readers.dot_tokens import KEYWORDS, Html
from .losses import Losses

# Graphviz refuses a string of over 16,384 bytes, but joins strings with a `+` between them.
_LONGEST = 2000
_PIECE = re.compile(rf"(?s:\\.|[^\\]){{1,{_LONGEST}}}")
# DOT has no escape for a backslash before a quote or a line end.
_LONE_BACKSLASH = re.compile(r'(?<!\\)((?:\\\\)*\\)(?=["\n]|\Z)')
_ILLEGAL = re.compile("[\0\r\ud800-\udfff]")
_BARE = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,99}")


def write(graph: AttributedGraph, losses: Losses) -> Iterator[str]:
    def pairs(record: Record, names: dict[Any, str]) -> list[str]:
        listed = []
        for name, value in record.items():
            if value is None:
                losses.change("values that are None are left out", name)
            else:
                listed.append(f"{_name(names.get(name, name))}={_value(value, name, losses)}")
        return listed

    ids = {
        key: _quoted(it) for key, it in node_names(graph.nodes.keys, _fits, losses.notify).items()
    }
    kind, arrow = ("digraph", "->") if graph.directed else ("graph", "--")
    is_strict = graph.multigraph is False and not graph.has_parallel_edges()
    title = f"{_value(graph.name, 'name', losses)} " if graph.name else ""
    yield f"{'strict ' * is_strict}{kind} {title}{{\n"
    yield from (f"  {pair};\n" for pair in pairs(graph.attributes, {}))
    for key, record in zip(graph.nodes.keys, graph.nodes.complete_records(), strict=True):
        yield f"  {ids[key]} [{', '.join(pairs(record, {}))}];\n"
    # Graphviz takes edges that have the same ends and `key` for one, so no key may come twice.
    names = losses.renamed(graph.edges, ["key"])
    keys: set[object] = set()
    for source, target, key, record in zip(
        graph.sources, graph.targets, graph.edges.keys, graph.edges.complete_records(), strict=True
    ):
        listed = pairs(record, names)
        if key is not None:
            ends = (source, target) if graph.directed else frozenset((source, target))
            if (ends, key_text(key)) not in keys:
                listed.append(f"key={_value(key_text(key), 'key', losses)}")
            keys.add((ends, key_text(key)))
        yield f"  {ids[source]} {arrow} {ids[target]} [{', '.join(listed)}];\n"
    yield "}\n"


def _fits(text: str) -> bool:
    return not (_ILLEGAL.search(text) or ("\\" in text and _LONE_BACKSLASH.search(text)))


@functools.lru_cache(1 << 10)
def _name(attribute: object) -> str:
    text = str(attribute)
    return (
        text if _BARE.fullmatch(text) and text.lower() not in KEYWORDS else _quoted(_mended(text))
    )


def _value(value: object, attribute: Any, losses: Losses) -> str:
    if isinstance(value, Html):
        return f"<{value}>"
    text = losses.text(value, attribute)
    if type(value) is int and len(text) < _LONGEST:
        return text
    if not _fits(text):
        losses.change("a backslash was doubled, or a control character replaced", attribute)
        text = _mended(text)
    return _quoted(text)


def _mended(text: str) -> str:
    return _LONE_BACKSLASH.sub(r"\1\\", _ILLEGAL.sub(" ", text))


def _quoted(text: str) -> str:
    text = text.replace('"', '\\"')
    return f'"{text}"' if len(text) <= _LONGEST else '"' + '" + "'.join(_PIECE.findall(text)) + '"'
