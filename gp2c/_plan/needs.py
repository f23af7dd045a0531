"""What a rule asks of a match, item by item, whatever the order of the search."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from gp2_runtime._host import BOTH, IN, OUT
from gp2_runtime._labels import ANY, UNMARKED

from .._check.model import Edge, Item, Node, Rule
from .._syntax import tree
from .shapes import may_equal, shape_of
from .steps import HasDegree


@dataclass(frozen=True)
class Conjunct:
    """A part of the condition that can be tested as soon as what it reads is bound."""

    condition: tree.Condition
    variables: frozenset[str]
    degrees: tuple[tree.Degree, ...]
    nodes: frozenset[Node]
    reads_edges: bool


def may_divide_by_zero(*terms: tree.Expression | tree.Condition) -> bool:
    return any(
        operator == "/" and not (isinstance(divisor, tree.Constant) and divisor.value)
        for term in tree.walk(*terms)
        if isinstance(term, tree.Arithmetic)
        for operator, divisor in zip(term.operators, term.operands[1:], strict=True)
    )


def marks_overlap(one: int, other: int) -> bool:
    return one == other or (ANY in (one, other) and UNMARKED not in (one, other))


class Needs:
    def __init__(self, rule: Rule, reflect_roots: bool, few_roots: bool) -> None:
        self.rule = rule
        self.reflect_roots = reflect_roots
        self.few_roots = few_roots
        self.items = rule.left.items
        self.shapes = {item: shape_of(item.label, rule.types) for item in self.items}
        self.variables = {item: tree.variables_in(*item.label) for item in self.items}
        self.incident: dict[Node, list[Edge]] = {node: [] for node in rule.left.nodes}
        for edge in rule.left.edges:
            for node in edge.ends:
                self.incident[node].append(edge)
        deleted = rule.deleted
        self.dangling = {n: self._dangling(n) if n in deleted else [] for n in rule.left.nodes}

        # Division by zero is an error only on an otherwise complete match, and `and` goes
        # from left to right. So all from the first risky conjunct on is tested last.
        parts = list(_conjuncts(rule.condition)) if rule.condition else []
        safe = next((i for i, part in enumerate(parts) if may_divide_by_zero(part)), len(parts))
        self.early = [self._conjunct(part) for part in parts[:safe]]
        self.late = [self._conjunct(part) for part in parts[safe:]]

        self.local = {
            item: [c for c in self.early if self._is_local(c, item)] for item in self.items
        }
        self.holders = Counter(name for item in self.items for name in set(self.variables[item]))

    def root_wanted(self, node: Node) -> bool | None:
        return node.root if node.root or self.reflect_roots else None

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

    def degree_is_bounded(self, node: Node, way: int) -> bool:
        """Do the node's own tests bound its number of edges of this orientation?"""
        bounded = {name for c in self.local[node] for name in _bounded_degrees(c.condition)}
        wanted = {OUT: {"outdeg"}, IN: {"indeg"}, BOTH: {"indeg", "outdeg"}}
        return bool(self.dangling[node]) or (
            wanted[way] <= bounded if way in wanted else bool(bounded)
        )

    def selectivity(self, item: Item) -> int:
        """A guess at how few host items pass the item's own tests; more is fewer."""
        score = 3 * len(self.local[item]) + (item.mark not in (UNMARKED, ANY))
        score += 2 * sum(not isinstance(part, tree.Variable) for part in item.label)
        if isinstance(item, Node):
            score += 100 * item.root + 10 * self.degree_is_bounded(item, BOTH)
        return score

    def independent_parts(self) -> list[tuple[Item, ...]]:
        """Split the left side into parts that no edge, variable or condition connects."""
        if self.late:
            return [self.items]
        ties: list[Iterable[Item]] = [(e, e.source, e.target) for e in self.rule.left.edges]
        ties += [self._holding({name}) for name, count in self.holders.items() if count > 1]
        ties += [[*c.nodes, *self._holding(c.variables)] for c in self.early]
        part_of = {item: frozenset([item]) for item in self.items}
        for tie in ties:
            merged = frozenset().union(*{part_of[item] for item in tie})
            part_of.update(dict.fromkeys(merged, merged))
        parts = dict.fromkeys(part_of.values())
        return [tuple(item for item in self.items if item in part) for part in parts]

    def _holding(self, names: Iterable[str]) -> list[Item]:
        return [item for item in self.items if not set(names).isdisjoint(self.variables[item])]

    def _is_local(self, conjunct: Conjunct, item: Item) -> bool:
        return (
            not conjunct.reads_edges
            and bool(conjunct.nodes or conjunct.variables)
            and conjunct.nodes <= {item}
            and conjunct.variables.issubset(self.variables[item])
        )

    def _conjunct(self, condition: tree.Condition) -> Conjunct:
        terms = list(tree.walk(condition))
        degrees = tuple(term for term in terms if isinstance(term, tree.Degree))
        tests = [term for term in terms if isinstance(term, tree.EdgeTest)]
        names = [d.node for d in degrees] + [end for t in tests for end in (t.source, t.target)]
        variables = frozenset(tree.variables_in(condition))
        nodes = frozenset(map(self.rule.node, names))
        return Conjunct(condition, variables, degrees, nodes, bool(tests))

    def _dangling(self, node: Node) -> list[HasDegree]:
        edges = self.incident[node]
        incoming = sum(edge.target is node for edge in edges)
        outgoing = sum(edge.source is node for edge in edges)
        if any(edge.bidirectional for edge in edges):
            return [HasDegree(node, "degree", incoming + outgoing)]
        return [HasDegree(node, "indeg", incoming), HasDegree(node, "outdeg", outgoing)]


def _conjuncts(condition: tree.Condition) -> Iterator[tree.Condition]:
    match condition:
        case tree.Connective(operator="and"):
            for operand in condition.operands:
                yield from _conjuncts(operand)
        case tree.Not(operand=tree.Connective(operator="or", operands=operands)):
            for operand in operands:
                yield from _conjuncts(tree.Not(operand, span=operand.span))
        case tree.Not(operand=tree.Not(operand=operand)):
            yield from _conjuncts(operand)
        case _:
            yield condition


def _bounded_degrees(condition: tree.Condition) -> list[str]:
    """The degree functions that a condition such as `indeg(n) + outdeg(n) < 3` bounds."""
    match condition:
        case tree.Comparison([small], "=" | "<" | "<=", [tree.Constant()]):
            pass
        case tree.Comparison([tree.Constant()], "=" | ">" | ">=", [small]):
            pass
        case _:
            return []
    is_sum = isinstance(small, tree.Arithmetic) and set(small.operators) == {"+"}
    terms = small.operands if is_sum and isinstance(small, tree.Arithmetic) else (small,)
    degrees: list[str] = [term.function for term in terms if isinstance(term, tree.Degree)]
    return degrees if len(degrees) == len(terms) else []
