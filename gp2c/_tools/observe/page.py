"""Packs a trace, its layout and the rules' pictures into one HTML page."""

from gp2_runtime._core.labels import MARK_NAMES
from gp2c._compiler.check.model import Program
from gp2c._compiler.emit.render import template
from gp2c._pictures.graphviz import Point, has_graphviz, image_url
from gp2c._pictures.notation import FILLS, STROKES
from gp2c._pictures.rules import draw_rules
from gp2c._verifier.traces.events import Event
from gp2c._verifier.traces.records import as_record

from .placement import BORDER, Places, place_items


def trace_page(program: Program, events: list[Event], bare_at: int = 0) -> str:
    """With `bare_at`, the page opens at that event and has no controls, for rewriting by hand."""
    rules = {}
    for name in dict.fromkeys(event.rule for event in events if event.rule):
        rule = program.rules[name]
        edges = [edge.id for edge in rule.left.edges]
        rules[name] = {"text": rule.span.text, "picture": "", "edges": edges}
        if has_graphviz():
            rules[name]["picture"] = image_url(draw_rules([rule], all_ids=True))
    procedures = sorted(program.procedures.values(), key=lambda procedure: procedure.span.order)
    trace = {
        "events": [{"step": at, **as_record(event)} for at, event in enumerate(events)],
        **_geometry(place_items(events)),
        "rules": rules,
        "procedures": [
            {
                "name": p.name,
                "start": p.body.span.start,
                "text": p.body.span.text,
                "file": p.span.source.import_path,
            }
            for p in procedures
        ],
        "fills": {name: FILLS.get(mark) for mark, name in enumerate(MARK_NAMES)},
        "strokes": {name: STROKES[mark] for mark, name in enumerate(MARK_NAMES)},
    }
    file_name = program.sources.main.name.replace("\\", "/").rpartition("/")[2]
    title = file_name.encode(errors="replace").decode()
    return template("trace.html.j2").render(title=title, bare_at=bare_at, trace=trace)


def _geometry(places: Places) -> dict[str, object]:
    """The places as the viewer's script reads them, with y downwards."""
    layout, lanes, texts, ((x, y), size) = places
    # The view has a margin, and a least size that keeps a small graph from being blown up.
    width, height = max(size[0] + 48, 260), max(size[1] + 48, 140)
    return {
        "halfWidths": {key: (it[0] - BORDER) / 2 for key, it in layout.sizes.items()},
        "positions": {key: _flipped(it) for key, it in layout.centres.items()},
        "captions": {key: _flipped(it) for key, it in layout.captions.items()},
        "texts": [[*_flipped(it.centre), *map(round, it.size)] for it in texts],
        "lanes": {key: [lane.name, lane.source] for key, lane in lanes.items()},
        "routes": {
            name: {"points": list(map(_flipped, points)), "labelAt": label and _flipped(label)}
            for name, (points, label) in layout.routes.items()
        },
        "bounds": [x - width / 2, -y - height / 2, width, height],
    }


def _flipped(place: Point) -> Point:
    return round(place[0], 1), round(-place[1], 1)
