"""What a rule asks of a match, item by item, whatever the order of the search."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from gp2_runtime._core.labels import ANY, UNMARKED

from ...check.model import Edge, Item, Node, Rule, connected_parts, marks_overlap, may_raise
from ...check.shapes import is_exact, may_equal, shape_of
from ...options import Options
from ...syntax import tree
from .effects import Effect, list_effects
from .inequalities import equation, inequality
from .supply import Supply

DegreeName = Literal["indeg", "outdeg"]
BOTH_DEGREES: tuple[DegreeName, ...] = ("indeg", "outdeg")


@dataclass(frozen=True, eq=False)
class Conjunct:
    """A part of the condition that can be tested as soon as what it reads is bound."""

    condition: tree.Condition
    variables: frozenset[str]
    degrees: tuple[tree.Degree, ...]
    nodes: frozenset[Node]
    reads_edges: bool


def edge_tests(*conditions: tree.Condition) -> list[tree.EdgeTest]:
    return [term for term in tree.walk(*conditions) if isinstance(term, tree.EdgeTest)]


def tests_paths(*conditions: tree.Condition) -> bool:
    return any(isinstance(term, tree.PathTest) for term in tree.walk(*conditions))


class Pattern:
    """A rule's left side and its condition. `turns` says whether the program reverses any edge.

    An item's own tests are those that read no other item: its mark, root, label and dangling
    condition, and the conjuncts in `local`.
    """

    def __init__(self, rule: Rule, options: Options, supply: Supply, turns: bool) -> None:
        self.rule = rule
        self.uses = options.uses
        self.reflect_roots = options.reflect_roots
        self.supply = supply
        self.items = rule.left.items
        self.shapes = {item: shape_of(item.label, rule.types) for item in self.items}
        self.variables = {item: tree.variables_in(*item.label) for item in self.items}
        self.incident: dict[Node, list[Edge]] = {node: [] for node in rule.left.nodes}
        for edge in rule.left.edges:
            for node in edge.ends:
                self.incident[node].append(edge)
        deleted = set(rule.deleted)
        self.dangling = {n: self._dangling(n) if n in deleted else [] for n in rule.left.nodes}

        # Division by zero is an error only on an otherwise complete match, and `and` goes from
        # left to right. So the first conjunct that can raise, and all after it, are tested last.
        parts = list(conjuncts_of(rule.condition)) if rule.condition else []
        safe = next((i for i, part in enumerate(parts) if may_raise(part)), len(parts))
        # A `path` test is also late: it is slow, and a change anywhere can alter its answer.
        is_late = [at >= safe or tests_paths(part) for at, part in enumerate(parts)]
        conjuncts = list(zip(map(self._conjunct, parts), is_late, strict=True))
        self.early = [conjunct for conjunct, late in conjuncts if not late]
        self.late = [conjunct for conjunct, late in conjuncts if late]
        self.tests_paths = tests_paths(*parts)

        self.local = {item: self.own_conditions([item]) for item in self.items}
        # How many items have each variable in their labels.
        self.holders = Counter(name for item in self.items for name in set(self.variables[item]))

        # An `edge(a, b)` test reads an edge outside the match. A synthetic Edge stands for it.
        pairs = dict.fromkeys(map(self._ends, edge_tests(*parts)))
        self.tested_edges = {
            (a, b): Edge(f"{a.id}_to_{b.id}", (), ANY, a, b, turns and a is not b) for a, b in pairs
        }

    @cached_property
    def effect(self) -> Effect:
        return list_effects(self.rule, self.reflect_roots)[0]

    def tested_edge(self, test: tree.EdgeTest) -> Edge:
        return self.tested_edges[self._ends(test)]

    def positions(self, items: tuple[Item, ...]) -> list[Item]:
        """These items and the edges that their `edge` tests read: all that a change can enable."""
        return [*items, *(edge for edge in self.tested_edges.values() if edge.source in items)]

    def variables_of(self, items: Iterable[Item]) -> set[str]:
        """The variables in the labels of some items. A tested edge has none."""
        return {name for item in items for name in self.variables.get(item, ())}

    def own_conditions(self, items: Iterable[Item]) -> list[Conjunct]:
        """The conjuncts that read these items and nothing else."""
        items = set(items)
        names = self.variables_of(items)
        return [
            each
            for each in self.early
            if (each.nodes or each.variables) and not each.reads_edges
            if each.nodes <= items and each.variables <= names
        ]

    def root_wanted(self, node: Node) -> bool | None:
        """Whether the host node must be a root, or must not be one. None if either will do."""
        return node.root if node.root or self.reflect_roots else None

    def accepts_all(self, item: Item) -> bool:
        """True if any host item with the right mark and root will do, whatever else is matched."""
        names, shape = self.variables[item], self.shapes[item]
        is_read = any(item in it.nodes or not it.variables.isdisjoint(names) for it in self.early)
        is_free = not (is_read or self.late or (isinstance(item, Node) and self.dangling[item]))
        is_free &= all(self.holders[it] == 1 for it in names)
        return (
            is_free
            and is_exact([item.label], self.rule.types)
            and self.supply.all_have_shape(item, shape)
        )

    def may_coincide(self, one: Item, other: Item) -> bool:
        """Could one host item pass the tests of both?"""
        if isinstance(one, Node) and isinstance(other, Node):
            alike = not self.reflect_roots or one.root == other.root
        else:  # Edges with other ends differ, since the nodes do.
            alike = isinstance(one, Edge) and isinstance(other, Edge) and one.ends == other.ends
        return (
            alike
            and marks_overlap(one.mark, other.mark)
            and may_equal(self.shapes[one], self.shapes[other])
        )

    def rivals(self, item: Item, among: Container[Item]) -> list[Item]:
        """The items of `among` that could match the same host item as `item`, in written order."""
        alike = self.rule.left.nodes if isinstance(item, Node) else self.incident[item.source]
        return [other for other in alike if other in among and self.may_coincide(item, other)]

    def bounds_degrees(self, node: Node, wanted: Iterable[DegreeName]) -> bool:
        """Do the node's own tests bound all of these degrees?"""
        bounded = {name for c in self.local[node] for name in _bounded_degrees(c.condition)}
        return bool(self.dangling[node]) or bounded.issuperset(wanted)

    def selectivity(self, item: Item) -> int:
        """A score that is higher the fewer host items are likely to pass the item's own tests."""
        score = 3 * len(self.local[item]) + (item.mark not in (UNMARKED, ANY))
        score += 2 * sum(not isinstance(part, tree.Variable) for part in item.label)
        score += not self.shapes[item].open
        if isinstance(item, Node):
            score += 100 * item.root + 10 * self.bounds_degrees(item, BOTH_DEGREES)
        return score

    def independent_parts(self) -> list[tuple[Item, ...]]:
        """Split the left side into parts that no edge, variable or condition connects."""
        if self.late:
            return [self.items]
        ties: list[Iterable[Item]] = [(e, e.source, e.target) for e in self.rule.left.edges]
        ties += [self._holding({name}) for name, count in self.holders.items() if count > 1]
        ties += [[*c.nodes, *self._holding(c.variables)] for c in self.early]
        return connected_parts(self.items, ties)

    def _holding(self, names: Iterable[str]) -> list[Item]:
        return [item for item in self.items if not set(names).isdisjoint(self.variables[item])]

    def _ends(self, test: tree.EdgeTest) -> tuple[Node, Node]:
        return self.rule.node(test.source), self.rule.node(test.target)

    def _conjunct(self, condition: tree.Condition) -> Conjunct:
        degrees = tuple(term for term in tree.walk(condition) if isinstance(term, tree.Degree))
        nodes = frozenset(map(self.rule.node, tree.nodes_in(condition)))
        variables = frozenset(tree.variables_in(condition))
        return Conjunct(condition, variables, degrees, nodes, bool(edge_tests(condition)))

    def _dangling(self, node: Node) -> list[tuple[tuple[DegreeName, ...], int]]:
        """The sums of degrees that a node must have if it is to be deleted."""
        edges = self.incident[node]
        incoming = sum(edge.target is node for edge in edges)
        outgoing = sum(edge.source is node for edge in edges)
        if any(edge.bidirectional for edge in edges):
            return [(BOTH_DEGREES, incoming + outgoing)]
        return [(("indeg",), incoming), (("outdeg",), outgoing)]


def conjuncts_of(condition: tree.Condition) -> Iterator[tree.Condition]:
    match condition:
        case tree.Connective(operator="and"):
            for operand in condition.operands:
                yield from conjuncts_of(operand)
        case tree.Not(operand=tree.Connective(operator="or", operands=operands)):
            for operand in operands:
                yield from conjuncts_of(tree.Not(operand, span=operand.span))
        case tree.Not(operand=tree.Not(operand=operand)):
            yield from conjuncts_of(operand)
        case _:
            yield condition


def _bounded_degrees(condition: tree.Condition) -> list[str]:
    """The degree functions that a condition such as `indeg(n) + outdeg(n) < 3` bounds."""
    for terms in inequality(condition)[:1] or equation(condition):
        varying = [(sign, it) for sign, it in terms if not isinstance(it, tree.Constant)]
        degrees = [it for sign, it in varying if sign > 0 and isinstance(it, tree.Degree)]
        if len(degrees) == len(varying):
            return [each.function for each in degrees]
    return []
