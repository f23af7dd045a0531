"""Reads a graph file of any format, as a `Graph` or straight into a machine."""

from __future__ import annotations

import copy
import dataclasses
import functools
import importlib
from collections.abc import Callable, Iterable
from typing import Literal

from gp2_runtime._command.driver import read_into
from gp2_runtime._graph import Graph
from gp2_runtime._text.machine import TextMachine
from gp2_runtime._values import to_mark

from ..attributes.conversion import convert, graph_of
from ..attributes.importer import Importer
from ..attributes.mapping import AttributeMapping
from ..attributes.names import are_identifiers, with_identifiers
from ..attributes.notes import Notify, dropped_attributes
from ..attributes.origin import Origin
from .detection import detect_format
from .file_importer import FileImporter, ReadOptions
from .input_file import InputFile

# The module and the function that read each format. Only the one that is needed gets imported.
_READERS = {
    **{name: (name, "read") for name in ("host", "graphml", "dot", "gml")},
    "json": ("nodelink", "read"),
    "edgelist": ("tables", "read_edge_list"),
    "csv": ("tables", "read_table"),
    "tsv": ("tables", "read_table"),
    "mtx": ("numbered", "read_matrix_market"),
    "dimacs": ("numbered", "read_dimacs"),
}


class GraphFile:
    """A graph file with its options. It can be read only once, as reading frees its bytes.

    `purpose` says what becomes of the attributes that rules do not see:
    - "gp2": they are dropped, with a note.
    - "plain": they are in `origin` afterwards. A default label that GP 2 cannot hold is no error.
    - "api": they may be needed later, so `origin` has them or can read them again.

    `review` gives further notes on the graph, for the program that is to run on it.
    """

    def __init__(
        self,
        file: InputFile,
        options: ReadOptions,
        mapping: AttributeMapping,
        notify: Notify,
        purpose: Literal["gp2", "plain", "api"] = "gp2",
        review: Callable[[Origin], Iterable[str]] = lambda origin: (),
    ) -> None:
        self.file, self.options, self.mapping, self.notify = file, options, mapping, notify
        self.purpose, self.review = purpose, review
        self.format = options.format or detect_format(file)
        self.origin: Origin | None = None
        if options.nodes and self.format not in ("edgelist", "csv", "tsv"):
            raise file.error(f"--nodes goes with a table of edges, and this is {self.format}")

    def graph(self) -> Graph:
        if not self._is_bare_host():
            return graph_of(self._import())
        self._read_host(machine := TextMachine())
        return Graph()._derive(*machine.dump())

    def load(self, machine: TextMachine, for_host: bool) -> None:
        """Load the graph into a machine. With `for_host`, its keys become GP 2 identifiers."""
        if self._is_bare_host():
            self._read_host(machine)
            return
        importer = self._import()
        if for_host and not importer.keys_are_text:
            importer.parse_keys()
        if not for_host or are_identifiers(importer.nodes.keys + importer.edges.keys):
            machine.load(*importer.rows())
        else:
            graph = with_identifiers(graph_of(importer), self.notify)
            machine.load(graph._nodes.values(), graph._edges)

    def _is_bare_host(self) -> bool:
        return self.format == "host" and self.mapping.is_basic and self.purpose != "plain"

    def _import(self) -> Importer:
        # Keeping all attributes takes time, which a basic call from Python may never need.
        is_lazy = self.purpose == "api" and self.mapping.is_basic and not self.options.nodes
        importer, origin = self._convert(self.file, self.purpose != "gp2" and not is_lazy)
        for note in self.review(origin):
            importer.note(f"it {note}")
        if self.purpose == "gp2":
            if names := origin.unseen_attributes():
                importer.note(dropped_attributes(names))
            for message in origin.unused_scales([], self.mapping.scales):
                importer.note(message, "warning")
        else:
            self.origin = origin
        if is_lazy and (origin.unseen_attributes() or not importer.is_encoded):
            file = copy.copy(self.file)
            origin.read_whole = functools.cache(lambda: self._convert(file, True)[1])
        self._close()
        for message, severity in importer.notes:
            self.notify(f"{self.file.name}: {message}", severity)
        return importer

    def _convert(self, file: InputFile, keeps_all: bool) -> tuple[Importer, Origin]:
        mapping = self.mapping
        if self.format == "host":
            mapping = dataclasses.replace(mapping, label=None, scale=None)
        importer = FileImporter(file, self.options, mapping, keeps_all)
        importer.label_is_optional |= self.purpose == "plain"
        module, function = _READERS[self.format]
        getattr(importlib.import_module(f".readers.{module}", __package__), function)(importer)
        origin = convert(importer)
        origin.format = self.format
        return importer, origin

    def _read_host(self, machine: TextMachine) -> None:
        read_into(machine, self.file.data, self.file.name)
        if mark := to_mark(self.mapping.mark, of_node=True):
            machine.mark_nodes(mark)
        self._close()

    def _close(self) -> None:
        self.file.data = b""
        for file in filter(None, (self.file, self.options.nodes)):
            for note in file.notes:
                self.notify(f"{file.name}: {note}")
        has_label_options = self.mapping.scale or self.mapping.label not in (None, "label")
        if self.format == "host" and has_label_options:
            message = f"{self.file.name}: --label and --scale do nothing to host syntax"
            self.notify(message, "warning")
