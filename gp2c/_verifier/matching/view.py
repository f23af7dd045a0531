"""Graphs as small hashable values, and the view through which generated listers read one."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from gp2_runtime._core.labels import ANY, DASHED, UNMARKED, Label
from gp2_runtime._core.machine import EdgeRow, NodeRow
from gp2_runtime._search.dice import Dice
from gp2c._compiler.emit.expressions import count_name, mark_name
from gp2c._graph import Graph
from gp2c._graphs.rows import rows_of, with_rows

# A graph, as the kind of the node in each slot and the sorted numbers of the edges. A View assigns
# these numbers. A deleted node leaves a HOLE in its slot, so that no edge has to be renumbered.
State = tuple[tuple[int, ...], tuple[int, ...]]
Kind = tuple[Label, int, bool]  # A label, a mark, and whether the item is a root.
Arc = tuple[int, int, int]  # The slots of an edge's source and target, and its kind.
HOLE = 0

_SHORT = 16  # Scan a list of up to this many items, as that is cheaper than building an index.


class Node:
    """The node in one slot. Loading a state overwrites its fields."""

    __slots__ = ("in_edges", "label", "loop_edges", "mark", "out_edges", "root", "slot")
    label: Label
    mark: int
    root: bool
    out_edges: list[Edge]  # Loops are not in this or `in_edges`, only in `loop_edges`.
    in_edges: list[Edge]
    loop_edges: list[Edge]

    def __init__(self, slot: int) -> None:
        self.slot = slot

    def incident_edges(self) -> list[Edge]:
        return self.out_edges + self.in_edges

    def all_edges(self) -> list[Edge]:
        return self.out_edges + self.in_edges + self.loop_edges

    def edges_to(self, target: Node) -> list[Edge]:
        if self is target:
            return self.loop_edges
        edges = min(self.out_edges, target.in_edges, key=len)
        return [edge for edge in edges if edge.source is self and edge.target is target]

    def degree(self) -> int:
        return len(self.out_edges) + len(self.in_edges) + len(self.loop_edges)

    def indegree(self) -> int:
        return len(self.in_edges) + len(self.loop_edges)

    def outdegree(self) -> int:
        return len(self.out_edges) + len(self.loop_edges)


class Edge:
    """An edge of some kind between two slots. All states that have such an edge share it."""

    __slots__ = ("label", "mark", "number", "source", "target")

    def __init__(self, number: int, source: Node, target: Node, kind: Kind) -> None:
        self.number, self.source, self.target = number, source, target
        self.label, self.mark, _ = kind


Item = Node | Edge
DEGREES = {"indegree": Node.indegree, "outdegree": Node.outdegree}  # For generated code to call.


class Odometer(Dice):
    """Dice that enumerate every combination of values of a rule's `rand_int` calls."""

    def __init__(self) -> None:
        self.values: list[int] = []  # For each call, an offset from the low end of its range.
        self.sizes: list[int] = []  # The size of the range of each call since the last `turn`.

    def below(self, count: int) -> int:
        self.sizes.append(count)
        if len(self.values) < len(self.sizes):
            self.values.append(0)
        return self.values[len(self.sizes) - 1]

    def turn(self) -> bool:
        """Advance to the next combination of values. Return False after the last."""
        while self.values and self.values[-1] + 1 == self.sizes[len(self.values) - 1]:
            self.values.pop()
        self.sizes.clear()
        if self.values:
            self.values[-1] += 1
        return bool(self.values)


class View:
    """Numbers the kinds and the edges of states, and shows one state at a time as linked items."""

    def __init__(self) -> None:
        self.kinds: list[Kind] = [((), UNMARKED, False)]  # The first is a placeholder for HOLE.
        self.label_cost = 0  # The size of the labels in `kinds`, which counts as a search's work.
        self.slots: list[Node] = []
        self.all_edges: list[Edge] = []
        self.arcs: list[Arc] = []  # The arc of each edge in `all_edges`.
        self._kind_numbers: dict[Kind, int] = {}
        self._copies: dict[Arc, list[int]] = {}  # The numbers of the parallel edges on each arc.

        self.state: State = ((), ())
        self.nodes: list[Node] = []
        self.edges: list[Edge] = []
        self._derived: dict[Hashable, Any] = {}  # Cached lists and indexes of the loaded state.
        self.dice: Dice = Odometer()
        self.until_poll = 0  # The candidates that a limited search may still try.
        self.paths = self  # Generated code calls `g.paths.joins`.

    def kind(self, kind: Kind) -> int:
        number = self._kind_numbers.get(kind)
        if number is None:
            number = self._kind_numbers[kind] = len(self.kinds)
            self.kinds.append(kind)
            self.label_cost += sum(map(_cost, kind[0]))
        return number

    def slot(self, number: int) -> Node:
        while len(self.slots) <= number:
            self.slots.append(Node(len(self.slots)))
        return self.slots[number]

    def copies(self, arc: Arc, count: int) -> list[int]:
        """The numbers of the parallel edges on an arc. There will be at least `count`."""
        numbers = self._copies.setdefault(arc, [])
        while len(numbers) < count:
            numbers.append(len(self.arcs))
            ends = self.slot(arc[0]), self.slot(arc[1])
            self.all_edges.append(Edge(numbers[-1], *ends, self.kinds[arc[2]]))
            self.arcs.append(arc)
        return numbers

    def free_copy(self, arc: Arc, edges: Sequence[int]) -> int:
        """The lowest number of an edge on the arc that is not yet among `edges`."""
        numbers = self._copies.get(arc) or self.copies(arc, 1)
        if numbers[0] not in edges:
            return numbers[0]
        return min(set(numbers).difference(edges) or self.copies(arc, len(numbers) + 1)[-1:])

    def read(self, graph: Graph) -> tuple[State, list[Item]]:
        """The state of a graph, and the item for each of its nodes and then each of its edges."""
        node_rows, edge_rows = rows_of(graph)
        slots = {key: slot for slot, key in enumerate(node_rows)}
        nodes = tuple(self.kind(row[1:]) for row in node_rows.values())
        counts: dict[Arc, int] = {}
        edges = []
        for _, source, target, label, mark in edge_rows:
            arc = slots[source], slots[target], self.kind((label, mark, False))
            counts[arc] = count = counts.get(arc, 0) + 1
            edges.append(self.copies(arc, count)[count - 1])
        items: list[Item] = [self.slot(it) for it in slots.values()]
        items += (self.all_edges[it] for it in edges)
        return (nodes, tuple(sorted(edges))), items

    def graph(self, state: State) -> Graph:
        """The graph of a state. Its nodes' keys are their slots."""
        kinds = enumerate(state[0])
        nodes: dict[Hashable, NodeRow] = {
            slot: (slot, *self.kinds[kind]) for slot, kind in kinds if kind != HOLE
        }
        arcs = enumerate(sorted(self.arcs[number] for number in state[1]))
        edges: list[EdgeRow] = [(key, *arc[:2], *self.kinds[arc[2]][:2]) for key, arc in arcs]
        return with_rows(Graph(), nodes, edges)

    def load(self, state: State) -> None:
        """Link the items as in a state. A lister that was reading another state must not resume."""
        if state is self.state:
            return
        self.state, self._derived = state, {}
        self.slot(len(state[0]))
        self.nodes = nodes = []
        kinds = self.kinds
        for node, kind in zip(self.slots, state[0], strict=False):
            if kind != HOLE:
                node.label, node.mark, node.root = kinds[kind]
                node.out_edges, node.in_edges, node.loop_edges = [], [], []
                nodes.append(node)
        self.edges = list(map(self.all_edges.__getitem__, state[1]))
        for edge in self.edges:
            if edge.source is edge.target:
                edge.source.loop_edges.append(edge)
            else:
                edge.source.out_edges.append(edge)
                edge.target.in_edges.append(edge)

    # Generated code calls the methods below.

    def listed(self, kind: str, mark: int) -> Sequence[Item]:
        """The "nodes", "roots" or "edges" with a mark."""
        found: Sequence[Item] | None = self._derived.get((kind, mark))
        if found is None:
            found = self.edges if kind == "edges" else self.nodes
            if kind == "roots":
                found = [node for node in self.nodes if node.root]
            if mark == ANY:
                found = [item for item in found if item.mark != UNMARKED]
            else:
                found = [item for item in found if item.mark == mark]
            self._derived[kind, mark] = found
        return found

    def look_up(
        self, items: Sequence[Item], key_of: Callable[..., Hashable], owner: object, key: Hashable
    ) -> Sequence[Item]:
        """The items of a list that have this key. A short list is returned whole."""
        if len(items) <= _SHORT:
            return items
        index: dict[Hashable, list[Item]] | None = self._derived.get((key_of, owner))
        if index is None:
            index = self._derived[key_of, owner] = defaultdict(list)
            for item in items:
                index[key_of(owner, item)].append(item)
        return index.get(key, ())

    def joins(self, source: Node, target: Node, place: str) -> bool:
        """True if a path leads from source to target. It caches what the latest source reaches."""
        last, reached = self._derived.get("paths", (None, None))
        if last is not source:
            reached, waiting = {source}, [source]
            for node in waiting:
                for edge in node.out_edges:
                    if edge.target not in reached:
                        reached.add(edge.target)
                        waiting.append(edge.target)
            self._derived["paths"] = source, reached
        return target in reached


def _cost(atom: int | str) -> int:
    """The work charged for an atom: linear in size, but quadratic for integers, which multiply."""
    if isinstance(atom, str):
        return 4 + len(atom) // 2
    words = atom.bit_length() // 64
    return 4 * (1 + words) + words * words // 16


def _length(kind: str, mark: int) -> property:
    return property(lambda view: len(view.listed(kind, mark)))


# Generated code picks the shorter of two lists by reading lengths such as `g.red_nodes`.
for _kind, _mark in itertools.product(("nodes", "roots"), (*range(DASHED), ANY)):
    setattr(View, count_name(_kind, mark_name(_mark)), _length(_kind, _mark))
