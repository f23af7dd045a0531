"""One place for every node and edge of a trace, so that nothing moves between events."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

from gp2c._verifier.runs.events import Event

from ..draw import has_graphviz
from ..draw.graphviz import lay_out, point
from ..draw.notation import digraph, quote

_SPACING = 90  # Between nodes in a circle, in the picture's units.
_ROUTED = 250  # Lanes and nodes. Beyond this, layered layout is too slow, and edges go straight.
_LARGE = 300  # Nodes; beyond this, a still faster layout is used.
_LONGEST_LABEL = 24
_CHARACTER = 7.8
_CANVAS = 1.1  # The aspect ratio of a typical canvas.

_Lane = tuple[str, str, int]  # A route for edges: its two nodes, and its number among theirs.


def place_items(events: list[Event]) -> dict[str, Any]:
    """Lay out the items, with y downwards. Parallel edges that never coexist share a lane."""
    widths: dict[str | _Lane, int] = defaultdict(int)  # Of the longest label, in characters.
    ids: dict[str, str] = {}
    lanes: dict[str, _Lane] = {}
    taken: dict[frozenset[str], set[int]] = defaultdict(set)
    known: dict[tuple[frozenset[str], int], _Lane] = {}
    for event in events:
        # Handle deletions first, so that new edges can reuse their lanes.
        for key, state in sorted(event.get("changes", {}).items(), key=lambda it: bool(it[1])):
            if key[0] == "e" and state and key not in lanes:
                pair = frozenset(ends := (state["source"], state["target"]))
                number = min(set(range(len(taken[pair]) + 1)) - taken[pair])
                lanes[key] = known.setdefault((pair, number), (*ends, number))
            if key in lanes:
                numbers = taken[frozenset(lanes[key][:2])]
                (numbers.add if state else numbers.discard)(lanes[key][2])
            if state:
                owner, label = lanes.get(key, key), state["label"]
                length = 0 if label == "empty" else min(len(label), _LONGEST_LABEL)
                widths[owner] = max(widths[owner], length)
            if state and key[0] == "n":
                ids[key] = state["id"] or events[-1].get("ids", {}).get(key) or f"new{key[1:]}"
    half_widths = {key: max(15, 8 + _CHARACTER / 2 * widths[key]) for key in ids}
    numbers_of = {lane: number for number, lane in enumerate(known.values())}
    places: dict[str, Any] = {"halfWidths": half_widths, "routes": {}, "captions": {}}
    places["lanes"] = {key: [numbers_of[lane], lane[0], lane[2]] for key, lane in lanes.items()}
    if has_graphviz() and len(ids) + len(known) <= _ROUTED:
        return places | _routed(half_widths, ids, {lane: widths[lane] for lane in numbers_of})
    return places | {"positions": _spread(list(ids), list(numbers_of))}


def _routed(
    half_widths: dict[str, float], ids: dict[str, str], lanes: dict[_Lane, int]
) -> dict[str, Any]:
    """A layered layout, which leaves room for each label and leads edges round the nodes."""
    statements = ['node [label="", fixedsize=true, height=0.5]', "edge [dir=none]"]
    statements += [
        f"{key} [width={(half + 3) / 36:.2f}, xlabel={quote(ids[key][:_LONGEST_LABEL])}]"
        for key, half in half_widths.items()
    ]
    statements += [
        f'{source} -> {target} [id={number}, label="{"x" * (width + 1) if width else ""}"]'
        for number, ((source, target, _), width) in enumerate(lanes.items())
    ]
    ways = [
        digraph(statements, f"rankdir={way}, nodesep=0.2, ranksep=0.25") for way in ("TB", "LR")
    ]
    layout = min(lay_out(ways), key=lambda it: max(it.width / _CANVAS, it.height))
    return {
        "positions": {key: (x, -y) for key, (x, y) in layout.centres.items()},
        "captions": {key: (x, -y) for key, (x, y) in layout.captions.items()},
        "routes": {
            number: {name: list(map(_point, text.split())) for name, text in route.items()}
            for number, route in layout.routes.items()
        },
    }


def _point(text: str) -> tuple[float, float]:
    x, y = point(text)
    return x, -y


def _spread(nodes: list[str], lanes: list[_Lane]) -> dict[str, tuple[float, float]]:
    if not has_graphviz():
        turn = 2 * math.pi / max(len(nodes), 1)
        radius = _SPACING / turn
        return {
            key: (radius * math.cos(i * turn), radius * math.sin(i * turn))
            for i, key in enumerate(nodes)
        }
    statements = ['node [label="", width=0.8, height=0.7]', "edge [len=1.5]", *nodes]
    statements += [f"{a} -> {b}" for a, b, number in lanes if a != b and not number]
    engine = "neato" if len(nodes) <= _LARGE else "sfdp"
    (layout,) = lay_out([digraph(statements, f"layout={engine}, overlap=false, pack=20")])
    return {key: (x, -y) for key, (x, y) in layout.centres.items()}
