"""Reads a graph file of any format, and labels it."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass, replace

from gp2_runtime._command.driver import holds_remarks, read_into
from gp2_runtime._errors import GraphError
from gp2_runtime._text.machine import TextMachine
from gp2_runtime._values import to_mark
from gp2c._messages import Notify, prefixed

from ..attributed import AttributedGraph, collector_paused
from ..mapping.labelling import label_graph
from ..mapping.options import AttributeMapping, ResultMapping
from ..mapping.origin import Origin, Rows
from ..mapping.restoration import NO_ORIGIN, labelled_graph
from .detection import FORMATS, detect_format
from .input_file import InputFile

Labeller = Callable[[AttributedGraph, AttributeMapping, Notify], tuple[Rows, Origin]]
TABLE_FORMATS = ("edgelist", "csv", "tsv")
# The module and the function that read each other format. Only the one that is needed is imported.
_READERS = {
    **{name: (name, "read") for name in ("graphml", "dot", "gml")},
    "json": ("nodelink", "read"),
    "mtx": ("numbered", "read_matrix_market"),
    "dimacs": ("numbered", "read_dimacs"),
}


@dataclass
class GraphFile:
    """A graph file with the options for reading it. `nodes` is a table beside one of edges."""

    file: InputFile
    mapping: AttributeMapping
    format: str | None = None
    header: bool | None = None
    ends: tuple[str, str] | None = None
    separator: str | None = None
    nodes: InputFile | None = None

    def __post_init__(self) -> None:
        if self.format not in (None, *FORMATS):
            raise GraphError(f"format is one of {', '.join(FORMATS)}, not {self.format!r}")
        if self.ends is not None and (isinstance(self.ends, str) or len(self.ends) != 2):
            raise GraphError(f"ends is a pair of column names, not {self.ends!r}")
        if self.separator is not None:
            from ..readers.rows import check_separator  # Slow to import.

            check_separator(self.separator)
        with self.file.blamed():
            self.format = self.format or detect_format(self.file)
            if self.nodes and self.format not in (None, *TABLE_FORMATS):
                raise GraphError(f"a table of nodes goes with a table of edges, not {self.format}")
            if self.format == "host" and self.mapping.label not in (None, "label", "none", "id"):
                raise GraphError("host syntax has no attributes to make labels of")

    @property
    def is_bare_host(self) -> bool:
        """True if the file is in host syntax, and its graph needs nothing but perhaps a mark."""
        return self.format == "host" and self.mapping == AttributeMapping(mark=self.mapping.mark)

    def load_host(self, machine: TextMachine) -> None:
        """Read host syntax straight into a machine, which is the fastest way."""
        file = self.file
        with file.blamed():
            is_ascii = file.encoding == "utf-8" and file.data.isascii()
            data = file.data if is_ascii else file.text.encode("utf-8", "replace")
        read_into(machine, data, file.name)
        if mark := to_mark(self.mapping.mark, of_node=True):
            machine.mark_nodes(mark)

    def read(
        self, notify: Notify, with_origin: bool = False, label: Labeller = label_graph
    ) -> tuple[Rows, Origin]:
        """A bare host has no attributes, so it needs an origin only to tell what rules change."""
        if self.is_bare_host and not with_origin:
            self.load_host(machine := TextMachine())
            return machine.dump(), NO_ORIGIN
        graph = self._host(notify) if self.format == "host" else self.attributed(notify)
        with self.file.blamed():
            rows, origin = label(graph, self.mapping, notify)
        files = {"edge": self.file.identity, "node": self.nodes and self.nodes.identity}
        fraction = origin.fraction and prefixed(f"{self.file.name}: ", origin.fraction)
        return rows, replace(origin, files=files, fraction=fraction)

    def _host(self, notify: Notify) -> AttributedGraph:
        replace(self, mapping=AttributeMapping()).load_host(machine := TextMachine())
        graph = labelled_graph(machine.dump(), NO_ORIGIN, ResultMapping(), notify)
        unread = {"comments"} if holds_remarks(self.file.text.encode("utf-8", "replace")) else set()
        return replace(graph, unread=unread)

    @collector_paused()
    def attributed(self, notify: Notify) -> AttributedGraph:
        if self.format not in (None, *TABLE_FORMATS):
            module, function = _READERS[self.format]
            read = getattr(importlib.import_module(f"..readers.{module}", __package__), function)
            with self.file.blamed():
                graph: AttributedGraph = read(self.file.text)
            return replace(graph, format=self.format)
        from ..readers import tables

        with self.file.blamed():
            graph = tables.read(self.file.text, self.format, self.header, self.ends, self.separator)
        if self.nodes:
            with self.nodes.blamed():
                tables.read_nodes(self.nodes.text, self.separator, graph)
        declared = len(graph.nodes.keys)
        tables.declare_ends(graph, notify)
        if graph.format != "edgelist" and not self.ends and len(graph.nodes.keys) > declared:
            tables.doubt_names(graph)
        graph.parse_names()
        return graph
