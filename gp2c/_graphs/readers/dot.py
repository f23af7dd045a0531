"""Reads DOT as gp2c, York's GP 2 editor and other tools write it."""

import html
import re
from collections.abc import Mapping
from itertools import product
from typing import Any

from gp2_runtime._errors import GraphError

from ..attributed import AttributedGraph, Column, Table, mapped
from ..encoding import decode, parse_label
from ..names import text_key, text_keys
from .dot_parser import Parser, Scope

_EDITOR_NODE = {"pos", "label", "fillcolor", "style"}
_EDITOR_EDGE = {"label", "style", "dir", "color", "id"}
_COLOURS = {"white": None, "black": None, "pink": "any"}
_COLOURS |= {mark: mark for mark in ("red", "green", "blue", "grey")}
_LOOKS = set(product(_COLOURS, ["filled", "filled,bold"]))  # Of the editor's nodes.
_ESCAPES = re.compile(r"\\(.)|&#?\w{1,10};")
_TAG = re.compile(r"<!--(?s:.*?)(?:-->|\Z)|<(/?\w*)[^>]*+>?")


def read(text: str) -> AttributedGraph:
    parser = Parser(text)
    graph = AttributedGraph(*parser.tables(), parser.tails, parser.heads, parser.directed)
    graph.name, graph.attributes = parser.name, parser.top.own["graph"]
    graph.multigraph = False if parser.strict else None
    graph.attributes.pop("charset", None)  # It is about this file's bytes, and not the graph.
    graph.style = {"html": parser.tokens.html, "subgraphs": _subgraphs(parser.top)}
    graph.unread |= {"comments"} if parser.tokens.has_comments else set()
    graph.edges.keys = text_keys(graph.edges.pop("key"))
    if graph.directed and "dir" in graph.edges.columns:
        graph.set_directions([it == "none" for it in graph.edges.columns["dir"]])
    decode(graph)
    if not graph.is_encoded:
        _decode_editor(graph)
    if not graph.is_encoded:
        _show_labels(graph, graph.nodes, {"N": graph.nodes.keys})
        _show_labels(graph, graph.edges, {"T": graph.sources, "H": graph.targets})
    graph.parse_names()
    return graph


def _subgraphs(scope: Scope) -> list[tuple[Any, ...]]:
    """Each subgraph's name, settings, nodes and subgraphs. A bare `{a b}` is none."""
    found = [(it, _subgraphs(it)) for it in scope.children.values()]
    return [
        (it.name, it.own["graph"], list(map(text_key, it.members)), inner)
        for it, inner in found
        if it.name or it.own["graph"] or inner
    ]


def _decode_editor(graph: AttributedGraph) -> None:
    """In files of York's editor, labels are in GP 2 syntax, colours are marks, bold is a root."""
    nodes, edges = graph.nodes, graph.edges
    if nodes.columns.keys() != _EDITOR_NODE or not edges.columns.keys() <= _EDITOR_EDGE:
        return
    if not set(zip(nodes.columns["fillcolor"], nodes.columns["style"], strict=True)) <= _LOOKS:
        return
    try:
        labels = [mapped(it.columns.get("label", it.keys), parse_label) for it in (nodes, edges)]
    except GraphError:
        return
    if "both" in edges.pop("dir"):
        raise GraphError("an edge that points both ways is for rules")
    roots, marks = ["bold" in it for it in nodes.pop("style")], nodes.pop("fillcolor")
    nodes.columns |= {"label": labels[0], "mark": list(map(_COLOURS.get, marks)), "root": roots}
    pairs = zip(edges.pop("style"), edges.pop("color"), strict=True)
    marks = ["dashed" if style == "dashed" else _COLOURS.get(it, it) for style, it in pairs]
    edges.columns |= {"label": labels[1], "mark": marks}
    graph.edge_ids, graph.is_encoded = text_keys([it or None for it in edges.pop("id")]), True
    nodes.untyped, edges.untyped = set(), set()
    graph.unread.add("layout")


def _show_labels(graph: AttributedGraph, table: Table, names: dict[str, Column]) -> None:
    """Rules see a label that has escapes or markup as Graphviz shows it."""
    labels, markup = table.columns.get("label", []), graph.style["html"]
    shown = labels.copy()
    for row, label in enumerate(labels):
        if label == "\\N":  # Graphviz writes out its default label, the node's name.
            labels[row] = shown[row] = None
        elif label in markup:
            shown[row] = _without_markup(label)
        elif label and ("\\" in label or "&" in label):
            own = {letter: column[row] for letter, column in names.items()}
            if table is graph.edges:
                own["E"] = ("->" if graph.directed else "--").join(own.values())
            shown[row] = _without_escapes(label, {"G": graph.name, **own})
    table.shown = {"label": shown} if shown != labels else {}
    if not any(it is not None for it in labels):
        table.columns.pop("label", None)


def _without_escapes(label: str, names: Mapping[str, str]) -> str:
    """Resolve Graphviz's escapes. A break ends a line, so a final break is dropped."""
    meanings = {"n": "\n", "l": "\n", "r": "\n", "\\": "\\"}
    meanings |= {letter: name[:1000] for letter, name in names.items()}

    def replace(found: re.Match[str]) -> str:
        return meanings.get(found[1], found[0]) if found[1] else html.unescape(found[0])

    return _ESCAPES.sub(replace, label).removesuffix("\n")


def _without_markup(label: str) -> str:
    def replace(tag: re.Match[str]) -> str:
        return " " if (tag[1] or "").lower() in ("br", "td", "hr", "vr") else ""

    return html.unescape(" ".join(_TAG.sub(replace, label).split()))
