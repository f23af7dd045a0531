"""Runs Graphviz: the system's `dot`, or else the copy that comes in PyGraphviz's wheel."""

from __future__ import annotations

import base64
import importlib.util
import json
import shutil
import subprocess
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from gp2c._extras import ToolError

Point = tuple[float, float]
Engine = Callable[[Sequence[str], str], bytes]  # Renders DOT graphs in a format, one after another.

HOW_TO_INSTALL = "run `pip install pygraphviz`, or install the system's package graphviz"
_PNG_DPI = 120

supplied_engine: Engine | None = None  # The playground sets this to its WebAssembly build.


class Layout(NamedTuple):
    """The positions that Graphviz chose, in points, with y upwards."""

    width: float
    height: float
    centres: dict[str, Point]
    sizes: dict[str, Point]  # The width and height of each node.
    routes: dict[str, dict[str, str]]  # By edge id: the attributes that place it and its label.


def _engine() -> Engine | None:
    if supplied_engine:
        return supplied_engine
    if shutil.which("dot"):
        return _run_dot
    return _run_pygraphviz if importlib.util.find_spec("pygraphviz") else None


def has_graphviz() -> bool:
    return _engine() is not None


def run_graphviz(graphs: Sequence[str], format: str) -> bytes:
    engine = _engine()
    if engine is None:
        raise ToolError(f"pictures need Graphviz: {HOW_TO_INSTALL}; a .dot file does without it")
    return engine(graphs, format)


def _run_dot(graphs: Sequence[str], format: str) -> bytes:
    command = ["dot", f"-T{format}", *([f"-Gdpi={_PNG_DPI}"] if format == "png" else [])]
    done = subprocess.run(command, input="".join(graphs).encode(), capture_output=True)
    if done.returncode != 0:
        raise ToolError(f"Graphviz failed: {done.stderr.decode('utf-8', 'replace').strip()}")
    return done.stdout


def _run_pygraphviz(graphs: Sequence[str], format: str) -> bytes:
    def run(dot: str) -> bytes:
        graph = importlib.import_module("pygraphviz").AGraph().from_string(dot)
        graph.graph_attr.update({"dpi": _PNG_DPI} if format == "png" else {})
        return bytes(graph.draw(format=format, prog="dot"))

    try:
        return b"".join(map(run, graphs))
    except (ImportError, OSError, ValueError) as error:
        raise ToolError(f"PyGraphviz failed: {error}") from None


def image_url(dot: str) -> str:
    """A picture for an `img` element. A browser runs nothing in such an SVG."""
    return "data:image/svg+xml;base64," + base64.b64encode(run_graphviz([dot], "svg")).decode()


def placed_graphs(graphs: Sequence[str]) -> Iterator[dict[str, Any]]:
    """Graphviz's JSON for each DOT graph: its attributes, with the positions among them."""
    text, end = run_graphviz(graphs, "json0").decode("utf-8", "replace"), 0
    for _ in graphs:
        found, end = json.JSONDecoder(strict=False).raw_decode(text, text.index("{", end))
        yield found


def lay_out(graphs: Sequence[str]) -> list[Layout]:
    layouts = []
    for found in placed_graphs(graphs):
        _, _, width, height = map(float, found["bb"].split(","))
        layout = Layout(width, height, {}, {}, {})
        for node in found.get("objects", []):
            layout.centres[node["name"]] = point(node["pos"])
            layout.sizes[node["name"]] = size_of(node)
        for edge in found.get("edges", []):
            layout.routes[edge.get("id")] = {it: edge[it] for it in ("pos", "lp") if it in edge}
        layouts.append(layout)
    return layouts


def size_of(node: Mapping[str, Any]) -> Point:
    return 72 * float(node["width"]), 72 * float(node["height"])


def point(text: str) -> Point:
    x, y = map(float, text.split(","))
    return x, y


def curve(pos: str) -> list[Point]:
    """The control points of an edge's cubic Bézier segments, up to the tip of its arrow."""
    words = pos.partition(";")[0].split()
    points = [point(word) for word in words if word[0] not in "es"]
    tips = [point(word[2:]) for word in words if word[0] == "e"]
    return points[:-1] + (tips or points[-1:])
