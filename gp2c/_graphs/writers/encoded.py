"""Spells a GP 2 graph in the attributes of each format, for output that is not plain."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from gp2_runtime._core.labels import UNMARKED, Label, format_label
from gp2_runtime._graph import _identifiers

from ..attributed import NULL, AttributedGraph, Kind
from ..encoding import VERSION, label_text
from ..names import key_text, text_key
from .losses import Losses


def encoded(graph: AttributedGraph, format: str, kind: Kind, losses: Losses) -> AttributedGraph:
    """`graph` has labels as tuples, marks and roots. `kind` says which table is to be written."""
    nodes, edges = graph.nodes, graph.edges
    if format == "json":  # It has lists, and null for no mark.
        edges.columns = {"id": graph.edge_ids, **edges.columns}
        return replace(graph, multigraph=True)
    for table in (nodes, edges):
        table.columns["mark"] = [None if it is NULL else it for it in table.columns["mark"]]
    if format in ("graphml", "dot"):
        return _in_gp2_syntax(graph, format)
    table = graph.table(kind)
    lost = [] if kind == "node" else [(nodes, "node", name) for name in ("label", "mark", "root")]
    lost += [(edges, "edge", "label"), (edges, "edge", "mark")] * (format == "edgelist")
    losses.dropped += [f"{own} {name}s" for it, own, name in lost if any(it.columns.pop(name))]
    if format != "edgelist":
        if any(label != _read_back(_cell(label)) for label in set(table.columns["label"])):
            losses.dropped.append(f"the types of some {kind} labels")
        table.columns["label"] = _spelt(table.columns["label"], _cell)
    if kind == "edge" and graph.edge_ids != list(range(len(graph.edge_ids))):
        losses.dropped.append("edge identifiers")
    return graph


def _in_gp2_syntax(graph: AttributedGraph, format: str) -> AttributedGraph:
    nodes, edges = graph.nodes, graph.edges
    edges.columns["gp2_id"] = list(map(key_text, _identifiers(graph.edge_ids)))
    for table in (nodes, edges):
        table.columns["label"] = _spelt(table.columns["label"], label_text)
        table.types = table.types | {"label": "string", "mark": "string"}
    if format == "dot":
        nodes.columns["root"] = ["true" if root else None for root in nodes.columns["root"]]
        return replace(graph, attributes={**graph.attributes, "gp2": VERSION}, multigraph=None)
    for table in (nodes, edges):
        table.columns["mark"] = table.pop("mark")  # It comes last in GraphML.
    edges.keys = list(range(len(edges.keys)))
    return replace(graph, attributes={**graph.attributes, "gp2": str(VERSION)})


def _spelt(labels: list[Label], spell: Callable[[Label], str]) -> list[str]:
    """Equal labels are spelt only once."""
    return list(map({label: spell(label) for label in set(labels)}.__getitem__, labels))


def _cell(label: Label) -> str:
    return format_label(label, UNMARKED) if label[1:] else "".join(map(key_text, label))


def _read_back(cell: str) -> Label:
    return (text_key(cell),) if cell else ()
