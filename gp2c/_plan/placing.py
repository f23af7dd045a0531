"""Gives each of a rule's tests to the first step after which it can be decided."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from .._check.model import Edge, Item, Node
from .._syntax import tree
from . import steps
from .needs import Conjunct, Needs
from .order import Move
from .patterns import WHOLE, Place, label_places, leaf_places, list_layout, string_layout
from .steps import Test


@dataclass
class Tests:
    """One step's tests, by what they read. A watcher tells the groups apart."""

    shape: list[Test] = field(default_factory=list)  # The new items, before any binding.
    binds: list[steps.Bind] = field(default_factory=list)
    local: list[Test] = field(default_factory=list)  # The new items and their variables.
    joins: list[Test] = field(default_factory=list)  # Also the values in `context`.
    rest: list[Test] = field(default_factory=list)  # Anything.
    context: list[tree.Expression] = field(default_factory=list)

    @property
    def all(self) -> list[Test]:
        return self.shape + self.local + self.joins + self.rest


class Placer:
    """Takes the moves of one search, in order."""

    def __init__(self, needs: Needs, items: Sequence[Item]) -> None:
        self.needs = needs
        self.types = needs.rule.types
        self.bound: list[Item] = []
        self.known: set[str] = set()
        self.waiting = [c for c in needs.early if c.nodes or c.variables]
        self.in_conditions = {name for c in needs.early + needs.late for name in c.variables}
        self.unbound = set(items)

    def place(self, move: Move) -> Tests:
        tests = Tests()
        fresh: dict[str, Place] = {}
        new: list[Item] = [move.item] if isinstance(move.item, Edge) else []
        new += move.nodes
        if isinstance(move.item, Edge):
            tests.shape += self._edge_tests(move, move.item)
        for node in move.nodes:
            tests.shape += self._node_tests(move, node)
        for item in new:
            self._label_tests(item, fresh, tests)
            self._injectivity(move, item, tests)
            self.bound.append(item)
            self.unbound.remove(item)
        wanted = self.in_conditions.union(*(self.needs.variables[i] for i in self.unbound))
        tests.binds = [steps.Bind(name, at) for name, at in fresh.items() if name in wanted]
        self.known.update(fresh)
        for conjunct in list(self.waiting):
            if conjunct.variables <= self.known and conjunct.nodes.issubset(self.bound):
                self.waiting.remove(conjunct)
                self._condition(conjunct, move, fresh, tests)
        return tests

    def _edge_tests(self, move: Move, edge: Edge) -> list[Test]:
        if move.origin in ("queue", "index"):
            return [steps.IsLoop(edge)]
        if move.origin == "between":
            return [steps.HasMark(edge)]
        if move.near is not None and not move.nodes and not edge.is_loop:
            return [steps.EndsAt(edge, move.near, edge.target)]
        return []

    def _node_tests(self, move: Move, node: Node) -> list[Test]:
        tests: list[Test] = []
        if move.origin == "roots" or node is not move.item:
            tests.append(steps.HasMark(node))
        root = self.needs.root_wanted(node)
        if root is not None and move.origin != "roots":
            tests.append(steps.IsRoot(node, root))
        return tests + list(self.needs.dangling[node])

    def _injectivity(self, move: Move, item: Item, tests: Tests) -> None:
        # Loops are told from other edges first, so the ends of an edge always differ.
        apart = move.item.ends if isinstance(move.item, Edge) else frozenset()
        others = [o for o in self.bound if o not in apart and self.needs.may_coincide(item, o)]
        if others:
            tests.rest.append(steps.Distinct(item, tuple(others)))

    def _label_tests(self, item: Item, fresh: dict[str, Place], tests: Tests) -> None:
        names = self.needs.variables[item]
        whole = Place(item, cut=WHOLE)
        if not names:
            tests.shape.append(steps.Equals(whole, item.label))
            return
        if self.known.issuperset(names):
            tests.joins.append(steps.Equals(whole, item.label))
            tests.context += map(tree.Variable, names)
            return
        layout = list_layout(item.label, self.types)
        if layout.size:
            tests.shape.append(steps.HasLength(whole, layout.size, layout.open is not None))
        for part, place in label_places(item, self.types):
            if isinstance(part, tree.Concatenation):
                string = string_layout(part, self.types)
                tests.shape.append(steps.HasType(place, "string"))
                if string.size or string.open is None:
                    tests.shape.append(steps.HasLength(place, string.size, string.open is not None))
        for leaf, place in leaf_places(item, self.types):
            if not isinstance(leaf, tree.Variable):
                tests.shape.append(steps.Equals(place, leaf))
            elif leaf.name in self.known:
                tests.joins.append(steps.Equals(place, leaf))
                tests.context.append(leaf)
            elif leaf.name in fresh:
                tests.shape.append(steps.Equals(place, fresh[leaf.name]))
            else:
                fresh[leaf.name] = place
                tests.shape += self._type_tests(leaf, place)

    def _type_tests(self, variable: tree.Variable, place: Place) -> list[Test]:
        kind = self.types[variable.name]
        if place.cut is not None or kind == "atom":
            return []
        if kind == "char":
            return [steps.HasType(place, "string"), steps.HasLength(place, 1, False)]
        return [steps.HasType(place, "int" if kind == "int" else "string")]

    def _condition(
        self, conjunct: Conjunct, move: Move, fresh: dict[str, Place], tests: Tests
    ) -> None:
        earlier: list[tree.Expression] = [
            *map(tree.Variable, sorted(conjunct.variables.difference(fresh))),
            *(d for d in conjunct.degrees if self.needs.rule.node(d.node) not in move.nodes),
        ]
        if conjunct.reads_edges:
            tests.rest.append(conjunct.condition)
        elif earlier:
            tests.joins.append(conjunct.condition)
            tests.context += earlier
        else:
            tests.local.append(conjunct.condition)
