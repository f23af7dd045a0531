"""Nodes and edges as DOT statements: marks as colours, roots with a double border."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator

from gp2_runtime._core.labels import ANY, BLUE, DASHED, GREEN, GREY, RED, UNMARKED
from gp2c._graphs.writers.dot_strings import in_quotes

from .graphviz import Point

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
# For graphs too large for a layered layout. Unconnected parts go in a grid, as Graphviz's usual
# packing takes half a minute for 2,000 of them.
LARGE_LAYOUT = "layout=sfdp, overlap=false, pack=20, packmode=array"
# Further attributes for the items of a match.
MATCHED_NODE = ', class=matched, color="#8250df", penwidth=2.5'
MATCHED_EDGE = ", class=matched, penwidth=3.5, arrowsize=0.45"
_LONGEST_LABEL = 200
_POINT = r"(-?\d[-+e\d.]*),(-?\d[-+e\d.]*)"

# In points.
FONT_SIZE, CAPTION_SIZE = 13, 10
LINE, _CHARACTER = 16, 7.9
ARROW_GAP = 64  # The least room for an arrow between two graphs.
ROOT_BORDER = 8  # What a double border adds to a node's width and height.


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
    """The attribute for a node's small name. Graphviz's HTML parser drops a trailing bare `]`."""
    shown = "".join(c if c.isprintable() else " " for c in text[:_LONGEST_LABEL])
    shown = html.escape(shown).replace("]", "&#93;").replace("\\", "\\\\") or " "
    return f', xlabel=<<font point-size="{CAPTION_SIZE}">{shown}</font>>'


def extent(text: str, size: float = FONT_SIZE) -> Point:
    """The width and height of a text. It is set in Courier, so they are known."""
    lines, scale = text.splitlines(), size / FONT_SIZE
    return max(map(len, lines), default=0) * _CHARACTER * scale, len(lines) * LINE * scale


def text_at(name: str, text: str, centre: Point, size: int = FONT_SIZE) -> str:
    style = f"shape=plain, style=solid, fontsize={size}"
    return f"{name} [label={quote(text)}, {style}{pinned_node(*centre)}]"


def frame_at(name: str, centre: Point, size: Point) -> str:
    shape = f"width={size[0] / 72:.2f}, height={size[1] / 72:.2f}{pinned_node(*centre)}"
    return f'{name} [label="", style=rounded, color="#c0c6cc", {shape}]'


def arrow_statements(name: str, arrow: str, rule: str, centre: Point) -> Iterator[str]:
    """An arrow between two graphs, perhaps with a rule's name beneath it."""
    yield text_at(name, arrow, centre, 22)
    if rule:
        yield text_at(f"{name}_rule", rule, (centre[0], centre[1] - 18), CAPTION_SIZE)


def start_row(number: int) -> str:
    """The nodes that follow are in this row. In LaTeX, a page can break between two rows."""
    return f"node [row={number}]"


def pinned_node(x: float, y: float) -> str:
    return f', pos="{x:.1f},{y:.1f}"'


def pinned_route(route: dict[str, str], x: float = 0, y: float = 0) -> str:
    """The attributes that place an edge and its label, shifted by x and y."""

    def shift(point: re.Match[str]) -> str:
        return f"{float(point[1]) + x:.1f},{float(point[2]) + y:.1f}"

    return "".join(f', {name}="{re.sub(_POINT, shift, text)}"' for name, text in route.items())
