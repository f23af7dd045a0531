"""Runs Graphviz."""

from __future__ import annotations

import json
import shutil
import subprocess
from typing import NamedTuple

from gp2c._extras import ToolError

PICTURE_FORMATS = ("svg", "png", "pdf", "dot")


class Layout(NamedTuple):
    """The positions that Graphviz chose, in points, with y upwards."""

    width: float
    height: float
    centres: dict[str, tuple[float, float]]
    widths: dict[str, float]  # Of nodes, in inches.
    captions: dict[str, tuple[float, float]]  # The centres of nodes' outside labels.
    routes: dict[str, dict[str, str]]  # By edge id: the attributes that place it and its label.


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
        _, _, width, height = map(float, found["bb"].split(","))
        layout = Layout(width, height, {}, {}, {}, {})
        for node in found.get("objects", []):
            layout.centres[node["name"]] = point(node["pos"])
            layout.widths[node["name"]] = float(node["width"])
            if "xlp" in node:
                layout.captions[node["name"]] = point(node["xlp"])
        for edge in found.get("edges", []):
            layout.routes[edge.get("id")] = {it: edge[it] for it in ("pos", "lp") if it in edge}
        layouts.append(layout)
    return layouts


def point(text: str) -> tuple[float, float]:
    x, y = map(float, text.split(","))
    return x, y
