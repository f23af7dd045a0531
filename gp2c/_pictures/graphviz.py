"""Runs Graphviz: the system's `dot`, or else the copy that comes in PyGraphviz's wheel."""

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


class Route(NamedTuple):
    points: list[Point]  # The control points of cubic Bézier segments, up to the arrow's tip.
    label: Point | None


class Layout(NamedTuple):
    """Where a graph's items are, in points, with y upwards."""

    centres: dict[str, Point]
    sizes: dict[str, Point]  # The width and height of each node.
    routes: dict[str, Route]  # By the edges' ids.
    captions: dict[str, Point]  # The centre of each node's caption. Graphviz gives none.
    size: Point = 0, 0  # That of the whole picture, if Graphviz has laid it out.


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


def lay_out(graphs: Sequence[str]) -> Iterator[Layout]:
    for found in placed_graphs(graphs):
        nodes = found.get("objects", [])
        centres = {node["name"]: point(node["pos"]) for node in nodes}
        sizes = {node["name"]: size_of(node) for node in nodes}
        routes = {edge.get("id"): route_of(edge) for edge in found.get("edges", [])}
        _, _, width, height = map(float, found["bb"].split(","))
        yield Layout(centres, sizes, routes, {}, (width, height))


def size_of(node: Mapping[str, Any]) -> Point:
    return 72 * float(node["width"]), 72 * float(node["height"])


def point(text: str) -> Point:
    x, y = map(float, text.split(","))
    return x, y


def route_of(edge: Mapping[str, Any]) -> Route:
    words = edge["pos"].partition(";")[0].split()
    points = [point(word) for word in words if word[0] not in "es"]
    tips = [point(word[2:]) for word in words if word[0] == "e"]
    return Route(points[:-1] + (tips or points[-1:]), point(edge["lp"]) if "lp" in edge else None)
