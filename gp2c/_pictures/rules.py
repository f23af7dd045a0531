"""Draws rules as left ⇒ right, and critical pairs as result ⇐ overlap ⇒ result.

Graphviz lays out the union of a picture's sides once. All sides then take their positions and
lines from that, so kept nodes are in the same place. Without Graphviz, each side is a cluster.
"""

from __future__ import annotations

import itertools
import statistics
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

from gp2_runtime._core.labels import format_atom
from gp2_runtime._graph import Graph
from gp2c._compiler.check.model import Edge, Node, Procedure, Program, Rule, Side
from gp2c._compiler.syntax.tree import Constant
from gp2c._graphs.rows import rows_of

from .graphviz import Layout, Point, has_graphviz, lay_out
from .notation import (
    ARROW_GAP,
    CAPTION_SIZE,
    FONT_SIZE,
    LINE,
    ROOT_BORDER,
    arrow_statements,
    caption,
    digraph,
    edge_statement,
    extent,
    frame_at,
    node_statement,
    pinned_node,
    pinned_route,
    quote,
    start_row,
    text_at,
)
from .paper import Paper

# In points.
_GAP = 36
_PADDING = 11
_SCREEN = Paper()
_Declared = TypeVar("_Declared", Procedure, Rule)


def draw_rules(rules: Sequence[Rule], *, all_ids: bool = False, paper: Paper = _SCREEN) -> str:
    """Rules as DOT, in rows.

    Interface nodes show their identifiers. With `all_ids`, so do the left nodes that are deleted.
    """
    pictures = [_of_rule(rule, f"r{number}", all_ids) for number, rule in enumerate(rules)]
    return _page(pictures, "", paper)


def draw_program(program: Program, *, imports: bool = False, paper: Paper = _SCREEN) -> str:
    """A program's commands, and its rules beneath them. What it imports is drawn only if asked."""

    def shown(declarations: Iterable[_Declared]) -> list[_Declared]:
        return [it for it in declarations if imports or not it.span.source.import_path]

    procedures = sorted(shown(program.procedures.values()), key=lambda it: it.span.order)
    commands = f"{program.signature}\n\n" if program.signature else ""
    commands += "".join(f"{it.name} = {it.body.span.text}\n" for it in procedures)
    rules = enumerate(shown(program.relevant_rules))
    return _page([_of_rule(rule, f"r{number}", False) for number, rule in rules], commands, paper)


def draw_pairs(
    pairs: Sequence[tuple[str, Sequence[Graph], Sequence[str]]], heading: str, paper: Paper
) -> str:
    """Critical pairs as DOT. Each has a title; its overlap and two results; and its two rules."""
    pictures = []
    for number, (title, graphs, (first, second)) in enumerate(pairs):
        items: dict[object, Any] = {}
        middle, left, right = (_side_of(graph, items) for graph in graphs)
        sides = {"a": left, "l": middle, "r": right}
        pictures.append(_Picture(f"p{number}", title, sides, [("⇐", first), ("⇒", second)]))
    return _page(pictures, heading, paper)


def _side_of(graph: Graph, earlier: dict[Any, Any]) -> Side:
    """A graph as a rule's side. Its items keep the `earlier` ones that have their keys."""
    node_rows, edge_rows = rows_of(graph)
    nodes = {
        key: Node(str(key), tuple(map(Constant, label)), mark, root, earlier.get(key))
        for key, label, mark, root in node_rows.values()
    }
    edges = {
        row[:3]: Edge(
            "",
            tuple(map(Constant, row[3])),
            row[4],
            nodes[row[1]],
            nodes[row[2]],
            False,
            earlier.get(row[:3]),
        )
        for row in edge_rows
    }
    earlier.update({**nodes, **edges, **earlier})
    return Side(tuple(nodes.values()), tuple(edges.values()))


def _page(pictures: list[_Picture], commands: str, paper: Paper) -> str:
    if not has_graphviz():
        clusters = [statement for picture in pictures for statement in picture.clusters()]
        return digraph(clusters, f"rankdir=LR, labelloc=t, labeljust=l, label={quote(commands)}")
    statements = [_text("commands", commands, (0, 0))] if commands else []
    x, rows = 0.0, itertools.count(1)
    top = bottom = -extent(commands)[1] - _GAP if commands else 0
    for picture, layout in zip(pictures, lay_out([p.union() for p in pictures]), strict=True):
        width, height = picture.size(layout)
        if x and x + width + 2 * _PADDING > paper.room:
            x, top = 0.0, bottom - _GAP
        if not x:
            statements.append(start_row(next(rows)))
        if len(pictures) > 1:
            centre = x + width / 2, top - height / 2
            size = width + 2 * _PADDING, height + 2 * _PADDING
            statements.append(frame_at(f"{picture.prefix}_frame", centre, size))
        statements += picture.placed(layout, (x, top))
        x, bottom = x + width + 1.5 * _GAP, min(bottom, top - height)
    return digraph(statements, "layout=nop2")


def _text(name: str, text: str, corner: Point, size: int = FONT_SIZE) -> str:
    """Text with its top left corner at a point."""
    width, height = extent(text, size)
    return text_at(name, text, (corner[0] + width / 2, corner[1] - height / 2), size)


def _of_rule(rule: Rule, prefix: str, all_ids: bool) -> _Picture:
    groups: dict[str, list[str]] = {}
    for name, kind in rule.types.items():
        groups.setdefault(kind, []).append(name)
    variables = "; ".join(f"{','.join(names)}:{kind}" for kind, names in groups.items())
    weight = f" [{float(rule.weight):.12g}]" if rule.weight != 1 else ""
    sides = {"l": rule.left, "r": rule.right}
    picture = _Picture(prefix, f"{rule.name}({variables}){weight}", sides, [("⇒", "")])
    kept = {it for node in rule.right.nodes if node.keeps for it in (node, node.keeps)}
    picture.numbered = kept.union(rule.left.nodes) if all_ids else kept
    picture.condition = f"where {rule.where.flat}" if rule.condition else ""
    return picture


class _Picture:
    """Sides in a row, each under the letter that its names have. An arrow may have a caption."""

    def __init__(
        self, prefix: str, title: str, sides: dict[str, Side], arrows: list[tuple[str, str]]
    ) -> None:
        self.prefix, self.title, self.sides, self.arrows = prefix, title, sides, arrows
        self.nodes = [node for side in sides.values() for node in side.nodes]
        self.edges = [edge for side in sides.values() for edge in side.edges]
        self.numbered, self.condition = set(self.nodes), ""
        nodes = dict.fromkeys(node.keeps or node for node in self.nodes)
        self.numbers = {node: number for number, node in enumerate(nodes)}
        self.gap = max(ARROW_GAP, *(extent(it, CAPTION_SIZE)[0] + 2 * _PADDING for _, it in arrows))

    def union(self) -> str:
        """Both sides as one graph, in which each item has the wider of its labels."""
        labels: dict[str, str] = {}
        for node in self.nodes:
            name = self._name(node)
            labels[name] = max(labels.get(name, ""), _label(node), key=len)
        # Graphviz stacks unconnected parts from the bottom up.
        statements = [node_statement(name, it, 0, True) for name, it in reversed(labels.items())]
        widest = {self._route(e): e for e in sorted(self.edges, key=lambda e: len(_label(e)))}
        statements += [self._edge(edge, "", f", id={route}") for route, edge in widest.items()]
        return digraph(statements, "rankdir=LR, nodesep=0.45, ranksep=0.55")

    def size(self, layout: Layout) -> Point:
        width, height = _side_size(layout)
        width = max(
            len(self.sides) * (width + self.gap) - self.gap,
            extent(self.title)[0],
            extent(self.condition)[0],
        )
        return width, height + LINE * (4 if self.condition else 2)

    def placed(self, layout: Layout, corner: Point) -> Iterator[str]:
        x, top = corner
        width, height = _side_size(layout)
        base = top - 1.6 * LINE - height
        middle = base + statistics.fmean([up for _, up in layout.centres.values()] or [height / 2])
        yield _text(f"{self.prefix}_title", self.title, corner)
        for at, (arrow, name) in enumerate(self.arrows):
            centre = x + (at + 1) * (width + self.gap) - self.gap / 2, middle
            yield from arrow_statements(f"{self.prefix}_arrow{at}", arrow, name, centre)
        for at, (letter, side) in enumerate(self.sides.items()):
            left = x + at * (width + self.gap)
            if not side.nodes:
                yield _text(f"{self.prefix}{letter}", "∅", (left + width / 2, middle + 8))
            for node in side.nodes:
                across, up = layout.centres[self._name(node)]
                size = f", width={(layout.sizes[self._name(node)][0] - ROOT_BORDER) / 72:.2f}"
                yield self._node(node, letter, size + pinned_node(left + across, base + up))
                if node in self.numbered:
                    below = left + across - extent(node.id, CAPTION_SIZE)[0] / 2, base + up - 18
                    yield _text(self._name(node, letter) + "_id", node.id, below, CAPTION_SIZE)
            for edge in side.edges:
                route = pinned_route(layout.routes[self._route(edge)], left, base)
                yield self._edge(edge, letter, route)
        if self.condition:
            yield _text(f"{self.prefix}_where", self.condition, (x, base - 1.2 * LINE))

    def clusters(self) -> Iterator[str]:
        sides = []
        titles = ["left", *(f"{arrow} {name or 'right'}" for arrow, name in self.arrows)]
        for (letter, side), title in zip(self.sides.items(), titles, strict=True):
            nodes = [
                self._node(node, letter, caption(node.id) if node in self.numbered else "")
                for node in side.nodes
            ]
            body = "; ".join([*nodes, *(self._edge(edge, letter) for edge in side.edges)])
            body = body or f'{self.prefix}{letter} [label="∅", shape=plain, style=solid]'
            name = f"cluster_{self.prefix}{letter}"
            sides.append(f"subgraph {name} {{ label={quote(title)}; {body} }}")
        label = quote(f"{self.title}\n{self.condition}\n")
        yield f"subgraph cluster_{self.prefix} {{ label={label}; {' '.join(sides)} }}"

    def _name(self, node: Node, letter: str = "") -> str:
        return f"{self.prefix}{letter}_{self.numbers[node.keeps or node]}"

    def _node(self, node: Node, letter: str, more: str) -> str:
        return node_statement(self._name(node, letter), _label(node), node.mark, node.root, more)

    def _route(self, edge: Edge) -> str:
        """An edge's id in the layout. Both sides share it if a kept edge points the same way."""
        number = self.edges.index(edge.keeps or edge)
        return f"{self._name(edge.source)}_{number}_{edge.bidirectional}"

    def _edge(self, edge: Edge, letter: str, more: str = "") -> str:
        ends = self._name(edge.source, letter), self._name(edge.target, letter)
        return edge_statement(*ends, _label(edge), edge.mark, not edge.bidirectional, more)


def _side_size(layout: Layout) -> Point:
    return max(layout.width, 30), max(layout.height, 30)


def _label(item: Node | Edge) -> str:
    return ":".join(
        format_atom(it.value) if isinstance(it, Constant) else it.span.flat for it in item.label
    )
