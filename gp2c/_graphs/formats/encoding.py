"""How gp2c spells a GP 2 graph in attributes, for output that is not plain."""

from __future__ import annotations

import re
from typing import Any

from gp2_runtime._core.labels import MARK_NAMES, UNMARKED, Label, format_label
from gp2_runtime._graph import Graph, _unpack
from gp2_runtime._text.tokens import Tokens

from ..attributes.attributed import AttributedGraph, Columns, Records, Table
from ..attributes.names import edge_identifiers, key_text, text_key
from ..attributes.notes import excerpt

VERSION = "1"  # The value of the graph attribute `gp2`, which says that labels are in GP 2 syntax.
_MARKS = [None, *MARK_NAMES[1:]]


def label_text(label: Label) -> str:
    """GP 2 syntax, with character references for what XML or Graphviz would not keep."""
    text = format_label(label, UNMARKED)
    if text.isprintable() and "&" not in text and "\\" not in text:
        return text
    return "".join(c if c.isprintable() and c not in "&\\" else f"&#{ord(c)};" for c in text)


def parse_label_text(text: str) -> Label:
    """The inverse of `label_text`."""
    return parse_label(re.sub(r"&#([0-9]{1,7});", lambda found: chr(int(found[1])), text))


def parse_label(text: str) -> Label:
    try:
        tokens = Tokens(text.encode() or b"empty")
        label, mark = tokens.label(False)
        tokens.expect(b"", "the end of the label")
    except ValueError as error:
        raise ValueError(f"label {excerpt(text)}: {error.args[0]}") from None
    if mark != UNMARKED:
        raise ValueError(f"label {excerpt(text)}: the mark goes in the attribute `mark`")
    return label


class Encoder:
    """Each method gives the attributes for one kind of format. `losses` says what they lack."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.keys, self.node_labels, node_marks, self.roots = _columns(graph._nodes.values(), 4)
        _, self.sources, self.targets, self.edge_labels, edge_marks = _columns(graph._edges, 5)
        self.node_marks = list(map(_MARKS.__getitem__, node_marks))
        self.edge_marks = list(map(_MARKS.__getitem__, edge_marks))
        self.losses: list[str] = []

    def graphml(self) -> AttributedGraph:
        node_labels, edge_labels, ids = self._texts()
        nodes: Columns = {"label": node_labels, "root": self.roots, "mark": self.node_marks}
        graph = self._graph(nodes, {"label": edge_labels, "gp2_id": ids, "mark": self.edge_marks})
        graph.attributes["gp2"] = VERSION
        graph.edges.keys = list(range(len(ids)))
        for table in (graph.nodes, graph.edges):
            table.declared = {it: "boolean" if it == "root" else "string" for it in table.declared}
        return graph

    def dot(self) -> AttributedGraph:
        node_labels, edge_labels, ids = self._texts()
        roots = ["true" if root else None for root in self.roots]
        nodes: Columns = {"label": node_labels, "mark": self.node_marks, "root": roots}
        graph = self._graph(nodes, {"label": edge_labels, "mark": self.edge_marks, "gp2_id": ids})
        graph.attributes["gp2"] = int(VERSION)
        return graph

    def json(self) -> AttributedGraph:
        """JSON has lists, so labels need no syntax, and it has null for no mark."""
        graph = self._graph({}, {})
        graph.multigraph = True
        nodes = zip(self.node_labels, self.node_marks, self.roots, strict=True)
        shared = {it: dict(zip(("label", "mark", "root"), it, strict=True)) for it in set(nodes)}
        rows = zip(self.node_labels, self.node_marks, self.roots, strict=True)
        graph.nodes.records = Records(list(map(shared.__getitem__, rows)))
        edges = zip(self.graph._edges, self.edge_labels, self.edge_marks, strict=True)
        graph.edges.records = Records(
            [{"id": _unpack(row[0]).key, "label": it, "mark": mark} for row, it, mark in edges]
        )
        return graph

    def edge_table(self) -> AttributedGraph:
        self._lose_nodes()
        cells = self._cells(self.edge_labels, "edge")
        self._lose_identifiers()
        return self._graph({}, {"label": cells, "mark": self.edge_marks})

    def node_table(self) -> AttributedGraph:
        cells = self._cells(self.node_labels, "node")
        return self._graph({"label": cells, "mark": self.node_marks, "root": self.roots}, {})

    def edge_list(self) -> AttributedGraph:
        self._lose_nodes()
        self._lose("edge labels", self.edge_labels)
        self._lose("edge marks", self.edge_marks)
        self._lose_identifiers()
        return self._graph({}, {})

    def _graph(self, nodes: Columns, edges: Columns) -> AttributedGraph:
        tables = [Table(self.keys), Table([None] * len(self.sources))]
        for table, columns in zip(tables, (nodes, edges), strict=True):
            table.records.add_columns(columns, len(table.keys))
            table.declared = dict.fromkeys(columns)
        return AttributedGraph(tables[0], tables[1], self.sources, self.targets)

    def _texts(self) -> tuple[list[str], list[str], list[str]]:
        """The labels of nodes and of edges, and the edges' identifiers."""
        ids = list(map(key_text, edge_identifiers(self.graph)))
        return _label_texts(self.node_labels), _label_texts(self.edge_labels), ids

    def _cells(self, labels: list[Label], kind: str) -> list[str]:
        cells = {label: _cell(label) for label in set(labels)}
        changed = (
            label != ((text_key(cell.strip()),) if cell.strip() else ())
            for label, cell in cells.items()
        )
        self._lose(f"the types of some {kind} labels", changed)
        return list(map(cells.__getitem__, labels))

    def _lose_nodes(self) -> None:
        self._lose("node labels", self.node_labels)
        self._lose("node marks", self.node_marks)
        self._lose("roots", self.roots)

    def _lose_identifiers(self) -> None:
        keys = (_unpack(row[0]).key for row in self.graph._edges)
        self._lose("edge identifiers", (key != number for number, key in enumerate(keys)))

    def _lose(self, what: str, values: Any) -> None:
        if any(values):
            self.losses.append(what)


def _columns(rows: Any, width: int) -> list[list[Any]]:
    return [[row[at] for row in rows] for at in range(width)]


def _label_texts(labels: list[Label]) -> list[str]:
    """The text of each label. Equal labels are formatted only once."""
    texts = {label: label_text(label) for label in set(labels)}
    return list(map(texts.__getitem__, labels))


def _cell(label: Label) -> str:
    return format_label(label, UNMARKED) if label[1:] else "".join(map(key_text, label))
