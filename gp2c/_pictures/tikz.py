"""Writes a picture as TikZ, from the positions that Graphviz gives its DOT."""

import html
import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from gp2_runtime._core.labels import ANY, MARK_NAMES, UNMARKED
from gp2c._compiler.emit.render import template
from gp2c._extras import ToolError

from .graphviz import Point, placed_graphs, point, route_of, size_of
from .notation import CAPTION_SIZE, FILLS, FONT_SIZE, ROOT_BORDER, STROKES, extent

SCALE = 0.68  # From Graphviz's Courier to LaTeX's typewriter font of 10 points.
TEXT_WIDTH = 345  # That of LaTeX's class `article`, in points.
# TeX has no length above 16,383 points, and a fixed amount of memory.
_LARGEST, _LONGEST_LINE, _MOST_ITEMS = 5_000, 400, 3_000

_MARKS = {**dict(enumerate(MARK_NAMES)), ANY: "any"}
_FILL_STYLES = {colour: f"{_MARKS[mark]} node" for mark, colour in FILLS.items() if mark}
_STROKE_STYLES = {
    colour: f"{_MARKS[mark]} edge"
    for mark, colour in STROKES.items()
    if colour != STROKES[UNMARKED]
}

# What LaTeX can set with no package. Any other character is shown by its code point.
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "="}
_ACCENTS |= {"\u0306": "u", "\u0308": '"', "\u030a": "r", "\u030c": "v", "\u0327": "c"}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_SYMBOLS = {"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}"}
_SYMBOLS |= {"⇒": r"$\Rightarrow$", "→": r"$\to$", "∅": r"$\emptyset$", "∞": r"$\infty$"}
_SYMBOLS |= {"⇐": r"$\Leftarrow$", "…": r"$\ldots$"}


def tikz_figure(dot: str, width: float | None) -> str:
    (graph,) = placed_graphs([dot])
    nodes, edges = graph.get("objects", []), graph.get("edges", [])
    if sum(node["shape"] != "plain" for node in nodes) + len(edges) > _MOST_ITEMS:
        raise ToolError(f"TeX has no room for more than {_MOST_ITEMS:,} items; write a .pdf file")
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for node in nodes:
        rows[node.get("row", "")].append(node)
    # TeX's lengths are limited, so each row has its heights from its own lowest node.
    bases = {row: min(point(it["pos"])[1] for it in members) for row, members in rows.items()}
    points = [(point(it["pos"]), bases[it.get("row", "")]) for it in nodes]
    farthest = SCALE * max((max(abs(x), y - base) for (x, y), base in points), default=0)
    shrink = min(1, _LARGEST / (farthest or 1))
    figures = {row: _Figure(nodes, shrink, base) for row, base in bases.items()}
    lines = {row: [it for node in rows[row] for it in figures[row].node(node)] for row in rows}
    for edge in edges:
        row = nodes[edge["tail"]].get("row", "")
        lines[row] += figures[row].edge(edge)
    if len(rows) > 1:  # Rows of one width stay aligned, also where a paper centres them.
        common = min(SCALE * shrink * float(graph["bb"].split(",")[2]), width or TEXT_WIDTH)
        for row in rows:
            lines[row].append(f"\\path (0,0) ({common:.1f},0);")
    fills = {_FILL_STYLES[it]: it[1:].upper() for it in _FILL_STYLES}
    strokes = {_STROKE_STYLES[it]: it[1:].upper() for it in _STROKE_STYLES}
    return template("figure.tex.j2").render(
        rows=[*lines.values()] or [[]], fills=fills, strokes=strokes, shrink=shrink, width=width
    )


class _Figure:
    """Writes TikZ commands. `shrink` is below 1 only if the figure would be too large for TeX."""

    def __init__(self, nodes: list[dict[str, Any]], shrink: float, base: float) -> None:
        self.nodes, self.shrink, self.base = nodes, shrink, base

    def at(self, place: Point) -> str:
        return "({:.1f},{:.1f})".format(
            *(SCALE * self.shrink * it for it in (place[0], place[1] - self.base))
        )

    def node(self, node: Mapping[str, Any]) -> Iterator[str]:
        centre, text = point(node["pos"]), _unquoted(node["label"])
        if node["shape"] == "plain":
            yield from self._text(text, centre, float(node["fontsize"]))
            return
        is_root = node.get("peripheries") == "2"
        width, height = (SCALE * (it - ROOT_BORDER * is_root) for it in size_of(node))
        styles = ["item" if "fillcolor" in node else "frame", *["root"] * is_root]
        styles += filter(None, [_FILL_STYLES.get(node.get("fillcolor", "")), node.get("class")])
        styles += f"minimum width={width:.0f}pt", f"minimum height={height:.0f}pt"
        label = "\\\\".join(f"\\strut {tex(line)}" for line in text.splitlines())
        yield f"\\node[{', '.join(styles)}] ({node['name']}) at {self.at(centre)} {{{label}}};"
        if "xlp" in node:
            name = html.unescape(re.sub("<[^>]*>", "", node["xlabel"])).replace("\\\\", "\\")
            yield from self._text(name, point(node["xlp"]), CAPTION_SIZE)

    def edge(self, edge: Mapping[str, Any]) -> Iterator[str]:
        styles = ["link", *["->"] * (edge.get("dir") != "none")]
        styles += filter(
            None, [_STROKE_STYLES.get(edge["color"]), edge.get("style"), edge.get("class")]
        )
        source, target = self.nodes[edge["tail"]], self.nodes[edge["head"]]
        points, label = route_of(edge)
        # An end is named, so that TikZ finds the node's border, and follows if the node is moved.
        places = [f"({source['name']})", *map(self.at, points[1:-1]), f"({target['name']})"]
        if self.shrink < 1:  # TikZ's search for the border of a scaled node overflows.
            places = list(map(self.at, points))
        if _is_straight([point(source["pos"]), *points, point(target["pos"])]):
            path = f"{places[0]} -- {places[-1]}"
        else:
            segments = (places[start : start + 3] for start in range(1, len(places), 3))
            path = places[0] + "".join(
                " .. controls {} and {} .. {}".format(*it) for it in segments
            )
        yield f"\\draw[{', '.join(styles)}] {path};"
        if label:
            yield from self._text(_unquoted(edge["label"]), label, FONT_SIZE)

    def _text(self, text: str, centre: Point, size: float) -> Iterator[str]:
        """Set a text with one TikZ node for each line, as a single node could be too tall."""
        lines, (width, height) = text.splitlines(), extent(text, size)
        font = ", name font" if size < FONT_SIZE else ", large font" if size > FONT_SIZE else ""
        for number, line in enumerate(lines):
            y = centre[1] + height / 2 - (number + 0.5) * height / len(lines)
            is_centred = size != FONT_SIZE
            place = self.at((centre[0] - (0 if is_centred else width / 2), y))
            style = f"words{font if is_centred else ', anchor=west'}"
            yield f"\\node[{style}] at {place} {{{tex(line[:_LONGEST_LINE])}}};"


def _is_straight(points: list[Point]) -> bool:
    (ax, ay), (bx, by) = points[0], points[-1]
    length = math.dist(points[0], points[-1])
    offsets = (abs((bx - ax) * (y - ay) - (by - ay) * (x - ax)) for x, y in points)
    return length > 0 and max(offsets) < 2 * length


def _unquoted(label: str) -> str:
    """The inverse of `notation.quote`."""
    text = re.sub(r"\\(.)", lambda found: "\n" if found[1] == "l" else found[1], label)
    return text.replace("&amp;", "&")


def tex(text: str) -> str:
    """Escape any text, so that LaTeX shows it in a typewriter font and runs none of it."""
    spelt = "".join(map(_tex_character, unicodedata.normalize("NFC", text)))
    # TeX would join some pairs of characters into one, and drop all but single inner spaces.
    return re.sub(r"([-'`<>,])(?=\1)|[!?](?=`)|^(?= )| (?= |$)", r"\g<0>{}", spelt)


def _tex_character(character: str) -> str:
    parts = unicodedata.normalize("NFD", character)
    letter, accent = parts[0], parts[1:]
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if character.isascii() and character.isprintable():
        return f"\\symbol{{{ord(character)}}}" if character in '\\{}#$%&^_~"' else character
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{name if character.islower() else name.capitalize()}$"
    return f"{{\\tiny U+{ord(character):04X}}}"
