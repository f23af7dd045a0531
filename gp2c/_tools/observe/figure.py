"""Draws a run as G ⇒ H ⇒ …, in rows. Each graph has the match of the next step picked out."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from gp2c._extras import ToolError
from gp2c._pictures import notation
from gp2c._pictures.graphviz import Point
from gp2c._pictures.notation import ARROW_GAP, CAPTION_SIZE, extent, pinned_node
from gp2c._pictures.paper import Paper
from gp2c._verifier.traces.events import EdgeState, Event, ItemState, Name, NodeState
from gp2c._verifier.traces.text import value_text

from .placement import LONGEST_LABEL, place_items

_MOST_ITEMS = 2_000  # In all graphs together. TeX has no room for many more.
_ARROWHEAD, _NODE_HEIGHT, _ROW_GAP = 8, 28, 20  # In points.
# What stands after the last graph, if that is not the run's result.
_ENDINGS = {"failure": "fail", "error": "error", "limit": "…", "loop": "…"}


def draw_run(events: list[Event], paper: Paper) -> str:
    steps = [event for event in events if event.is_step]
    graphs = _graphs([events[0], *steps])
    places, stop = place_items(events, least_view=(30, 30), margin=8), events[-1].stop
    arrows = [("⇒", it.rule) if it.rule else ("→", "rollback") for it in steps]
    left, top, width, height = places["bounds"]
    gap = max([ARROW_GAP, *(extent(name, CAPTION_SIZE)[0] + 16 for _, name in arrows)])
    in_row = max(1, int(paper.room // (gap + width)))
    ending = _ENDINGS.get(stop.outcome) if stop else None
    arrows += [("⇒", "")] * bool(ending)
    statements = []
    for number in range(len(arrows) + 1):
        row, column = divmod(number, in_row)
        x, y = column * (gap + width), -row * (height + _ROW_GAP)
        statements.append(notation.start_row(row))
        if number:
            centre = x - gap / 2, y - height / 2
            statements += notation.arrow_statements(f"arrow{number}", *arrows[number - 1], centre)
        if number == len(graphs):
            statements.append(notation.text_at("end", ending or "", (x + 20, y - height / 2)))
            break
        centre = x + width / 2, y - height / 2
        statements.append(notation.frame_at(f"frame{number}", centre, (width, height)))
        if not graphs[number]:
            statements.append(notation.text_at(f"g{number}", "∅", centre))
        match = steps[number] if number < len(steps) else Event("end")
        drawing = _Drawing(f"g{number}", places, (x - left, y + top), match, events[-1])
        for name, state in sorted(graphs[number].items()):
            is_node = isinstance(state, NodeState)
            statements += drawing.node(name, state) if is_node else drawing.edge(name, state)
    return notation.digraph(statements, "layout=nop2")


def _graphs(events: list[Event]) -> list[dict[Name, Any]]:
    """The items of the graph after each event."""
    graphs: list[dict[Name, Any]] = [{}]
    total = 0
    for event in events:
        graphs.append({name: it for name, it in {**graphs[-1], **event.changes}.items() if it})
        total += len(graphs[-1]) + 1
        if total > _MOST_ITEMS:
            raise ToolError(
                f"a figure has room for {_MOST_ITEMS:,} nodes and edges in all, so only for "
                f"{len(graphs) - 2} of this run's graphs; take a smaller host, or fewer steps"
            )
    return graphs[1:]


class _Drawing:
    """Writes one of the graphs. `origin` is where the layout's own origin is on the page."""

    def __init__(
        self, prefix: str, places: dict[str, Any], origin: Point, match: Event, end: Event
    ) -> None:
        self.prefix, self.places, self.origin = prefix, places, origin
        self.matched = {*match.nodes.values(), *match.edges.values()}
        self.new_ids = end.stop.ids if end.stop else {}

    def at(self, place: Point) -> Point:
        return self.origin[0] + place[0], self.origin[1] - place[1]

    def node(self, name: Name, state: NodeState) -> Iterator[str]:
        key, own = name.tag, self.prefix + name.tag
        more = f", width={self.places['halfWidths'][key] / 36:.2f}, height={_NODE_HEIGHT / 72:.2f}"
        more += pinned_node(*self.at(self.places["positions"][key]))
        more += notation.MATCHED_NODE * (name in self.matched)
        yield notation.node_statement(own, _label(state), state.mark, state.root, more)
        id, centre = self.new_ids.get(name) or str(name), self.at(self.places["captions"][key])
        yield notation.text_at(f"{own}_id", _shortened(id), centre, CAPTION_SIZE)

    def edge(self, name: Name, state: EdgeState) -> Iterator[str]:
        lane, start = self.places["lanes"][name.tag]
        route = self.places["routes"][lane]
        *points, tip = map(self.at, route["points"][:: 1 if start == state.source.tag else -1])
        # In DOT, a line stops short of its arrow's tip.
        last = next((it for it in reversed(points) if math.dist(it, tip) > _ARROWHEAD), points[0])
        share = _ARROWHEAD / max(math.dist(last, tip), _ARROWHEAD)
        points.append((tip[0] + (last[0] - tip[0]) * share, tip[1] + (last[1] - tip[1]) * share))
        more = ', pos="e,{}"'.format(" ".join(f"{x:.1f},{y:.1f}" for x, y in [tip, *points]))
        if state.label:
            more += ', lp="{:.1f},{:.1f}"'.format(*self.at(route["labelAt"]))
        more += notation.MATCHED_EDGE * (name in self.matched)
        ends = self.prefix + state.source.tag, self.prefix + state.target.tag
        yield notation.edge_statement(*ends, _label(state), state.mark, more=more)


def _label(state: ItemState) -> str:
    return _shortened(value_text(state.label)) if state.label else ""


def _shortened(text: str) -> str:
    """A long text shows its end, as in the viewer."""
    return text if len(text) <= LONGEST_LABEL else "…" + text[1 - LONGEST_LABEL :]
