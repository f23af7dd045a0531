"""Pictures of graphs and rules in the paper's notation, private.

`graphs` and `rules` write DOT in the `notation`, `graphviz` lays that out and renders it, and
`tikz` turns a layout into LaTeX. `notebook` has what Jupyter shows.
"""

from __future__ import annotations

from pathlib import Path

from gp2c._extras import ToolError

from .graphs import draw_graph
from .graphviz import has_graphviz, run_graphviz
from .rules import draw_rules
from .tikz import tikz_figure

__all__ = ["draw_graph", "draw_rules", "has_graphviz", "picture_format", "render"]

PICTURE_FORMATS = ("svg", "png", "pdf", "tex", "dot")


def picture_format(path: str | None) -> str:
    """The format for a file, by its extension. Standard output gets DOT."""
    format = "dot" if path is None or path == "-" else Path(path).suffix.lower()[1:]
    if format not in PICTURE_FORMATS:
        raise ToolError(f"the output's extension must be one of: {', '.join(PICTURE_FORMATS)}")
    return format


def render(dot: str, format: str) -> bytes:
    if format == "dot":
        return dot.encode()
    return tikz_figure(dot).encode() if format == "tex" else run_graphviz([dot], format)
