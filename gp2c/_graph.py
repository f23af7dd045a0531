"""The public Graph: the runtime's, with the attributes, formats and pictures that only gp2c has."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping
from types import EllipsisType
from typing import TYPE_CHECKING, Any, Literal, Self, TypeVar

from gp2_runtime import _graph
from gp2_runtime._command.files import replace_file
from gp2_runtime._core.machine import EdgeRow, NodeRow
from gp2_runtime._errors import GraphError
from gp2_runtime._graph import LabelLike
from gp2_runtime._values import to_label, to_mark, to_root

from ._compiler import shipped
from ._graph_state import graph_of_state, state_of_graph
from ._graphs.files.input_file import InputFile, identity_of
from ._graphs.files.reading import GraphFile
from ._graphs.files.writing import Destination, table_kind
from ._graphs.isomorphism import isomorphic
from ._graphs.mapping.answers import answer_table
from ._graphs.mapping.labelling import label_graph
from ._graphs.mapping.options import AttributeMapping, Marks, Names, ResultMapping, Scale
from ._graphs.mapping.origin import Origin, Rows
from ._graphs.mapping.restoration import NO_ORIGIN, labelled_graph, plain_graph
from ._graphs.networkx_graphs import build_networkx, read_networkx
from ._graphs.wording import suggestion
from ._messages import notes_as_warnings

if TYPE_CHECKING:
    import networkx
    import pandas

_Key = TypeVar("_Key", bound=Hashable)
_Path = str | os.PathLike[str]


class Graph(_graph.Graph):
    """A GP 2 host graph, which also keeps the names, attributes and direction that it came with.

    `read`, `from_networkx` and `from_pandas` share the keywords that make labels of attributes:
    `node_label` and `edge_label` name an attribute for each atom, `scale` multiplies attributes,
    `marks` and `roots` pick nodes by name, and `both_ways` says whether rules see each edge in
    both directions. By default, the rules decide that for the undirected edges.
    """

    __module__ = "gp2c"  # Pickles name the class by this, so it can move.
    _origin = NO_ORIGIN

    @classmethod
    def read(
        cls,
        path: _Path,
        *,
        format: str | None = None,
        encoding: str | None = None,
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
        both_ways: bool | None = None,
        ignore_marks: bool | None = None,
    ) -> Self:
        """Read a file in any format. The keywords are the command's options; `format` is --from."""
        shared = node_label, edge_label, scale, marks, roots, both_ways, ignore_marks
        mapping = AttributeMapping.of_keywords(*shared, label=label, mark=mark)
        table = None if nodes is None else _open(nodes, encoding)
        file = GraphFile(_open(path, encoding), mapping, format, header, ends, separator, table)
        with notes_as_warnings() as notify:
            return cls._of(*file.read(notify))

    @classmethod
    def from_networkx(
        cls,
        graph: networkx.Graph[_Key],
        *,
        label: str | None = "label",
        mark: str = "mark",
        root: str = "root",
        node_label: Names = None,
        edge_label: Names = None,
        scale: Scale = None,
        marks: Marks = None,
        roots: Iterable[Hashable] = (),
        both_ways: bool | None = None,
        ignore_marks: bool | None = None,
    ) -> Self:
        """Convert any NetworkX graph. `label`, `mark` and `root` name the attributes for those."""
        shared = node_label, edge_label, scale, marks, roots, both_ways, ignore_marks
        label = None if label == "label" else label or "none"
        mapping = AttributeMapping.of_keywords(
            *shared, label=label, mark_attribute=mark, root_attribute=root
        )
        with notes_as_warnings() as notify:
            return cls._of(*label_graph(read_networkx(graph), mapping, notify))

    @classmethod
    def from_pandas(
        cls,
        edges: pandas.DataFrame,
        nodes: pandas.DataFrame | None = None,
        *,
        ends: tuple[Hashable, Hashable] | None = None,
        directed: bool = True,
        node_label: Names = None,
        edge_label: Names = None,
        scale: Scale = None,
        marks: Marks = None,
        roots: Iterable[Hashable] = (),
        both_ways: bool | None = None,
        ignore_marks: bool | None = None,
    ) -> Self:
        """Convert a data frame with a row for each edge, and perhaps one with a row for each node.

        `ends` names the columns of sources and targets, if their names are not the usual ones.
        """
        from ._graphs.data_frames import read_frames  # Slow to import.

        shared = node_label, edge_label, scale, marks, roots, both_ways, ignore_marks
        mapping = AttributeMapping.of_keywords(*shared)
        with notes_as_warnings() as notify:
            graph = read_frames(edges, nodes, ends, directed, notify)
            return cls._of(*label_graph(graph, mapping, notify))

    def write(
        self,
        path: _Path,
        *,
        format: str | None = None,
        plain: bool | None = None,
        node_result: Names = None,
        edge_result: Names = None,
        scale: Mapping[str, int] | None = None,
        table: Literal["edges", "nodes"] | None = None,
    ) -> None:
        """Write a file atomically, in the format of its extension or else in the graph's own.

        A graph that came with attributes is written `plain`: its labels become attributes again.
        `node_result` and `edge_result` name an attribute for each atom, and `scale` divides those.
        """
        results = ResultMapping.of_keywords(node_result, edge_result, scale)
        destination = Destination(os.fsdecode(path), format, plain, results, table)
        with notes_as_warnings() as notify:
            replace_file(path, lambda write: destination.write(*self._parts, write, notify))

    def to_networkx(
        self,
        create_using: type[networkx.Graph[Hashable]] | networkx.Graph[Hashable] | None = None,
        *,
        label: str | None = None,
        mark: str | None = None,
        root: str | None = None,
        plain: bool | None = None,
        node_result: Names = None,
        edge_result: Names = None,
        scale: Mapping[str, int] | None = None,
    ) -> networkx.Graph[Hashable]:
        """Convert to the NetworkX class `create_using`, by default the one that it came from.

        Unless it is `plain`, as for `write`, each item also has its label as a tuple, its mark and
        its root. The keywords `label`, `mark` and `root` choose the attributes for those.
        The result of calling a program with a signature is plain by default.
        """
        results = ResultMapping.of_keywords(node_result, edge_result, scale, label, mark, root)
        plain = bool(self._origin.nodes.outputs) if plain is None else plain
        with notes_as_warnings() as notify:
            if plain or results.implies_plain:
                return build_networkx(plain_graph(*self._parts, results), create_using)
            return build_networkx(labelled_graph(*self._parts, results, notify), create_using)

    def to_pandas(
        self,
        table: Literal["edges", "nodes"] | None = None,
        *,
        plain: bool = True,
        node_result: Names = None,
        edge_result: Names = None,
        scale: Mapping[str, int] | None = None,
    ) -> pandas.DataFrame:
        """A data frame of the edges or of the nodes, with the keywords of `write`.

        By default it is the table that holds the answer of a run, or else that of the edges.
        """
        from ._graphs.data_frames import build_frame  # Slow to import.

        results = ResultMapping.of_keywords(node_result, edge_result, scale)
        kind = table_kind(table) or answer_table(*self._parts, results)
        with notes_as_warnings() as notify:
            if plain or results.implies_plain:
                return build_frame(plain_graph(*self._parts, results, kind), kind, notify)
            return build_frame(labelled_graph(*self._parts, results, notify), kind, notify)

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
        if key in self._origin.edges.rows:  # It must not inherit that edge's attributes.
            key = _graph._Luggage(key, None)
        super().add_edge(source, target, label, mark, key=key)

    def is_isomorphic(self, other: _graph.Graph) -> bool:
        """Are the graphs the same but for their keys? Labels, marks and roots count."""
        _graph.require_graph(other)
        return isomorphic(self, other)

    def _repr_svg_(self) -> str | None:
        """Show a picture in Jupyter, where Graphviz is installed."""
        from ._pictures.notebook import graph_svg  # Slow to import.

        return graph_svg(self)

    @property
    def _parts(self) -> tuple[Rows, Origin]:
        return (self._nodes, self._edges), self._origin

    @classmethod
    def _of(cls, rows: Rows, origin: Origin) -> Self:
        graph = cls()
        (graph._nodes, graph._edges), graph._origin = rows, origin
        graph._directed = origin.is_doubled or not origin.leaves_direction_open
        return graph

    def _derive(self, nodes: dict[Hashable, NodeRow], edges: list[EdgeRow]) -> Self:
        rows, origin = (nodes, edges), self._origin
        return self._of(rows, origin if origin is NO_ORIGIN else origin.after(rows))

    def __getstate__(self) -> dict[str, object]:
        return state_of_graph(*self._parts)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(vars(self._of(*graph_of_state(state))))


def _open(path: _Path, encoding: str | None) -> InputFile:
    with open(shipped.locate(name := os.fsdecode(path)), "rb") as file:
        return InputFile(file.read(), name, encoding, identity_of(file.fileno()))
