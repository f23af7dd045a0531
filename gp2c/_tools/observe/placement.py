"""Lays out all nodes and edges of a trace at once, so that nothing moves between events."""

import math
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from gp2c._pictures.captions import Box, with_captions
from gp2c._pictures.graphviz import Layout, Point, Route, has_graphviz, lay_out
from gp2c._pictures.notation import LARGE_LAYOUT, Dot
from gp2c._verifier.traces.events import EdgeState, Event
from gp2c._verifier.traces.text import value_text

_SPACING = 90  # The distance between nodes that stand in a circle, in the picture's units.
_ROUTED = 250  # With more lanes and nodes, layered layout is too slow, so edges go straight.
_LARGE = 300  # With more nodes than this, use a still faster layout.
_LONG, _THIN = 8, 3  # A graph is folded if it is that many times as long as wide, and no wider.
LONGEST_LABEL = 24
_CHARACTER, _NAME_CHARACTER = 7.8, 6.7  # The width of a character in a label, and in a name.
BORDER, _NODE_HEIGHT = 6, 36.0  # A node's size includes this much for a root's second border.
_CANVAS = 1.3  # The typical aspect ratio of the area for the views "before" and "after".


class Lane(NamedTuple):
    """A route between two nodes. Parallel edges that never coexist share one."""

    name: str  # The tag of its first edge.
    source: str
    target: str
    number: int  # Among the lanes between its two nodes.


class Places(NamedTuple):
    layout: Layout
    lanes: dict[str, Lane]  # By the tag of each edge.
    texts: list[Box]  # Where labels and captions are.
    bounds: Box


def place_items(events: list[Event]) -> Places:
    widths: dict[str, int] = defaultdict(int)  # The length of a node's or a lane's longest label.
    ids: dict[str, str] = {}
    lane_of: dict[str, Lane] = {}
    taken: dict[frozenset[str], set[int]] = defaultdict(set)
    known: dict[tuple[frozenset[str], int], Lane] = {}
    new_ids = events[-1].stop.ids if events[-1].stop else {}
    for event in events:
        # Handle deletions first, so that new edges can reuse their lanes.
        for name, state in sorted(event.changes.items(), key=lambda it: bool(it[1])):
            key = name.tag
            if isinstance(state, EdgeState) and key not in lane_of:
                pair = frozenset(ends := (state.source.tag, state.target.tag))
                number = min(set(range(len(taken[pair]) + 1)) - taken[pair])
                lane_of[key] = known.setdefault((pair, number), Lane(key, *ends, number))
            if name.is_edge:
                key, source, target, number = lane_of[key]
                numbers = taken[frozenset((source, target))]
                (numbers.add if state else numbers.discard)(number)
            else:
                ids[key] = new_ids.get(name) or str(name)
            if state and state.label:
                length = len(value_text(state.label[:LONGEST_LABEL]))
                widths[key] = max(widths[key], min(length, LONGEST_LABEL))
    sizes = {key: (max(30, 16 + _CHARACTER * widths[key]) + BORDER, _NODE_HEIGHT) for key in ids}
    lanes = {lane: widths[lane.name] for lane in known.values()}
    if centres := _folded(sizes, lanes):
        layout = _straight(centres, sizes, lanes)
    elif has_graphviz() and len(sizes) + len(lanes) <= _ROUTED:
        layout = _routed(sizes, lanes)
    else:
        layout = _straight(_spread(sizes, lanes), sizes, lanes)

    def label_boxes(places: dict[str, Point]) -> list[Box]:
        return [Box(at, (_CHARACTER * widths[it], 14)) for it, at in places.items() if widths[it]]

    names = {key: (_NAME_CHARACTER * len(ids[key][:LONGEST_LABEL]), 11.0) for key in ids}
    labels = label_boxes({name: it.label for name, it in layout.routes.items() if it.label})
    layout = with_captions(layout, names, labels)
    texts = [*labels, *(Box(layout.captions[key], names[key]) for key in ids)]
    boxes = [*texts, *(Box(layout.centres[key], sizes[key]) for key in ids)]
    boxes += [Box(it, (0, 0)) for route in layout.routes.values() for it in route.points]
    return Places(layout, lane_of, texts + label_boxes(layout.centres), _bounds(boxes))


def _bounds(boxes: list[Box]) -> Box:
    xs = [x + way * width / 2 for (x, _), (width, _) in boxes for way in (-1, 1)] or [0]
    ys = [y + way * height / 2 for (_, y), (_, height) in boxes for way in (-1, 1)] or [0]
    centre = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    return Box(centre, (max(xs) - min(xs), max(ys) - min(ys)))


def _routed(sizes: dict[str, Point], lanes: dict[Lane, int]) -> Layout:
    """A layered layout, which leaves room for each label and leads edges round the nodes."""
    dot = Dot()
    dot.statements += ['node [label="", fixedsize=true]', "edge [dir=none]"]
    for key, (width, height) in sizes.items():
        dot.statements.append(f"{key} [width={width / 72:.2f}, height={height / 72}]")
    for (name, source, target, _), width in lanes.items():
        label = "x" * (width + 1) if width else ""
        dot.statements.append(f'{source} -> {target} [id={name}, label="{label}"]')
    ways = [dot.source(f"rankdir={way}, nodesep=0.35, ranksep=0.4") for way in ("TB", "LR")]

    def shrinkage(layout: Layout) -> float:
        """How much two copies must shrink to fit, side by side or stacked, whichever is less."""
        across, down = layout.size[0] / _CANVAS, layout.size[1]
        return min(max(2 * across, down), max(across, 2 * down))

    return min(lay_out(ways), key=shrinkage)._replace(sizes=sizes)


def _straight(places: dict[str, Point], sizes: dict[str, Point], lanes: Collection[Lane]) -> Layout:
    """A layout with straight edges. Parallel ones bend apart, and loops go above their node."""
    centres = {key: complex(*it) for key, it in places.items()}

    def border(key: str, towards: complex) -> complex:
        way, (width, height) = towards - centres[key], sizes[key]
        return centres[key] + way / (math.hypot(2 * way.real / width, 2 * way.imag / height) or 1)

    routes = {}
    for name, source, target, number in lanes:
        start, end = centres[source], centres[target]
        if source == target:
            reach = 55 + 22 * number
            offsets = -7 + 18j, reach * (1j - 0.5), reach * (1j + 0.5), 7 + 18j
            points, label = [start + it for it in offsets], start + (0.75 * reach + 12) * 1j
        else:
            side = (-1) ** (number + (source < target))
            normal = 1j * (end - start) / (abs(end - start) or 1)
            via = (start + end) / 2 + side * 40 * math.ceil(number / 2) * normal
            first, last = border(source, via), border(target, via)
            points = [first, (first + 2 * via) / 3, (last + 2 * via) / 3, last]
            label = (start + end + 2 * via) / 4 + 6 + 9j
        routes[name] = Route([(it.real, it.imag) for it in points], (label.real, label.imag))
    return Layout(places, sizes, routes, {})


def _folded(sizes: dict[str, Point], lanes: dict[Lane, int]) -> dict[str, Point]:
    """Places for a long and thin graph, such as a path or a cycle, in lines that wind to and fro.

    Nodes with one distance from an end of the graph stand in a column. Other graphs get no places.
    """
    neighbours: dict[str, list[str]] = {key: [] for key in sizes}
    for _, source, target, _ in lanes:
        neighbours[source].append(target)
        neighbours[target].append(source)
    columns: list[list[str]] = []
    seen: set[str] = set()
    for start in sorted(sizes, key=lambda key: len(neighbours[key])):
        column = [start]
        while column := [key for key in dict.fromkeys(column) if key not in seen]:
            columns.append(column)
            seen.update(column)
            column = [far for key in column for far in neighbours[key]]
    depth = max(map(len, columns), default=0)
    if len(columns) < _LONG * depth or not 0 < depth <= _THIN:
        return {}
    widest = max(width for width, _ in sizes.values())
    step, height = widest + _CHARACTER * max(lanes.values(), default=0) + 50, _SPACING * depth
    in_line = math.ceil(math.sqrt(_CANVAS * len(columns) * height / step))
    places: dict[str, Point] = {}
    for number, column in enumerate(columns):
        line, at = divmod(number, in_line)
        for row, key in enumerate(column):
            x, down = (in_line - 1 - at, depth - 1 - row) if line % 2 else (at, row)
            # A column is slanted, so that the edges to the next line pass beside its nodes.
            places[key] = (x - row / depth) * step, -(line * height + down * _SPACING)
    return places


def _spread(nodes: Collection[str], lanes: Collection[Lane]) -> dict[str, Point]:
    if not has_graphviz():
        turn = 2 * math.pi / max(len(nodes), 1)
        radius = _SPACING / turn
        return {
            key: (radius * math.cos(i * turn), radius * math.sin(i * turn))
            for i, key in enumerate(nodes)
        }
    dot = Dot()
    dot.statements += ['node [label="", width=0.8, height=0.7]', "edge [len=1.5]", *nodes]
    dot.statements += [f"{a} -> {b}" for _, a, b, number in lanes if a != b and not number]
    settings = "layout=neato, overlap=false, pack=20" if len(nodes) <= _LARGE else LARGE_LAYOUT
    return next(lay_out([dot.source(settings)])).centres
