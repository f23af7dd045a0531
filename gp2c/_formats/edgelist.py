"""Edge lists: `source target` on each line, then perhaps a weight or NetworkX's attributes.

NetworkX's own reader passes over lines that it cannot read, so it is not used.
"""

from __future__ import annotations

import ast
import re
from typing import Any

from gp2_runtime._errors import GraphError
from gp2_runtime._graph import Graph

from .records import Importer, Notify, key_text, note_renamed, text_key

_HEADERS = [("source", "target"), ("from", "to"), ("src", "dst")]
_LINE = re.compile(r"([^\s,#]+)[\s,]+([^\s,#]+)[\s,]*(\{.*\}|[^#]*?)\s*(?:#.*)?")


def read(data: bytes, importer: Importer) -> None:
    for number, line in enumerate(re.split(r"\r\n?|\n", importer.decode(data)), 1):
        if not line.strip() or line.lstrip().startswith(("#", "%")):
            continue
        found = _LINE.fullmatch(line.strip())
        attributes = _attributes(found[3], importer.label) if found else None
        if found is None or attributes is None:
            message = "expected a source, a target, and perhaps an integer or {attributes}"
            raise importer.error(message, number)
        if not importer.graph and (found[1].lower(), found[2].lower()) in _HEADERS:
            raise importer.error("this looks like a header; put `#` before it", number)
        ends = text_key(found[1]), text_key(found[2])
        for key in ends:
            if key not in importer.graph:
                importer.node(key, {})
        try:
            importer.edge(None, *ends, attributes)
        except GraphError as error:
            raise GraphError(f"{error} (line {number})") from None


def _attributes(text: str, label: str) -> dict[str, Any] | None:
    try:
        value = ast.literal_eval(text or "{}")
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        return None
    return (
        value
        if isinstance(value, dict)
        else {label: value} if isinstance(value, int | float) else None
    )


def write(graph: Graph, notify: Notify) -> str:
    if any(re.search(r"[\s,#%]|^$", key_text(key)) for key in graph):
        graph = note_renamed(graph, True, notify)
    nodes, edges = graph.nodes.values(), graph.edges
    joined = {end for edge in edges for end in (edge.source, edge.target)}
    losses = {
        "isolated nodes": len(joined) < len(graph),
        "node labels": any(node.label for node in nodes),
        "node marks": any(node.mark for node in nodes),
        "roots": any(node.root for node in nodes),
        "edge labels": any(edge.label for edge in edges),
        "edge marks": any(edge.mark for edge in edges),
        "edge identifiers": any(edge.key != number for number, edge in enumerate(edges)),
    }
    if any(losses.values()):
        notify("an edge list drops " + ", ".join(name for name, lost in losses.items() if lost))
    return "".join(f"{key_text(edge.source)} {key_text(edge.target)}\n" for edge in edges)
