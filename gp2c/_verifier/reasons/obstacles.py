"""Tests the pairs of a rule's item and a host item, and names what keeps each from matching."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from gp2c._compiler.check import model
from gp2c._compiler.syntax import tree
from gp2c._semantics.labels import Assignment, Evaluator, mark_fits, unify

from ..matching.view import Edge, Item, Node, View

Kind = Literal["dangling", "where", "mark", "root", "label", "direction", "edge", "same", "node"]

# The nearest miss is the one whose obstacles weigh least. Any one weighs less than any two. Among
# single ones, those come first that leave the most of the rule's left side in place.
WEIGHTS: dict[Kind, int] = {
    "dangling": 10,
    "where": 11,
    "mark": 12,
    "root": 12,
    "label": 13,
    "direction": 14,
    "edge": 16,
    "same": 17,
    "node": 18,
}


class Fault(NamedTuple):
    kind: Kind
    item: model.Item | None
    # For "same", the other left item; for "where", its false part; for "label", the known values.
    other: Any = None


def weight(faults: list[Fault]) -> int:
    return sum(WEIGHTS[fault.kind] for fault in faults)


def status_faults(item: model.Item, host: Any, reflect_roots: bool) -> Iterator[Fault]:
    if not mark_fits(item.mark, host.mark):
        yield Fault("mark", item)
    if isinstance(item, model.Node) and item.root != host.root and (item.root or reflect_roots):
        yield Fault("root", item)


def bind(
    rule: model.Rule, item: model.Item, host: Item, known: Assignment
) -> tuple[Assignment, list[Fault]]:
    extended = unify(item.label, host.label, rule.types, known)
    return (known, [Fault("label", item, known)]) if extended is None else (extended, [])


def edges_at(node: Node) -> list[Edge]:
    return node.out_edges + node.in_edges + node.loop_edges


def degree(node: Node) -> int:
    return len(node.out_edges) + len(node.in_edges) + len(node.loop_edges)


def edges_from(source: Node, target: Node) -> list[Edge]:
    if source is target:
        return source.loop_edges
    edges = min(source.out_edges, target.in_edges, key=len)
    return [edge for edge in edges if edge.source is source and edge.target is target]


def conjuncts(condition: tree.Condition | None) -> Iterator[tree.Condition]:
    if isinstance(condition, tree.Connective) and condition.operator == "and":
        for operand in condition.operands:
            yield from conjuncts(operand)
    elif condition is not None:
        yield condition


@dataclass(frozen=True)
class ViewEvaluator(Evaluator):
    """Answers questions about the graph from a View, without going through all edges."""

    view: View

    @staticmethod
    def of(
        rule: model.Rule, view: View, placed: Mapping[model.Item, Any], known: Assignment
    ) -> ViewEvaluator:
        nodes = {node.id: placed[node] for node in rule.left.nodes}
        return ViewEvaluator(rule.types, known, nodes, (), min, view)

    def holds(self, condition: tree.Condition) -> bool:
        if not isinstance(condition, tree.EdgeTest | tree.PathTest):
            return super().holds(condition)
        source, target = self.nodes[condition.source.text], self.nodes[condition.target.text]
        if isinstance(condition, tree.PathTest):
            return self.view.joins(source, target, "")
        edges, label = edges_from(source, target), condition.label
        if label is None:
            return bool(edges)
        wanted, mark = self.list(label.list), model.mark_of(label)
        return any(edge.label == wanted and mark_fits(mark, edge.mark) for edge in edges)

    def _atom(self, expression: tree.Expression) -> Any:
        if not isinstance(expression, tree.Degree):
            return super()._atom(expression)
        node = self.nodes[expression.node.text]
        return node.indegree() if expression.function == "indeg" else node.outdegree()
