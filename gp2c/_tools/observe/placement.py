"""Lays out all nodes and edges of a trace at once, so that nothing moves between events."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any, NamedTuple

from gp2c._pictures import has_graphviz
from gp2c._pictures.captions import Box, place_captions
from gp2c._pictures.graphviz import Layout, Point, curve, lay_out, point
from gp2c._pictures.notation import LARGE_LAYOUT, digraph
from gp2c._verifier.traces.events import EdgeState, Event
from gp2c._verifier.traces.text import value_text

_SPACING = 90  # The distance between nodes that stand in a circle, in the picture's units.
_ROUTED = 250  # With more lanes and nodes, layered layout is too slow, so edges go straight.
_LARGE = 300  # With more nodes than this, use a still faster layout.
_LONG, _THIN = 8, 3  # A graph is folded if it is that many times as long as wide, and no wider.
LONGEST_LABEL = 24
_CHARACTER, _NAME_CHARACTER = 7.8, 6.7  # The width of a character in a label, and in a name.
_NODE_HEIGHT = 36.0  # This includes a root's second border.
_CANVAS = 1.3  # The typical aspect ratio of the area for the views "before" and "after".

_Lane = tuple[str, str, int]  # A route for edges: its two nodes, and its index among their lanes.


class _Route(NamedTuple):
    points: list[Point]  # The control points of cubic Bézier segments.
    label: Point | None


_Places = tuple[dict[str, Point], list[_Route]]  # Nodes' centres and lanes' routes; y is upwards.


def place_items(
    events: list[Event], least_view: Point = (260, 140), margin: float = 24
) -> dict[str, Any]:
    """Lay out the items, with y downwards. Parallel edges that never coexist share a lane."""
    widths: dict[str | _Lane, int] = defaultdict(int)  # The length of the longest label.
    ids: dict[str, str] = {}
    lanes: dict[str, _Lane] = {}
    taken: dict[frozenset[str], set[int]] = defaultdict(set)
    known: dict[tuple[frozenset[str], int], _Lane] = {}
    new_ids = events[-1].stop.ids if events[-1].stop else {}
    for event in events:
        # Handle deletions first, so that new edges can reuse their lanes.
        for name, state in sorted(event.changes.items(), key=lambda it: bool(it[1])):
            key = name.tag
            if isinstance(state, EdgeState) and key not in lanes:
                pair = frozenset(ends := (state.source.tag, state.target.tag))
                number = min(set(range(len(taken[pair]) + 1)) - taken[pair])
                lanes[key] = known.setdefault((pair, number), (*ends, number))
            if key in lanes:
                numbers = taken[frozenset(lanes[key][:2])]
                (numbers.add if state else numbers.discard)(lanes[key][2])
            if state and state.label:
                owner, length = lanes.get(key, key), len(value_text(state.label[:LONGEST_LABEL]))
                widths[owner] = max(widths[owner], min(length, LONGEST_LABEL))
            if not name.is_edge:
                ids[key] = new_ids.get(name) or str(name)
    half_widths = {key: max(15, 8 + _CHARACTER / 2 * widths[key]) for key in ids}
    sizes = {key: (2 * half + 6, _NODE_HEIGHT) for key, half in half_widths.items()}
    lane_widths = {lane: widths[lane] for lane in known.values()}
    if places := _folded(sizes, lane_widths):
        centres, routes = _straight(places, sizes, lane_widths)
    elif has_graphviz() and len(ids) + len(known) <= _ROUTED:
        centres, routes = _routed(sizes, lane_widths)
    else:
        centres, routes = _straight(_spread(list(ids), list(lane_widths)), sizes, lane_widths)

    nodes = {key: Box(centres[key], sizes[key]) for key in ids}
    names = {key: (_NAME_CHARACTER * len(ids[key][:LONGEST_LABEL]), 11.0) for key in ids}
    pairs = zip(routes, lane_widths.values(), strict=True)
    labels = [Box(it.label, (_CHARACTER * width, 14)) for it, width in pairs if it.label and width]
    captions = place_captions(nodes, names, (route.points for route in routes), labels)
    texts = [*labels, *(Box(captions[key], names[key]) for key in ids)]
    boxes = [*nodes.values(), *texts]
    texts += [Box(centres[key], (_CHARACTER * widths[key], 14)) for key in ids if widths[key]]
    boxes += [Box(it, (0, 0)) for route in routes for it in route.points]
    numbers_of = {lane: number for number, lane in enumerate(lane_widths)}
    return {
        "halfWidths": half_widths,
        "positions": {key: _flipped(centres[key]) for key in ids},
        "captions": {key: _flipped(captions[key]) for key in ids},
        "texts": [[*_flipped(centre), *map(round, size)] for centre, size in texts],
        "lanes": {key: [numbers_of[lane], lane[0]] for key, lane in lanes.items()},
        "routes": [
            {"points": list(map(_flipped, it.points)), "labelAt": it.label and _flipped(it.label)}
            for it in routes
        ],
        "bounds": _bounds(boxes, least_view, margin),
    }


def _flipped(place: Point) -> Point:
    return round(place[0], 1), round(-place[1], 1)


def _bounds(boxes: list[Box], least_view: Point, margin: float) -> list[float]:
    """The `viewBox` around all boxes. A minimum size keeps a small graph from being blown up."""
    starts, lengths = [], []
    for axis in 0, 1:
        sides = [
            _flipped(centre)[axis] + way * size[axis] / 2
            for centre, size in boxes
            for way in (-1, 1)
        ]
        low, high = min(sides, default=0), max(sides, default=0)
        lengths.append(max(high - low + 2 * margin, least_view[axis]))
        starts.append((low + high - lengths[-1]) / 2)
    return starts + lengths


def _routed(sizes: dict[str, Point], lanes: dict[_Lane, int]) -> _Places:
    """A layered layout, which leaves room for each label and leads edges round the nodes."""
    statements = ['node [label="", fixedsize=true]', "edge [dir=none]"]
    statements += [f"{key} [width={x / 72:.2f}, height={y / 72}]" for key, (x, y) in sizes.items()]
    statements += [
        f'{source} -> {target} [id={number}, label="{"x" * (width + 1) if width else ""}"]'
        for number, ((source, target, _), width) in enumerate(lanes.items())
    ]
    ways = [
        digraph(statements, f"rankdir={way}, nodesep=0.35, ranksep=0.4") for way in ("TB", "LR")
    ]

    def shrinkage(layout: Layout) -> float:
        """How much two copies must shrink to fit, side by side or stacked, whichever is less."""
        across, down = layout.width / _CANVAS, layout.height
        return min(max(2 * across, down), max(across, 2 * down))

    layout = min(lay_out(ways), key=shrinkage)
    routes = (layout.routes[str(number)] for number in range(len(lanes)))
    return layout.centres, [
        _Route(curve(it["pos"]), point(it["lp"]) if "lp" in it else None) for it in routes
    ]


def _straight(
    places: dict[str, Point], sizes: dict[str, Point], lanes: dict[_Lane, int]
) -> _Places:
    """A layout with straight edges. Parallel ones bend apart, and loops go above their node."""
    centres = {key: complex(*it) for key, it in places.items()}

    def border(key: str, towards: complex) -> complex:
        way, (width, height) = towards - centres[key], sizes[key]
        return centres[key] + way / (math.hypot(2 * way.real / width, 2 * way.imag / height) or 1)

    def route(source: str, target: str, number: int) -> _Route:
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
        return _Route([(it.real, it.imag) for it in points], (label.real, label.imag))

    return {key: (it.real, it.imag) for key, it in centres.items()}, [route(*it) for it in lanes]


def _folded(sizes: dict[str, Point], lanes: dict[_Lane, int]) -> dict[str, Point]:
    """Places for a long and thin graph, such as a path or a cycle, in lines that wind to and fro.

    Nodes with one distance from an end of the graph stand in a column. Other graphs get no places.
    """
    neighbours: dict[str, list[str]] = {key: [] for key in sizes}
    for source, target, _ in lanes:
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


def _spread(nodes: list[str], lanes: list[_Lane]) -> dict[str, Point]:
    if not has_graphviz():
        turn = 2 * math.pi / max(len(nodes), 1)
        radius = _SPACING / turn
        return {
            key: (radius * math.cos(i * turn), radius * math.sin(i * turn))
            for i, key in enumerate(nodes)
        }
    statements = ['node [label="", width=0.8, height=0.7]', "edge [len=1.5]", *nodes]
    statements += [f"{a} -> {b}" for a, b, number in lanes if a != b and not number]
    settings = "layout=neato, overlap=false, pack=20" if len(nodes) <= _LARGE else LARGE_LAYOUT
    (layout,) = lay_out([digraph(statements, settings)])
    return layout.centres
