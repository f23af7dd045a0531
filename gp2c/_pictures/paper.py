"""What a picture is drawn for: a file's format, and the width that the user has asked for."""

from pathlib import Path
from typing import NamedTuple

from gp2c._extras import ToolError

from .graphviz import run_graphviz
from .tikz import SCALE, TEXT_WIDTH, tikz_figure

PICTURE_FORMATS = ("svg", "png", "pdf", "tex", "dot")
_SCREEN = 760  # In points.


def picture_format(path: str | None) -> str:
    """The format for a file, by its extension. Standard output gets DOT."""
    format = "dot" if path is None or path == "-" else Path(path).suffix.lower()[1:]
    if format not in PICTURE_FORMATS:
        raise ToolError(f"the output's extension must be one of: {', '.join(PICTURE_FORMATS)}")
    return format


class Paper(NamedTuple):
    format: str = "svg"
    width: float | None = None  # In points. What is wider even in a row of its own is shrunk.

    @property
    def room(self) -> float:
        """How long a row of pictures may be, in the points of a layout."""
        if self.format == "tex":
            return (self.width or TEXT_WIDTH) / SCALE
        return self.width or _SCREEN

    def render(self, dot: str) -> bytes:
        if self.format == "tex":
            return tikz_figure(dot, self.width).encode()
        if self.width:
            dot = dot.replace("{", f'{{\n  graph [size="{self.width / 72:.3f},10000"];', 1)
        return dot.encode() if self.format == "dot" else run_graphviz([dot], self.format)
