"""What the formats share: items as records of attributes, and labels as text.

GraphML and DOT have no lists. A file that gp2c writes has the graph attribute `gp2`, the
version of this layout, and its labels are in GP 2 syntax. In any other file, a label is
one atom.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping
from typing import Any

from gp2_runtime._errors import GraphError
from gp2_runtime._graph import Graph, _identifiers
from gp2_runtime._host.labels import UNMARKED, Label, format_int, format_label, parse_int
from gp2_runtime._run.files import decode_text
from gp2_runtime._text.tokens import Tokens

Notify = Callable[[str], None]
VERSION = "1"
_TRUTH = {"true": True, "false": False, "1": True, "0": False}


def label_text(label: Label) -> str:
    """GP 2 syntax, with character references for what XML or Graphviz would not keep."""
    text = format_label(label, UNMARKED)
    return "".join(c if c.isprintable() and c not in "&\\" else f"&#{ord(c)};" for c in text)


def key_text(key: Hashable) -> str:
    return format_int(key) if type(key) is int else str(key)


def text_key(text: str) -> int | str:
    """Numbers come back as numbers."""
    if not re.fullmatch(r"0|-?[1-9][0-9]*", text):
        return text
    return -parse_int(text[1:]) if text[0] == "-" else parse_int(text)


def note_renamed(graph: Graph, for_host: bool, notify: Notify) -> Graph:
    """Make the keys fit host syntax, or else a format whose node keys are any text."""
    ids = _identifiers([edge.key for edge in graph.edges])
    edges = [(id, *row[1:]) for id, row in zip(ids, graph._edges, strict=True)]
    graph = graph._derive(graph._nodes, edges)
    keys = list(graph)
    texts = [key_text(key) for key in keys]
    if not for_host and len(set(texts)) == len(keys) and "".join(texts).isprintable():
        return graph
    names = dict(zip(keys, _identifiers(keys), strict=True))
    lost = [text for key, text in zip(keys, texts, strict=True) if key_text(names[key]) != text]
    if lost:
        notify(f"{len(lost)} node names, such as {lost[0]!r}, do not fit and became numbers")
    nodes = {names[key]: (names[key], *row[1:]) for key, row in graph._nodes.items()}
    return graph._derive(nodes, [(e[0], names[e[1]], names[e[2]], *e[3:]) for e in graph._edges])


class Importer:
    """Builds a graph from records, and keeps track of what it cannot use."""

    def __init__(self, name: str, label: str) -> None:
        self.name = name
        self.label = label
        self.graph = Graph()
        self.gp2_labels = False
        self.directed = True
        self.ignored: set[str] = set()

    def error(self, message: object, line: int | None = None) -> GraphError:
        return GraphError(f"{self.name}{f':{line}' if line else ''}: {message}")

    def decode(self, data: bytes) -> str:
        text = decode_text(data, self.name)
        if not isinstance(text, str):
            raise GraphError(text)
        return text

    def version(self, found: object) -> None:
        if found is not None and str(found) != VERSION:
            raise self.error(f"the graph attribute gp2 is {found!r}; this needs a newer gp2c")
        self.gp2_labels = found is not None

    def node(self, key: Hashable, attributes: Mapping[str, Any]) -> None:
        rest = dict(attributes)
        root = rest.pop("root", False)
        root = _TRUTH.get(root.lower(), root) if isinstance(root, str) else root
        try:
            label = self._label(rest, f"node {key!r}")
            self.graph.add_node(key, label, rest.pop("mark", None) or None, root)
        except GraphError as error:
            raise self.error(error) from None
        self.ignored.update(map(str, rest))

    def edge(
        self, key: Hashable, source: Hashable, target: Hashable, attributes: Mapping[str, Any]
    ) -> None:
        rest = dict(attributes)
        try:
            label = self._label(rest, f"edge from node {source!r} to node {target!r}")
            self.graph.add_edge(source, target, label, rest.pop("mark", None) or None, key=key)
        except GraphError as error:
            raise self.error(error) from None
        self.ignored.update(map(str, rest))

    def finish(self, notify: Notify) -> Graph:
        if not self.directed and self.graph._edges:
            notify(f"{self.name} is undirected; each edge gets one direction")
        if self.ignored:
            names = ", ".join(sorted(self.ignored))
            notify(f"{self.name}: these attributes are dropped (--label takes one): {names}")
        return self.graph

    def _label(self, attributes: dict[str, Any], owner: str) -> Any:
        value = attributes.pop(self.label, ())
        if isinstance(value, float) and value.is_integer():
            return int(value)
        if not (self.gp2_labels and self.label == "label" and isinstance(value, str)):
            return value
        try:
            tokens = Tokens(
                re.sub(r"&#(\d{1,7});", lambda found: chr(int(found[1])), value).encode()
            )
            label, mark = tokens.label(False)
            tokens.expect(b"", "the end of the label")
            if mark != UNMARKED:
                raise ValueError("the mark goes in the attribute `mark`")
        except ValueError as error:
            raise GraphError(f"{owner}: label {value!r}: {error.args[0]}") from None
        return label
