"""Writes pictures as DOT, in the paper's notation: marks as colours, roots with a double border."""

import html
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from gp2_runtime._core.labels import ANY, BLUE, DASHED, GREEN, GREY, RED, UNMARKED
from gp2c._graphs.writers.dot_strings import in_quotes

from .graphviz import Layout, Point, Route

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
_MATCHED_NODE = ', class=matched, color="#8250df", penwidth=2.5'
_MATCHED_EDGE = ", class=matched, penwidth=3.5, arrowsize=0.45"
_LONGEST_LABEL = 200

# In points.
FONT_SIZE, CAPTION_SIZE = 13, 10
LINE, _CHARACTER = 16, 7.9
_ARROWHEAD = 8
ARROW_GAP = 64  # The least room for an arrow between two graphs.
ROOT_BORDER = 8  # What a double border adds to a node's width and height.


class Node(NamedTuple):
    """A node as it is drawn, whether it is a rule's, a host's or a state of a search."""

    name: str  # In DOT, and in a layout.
    label: str
    mark: int
    root: bool
    caption: str | None = None  # Its identifier, in small letters beside it.
    is_matched: bool = False
    more: str = ""  # Further attributes.


class Edge(NamedTuple):
    name: str  # That of its route in a layout.
    source: str
    target: str
    label: str
    mark: int
    is_matched: bool = False
    is_directed: bool = True
    is_reversed: bool = False  # True if its route runs from the target to the source.


Shape = Node | Edge


class Dot:
    """The statements of a picture, as far as it has been drawn."""

    def __init__(self, shapes: Iterable[Shape] = ()) -> None:
        self.statements: list[str] = []
        self.graph(shapes, "")

    def graph(self, shapes: Iterable[Shape], prefix: str) -> None:
        """Add a graph for Graphviz to lay out. The prefix sets its names apart from others'."""
        self.statements += (_statement(shape, prefix, "") for shape in shapes)

    def pin(self, shapes: Iterable[Shape], prefix: str, layout: Layout, origin: Point) -> None:
        """Add a graph at the places of a layout, shifted by `origin`."""
        for shape in shapes:
            if isinstance(shape, Edge):
                place = _pinned_route(shape, layout.routes[shape.name], origin)
            else:
                place = f', pos="{_at(layout.centres[shape.name], origin)}"'
                if shape.caption is not None:
                    place = f', xlp="{_at(layout.captions[shape.name], origin)}"{place}'
            self.statements.append(_statement(shape, prefix, place))

    def text(self, text: str, centre: Point | None, size: int = FONT_SIZE) -> None:
        self._decorate("text", text, f"shape=plain, style=solid, fontsize={size}", centre)

    def text_from(self, text: str, top_left: Point) -> None:
        width, height = extent(text)
        self.text(text, (top_left[0] + width / 2, top_left[1] - height / 2))

    def frame(self, centre: Point, size: Point) -> None:
        shape = f"width={size[0] / 72:.2f}, height={size[1] / 72:.2f}"
        self._decorate("frame", "", f'style=rounded, color="#c0c6cc", {shape}', centre)

    def arrow(self, arrow: str, rule: str, centre: Point) -> None:
        """An arrow between two graphs, perhaps with a rule's name beneath it."""
        self.text(arrow, centre, 22)
        if rule:
            self.text(rule, (centre[0], centre[1] - 18), CAPTION_SIZE)

    def _decorate(self, kind: str, text: str, style: str, centre: Point | None) -> None:
        place = f', pos="{_at(centre)}"' if centre else ""
        name = f"d{len(self.statements)}_{kind}"
        self.statements.append(f"{name} [label={quote(text)}, {style}{place}]")

    def start_row(self) -> None:
        """The nodes that follow are in a new row. In LaTeX, a page can break between two rows."""
        self.statements.append(f"node [row={len(self.statements)}]")

    @contextmanager
    def cluster(self, name: str, title: str) -> Iterator[None]:
        self.statements.append(f"subgraph cluster_{name} {{ label={quote(title)}")
        yield
        self.statements.append("}")

    def source(self, settings: str = "layout=nop2", title: str = "") -> str:
        """The whole DOT text. By default, Graphviz leaves everything where it is pinned."""
        settings += f", label={quote(title)}" if title else ""
        body = "".join(f"  {statement};\n" for statement in self.statements)
        return f"digraph {{\n{_STYLE}  graph [{settings}];\n{body}}}\n"


def _statement(shape: Shape, prefix: str, place: str) -> str:
    label = quote(shape.label[:_LONGEST_LABEL] + "..." * (len(shape.label) > _LONGEST_LABEL))
    name, mark = prefix + shape.name, shape.mark
    if isinstance(shape, Node):
        more = ", peripheries=2" * shape.root + _caption(shape.caption)
        more += _MATCHED_NODE * shape.is_matched + shape.more
        return f'{name} [label={label}, fillcolor="{FILLS[mark]}"{more}{place}]'
    more = ", style=dashed" if mark == DASHED else ", penwidth=2" if mark != UNMARKED else ""
    more += ", dir=none" * (not shape.is_directed) + (place or f", id={name}")
    more += _MATCHED_EDGE * shape.is_matched
    ends = f"{prefix}{shape.source} -> {prefix}{shape.target}"
    shown = f"label={label}, " if shape.label else ""
    return f'{ends} [{shown}color="{STROKES[mark]}"{more}]'


def _caption(text: str | None) -> str:
    """The attribute for a node's small name. Graphviz's HTML parser drops a trailing bare `]`."""
    if text is None:
        return ""
    shown = "".join(c if c.isprintable() else " " for c in text[:_LONGEST_LABEL])
    shown = html.escape(shown).replace("]", "&#93;").replace("\\", "\\\\") or " "
    return f', xlabel=<<font point-size="{CAPTION_SIZE}">{shown}</font>>'


def _pinned_route(edge: Edge, route: Route, origin: Point) -> str:
    """The attributes that place an edge and its label."""
    *points, tip = reversed(route.points) if edge.is_reversed else route.points
    start, end = "", tip
    if edge.is_directed:  # In DOT, the tip comes first, and the line stops short of it.
        last = next((it for it in reversed(points) if math.dist(it, tip) > _ARROWHEAD), points[0])
        share = _ARROWHEAD / max(math.dist(last, tip), _ARROWHEAD)
        start = f"e,{_at(tip, origin)} "
        end = tip[0] + (last[0] - tip[0]) * share, tip[1] + (last[1] - tip[1]) * share
    line = " ".join(_at(it, origin) for it in [*points, end])
    label = f', lp="{_at(route.label, origin)}"' if edge.label and route.label else ""
    return f', pos="{start}{line}"{label}'


def _at(place: Point, origin: Point = (0, 0)) -> str:
    return f"{origin[0] + place[0]:.1f},{origin[1] + place[1]:.1f}"


def quote(text: str) -> str:
    """A DOT string that shows the text as it is. Lines are set flush left."""
    text = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    text = "".join(c if c.isprintable() else "\\l" if c == "\n" else " " for c in text)
    return in_quotes(text)


def extent(text: str, size: float = FONT_SIZE) -> Point:
    """The width and height of a text. It is set in Courier, so they are known."""
    lines, scale = text.splitlines(), size / FONT_SIZE
    return max(map(len, lines), default=0) * _CHARACTER * scale, len(lines) * LINE * scale
