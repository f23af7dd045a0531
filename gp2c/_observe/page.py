"""Packs a trace, its layout and the rules' pictures into one HTML page."""

from __future__ import annotations

import base64
import math
from collections.abc import Callable

from gp2_runtime._host.labels import MARK_NAMES

from .._check.model import Program
from .._draw import draw_rules, has_graphviz, render
from .._draw.graphviz import lay_out
from .._draw.notation import FILLS, STROKES, digraph
from .._emit.render import template
from .tracer import Event

_SPACING = 90  # Between nodes, in the picture's units.
_LARGE = 300  # Nodes; beyond this, a faster layout is used.


def trace_page(program: Program, events: list[Event], notify: Callable[[str], None]) -> str:
    if not has_graphviz():
        notify("without Graphviz, nodes stand in a circle and rules are text; install graphviz")
    rules = {}
    for name in dict.fromkeys(event["rule"] for event in events if "rule" in event):
        rule = program.rules[name]
        rules[name] = {"text": program.source.excerpt(rule.span), "picture": ""}
        if has_graphviz():
            picture = base64.b64encode(render(draw_rules(program, [rule]), "svg")).decode()
            rules[name]["picture"] = f"data:image/svg+xml;base64,{picture}"
    procedures = sorted(program.procedures.values(), key=lambda procedure: procedure.span)
    trace = {
        "events": events,
        "positions": _positions(events),
        "rules": rules,
        "procedures": [
            {
                "name": p.name,
                "start": p.body.span.start,
                "text": program.source.excerpt(p.body.span),
            }
            for p in procedures
        ],
        "fills": {name: FILLS.get(mark) for mark, name in enumerate(MARK_NAMES)},
        "strokes": {name: STROKES[mark] for mark, name in enumerate(MARK_NAMES)},
    }
    title = (
        program.source.name.replace("\\", "/").rpartition("/")[2].encode(errors="replace").decode()
    )
    return template("trace.html.j2").render(title=title, trace=trace)


def _positions(events: list[Event]) -> dict[str, tuple[float, float]]:
    """One place for every node that ever exists, so that nothing moves between steps."""
    nodes: dict[str, None] = {}
    edges: dict[tuple[str, str], None] = {}
    for event in events:
        for key, state in event.get("changes", {}).items():
            if key[0] == "n":
                nodes[key] = None
            elif state is not None:
                edges[state["source"], state["target"]] = None
    if not has_graphviz():
        turn = 2 * math.pi / max(len(nodes), 1)
        radius = _SPACING / turn
        return {
            key: (radius * math.cos(i * turn), radius * math.sin(i * turn))
            for i, key in enumerate(nodes)
        }
    statements = ['node [label="", width=0.8, height=0.7]', "edge [len=1.5]", *nodes]
    statements += [f"{source} -> {target}" for source, target in edges if source != target]
    engine = "neato" if len(nodes) <= _LARGE else "sfdp"
    (layout,) = lay_out([digraph(statements, f"layout={engine}, overlap=false, pack=20")])
    return {key: (x, -y) for key, (x, y) in layout.centres.items()}
