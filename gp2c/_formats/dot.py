"""DOT, through pydot."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from gp2_runtime._graph import Graph

from .._extras import require_extra
from .records import VERSION, Importer, Notify, key_text, label_text, note_renamed, text_key

_Attributes = dict[str, Any]


def read(data: bytes, importer: Importer) -> None:
    require_extra("formats", "DOT", "pydot")
    import pyparsing
    from pydot.dot_parser import GraphParser

    text = re.sub(r"\r\n?", "\n", importer.decode(data))
    try:
        # pydot's own entry point prints its errors and ignores what follows the graph.
        graphs = list(GraphParser.parser.parse_string(text, parse_all=True))
    except pyparsing.ParseBaseException as error:
        raise importer.error(f"this is not DOT: {error.msg}", error.lineno) from None
    except RecursionError:
        raise importer.error("its subgraphs nest too deep") from None
    if len(graphs) != 1:
        raise importer.error(f"expected one graph, found {len(graphs)}")
    top = graphs[0].obj_dict
    collector = _Collector()
    collector.collect(top, {}, {})
    importer.version((collector.graph | _unquote_all(top["attributes"])).get("gp2"))
    importer.directed = top["type"] == "digraph"
    for name, attributes in collector.nodes.items():
        importer.node(text_key(name), _typed(attributes, importer))
    edges = collector.edges
    if top.get("strict"):
        merged: dict[object, tuple[str, str, _Attributes]] = {}
        for source, target, attributes in edges:
            pair = (source, target) if importer.directed else frozenset((source, target))
            merged.setdefault(pair, (source, target, {}))[2].update(attributes)
        edges = list(merged.values())
    for source, target, attributes in edges:
        key = text_key(attributes.pop("gp2_id")) if "gp2_id" in attributes else None
        importer.edge(key, text_key(source), text_key(target), _typed(attributes, importer))


class _Collector:
    """Goes through pydot's statements in written order, with DOT's defaults and subgraphs."""

    def __init__(self) -> None:
        self.graph: _Attributes = {}
        self.nodes: dict[str, _Attributes] = {}
        self.edges: list[tuple[str, str, _Attributes]] = []

    def collect(self, graph: Mapping[str, Any], node: _Attributes, edge: _Attributes) -> list[str]:
        """Take a graph or subgraph, given the defaults so far, and return its nodes."""
        defaults = {"graph": self.graph, "node": dict(node), "edge": dict(edge)}
        groups = [
            group for kind in ("nodes", "edges", "subgraphs") for group in graph[kind].values()
        ]
        names: list[str] = []
        for statement in sorted(
            (s for group in groups for s in group), key=lambda s: s["sequence"]
        ):
            attributes = _unquote_all(statement["attributes"])
            if statement["type"] == "edge":
                sources, targets = (self._ends(end, defaults) for end in statement["points"])
                self.edges += [
                    (s, t, defaults["edge"] | attributes) for s in sources for t in targets
                ]
                names += sources + targets
            elif statement["type"] != "node":
                names += self._ends(statement, defaults)
            elif statement["name"].lower() in defaults:
                defaults[statement["name"].lower()].update(attributes)
            else:
                names += self._ends(statement["name"], defaults)
                self.nodes[names[-1]].update(attributes)
        return list(dict.fromkeys(names))

    def _ends(self, end: str | Mapping[str, Any], defaults: dict[str, _Attributes]) -> list[str]:
        if not isinstance(end, str):
            return self.collect(end, defaults["node"], defaults["edge"])
        without_port = re.match(r'"(?:\\.|[^"\\])*"|<.*>|[^:]*', end, re.DOTALL)
        name = _unquote(without_port[0] if without_port else end)
        self.nodes.setdefault(name, dict(defaults["node"]))
        return [name]


def _unquote(text: str) -> str:
    return text[1:-1].replace('\\"', '"') if text.startswith('"') else text


def _unquote_all(attributes: Mapping[str, str | None]) -> _Attributes:
    return {_unquote(name): _unquote(value or "true") for name, value in attributes.items()}


def _typed(attributes: _Attributes, importer: Importer) -> _Attributes:
    """DOT has only text, so a label that spells an integer is one. `\\N` is no label."""
    if not importer.gp2_labels and importer.label in attributes:
        text = attributes[importer.label]
        attributes[importer.label] = () if text == "\\N" else text_key(text)
    return attributes


def write(graph: Graph, notify: Notify) -> str:
    if any("\\" in key_text(key) for key in graph):
        graph = note_renamed(graph, True, notify)
    lines = ["digraph {", f"  gp2={VERSION};"]
    for node in graph.nodes.values():
        attributes = _list(label=label_text(node.label), mark=node.mark, root="true" * node.root)
        lines.append(f"  {_quote(key_text(node.key))} {attributes};")
    for edge in graph.edges:
        attributes = _list(label=label_text(edge.label), mark=edge.mark, gp2_id=key_text(edge.key))
        lines.append(
            f"  {_quote(key_text(edge.source))} -> {_quote(key_text(edge.target))} {attributes};"
        )
    return "\n".join([*lines, "}\n"])


def _quote(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'


def _list(**attributes: str | None) -> str:
    return f"[{', '.join(f'{name}={_quote(text)}' for name, text in attributes.items() if text)}]"
