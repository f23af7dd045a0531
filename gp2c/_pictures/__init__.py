"""Pictures of graphs and rules in the paper's notation, private.

`graphs` and `rules` write DOT in the `notation`, `graphviz` lays that out and renders it, and
`tikz` turns a layout into LaTeX. `notebook` has what Jupyter shows.
"""

from __future__ import annotations

from .graphs import draw_graph
from .graphviz import has_graphviz, run_graphviz
from .rules import draw_rules
from .tikz import tikz_figure

__all__ = ["PICTURE_FORMATS", "draw_graph", "draw_rules", "has_graphviz", "render"]

PICTURE_FORMATS = ("svg", "png", "pdf", "tex", "dot")


def render(dot: str, format: str) -> bytes:
    if format == "dot":
        return dot.encode()
    return tikz_figure(dot).encode() if format == "tex" else run_graphviz([dot], format)
