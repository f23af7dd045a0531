"""Writes JSON in NetworkX's node-link layout, with an item on each line."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterator, Mapping
from decimal import Decimal
from typing import Any, SupportsIndex

from gp2_runtime._core.labels import format_int

from ...attributes.attributed import AttributedGraph
from ...attributes.names import node_names, text_key
from ...attributes.values import python_value, with_types
from .losses import Losses

_encode = json.JSONEncoder(check_circular=False).encode


def write(graph: AttributedGraph, losses: Losses) -> Iterator[str]:
    graph = with_types(graph)
    nodes, edges = graph.nodes, graph.edges
    ids: dict[Hashable, Any] = {}  # For the nodes whose keys JSON cannot hold.
    if not all(map(_is_key, nodes.keys)):
        texts = node_names(nodes.keys, lambda text: True, losses.notify)
        ids = {
            key: key if _is_key(key) and type(key) is not str else text_key(it)
            for key, it in texts.items()
        }
    has_keys = any(key is not None for key in edges.keys)
    seems_multi = has_keys and graph.multigraph is None
    is_multi = graph.multigraph or graph.has_parallel_edges() or seems_multi
    head = {"directed": graph.directed, "multigraph": is_multi, "graph": graph.attributes}
    yield f'{_object(head, losses)[:-1]},\n "nodes": ['
    names = losses.renamed(nodes, ["id"])
    gap = "\n  "
    for key, record in zip(nodes.keys, nodes.complete_records(), strict=True):
        fields = {"id": ids.get(key, key), **{names[name]: it for name, it in record.items()}}
        yield gap + _object(fields, losses)
        gap = ",\n  "
    yield '],\n "edges": ['
    names = losses.renamed(edges, ["source", "target", *["key"] * is_multi])
    gap = "\n  "
    for source, target, key, record in zip(
        graph.sources, graph.targets, edges.keys, edges.complete_records(), strict=True
    ):
        fields = {"id": None} if "id" in record else {}  # An edge's identifier comes first.
        fields["source"], fields["target"] = ids.get(source, source), ids.get(target, target)
        if key is not None:
            fields["key"] = key
        fields.update({names[name]: it for name, it in record.items()})
        yield gap + _object(fields, losses)
        gap = ",\n  "
    yield "]}\n"


def _is_key(key: Hashable) -> bool:
    if isinstance(key, tuple):
        return all(map(_is_key, key))
    return isinstance(key, str | float | SupportsIndex)


def _object(fields: Mapping[str, object], losses: Losses) -> str:
    try:
        return _encode(fields)
    except (TypeError, ValueError):
        pairs = (f"{_encode(name)}: {_value(it, name, losses)}" for name, it in fields.items())
        return f"{{{', '.join(pairs)}}}"


def _value(value: object, attribute: str, losses: Losses) -> str:
    """Encode even what `json` refuses: long integers, NumPy's numbers, other objects as text."""
    value = python_value(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(_value(each, attribute, losses) for each in value)}]"
    if isinstance(value, dict):
        pairs = (f"{_encode(str(k))}: {_value(it, attribute, losses)}" for k, it in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, int) and not isinstance(value, bool):
        return format_int(value)
    if isinstance(value, Decimal):
        return str(value)
    if not (value is None or isinstance(value, bool | float | str)):
        losses.change("values of other types became text", attribute)
        value = str(value)
    return _encode(value)
