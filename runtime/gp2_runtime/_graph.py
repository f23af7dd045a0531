"""Graphs as Python programmers hold them: plain values that runs read and never change."""

from __future__ import annotations

import importlib
import io
import itertools
import os
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self, TypeVar

from ._command.driver import drive, read_into
from ._command.files import replace_file
from ._core.labels import MARK_NAMES, UNMARKED, Label, format_label, parse_int
from ._core.machine import EdgeRow, NodeRow
from ._errors import GraphError
from ._text.machine import TextMachine
from ._values import to_integer, to_label, to_mark, to_root

GraphT = TypeVar("GraphT", bound="Graph")
LabelLike = int | str | Sequence[int | str]


class GraphNode(NamedTuple):
    key: Hashable
    label: Label
    mark: str | None
    root: bool


class GraphEdge(NamedTuple):
    key: Hashable
    source: Hashable
    target: Hashable
    label: Label
    mark: str | None


class _Luggage(NamedTuple):
    """An edge's key, packed with what must stay with the edge. Stored pickles name this class."""

    key: Hashable
    attributes: Any


class Graph:
    """A GP 2 host graph. Nodes have hashable keys; nodes and edges keep their order."""

    _names = ("label", "mark", "root")  # The NetworkX attributes that those were read from.

    def __init__(self) -> None:
        self._nodes: dict[Hashable, NodeRow] = {}
        self._edges: list[EdgeRow] = []
        # What came from NetworkX and goes back to it.
        self._node_attributes: dict[Hashable, dict[Any, Any]] = {}
        self._attributes: dict[Any, Any] = {}
        self._directed = self._multigraph = True

    @classmethod
    def parse(cls, text: str | bytes, name: str = "<host>") -> Self:
        """Read host syntax. `name` is the file name for messages."""
        machine = TextMachine()
        data = text.encode("utf-8-sig", "surrogatepass") if isinstance(text, str) else text
        read_into(machine, data, name)
        graph = cls()
        graph._nodes, graph._edges = machine.dump()
        return graph

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file in host syntax."""
        with open(path, "rb") as file:
            return cls.parse(file.read(), os.fspath(path))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a file in host syntax, atomically."""
        replace_file(path, lambda write: write(str(self).encode()))

    def add_node(
        self, key: Hashable, label: LabelLike = (), mark: str | None = None, root: bool = False
    ) -> None:
        try:
            if key in self._nodes:
                raise ValueError("it is in the graph already")
            self._nodes[key] = key, to_label(label), to_mark(mark, of_node=True), to_root(root)
        except ValueError as error:
            raise GraphError(f"node {key!r}: {error}") from None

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
        try:
            for end in (source, target):
                if end not in self._nodes:
                    raise ValueError(f"there is no node {end!r}")
            key = len(self._edges) if key is None else key
            self._edges.append((key, source, target, to_label(label), to_mark(mark, of_node=False)))
        except ValueError as error:
            raise GraphError(f"edge from node {source!r} to node {target!r}: {error}") from None

    @property
    def nodes(self) -> Mapping[Hashable, GraphNode]:
        """The nodes by key."""
        return _NodeView(self._nodes)

    @property
    def edges(self) -> list[GraphEdge]:
        """A new list of the edges."""
        return [
            GraphEdge(_unpack(key).key, source, target, label, _mark_name(mark))
            for key, source, target, label, mark in self._edges
        ]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._nodes)

    def __len__(self) -> int:
        return len(self._nodes)

    def __contains__(self, key: object) -> bool:
        return key in self._nodes

    def __eq__(self, other: object) -> bool:
        """Equal graphs have the same nodes and edges, with their keys; it is not isomorphism."""
        if not isinstance(other, Graph):
            return NotImplemented
        return self._nodes == other._nodes and self.edges == other.edges

    def __repr__(self) -> str:
        return f"<Graph with {len(self._nodes)} nodes and {len(self._edges)} edges>"

    def __str__(self) -> str:
        """Host syntax. A key that is no GP 2 identifier is written as a fresh number."""
        machine = TextMachine()
        machine.load(*_renamed_rows(self._nodes, self._edges))
        text = io.BytesIO()
        machine.write(text.write)
        return text.getvalue().decode()

    @classmethod
    def from_networkx(
        cls, graph: Any, *, label: str = "label", mark: str = "mark", root: str = "root"
    ) -> Self:
        """Convert any NetworkX graph. The keywords name the attributes to read."""
        result = cls()
        result._attributes = dict(graph.graph)
        result._directed, result._multigraph = graph.is_directed(), graph.is_multigraph()
        result._names = label, mark, root
        known = {
            name for *_, it in [*graph.nodes(data=True), *graph.edges(data=True)] for name in it
        }
        for name in set(result._names) - set(Graph._names) - known if len(graph) else ():
            raise GraphError(f"no node or edge has the attribute {name!r}")
        for key, data in graph.nodes(data=True):
            rest = dict(data)
            result.add_node(key, rest.pop(label, ()), rest.pop(mark, None), rest.pop(root, False))
            if rest:
                result._node_attributes[key] = rest
        rows = graph.edges(keys=True, data=True) if result._multigraph else graph.edges(data=True)
        for number, (source, target, *keys, data) in enumerate(rows):
            rest = dict(data)
            values = rest.pop(label, ()), rest.pop(mark, None)
            key = keys[0] if keys else number
            key = _Luggage(key, tuple(rest.items())) if rest else key
            result.add_edge(source, target, *values, key=key)
        return result

    def to_networkx(
        self,
        create_using: Any = None,
        *,
        label: str | None = None,
        mark: str | None = None,
        root: str | None = None,
        plain: bool = False,
    ) -> Any:
        """Convert to the NetworkX class `create_using`. The keywords name the attributes to write.

        The default is the class that the graph came from, or its multigraph if there are
        parallel edges now, and otherwise MultiDiGraph.

        With `plain`, the attributes default to the names that `from_networkx` read, and hold what
        NetworkX's algorithms and writers take: one atom as itself, a longer list in GP 2 syntax,
        and nothing for an empty label, no mark or no root.
        """
        networkx = importlib.import_module("networkx")
        defaults = self._names if plain else Graph._names
        names = [
            default if name is None else name
            for name, default in zip((label, mark, root), defaults, strict=True)
        ]
        values = _plain_values if plain else _values
        if create_using is None:
            pair = tuple if self._directed else frozenset
            parallel = len({pair(row[1:3]) for row in self._edges}) < len(self._edges)
            multi = "Multi" if self._multigraph or parallel else ""
            create_using = getattr(networkx, multi + ("DiGraph" if self._directed else "Graph"))
        graph = networkx.empty_graph(0, create_using)
        graph.graph.update(self._attributes)
        for node in self.nodes.values():
            graph.add_node(node.key)
            graph.nodes[node.key].update(self._node_attributes.get(node.key, ()))
            graph.nodes[node.key].update(values(names, *node[1:]))
        for packed, source, target, atoms, code in self._edges:
            key, attributes = _unpack(packed)
            data = {**dict(attributes), **values(names, atoms, _mark_name(code))}
            _add_networkx_edge(graph, source, target, key, data)
        return graph

    def _derive(self, nodes: dict[Hashable, NodeRow], edges: list[EdgeRow]) -> Self:
        """A graph with other items, whose kept nodes keep their further attributes."""
        result = type(self)()
        result._nodes, result._edges = nodes, edges
        result._directed, result._multigraph = self._directed, self._multigraph
        result._attributes, result._names = self._attributes, self._names
        for key, attributes in self._node_attributes.items():
            if key in nodes:
                result._node_attributes[key] = attributes
        return result


def run_graph(
    machine: TextMachine, graph: GraphT, seed: int, max_steps: int | None, timeout: float | None
) -> GraphT:
    """Run a fresh machine on a copy of a graph."""
    require_graph(graph)
    try:
        machine.load(graph._nodes.values(), graph._edges)
        drive(machine, seed, max_steps, timeout)
        return graph._derive(*machine.dump())
    finally:
        machine.close()


def require_directed(graph: Graph) -> None:
    """Refuse undirected edges, which rules that follow edges would see in only one direction."""
    if not graph._directed:
        raise GraphError(
            "the graph has undirected edges, but the rules follow edges one way; convert it with"
            " NetworkX's to_directed(), or run the program through gp2c.load"
        )


def require_graph(graph: object) -> None:
    if not hasattr(graph, "_derive"):  # Each static module has a Graph class of its own.
        raise TypeError(
            f"expected a Graph, found {type(graph).__module__}.{type(graph).__name__};"
            " use Graph.parse or Graph.from_networkx"
        )


class _NodeView(Mapping[Hashable, GraphNode]):
    def __init__(self, rows: dict[Hashable, NodeRow]) -> None:
        self._rows = rows

    def __getitem__(self, key: Hashable) -> GraphNode:
        key, label, mark, root = self._rows[key]
        return GraphNode(key, label, _mark_name(mark), root)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return repr(dict(self))


def _mark_name(mark: int) -> str | None:
    return MARK_NAMES[mark] if mark else None


def _values(names: list[str], *values: object) -> dict[str, object]:
    return dict(zip(names, values, strict=False))


def _plain_values(names: list[str], label: Label, *values: object) -> dict[str, object]:
    found = {name: value for name, value in zip(names[1:], values, strict=False) if value}
    if label:
        found[names[0]] = format_label(label, UNMARKED) if label[1:] else label[0]
    return found


def _add_networkx_edge(graph: Any, source: Any, target: Any, key: Any, data: Any) -> None:
    """In a multigraph, NetworkX chooses another key if this one is taken."""
    if graph.is_multigraph():
        key = None if graph.has_edge(source, target, key) else key
        graph.edges[source, target, graph.add_edge(source, target, key)].update(data)
    elif graph.has_edge(source, target):
        raise GraphError(f"nodes {source!r} and {target!r} have parallel edges")
    else:
        graph.add_edges_from([(source, target, data)])


def _unpack(key: Hashable) -> _Luggage:
    return key if isinstance(key, _Luggage) else _Luggage(key, ())


def _renamed_rows(
    nodes: dict[Hashable, NodeRow], edges: list[EdgeRow]
) -> tuple[list[NodeRow], list[EdgeRow]]:
    """A graph's rows, with GP 2 identifiers for its keys."""
    names = dict(zip(nodes, _identifiers(list(nodes)), strict=True))
    ids = _identifiers([row[0].key if type(row[0]) is _Luggage else row[0] for row in edges])
    return (
        [(names[key], label, mark, root) for key, label, mark, root in nodes.values()],
        [(id, names[it[1]], names[it[2]], it[3], it[4]) for id, it in zip(ids, edges, strict=True)],
    )


def _identifiers(keys: list[Hashable]) -> list[Hashable]:
    """Keep the keys that are GP 2 identifiers, and give the others unused numbers."""
    if all(type(key) is int and key >= 0 for key in keys):
        return keys
    keys = [key if type(key) is int or isinstance(key, str) else to_integer(key) for key in keys]
    numbers = {key for key in keys if type(key) is int and key >= 0}
    names: list[Hashable] = []
    for key in keys:
        if isinstance(key, str) and re.fullmatch(r"[A-Za-z]\w*|0\d+", key, re.ASCII):
            names.append(str.__str__(key))
        elif isinstance(key, str) and key.isascii() and key.isdigit():
            names.append(None if parse_int(key) in numbers else parse_int(key))
        else:
            names.append(key if type(key) is int and key >= 0 else None)
    unused = itertools.count(max((n for n in names if type(n) is int), default=-1) + 1)
    return [next(unused) if name is None else name for name in names]
