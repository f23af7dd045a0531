"""Writes JSON in NetworkX's node-link layout, with an item on each line."""

import json
from collections.abc import Hashable, Iterator
from decimal import Decimal
from typing import Any, SupportsIndex

from ..attributed import NULL, AttributedGraph, Column, mapped, types_in
from ..names import key_text, text_key
from ..values import python_value, with_types
from .losses import Losses, joined, wrapped

_encode = json.JSONEncoder(check_circular=False).encode


def write(graph: AttributedGraph, losses: Losses) -> Iterator[str]:
    graph = with_types(graph)
    nodes, edges = graph.nodes, graph.edges
    if graph.undirected:
        edges = losses.with_directions(graph, "undirected", None, True)
    keys = nodes.keys
    if not (types_in(keys) <= {int, str} or all(map(_is_key, keys))):
        texts = losses.node_names(keys, lambda text: True).items()
        keys = [key if _is_key(key) and type(key) is not str else text_key(it) for key, it in texts]
    id_of = dict(zip(nodes.keys, _texts(keys, "id", losses), strict=True)).__getitem__
    seems_multi = graph.multigraph is None and bool(types_in(edges.keys))
    is_multi = graph.multigraph or seems_multi or graph.has_parallel_edges()
    head = {"directed": graph.directed, "multigraph": is_multi, "graph": graph.attributes}
    yield _text(head, "graph", losses)[:-1]

    def lines(name: str, fields: dict[str, Column], size: int) -> Iterator[str]:
        pairs = [wrapped(texts, f", {_encode(name)}: ") for name, texts in fields.items()]
        yield f',\n "{name}": ['
        for at, text in enumerate(joined(pairs, size)):
            yield f"{',' if at else ''}\n  {{{text[2:]}}}"
        yield "]"

    fields = {"id": list(map(id_of, nodes.keys))}
    for attribute, name in losses.renamed(nodes, fields).items():
        fields[name] = _texts(nodes.columns[attribute], attribute, losses)
    yield from lines("nodes", fields, len(keys))
    fields = {"id": []} if "id" in edges.columns else {}  # An edge's identifier comes first.
    fields |= {"source": list(map(id_of, graph.sources)), "target": list(map(id_of, graph.targets))}
    fields["key"] = _texts(edges.keys, "key", losses)
    for attribute, name in losses.renamed(edges, ["source", "target", *["key"] * is_multi]).items():
        fields[name] = _texts(edges.columns[attribute], attribute, losses)
    yield from lines(graph.style.get("edges", "edges"), fields, len(edges.keys))
    yield "}\n"


def _is_key(key: Hashable) -> bool:
    if isinstance(key, tuple):
        return all(map(_is_key, key))
    return isinstance(key, str | float | SupportsIndex)


def _texts(column: Column, attribute: Any, losses: Losses) -> Column:
    types = types_in(column)
    if types in ({int}, {float}):
        texts = losses.texts(column, attribute)
        if {"inf", "-inf", "nan"}.isdisjoint(texts):
            return texts
    return mapped(column, _encode if types == {str} else lambda it: _text(it, attribute, losses))


def _text(value: object, attribute: Any, losses: Losses) -> str:
    """Encode even what `json` refuses: long integers, NumPy's numbers, other objects as text."""
    if value is NULL:
        return "null"
    value = python_value(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join([_text(each, attribute, losses) for each in value])}]"
    if isinstance(value, dict):
        pairs = (f"{_encode(str(k))}: {_text(it, attribute, losses)}" for k, it in value.items())
        return f"{{{', '.join(pairs)}}}"
    if type(value) is int or isinstance(value, Decimal):
        return key_text(value)
    if not (value is None or isinstance(value, int | float | str)):
        losses.change("values of other types became text", attribute)
        value = str(value)
    return _encode(value)
