"""Node-link JSON, in NetworkX's layout. Going through its graphs would lose the edge order."""

from __future__ import annotations

import json
from collections.abc import Hashable
from typing import Any

from gp2_runtime._graph import Graph
from gp2_runtime._host.labels import format_int

from .records import Importer, Notify, text_key


def read(data: bytes, importer: Importer) -> None:
    try:
        found = json.loads(
            importer.decode(data), parse_int=lambda text: text_key(text.replace("-0", "0"))
        )
        edges = found["edges"] if "edges" in found else found["links"]
        importer.directed = found.get("directed", False)
        for number, node in enumerate(found["nodes"]):
            importer.node(_key(node.pop("id", number)), node)
        for edge in edges:
            edge.pop("key", None)  # It only tells parallel edges apart.
            key = _key(edge.pop("id", None))
            importer.edge(key, _key(edge.pop("source")), _key(edge.pop("target")), edge)
    except json.JSONDecodeError as error:
        raise importer.error(f"this is not JSON: {error.msg}", error.lineno) from None
    except (AttributeError, KeyError, TypeError, RecursionError):
        raise importer.error(
            'node-link JSON has "nodes", each with an "id", and "edges" or "links", each with a'
            ' "source" and a "target"'
        ) from None


def _key(value: Any) -> Hashable:
    key: Hashable = tuple(map(_key, value)) if isinstance(value, list) else value
    return key


def write(graph: Graph, notify: Notify) -> str:
    nodes = [
        _dump({"id": node.key, "label": node.label, "mark": node.mark, "root": node.root})
        for node in graph.nodes.values()
    ]
    edges = [
        _dump(
            {"id": e.key, "source": e.source, "target": e.target, "label": e.label, "mark": e.mark}
        )
        for e in graph.edges
    ]
    node_list, edge_list = (",".join(f"\n  {row}" for row in rows) for rows in (nodes, edges))
    return (
        '{"directed": true, "multigraph": true, "graph": {},\n'
        f' "nodes": [{node_list}],\n "edges": [{edge_list}]}}\n'
    )


def _dump(value: object) -> str:
    """Like json.dumps, which refuses long integers."""
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{name}": {_dump(each)}' for name, each in value.items()) + "}"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_dump, value)) + "]"
    return format_int(value) if type(value) is int else json.dumps(value)
