"""Draws rules as left ⇒ right, and critical pairs as result ⇐ overlap ⇒ result.

Graphviz lays out the union of a picture's sides once. All sides then take their positions and
lines from that, so kept nodes are in the same place. Without Graphviz, each side is a cluster.
"""

from __future__ import annotations

import statistics
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from gp2_runtime._core.labels import UNMARKED, format_atom
from gp2_runtime._graph import Graph
from gp2c._compiler.check import model
from gp2c._compiler.check.model import Procedure, Program, Rule
from gp2c._compiler.syntax.tree import Constant

from .graphs import shapes_of
from .graphviz import Layout, Point, has_graphviz, lay_out
from .notation import ARROW_GAP, CAPTION_SIZE, LINE, ROOT_BORDER, Dot, Edge, Node, Shape, extent
from .paper import Paper

# In points.
_GAP = 36
_PADDING = 11
_CAPTION_DROP = 24  # From the centre of a node down to that of its identifier.
_SCREEN = Paper()
_Declared = TypeVar("_Declared", Procedure, Rule)


def draw_rules(rules: Sequence[Rule], *, all_ids: bool = False, paper: Paper = _SCREEN) -> str:
    """Rules as DOT, in rows.

    Interface nodes show their identifiers. With `all_ids`, so do the left nodes that are deleted.
    """
    return _page([_of_rule(rule, all_ids) for rule in rules], "", paper)


def draw_program(program: Program, *, imports: bool = False, paper: Paper = _SCREEN) -> str:
    """A program's commands, and its rules beneath them. What it imports is drawn only if asked."""

    def shown(declarations: Iterable[_Declared]) -> list[_Declared]:
        return [it for it in declarations if imports or not it.span.source.import_path]

    procedures = sorted(shown(program.procedures.values()), key=lambda it: it.span.order)
    commands = f"{program.signature}\n\n" if program.signature else ""
    commands += "".join(f"{it.name} = {it.body.span.text}\n" for it in procedures)
    return _page([_of_rule(it, False) for it in shown(program.relevant_rules)], commands, paper)


def draw_pairs(
    pairs: Sequence[tuple[str, Sequence[Graph], Sequence[str]]], heading: str, paper: Paper
) -> str:
    """Critical pairs as DOT. Each has a title; its overlap and two results; and its two rules."""
    pictures = []
    for title, graphs, (first, second) in pairs:
        overlap, left, right = shapes_of(graphs)
        sides = {"a": left, "l": overlap, "r": right}
        pictures.append(_Picture(title, sides, [("⇐", first), ("⇒", second)], ""))
    return _page(pictures, heading, paper)


def _of_rule(rule: Rule, all_ids: bool) -> _Picture:
    groups: dict[str, list[str]] = {}
    for variable, kind in rule.types.items():
        groups.setdefault(kind, []).append(variable)
    variables = "; ".join(f"{','.join(names)}:{kind}" for kind, names in groups.items())
    weight = f" [{float(rule.weight):.12g}]" if rule.weight != 1 else ""
    items = [*rule.left.items, *rule.right.items]
    names = {item: f"_{items.index(item.keeps or item)}" for item in items}
    captioned = {it for node in rule.right.nodes if node.keeps for it in (node, node.keeps)}
    captioned.update(rule.left.nodes if all_ids else ())

    def shape(item: model.Item) -> Shape:
        label = ":".join(
            format_atom(it.value) if isinstance(it, Constant) else it.span.flat for it in item.label
        )
        if isinstance(item, model.Node):
            caption = item.id if item in captioned else None
            return Node(names[item], label, item.mark, item.root, caption)
        # The two sides share a kept edge's route only if it points the same way in both.
        source, target = names[item.source], names[item.target]
        route = f"{names[item]}{source}_{item.bidirectional}"
        return Edge(route, source, target, label, item.mark, is_directed=not item.bidirectional)

    sides = {"l": list(map(shape, rule.left.items)), "r": list(map(shape, rule.right.items))}
    condition = f"where {rule.where.flat}" if rule.condition else ""
    return _Picture(f"{rule.name}({variables}){weight}", sides, [("⇒", "")], condition)


def _page(pictures: list[_Picture], commands: str, paper: Paper) -> str:
    dot = Dot()
    if not has_graphviz():
        for number, picture in enumerate(pictures):
            picture.draw_clusters(dot, f"r{number}")
        return dot.source("rankdir=LR, labelloc=t, labeljust=l", commands)
    x = top = bottom = 0.0
    if commands:
        dot.text_from(commands, (0, 0))
        top = bottom = -extent(commands)[1] - _GAP
    for number, layout in enumerate(lay_out([picture.union() for picture in pictures])):
        width, height = pictures[number].size(layout)
        if x and x + width + 2 * _PADDING > paper.room:
            x, top = 0.0, bottom - _GAP
        if not x:
            dot.start_row()
        if len(pictures) > 1:
            size = width + 2 * _PADDING, height + 2 * _PADDING
            dot.frame((x + width / 2, top - height / 2), size)
        pictures[number].draw(dot, f"r{number}", layout, (x, top))
        x, bottom = x + width + 1.5 * _GAP, min(bottom, top - height)
    return dot.source()


class _Picture(NamedTuple):
    """Graphs in a row, with arrows between them. An item has the same name in each."""

    title: str
    sides: dict[str, list[Shape]]  # By a letter, which sets a side's names apart in DOT.
    arrows: list[tuple[str, str]]  # Each with its caption.
    condition: str

    @property
    def gap(self) -> float:
        captions = (extent(it, CAPTION_SIZE)[0] + 2 * _PADDING for _, it in self.arrows)
        return max(ARROW_GAP, *captions)

    def union(self) -> str:
        """All sides as one graph. Each item has its widest label, and each node is a root."""
        shapes = [shape for side in self.sides.values() for shape in side]
        widest = {it.name: it for it in sorted(shapes, key=lambda it: len(it.label))}
        names = dict.fromkeys(it.name for it in shapes if isinstance(it, Node))
        # Graphviz stacks unconnected parts from the bottom up.
        nodes = [Node(name, widest[name].label, UNMARKED, True) for name in reversed(names)]
        edges = [it for it in widest.values() if isinstance(it, Edge)]
        return Dot([*nodes, *edges]).source("rankdir=LR, nodesep=0.45, ranksep=0.55")

    def size(self, layout: Layout) -> Point:
        width, height = _side_size(layout)
        row = len(self.sides) * (width + self.gap) - self.gap
        width = max(row, extent(self.title)[0], extent(self.condition)[0])
        return width, height + LINE * (4 if self.condition else 2)

    def draw(self, dot: Dot, prefix: str, layout: Layout, top_left: Point) -> None:
        x, top = top_left
        width, height = _side_size(layout)
        base = top - 1.6 * LINE - height
        middle = base + statistics.fmean([up for _, up in layout.centres.values()] or [height / 2])
        for name, (across, up) in layout.centres.items():
            layout.captions[name] = across, up - _CAPTION_DROP
        dot.text_from(self.title, top_left)
        for at, (arrow, rule) in enumerate(self.arrows, 1):
            dot.arrow(arrow, rule, (x + at * (width + self.gap) - self.gap / 2, middle))
        for at, (letter, side) in enumerate(self.sides.items()):
            left = x + at * (width + self.gap)
            if not side:
                dot.text_from("∅", (left + width / 2, middle + 8))
            dot.pin((_widened(it, layout) for it in side), prefix + letter, layout, (left, base))
        if self.condition:
            dot.text_from(self.condition, (x, base - 1.2 * LINE))

    def draw_clusters(self, dot: Dot, prefix: str) -> None:
        titles = ["left", *(f"{arrow} {name or 'right'}" for arrow, name in self.arrows)]
        with dot.cluster(prefix, f"{self.title}\n{self.condition}\n"):
            for (letter, side), title in zip(self.sides.items(), titles, strict=True):
                with dot.cluster(prefix + letter, title):
                    dot.graph(side, prefix + letter)
                    if not side:
                        dot.text("∅", None)


def _side_size(layout: Layout) -> Point:
    return max(layout.size[0], 30), max(layout.size[1], 30)


def _widened(shape: Shape, layout: Layout) -> Shape:
    """A node is as wide on each side as in the union, so that its edges reach it."""
    if isinstance(shape, Edge):
        return shape
    return shape._replace(more=f", width={(layout.sizes[shape.name][0] - ROOT_BORDER) / 72:.2f}")
