"""Graph files in other formats, private. Readers and writers say what they leave out."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from gp2_runtime._graph import Graph
from gp2_runtime._host.labels import MARK_NAMES

from . import dot, edgelist, graphml, nodelink
from .records import Importer, Notify, note_renamed

_MODULES = {"graphml": graphml, "json": nodelink, "edgelist": edgelist, "dot": dot}
_SUFFIXES = {".gv": "dot", ".edges": "edgelist", **{f".{name}": name for name in _MODULES}}
FORMATS = ("host", *_MODULES)


def format_of(path: str | None) -> str:
    """By the file's extension. Any unknown one stands for host syntax."""
    return _SUFFIXES.get(Path(path or "").suffix.lower(), "host")


def read_graph(
    data: bytes,
    name: str,
    format: str,
    notify: Notify,
    mark: str | None = None,
    label: str = "label",
) -> Graph:
    """`mark` is for nodes that have none, and `label` names the attribute that holds labels."""
    if format == "host":
        graph = Graph.parse(data, name)
    else:
        importer = Importer(name, label)
        _MODULES[format].read(data, importer)
        graph = importer.finish(notify)
    if mark is not None:
        code = MARK_NAMES.index(mark)
        graph._nodes = {
            key: (key, row[1], row[2] or code, row[3]) for key, row in graph._nodes.items()
        }
    return graph


def write_graph(graph: Graph, format: str, notify: Notify) -> bytes:
    if format != "json":
        graph = note_renamed(graph, format == "host", notify)
    if format == "host":
        return str(graph).encode()
    write: Callable[[Graph, Notify], str] = _MODULES[format].write
    return write(graph, notify).encode()
