"""Writes graphs in other formats than host syntax, piece by piece."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Hashable, Iterator
from html import escape
from typing import SupportsIndex

from gp2_runtime._graph import Graph
from gp2_runtime._host.labels import UNMARKED, Label, format_int, format_label

from .importer import VERSION
from .labels import label_text
from .names import key_text, text_key, with_identifiers, with_names
from .notes import Notify
from .readers.headers import find_layout
from .readers.rows import SAMPLE

_GRAPHML_START = f"""\
<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="graph" attr.name="gp2" attr.type="string"/>
  <key id="d1" for="node" attr.name="label" attr.type="string"/>
  <key id="d2" for="node" attr.name="root" attr.type="boolean"/>
  <key id="d3" for="node" attr.name="mark" attr.type="string"/>
  <key id="d4" for="edge" attr.name="label" attr.type="string"/>
  <key id="d5" for="edge" attr.name="gp2_id" attr.type="string"/>
  <key id="d6" for="edge" attr.name="mark" attr.type="string"/>
  <graph edgedefault="directed">
    <data key="d0">{VERSION}</data>
"""


def graphml(graph: Graph, notify: Notify) -> Iterator[str]:
    def data(**texts: str | None) -> str:
        return "".join(
            f'<data key="{key}">{escape(text, False)}</data>' for key, text in texts.items() if text
        )

    graph = with_names(graph, str.isprintable, notify)
    ids = {key: escape(key_text(key)) for key in graph}
    yield _GRAPHML_START
    for key, label, mark, root in graph.nodes.values():
        inside = data(d1=label_text(label), d2="true" if root else "false", d3=mark)
        yield f'    <node id="{ids[key]}">{inside}</node>\n'
    for number, (key, source, target, label, mark) in enumerate(graph.edges):
        ends = f'source="{ids[source]}" target="{ids[target]}"'
        inside = data(d4=label_text(label), d5=key_text(key), d6=mark)
        yield f'    <edge {ends} id="{number}">{inside}</edge>\n'
    yield "  </graph>\n</graphml>\n"


def dot(graph: Graph, notify: Notify) -> Iterator[str]:
    def quote(text: str) -> str:
        return '"' + text.replace('"', '\\"') + '"'

    def listed(**texts: str | None) -> str:
        return ", ".join(f"{name}={quote(text)}" for name, text in texts.items() if text)

    graph = with_names(graph, lambda text: text.isprintable() and "\\" not in text, notify)
    ids = {key: quote(key_text(key)) for key in graph}
    yield f"digraph {{\n  gp2={VERSION};\n"
    for key, label, mark, root in graph.nodes.values():
        attributes = listed(label=label_text(label), mark=mark, root="true" if root else None)
        yield f"  {ids[key]} [{attributes}];\n"
    for key, source, target, label, mark in graph.edges:
        attributes = listed(label=label_text(label), mark=mark, gp2_id=key_text(key))
        yield f"  {ids[source]} -> {ids[target]} [{attributes}];\n"
    yield "}\n"


def node_link(graph: Graph, notify: Notify) -> Iterator[str]:
    if not all(map(_is_json, [*graph, *(edge.key for edge in graph.edges)])):
        graph = with_identifiers(graph, notify)
    yield '{"directed": true, "multigraph": true, "graph": {},\n "nodes": ['
    for number, (key, label, mark, root) in enumerate(graph.nodes.values()):
        record = _record(id=key, label=label, mark=mark, root=root)
        yield f",\n  {record}" if number else f"\n  {record}"
    yield '],\n "edges": ['
    for number, (key, source, target, label, mark) in enumerate(graph.edges):
        record = _record(id=key, source=source, target=target, label=label, mark=mark)
        yield f",\n  {record}" if number else f"\n  {record}"
    yield "]}\n"


def _is_json(key: Hashable) -> bool:
    if isinstance(key, tuple):
        return all(map(_is_json, key))
    return isinstance(key, str | float | SupportsIndex)


def _record(**fields: object) -> str:
    return "{" + ", ".join(f'"{name}": {_json(value)}' for name, value in fields.items()) + "}"


def _json(value: object) -> str:
    """Like json.dumps, which refuses long integers and NumPy's."""
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_json, value)) + "]"
    if isinstance(value, int) and not isinstance(value, bool):
        return format_int(value)
    return json.dumps(value, default=int)


def edge_list(graph: Graph, notify: Notify) -> Iterator[str]:
    graph = with_names(graph, lambda text: bool(re.fullmatch(r"[\w.:+-]+", text)), notify)
    edges = graph.edges
    labels, marks = any(edge.label for edge in edges), any(edge.mark for edge in edges)
    _note_losses(graph, "an edge list", {"edge labels": labels, "edge marks": marks}, notify)
    rows = [[key_text(edge.source), key_text(edge.target)] for edge in edges]
    if find_layout(rows[:SAMPLE], {}, None, is_spaced=True).header:
        yield "source target\n"  # Or else an edge would pass for the header.
    yield from (f"{source} {target}\n" for source, target in rows)


def table(graph: Graph, notify: Notify, separator: str) -> Iterator[str]:
    graph = with_names(
        graph, lambda text: bool(re.fullmatch(r"\w(?:.*\S)?", text)) and text.isprintable(), notify
    )
    edges = graph.edges
    is_exact = all(_is_cell(edge.label) for edge in edges)
    _note_losses(graph, "a table", {"the types of some edge labels": not is_exact}, notify)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerow(["source", "target", "label", "mark"])
    for _, source, target, label, mark in edges:
        writer.writerow([key_text(source), key_text(target), _cell(label), mark])
    yield text.getvalue()


def _cell(label: Label) -> str:
    return format_label(label, UNMARKED) if label[1:] else "".join(map(key_text, label))


def _is_cell(label: Label) -> bool:
    """Does it come back from its cell as it is?"""
    cell = _cell(label).strip()
    return label == ((text_key(cell),) if cell else ())


def _note_losses(graph: Graph, format: str, more: dict[str, bool], notify: Notify) -> None:
    nodes, edges = graph._nodes.values(), graph._edges
    losses = {
        "isolated nodes": len({end for edge in edges for end in edge[1:3]}) < len(graph),
        "node labels": any(label for _, label, _, _ in nodes),
        "node marks": any(mark for _, _, mark, _ in nodes),
        "roots": any(root for _, _, _, root in nodes),
        **more,
        "edge identifiers": any(edge[0] != number for number, edge in enumerate(edges)),
    }
    if any(losses.values()):
        notify(f"{format} drops " + ", ".join(name for name, lost in losses.items() if lost))
