"""Draws a run as G ⇒ H ⇒ …, in rows. Each graph has the match of the next step picked out."""

from collections.abc import Iterator, Mapping

from gp2c._extras import ToolError
from gp2c._pictures.graphs import label_text
from gp2c._pictures.notation import ARROW_GAP, CAPTION_SIZE, Dot, Edge, Node, Shape, extent
from gp2c._pictures.paper import Paper
from gp2c._verifier.traces.events import Event, ItemState, Name, NodeState

from .placement import BORDER, LONGEST_LABEL, Places, place_items

_MOST_ITEMS = 2_000  # In all graphs together. TeX has no room for many more.
_MARGIN, _NODE_HEIGHT, _ROW_GAP = 8, 28, 20  # In points.
# What stands after the last graph, if that is not the run's result.
_ENDINGS = {"failure": "fail", "error": "error", "limit": "…", "loop": "…"}


def draw_run(events: list[Event], paper: Paper) -> str:
    steps = [event for event in events if event.is_step]
    graphs = _graphs([events[0], *steps])
    places, stop = place_items(events), events[-1].stop
    arrows = [("⇒", it.rule) if it.rule else ("→", "rollback") for it in steps]
    (middle_x, middle_y), size = places.bounds
    width, height = (max(it + 2 * _MARGIN, 30) for it in size)
    gap = max([ARROW_GAP, *(extent(name, CAPTION_SIZE)[0] + 16 for _, name in arrows)])
    in_row = max(1, int(paper.room // (gap + width)))
    ending = _ENDINGS.get(stop.outcome) if stop else None
    arrows += [("⇒", "")] * bool(ending)
    dot = Dot()
    for number in range(len(arrows) + 1):
        row, column = divmod(number, in_row)
        left, y = column * (gap + width), -row * (height + _ROW_GAP) - height / 2
        x = left + width / 2
        if not column:
            dot.start_row()
        if number:
            dot.arrow(*arrows[number - 1], (left - gap / 2, y))
        if number == len(graphs):
            dot.text(ending or "", (left + 20, y))
            break
        dot.frame((x, y), (width, height))
        if not graphs[number]:
            dot.text("∅", (x, y))
        match = steps[number] if number < len(steps) else Event("end")
        shapes = _shapes(graphs[number], places, match, stop.ids if stop else {})
        dot.pin(shapes, f"g{number}", places.layout, (x - middle_x, y - middle_y))
    return dot.source()


def _graphs(events: list[Event]) -> list[dict[Name, ItemState]]:
    """The items of the graph after each event."""
    graphs: list[dict[Name, ItemState]] = [{}]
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


def _shapes(
    graph: dict[Name, ItemState], places: Places, match: Event, new_ids: Mapping[Name, str]
) -> Iterator[Shape]:
    matched = {*match.nodes.values(), *match.edges.values()}
    for name, state in sorted(graph.items()):
        label, is_matched = _shortened(label_text(state.label)), name in matched
        if isinstance(state, NodeState):
            caption = _shortened(new_ids.get(name) or str(name))
            width = places.layout.sizes[name.tag][0] - BORDER
            size = f", width={width / 72:.2f}, height={_NODE_HEIGHT / 72:.2f}"
            yield Node(name.tag, label, state.mark, state.root, caption, is_matched, size)
        else:
            lane, ends = places.lanes[name.tag], (state.source.tag, state.target.tag)
            is_reversed = lane.source != ends[0]
            yield Edge(lane.name, *ends, label, state.mark, is_matched, is_reversed=is_reversed)


def _shortened(text: str) -> str:
    """A long text shows its end, as in the viewer."""
    return text if len(text) <= LONGEST_LABEL else "…" + text[1 - LONGEST_LABEL :]
