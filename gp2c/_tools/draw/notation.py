"""Nodes and edges as DOT statements: marks as colours, roots with a double border."""

from __future__ import annotations

import html
from collections.abc import Iterable

from gp2_runtime._core.labels import ANY, BLUE, DASHED, GREEN, GREY, RED, UNMARKED, format_label
from gp2_runtime._graph import Graph
from gp2c._graphs.attributes.names import key_text
from gp2c._graphs.formats.dot_strings import in_quotes

FILLS = {
    UNMARKED: "#ffffff",
    RED: "#ff6666",
    GREEN: "#6fd06f",
    BLUE: "#4fb4ef",
    GREY: "#bfbfbf",
    ANY: "#ff77ee",
}
STROKES = {
    UNMARKED: "#000000",
    RED: "#e02020",
    GREEN: "#149414",
    BLUE: "#0f8fdf",
    GREY: "#a0a0a0",
    DASHED: "#000000",
    ANY: "#ee22dd",
}
_STYLE = """\
  graph [fontname=Courier, pad=0.2];
  node [fontname=Courier, fontsize=13, shape=box, style="rounded,filled"];
  node [width=0.36, height=0.36, margin="0.08,0.03"];
  edge [fontname=Courier, fontsize=13, arrowsize=0.7];
"""
_LONGEST_LABEL = 200
_LARGE = 300  # Beyond this many items, layered layout is too slow.


def quote(text: str) -> str:
    """A DOT string that shows the text as it is. Lines are set flush left."""
    text = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    text = "".join(c if c.isprintable() else "\\l" if c == "\n" else " " for c in text)
    return in_quotes(text)


def digraph(statements: Iterable[str], settings: str) -> str:
    body = "".join(f"  {statement};\n" for statement in statements)
    return f"digraph {{\n{_STYLE}  graph [{settings}];\n{body}}}\n"


def _shown(label: str) -> str:
    return quote(label if len(label) <= _LONGEST_LABEL else label[:_LONGEST_LABEL] + "...")


def node_statement(name: str, label: str, mark: int, root: bool, more: str = "") -> str:
    border = ", peripheries=2" if root else ""
    return f'{name} [label={_shown(label)}, fillcolor="{FILLS[mark]}"{border}{more}]'


def edge_statement(
    source: str, target: str, label: str, mark: int, directed: bool = True, more: str = ""
) -> str:
    style = ", style=dashed" if mark == DASHED else ", penwidth=2" if mark != UNMARKED else ""
    arrow = "" if directed else ", dir=none"
    shown = f"label={_shown(label)}, " if label else ""
    return f'{source} -> {target} [{shown}color="{STROKES[mark]}"{style}{arrow}{more}]'


def caption(text: str) -> str:
    """The attribute for a node's small identifier."""
    shown = "".join(c if c.isprintable() else " " for c in text[:_LONGEST_LABEL])
    shown = html.escape(shown).replace("\\", "\\\\") or " "
    return f', xlabel=<<font point-size="9">{shown}</font>>'


def draw_graph(graph: Graph) -> str:
    """A host graph as DOT. Empty labels are left blank."""
    names = {key: f"n{number}" for number, key in enumerate(graph)}
    statements = [
        node_statement(names[key], _label_text(label), mark, root, caption(key_text(key)))
        for key, label, mark, root in graph._nodes.values()
    ] + [
        edge_statement(names[source], names[target], _label_text(label), mark)
        for _, source, target, label, mark in graph._edges
    ]
    if len(statements) > _LARGE:
        return digraph(statements, "layout=sfdp, overlap=false")
    return digraph(statements, "rankdir=LR, nodesep=0.4")


def _label_text(label: tuple[int | str, ...]) -> str:
    return format_label(label, UNMARKED) if label else ""
