"""The keys of nodes and edges as text, and new ones where a format cannot spell them."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Hashable
from typing import Any

from gp2_runtime._core.labels import format_int, parse_int
from gp2_runtime._graph import Graph, _identifiers, _renamed_rows, _unpack

from .notes import Notify, counted, excerpt

_NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")


def key_text(key: Hashable) -> str:
    return format_int(key) if type(key) is int else str(key)


def text_key(text: str) -> int | str:
    """The key for a name: an int if the text is how that int prints, so `007` stays text."""
    if not _INTEGER.fullmatch(text):
        return text
    if len(text) < 20:
        return int(text)
    return -parse_int(text[1:]) if text[0] == "-" else parse_int(text)


def text_keys(texts: list[str]) -> list[Any]:
    """`text_key` of each text, with a fast path for a list of integers."""
    try:
        numbers = list(map(int, texts))
        if ",".join(texts) == repr(numbers)[1:-1].replace(" ", ""):
            return numbers
    except ValueError:
        pass
    return list(map(text_key, texts))


def are_identifiers(keys: list[Any]) -> bool:
    """Are all keys GP 2 identifiers? To be quick, this also rejects a few, such as `007`."""
    names = [key for key in keys if type(key) is not int or key < 0]
    return set(map(type, names)) <= {str} and all(map(_NAME.fullmatch, names))


def with_identifiers(graph: Graph, notify: Notify) -> Graph:
    """The graph, with a fresh number for each key that is no GP 2 identifier."""
    keys = list(graph)
    if are_identifiers(keys) and are_identifiers([row[0] for row in graph._edges]):
        return graph
    nodes, edges = _renamed_rows(graph, edge_identifiers(graph))
    pairs = zip(keys, nodes, strict=True)
    _note_renamed([key for key, row in pairs if key_text(row[0]) != key_text(key)], notify)
    return Graph()._derive({row[0]: row for row in nodes}, edges)


def edge_identifiers(graph: Graph) -> list[Hashable]:
    keys = [row[0] for row in graph._edges]
    return keys if are_identifiers(keys) else _identifiers([_unpack(key).key for key in keys])


def node_names(
    keys: list[Hashable], fits: Callable[[str], object], notify: Notify
) -> dict[Hashable, str]:
    """Each node's name as text. A name that `fits` rejects, or that repeats, becomes a number."""
    names = dict(zip(keys, map(key_text, keys), strict=True))
    taken = set(names.values())
    if len(taken) == len(keys) and all(map(fits, taken)):
        return names
    unused = (text for text in map(str, itertools.count()) if text not in taken)
    unfit: list[Hashable] = []
    repeated: list[Hashable] = []
    given = set()
    for key, text in names.items():
        if text in given or not fits(text):
            names[key] = next(unused)
            (repeated if text in given else unfit).append(key)
        given.add(text)
    _note_renamed(unfit, notify)
    if repeated:
        nodes = f"{counted(len(repeated), 'node')}, such as {excerpt(repeated[0])}"
        notify(f"{nodes}, would have an earlier node's name as text, and got fresh numbers")
    return names


def _note_renamed(keys: list[Hashable], notify: Notify) -> None:
    if keys:
        notify(
            f"{counted(len(keys), 'node name')}, such as {key_text(keys[0])[:60]!r}, cannot be"
            " written in this format and became numbers; `--label id` keeps names as labels"
        )
