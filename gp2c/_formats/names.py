"""The keys of nodes and edges as text, and new ones where a format cannot spell them."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable
from typing import Any

from gp2_runtime._graph import Graph, _identifiers, _unpack
from gp2_runtime._host.labels import format_int, parse_int

from .notes import Notify, counted

_NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")


def key_text(key: Hashable) -> str:
    return format_int(key) if type(key) is int else str(key)


def text_key(text: str) -> int | str:
    """Numbers come back as numbers, unless that would lose their spelling."""
    if not _INTEGER.fullmatch(text):
        return text
    if len(text) < 20:
        return int(text)
    return -parse_int(text[1:]) if text[0] == "-" else parse_int(text)


def text_keys(texts: list[str]) -> list[Any]:
    """`text_key` of each, sooner if all are numbers."""
    try:
        numbers = list(map(int, texts))
        if ",".join(texts) == repr(numbers)[1:-1].replace(" ", ""):
            return numbers
    except ValueError:
        pass
    return list(map(text_key, texts))


def are_identifiers(keys: list[Any]) -> bool:
    """A quick test. Host syntax can spell some other keys as well."""
    names = [key for key in keys if type(key) is not int or key < 0]
    return set(map(type, names)) <= {str} and all(map(_NAME.fullmatch, names))


def with_identifiers(graph: Graph, notify: Notify) -> Graph:
    """The same graph with keys that host syntax can spell."""
    return with_names(graph, lambda text: False, notify)


def with_names(graph: Graph, fits: Callable[[str], bool], notify: Notify) -> Graph:
    """Nodes keep their keys if all are distinct as text, and fit. Else they get identifiers."""
    keys = list(graph)
    edge_keys = [row[0] for row in graph._edges]
    if are_identifiers(keys) and are_identifiers(edge_keys):
        return graph
    texts = list(map(key_text, keys))
    keep = all(map(fits, texts)) and len(set(texts)) == len(texts)
    names = dict(zip(keys, keys if keep else _identifiers(keys), strict=True))
    lost = [text for key, text in zip(keys, texts, strict=True) if key_text(names[key]) != text]
    if lost:
        notify(
            f"{counted(len(lost), 'node name')}, such as {lost[0][:60]!r}, did not fit and gave"
            " way to numbers; `--label id` keeps names as labels"
        )
    if not are_identifiers(edge_keys):
        edge_keys = _identifiers([_unpack(key).key for key in edge_keys])
    edges = [
        (key, names[source], names[target], label, mark)
        for key, (_, source, target, label, mark) in zip(edge_keys, graph._edges, strict=True)
    ]
    nodes = {names[key]: (names[key], *row[1:]) for key, row in graph._nodes.items()}
    return graph._derive(nodes, edges)
