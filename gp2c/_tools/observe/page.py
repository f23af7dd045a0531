"""Packs a trace, its layout and the rules' pictures into one HTML page."""

from __future__ import annotations

from gp2_runtime._core.labels import MARK_NAMES
from gp2c._compiler.check.model import Program
from gp2c._compiler.emit.render import template
from gp2c._pictures import draw_rules
from gp2c._pictures.graphviz import has_graphviz, image_url
from gp2c._pictures.notation import FILLS, STROKES
from gp2c._verifier.traces.events import Event
from gp2c._verifier.traces.records import as_record

from .placement import place_items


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
        **place_items(events),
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
