"""Runs Graphviz."""

from __future__ import annotations

import json
import shutil
import subprocess
from typing import NamedTuple

from .._extras import ToolError

PICTURE_FORMATS = ("svg", "png", "pdf", "dot")
POINTS_PER_INCH = 72


class Layout(NamedTuple):
    """In points, with y upwards."""

    width: float
    height: float
    centres: dict[str, tuple[float, float]]


def has_graphviz() -> bool:
    return shutil.which("dot") is not None


def render(dot: str, format: str) -> bytes:
    if format == "dot":
        return dot.encode()
    if not has_graphviz():
        raise ToolError(
            f"{format} needs Graphviz, and its `dot` was not found: install the package graphviz"
            " (apt, brew or winget), or write a .dot file"
        )
    resolution = ["-Gdpi=120"] if format == "png" else []
    done = subprocess.run(
        ["dot", f"-T{format}", *resolution], input=dot.encode(), capture_output=True
    )
    if done.returncode != 0:
        raise ToolError(f"Graphviz failed: {done.stderr.decode('utf-8', 'replace').strip()}")
    return done.stdout


def lay_out(graphs: list[str]) -> list[Layout]:
    """Lay out several DOT graphs in one call."""
    text = render("".join(graphs), "json0").decode("utf-8", "replace")
    layouts = []
    end = 0
    for _ in graphs:
        found, end = json.JSONDecoder(strict=False).raw_decode(text, text.index("{", end))
        left, bottom, right, top = map(float, found["bb"].split(","))
        centres = {}
        for node in found.get("objects", []):
            x, y = map(float, node["pos"].split(","))
            centres[node["name"]] = x - left, y - bottom
        layouts.append(Layout(right - left, top - bottom, centres))
    return layouts
