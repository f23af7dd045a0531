"""Translates between a user's graph, with its keys, and the names and states that events hold."""

import functools
from collections.abc import Callable, Hashable

from gp2_runtime._core.labels import MARK_NAMES
from gp2_runtime._core.machine import EdgeRow, NodeRow
from gp2_runtime._graph import GraphEdge, _identifiers
from gp2c._graph import Graph
from gp2c._graphs.names import key_text
from gp2c._graphs.rows import rows_of, with_rows

from .events import Changes, EdgeState, ItemState, Name, NodeState, States


class Host:
    """The graph that a run starts from. It keeps a copy, as later graphs are built on demand."""

    def __init__(self, graph: Graph) -> None:
        self.graph = copy_of(graph)
        self.edges = graph.edges
        self._keys = [*graph, *(row[0] for row in rows_of(graph)[1])]

    @functools.cached_property
    def identifiers(self) -> list[Hashable]:
        """Each item's identifier in host syntax. A key that is none gets a fresh number."""
        return _identifiers(list(self.graph)) + _identifiers([edge.key for edge in self.edges])

    @functools.cached_property
    def _first_new(self) -> list[int]:
        """The keys of the first new node and of the first new edge."""
        parts = self.identifiers[: len(self.graph)], self.identifiers[len(self.graph) :]
        return [1 + max((it for it in part if isinstance(it, int)), default=-1) for part in parts]

    @functools.cached_property
    def states(self) -> dict[Name, ItemState]:
        nodes, edges = rows_of(self.graph)
        count = len(nodes)
        names = [Name(at >= count, at, key_text(id)) for at, id in enumerate(self.identifiers)]
        ends = dict(zip(nodes, names, strict=False))
        states: list[ItemState] = [NodeState(*row[1:]) for row in nodes.values()]
        states += (EdgeState(label, mark, ends[a], ends[b]) for _, a, b, label, mark in edges)
        return dict(zip(names, states, strict=True))

    def new_name(self, is_edge: bool, earlier: int) -> Name:
        """The name of a new node or edge, if the run has made `earlier` ones of that kind."""
        number = len(self._keys) + earlier
        return Name(is_edge, number, key_text(self._first_new[is_edge] + earlier))

    def key(self, name: Name) -> Hashable:
        """The key of the item's row."""
        earlier = name.number - len(self._keys)
        return self._keys[name.number] if earlier < 0 else self._first_new[name.is_edge] + earlier

    def edge(self, name: Name, changes: States) -> GraphEdge:
        at, state = name.number - len(self.graph), self.state(name, changes)
        assert isinstance(state, EdgeState)
        key = self.edges[at].key if at < len(self.edges) else self.key(name)
        ends = self.key(state.source), self.key(state.target)
        return GraphEdge(key, *ends, state.label, MARK_NAMES[state.mark] if state.mark else None)

    def state(self, name: Name, changes: States) -> ItemState | None:
        """An item's state in the graph that some changes make of the host."""
        return changes[name] if name in changes else self.states.get(name)

    def merge(self, total: Changes, changes: States) -> None:
        """Add changes to earlier ones. A new item that is deleted again leaves no entry."""
        for name, state in changes.items():
            total[name] = state
            if state is None and name.number >= len(self._keys):
                del total[name]

    def changed(self, changes: States) -> Graph:
        """The graph that changes make of the host. The host's items keep their attributes."""
        node_rows, edge_rows = rows_of(self.graph)
        nodes, edges = dict(node_rows), dict(enumerate(edge_rows, len(node_rows)))
        for name in (name for name, state in changes.items() if state is None):
            if name.is_edge:
                del edges[name.number]
            else:
                del nodes[self.key(name)]
        new_nodes, new_edges = as_rows(changes, self.key)
        return with_rows(self.graph, nodes | new_nodes, list((edges | new_edges).values()))


def as_rows(
    states: States, key: Callable[[Name], Hashable]
) -> tuple[dict[Hashable, NodeRow], dict[int, EdgeRow]]:
    """The rows of the nodes by key, and of the edges by number. Both are in order of number."""
    nodes: dict[Hashable, NodeRow] = {}
    edges: dict[int, EdgeRow] = {}
    for name, state in sorted(states.items()):
        if isinstance(state, NodeState):
            nodes[key(name)] = key(name), *state
        elif state:
            label, mark, source, target = state
            edges[name.number] = key(name), key(source), key(target), label, mark
    return nodes, edges


def copy_of(graph: Graph) -> Graph:
    nodes, edges = rows_of(graph)
    return with_rows(graph, dict(nodes), list(edges))
