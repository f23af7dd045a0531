"""The public Graph: the runtime's, with the attributes, formats and pictures that only gp2c has."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Hashable, Iterable, Mapping
from types import EllipsisType
from typing import Any, Literal, Self

from gp2_runtime import _graph
from gp2_runtime._command.files import replace_file
from gp2_runtime._core.machine import EdgeRow, NodeRow
from gp2_runtime._errors import GraphError
from gp2_runtime._graph import LabelLike
from gp2_runtime._values import to_label, to_mark, to_root
from gp2c._compiler import shipped
from gp2c._graphs.attributes.conversion import convert, distinct_key, graph_of
from gp2c._graphs.attributes.importer import Importer
from gp2c._graphs.attributes.mapping import AttributeMapping, Marks, Names, ResultMapping, Scale
from gp2c._graphs.attributes.notes import Notify, dropped_attributes, suggestion
from gp2c._graphs.attributes.origin import Origin
from gp2c._graphs.attributes.restoration import labelled_graph, plain_graph
from gp2c._graphs.formats import Destination, GraphFile, InputFile, ReadOptions
from gp2c._graphs.formats.networkx_graphs import build_networkx, read_networkx
from gp2c._graphs.isomorphism import isomorphic
from gp2c._pictures.notebook import graph_svg
from gp2c._warnings import notes_as_warnings

_Path = str | os.PathLike[str]


class Graph(_graph.Graph):
    """A GP 2 host graph. Nodes have hashable keys; nodes and edges keep their order.

    `read`, `from_networkx` and `from_pandas` share the keywords that make labels of attributes:
    `node_label` and `edge_label` name an attribute for each atom, `scale` multiplies attributes,
    `marks` and `roots` pick nodes by name, and `both_ways` adds a reversed copy of each edge.
    The other attributes stay beside the graph, through runs, until a plain result takes them.
    """

    _origin: Origin | None = None

    @classmethod
    def read(
        cls,
        path: _Path,
        *,
        format: str | None = None,
        mark: str | None = None,
        label: str | None = None,
        scale: Scale = None,
        header: bool | None = None,
        ends: tuple[str, str] | None = None,
        separator: str | None = None,
        nodes: _Path | None = None,
        node_label: Names = None,
        edge_label: Names = None,
        marks: Marks = None,
        roots: Iterable[Hashable] = (),
        both_ways: bool = False,
        ignore_marks: bool = False,
    ) -> Self:
        """Read a file in any format. What the command line notes is a warning here.

        The keywords are the command line's options, with `format` for `--from`.
        """
        mapping = AttributeMapping.of_keywords(
            label, node_label, edge_label, scale, marks, roots, both_ways, ignore_marks
        )
        mapping = mapping if mark is None else dataclasses.replace(mapping, mark=mark)
        node_table = None if nodes is None else _open(nodes)
        options = ReadOptions(format, header, ends, separator, node_table)
        with notes_as_warnings() as notify:
            file = GraphFile(_open(path), options, mapping, notify, "api")
            graph = cls._of(file.graph(), file.origin)
            if label not in (None, "none") and file.origin and mapping.is_basic:
                graph._note_dropped(notify, f"{file.file.name}: unless a result is plain, ")
        if label is not None and label not in ("none", "id"):
            graph._names = label, *graph._names[1:]
        return graph

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        label: str | None = "label",
        mark: str = "mark",
        root: str = "root",
        node_label: Names = None,
        edge_label: Names = None,
        scale: Scale = None,
        marks: Marks = None,
        roots: Iterable[Hashable] = (),
        both_ways: bool = False,
        ignore_marks: bool = False,
    ) -> Self:
        """Convert any NetworkX graph. `label`, `mark` and `root` name the attributes for those."""
        chosen = None if label == "label" else label
        if label is None:
            node_label, edge_label = node_label or (), edge_label or ()
        mapping = AttributeMapping.of_keywords(
            chosen, node_label, edge_label, scale, marks, roots, both_ways, ignore_marks
        )
        importer = Importer(mapping, keeps_all=True)
        importer.mark, importer.root = mark, root
        importer.is_exact = mapping == AttributeMapping(chosen)
        with notes_as_warnings() as notify:
            read_networkx(graph, importer)
            result = cls._imported(importer, notify)
        result._names = label or "label", mark, root
        return result

    @classmethod
    def from_pandas(
        cls,
        edges: Any,
        nodes: Any = None,
        *,
        ends: tuple[Hashable, Hashable] | None = None,
        directed: bool = True,
        node_label: Names = None,
        edge_label: Names = None,
        scale: Scale = None,
        marks: Marks = None,
        roots: Iterable[Hashable] = (),
        both_ways: bool = False,
        ignore_marks: bool = False,
    ) -> Self:
        """Convert a data frame with a row for each edge, and perhaps one with a row for each node.

        `ends` names the columns of sources and targets, if their names are not the usual ones.
        """
        from gp2c._graphs.formats.data_frames import read_frames  # Slow to import.

        mapping = AttributeMapping.of_keywords(
            None, node_label, edge_label, scale, marks, roots, both_ways, ignore_marks
        )
        importer = Importer(mapping, keeps_all=True)
        importer.graph.directed = directed
        with notes_as_warnings() as notify:
            read_frames(edges, nodes, ends, importer)
            return cls._imported(importer, notify)

    def write(
        self,
        path: _Path,
        *,
        format: str | None = None,
        plain: bool = False,
        node_result: Names = None,
        edge_result: Names = None,
        scale: Mapping[str, int] | None = None,
        table: Literal["edges", "nodes"] | None = None,
    ) -> None:
        """Write a file atomically, in the format of its extension or else in host syntax.

        A `plain` file has the graph in its own terms, with labels turned back into attributes.
        `node_result` and `edge_result` name an attribute for each atom, and `scale` divides those.
        """
        results = ResultMapping.of_keywords(node_result, edge_result, scale)
        plain = plain or results.implies_plain
        name = os.fsdecode(path)
        with notes_as_warnings() as notify:
            destination = Destination(name, format, notify, results if plain else None, table)
            if destination.format == "host":  # Keys are renamed silently, as `str` does.
                destination.notify = lambda message, severity="note": None
            replace_file(path, lambda write: destination.write_graph(self, write, self._origin))
            if not plain:
                self._note_dropped(notify)
                if self._origin and self._origin.is_one_way:
                    notify("the graph is undirected, but only with --plain is it written so")

    def to_networkx(
        self,
        create_using: Any = None,
        *,
        label: str | None = None,
        mark: str | None = None,
        root: str | None = None,
        plain: bool = False,
        node_result: Names = None,
        edge_result: Names = None,
        scale: Mapping[str, int] | None = None,
    ) -> Any:
        """Convert to the NetworkX class `create_using`, by default the one that it came from.

        Unless it is `plain`, as for `write`, each item has its label as a tuple, its mark and its
        root. The keywords `label`, `mark` and `root` choose the attributes for those.
        """
        results = ResultMapping.of_keywords(node_result, edge_result, scale)
        results = dataclasses.replace(results, label=label, mark=mark, root=root)
        with notes_as_warnings() as notify:
            if plain or results.implies_plain:
                graph = plain_graph(self, self._origin, results, notify, for_networkx=True)
            else:
                graph = labelled_graph(self, self._origin, results, notify)
            return build_networkx(graph, create_using)

    def to_pandas(
        self,
        table: Literal["edges", "nodes"] | None = None,
        *,
        plain: bool = True,
        node_result: Names = None,
        edge_result: Names = None,
        scale: Mapping[str, int] | None = None,
    ) -> Any:
        """A data frame of the edges or of the nodes, with the keywords of `write`.

        By default it is that of the edges, unless only the nodes' results are named.
        """
        from gp2c._graphs.formats.data_frames import build_frame  # Slow to import.

        results = ResultMapping.of_keywords(node_result, edge_result, scale)
        table = table or ("nodes" if node_result is not None and edge_result is None else "edges")
        results = dataclasses.replace(results, only="node" if table == "nodes" else "edge")
        with notes_as_warnings() as notify:
            restore = plain_graph if plain or results.implies_plain else labelled_graph
            return build_frame(restore(self, self._origin, results, notify), table, notify)

    def update_node(
        self,
        key: Hashable,
        *,
        label: LabelLike | EllipsisType = ...,
        mark: str | EllipsisType | None = ...,
        root: bool | EllipsisType = ...,
    ) -> None:
        """Change a node's label, mark or root. What is not given stays."""
        if key not in self._nodes:
            raise GraphError(f"there is no node {key!r}{suggestion(key, self._nodes)}")
        key, old_label, old_mark, old_root = self._nodes[key]
        try:
            self._nodes[key] = (
                key,
                old_label if label is ... else to_label(label),
                old_mark if mark is ... else to_mark(mark, of_node=True),
                old_root if root is ... else to_root(root),
            )
        except ValueError as error:
            raise GraphError(f"node {key!r}: {error}") from None

    def update_edge(
        self,
        position: int,
        *,
        label: LabelLike | EllipsisType = ...,
        mark: str | EllipsisType | None = ...,
    ) -> None:
        """Change the label or mark of the edge at a position in `edges`."""
        key, source, target, old_label, old_mark = self._edges[position]
        try:
            new_label = old_label if label is ... else to_label(label)
            new_mark = old_mark if mark is ... else to_mark(mark, of_node=False)
        except ValueError as error:
            raise GraphError(f"edge from node {source!r} to node {target!r}: {error}") from None
        self._edges[position] = key, source, target, new_label, new_mark

    def add_edge(
        self,
        source: Hashable,
        target: Hashable,
        label: LabelLike = (),
        mark: str | None = None,
        *,
        key: Hashable = None,
    ) -> None:
        """Join two nodes of the graph. Edge keys need not be unique."""
        key = len(self._edges) if key is None else key
        if self._origin and key in self._origin.edges.numbers:  # It must not inherit attributes.
            key = distinct_key(key, -1)
        super().add_edge(source, target, label, mark, key=key)

    def is_isomorphic(self, other: _graph.Graph) -> bool:
        """Are the graphs the same but for their keys? Labels, marks and roots count."""
        _graph.require_graph(other)
        return isomorphic(self, other)

    def _repr_svg_(self) -> str | None:
        """Show a picture in Jupyter, where Graphviz is installed."""
        return graph_svg(self)

    @classmethod
    def _of(cls, found: _graph.Graph, origin: Origin | None) -> Self:
        graph = cls()
        graph._nodes, graph._edges, graph._origin = found._nodes, found._edges, origin
        return graph

    @classmethod
    def _imported(cls, importer: Importer, notify: Notify) -> Self:
        origin = convert(importer)
        for message, severity in importer.notes:
            notify(message, severity)
        return cls._of(graph_of(importer), origin)

    def _derive(self, nodes: dict[Hashable, NodeRow], edges: list[EdgeRow]) -> Self:
        result = super()._derive(nodes, edges)
        if self._origin:
            result._origin = self._origin.after(self, result)
        return result

    def _note_dropped(self, notify: Notify, start: str = "") -> None:
        if self._origin and (names := self._origin.unseen_attributes()):
            notify(start + dropped_attributes(names))


def _open(path: _Path) -> InputFile:
    with open(shipped.locate(name := os.fsdecode(path)), "rb") as file:
        return InputFile(file.read(), name)
