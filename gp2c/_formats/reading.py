"""Reads a graph file of any format, as a `Graph` or straight into a machine."""

from __future__ import annotations

from collections.abc import Callable

from gp2_runtime._graph import Graph
from gp2_runtime._run.driver import read_into
from gp2_runtime._run.machine import Machine
from gp2_runtime._values import to_mark

from .conversion import finish, report
from .detection import detect_format
from .importer import Importer, ReadOptions
from .input_file import InputFile
from .names import are_identifiers, with_identifiers
from .notes import Notify
from .readers import dot, gml, graphml, nodelink, numbered, tables

_READERS: dict[str, Callable[[InputFile, Importer], None]] = {
    "graphml": graphml.read,
    "json": nodelink.read,
    "dot": dot.read,
    "edgelist": tables.read_edge_list,
    "csv": tables.read_table,
    "tsv": tables.read_table,
    "gml": gml.read,
    "mtx": numbered.read_matrix_market,
    "dimacs": numbered.read_dimacs,
}


class GraphFile:
    """It can be read once, as it then lets go of its bytes."""

    def __init__(self, file: InputFile, options: ReadOptions, notify: Notify) -> None:
        self.file, self.options, self.notify = file, options, notify
        self.format = options.format or detect_format(file)

    def graph(self) -> Graph:
        if self.format != "host":
            return _graph_of(self._import())
        self._read_host(machine := Machine())
        return Graph()._derive(*machine.dump())

    def load(self, machine: Machine, for_host: bool) -> None:
        """If the machine is to write host syntax, its identifiers have to fit that."""
        if self.format == "host":
            self._read_host(machine)
            return
        importer = self._import()
        if for_host and not importer.keys_are_text:
            importer.parse_keys()
        if not for_host or are_identifiers(importer.nodes.keys + importer.edges.keys):
            machine.load(*importer.rows())
        else:
            graph = with_identifiers(_graph_of(importer), self.notify)
            machine.load(graph._nodes.values(), graph._edges)

    def _import(self) -> Importer:
        importer = Importer(self.file, self.options)
        _READERS[self.format](self.file, importer)
        finish(importer)
        self._close()
        report(importer, self.notify)
        return importer

    def _read_host(self, machine: Machine) -> None:
        read_into(machine, self.file.data, self.file.name)
        if mark := to_mark(self.options.mark, of_node=True):
            machine.mark_nodes(mark)
        self._close()
        if self.options.scale or self.options.label not in (None, "label"):
            message = f"{self.file.name}: --label and --scale do nothing to host syntax"
            self.notify(message, "warning")

    def _close(self) -> None:
        self.file.data = b""
        for note in self.file.notes:
            self.notify(f"{self.file.name}: {note}")


def _graph_of(importer: Importer) -> Graph:
    nodes, edges = importer.rows()
    return Graph()._derive({row[0]: row for row in nodes}, list(edges))
