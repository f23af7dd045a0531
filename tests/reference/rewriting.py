"""Finds every match of a rule, and builds the graph that each one leads to."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from gp2_runtime._core.labels import ANY
from gp2_runtime._errors import RunError
from gp2_runtime._graph import Graph, GraphT
from gp2c._compiler.check.model import Edge, Item, Node, Rule
from gp2c._compiler.syntax import tree

from .labels import Assignment, Evaluator, mark_fits, unify

_Draw = Callable[[int, int], int]


class Match(NamedTuple):
    nodes: dict[Node, Hashable]  # Host keys.
    edges: dict[Edge, int]  # Positions among the host's edges.
    assignment: Assignment


def rewrites(rule: Rule, graph: GraphT, reflect_roots: bool) -> Iterator[GraphT | RunError]:
    """The result of applying the rule at each match, for each choice of its random values."""
    for match in matches(rule, graph, reflect_roots):
        yield from (result for result, _ in results_of(rule, graph, match))


def results_of(
    rule: Rule, graph: GraphT, match: Match | RunError
) -> Iterator[tuple[GraphT | RunError, Fraction]]:
    """Each result at a match, with its probability: one for each choice of `rand_int` values."""
    if isinstance(match, RunError):
        yield match, Fraction(1)
        return
    values: list[int] = []
    ranges: list[tuple[int, int]] = []

    def draw(low: int, high: int) -> int:
        ranges.append((low, high))
        if len(values) < len(ranges):
            values.append(low)
        return values[len(ranges) - 1]

    while True:
        result: GraphT | RunError
        try:
            result = _apply(rule, graph, match, draw)
        except ArithmeticError as error:
            result = RunError(f"rule {rule.name}: {error}")
        yield result, Fraction(1, math.prod(high - low + 1 for low, high in ranges))
        while values and values[-1] == ranges[len(values) - 1][1]:
            values.pop()
        if not values:
            return
        values[-1] += 1
        ranges.clear()


def random_matches(
    rules: Iterable[Rule], call: tree.RuleCall, graph: Graph, reflect_roots: bool
) -> list[tuple[Rule, Match | RunError, Fraction]]:
    """What a probabilistic call chooses from, with the probabilities.

    The call tests every match, so a condition that divides by zero at any of them ends the run.
    """
    found = {rule: list(matches(rule, graph, reflect_roots)) for rule in rules}
    weighted = [
        (rule, match, rule.weight / (len(its) if call.draws == "rule" else 1))
        for rule, its in found.items()
        for match in its
    ]
    weighted = [each for each in weighted if isinstance(each[1], RunError)][:1] or weighted
    total = sum(weight for _, _, weight in weighted)
    return [(rule, match, weight / total) for rule, match, weight in weighted]


def matches(rule: Rule, graph: Graph, reflect_roots: bool) -> Iterator[Match | RunError]:
    """Every match, or an error in the place of one whose condition divides by zero."""
    incident: dict[Hashable, set[int]] = defaultdict(set)
    for position, (_, source, target, _, _) in enumerate(graph._edges):
        incident[source].add(position)
        incident[target].add(position)
    deleted = [item for item in rule.deleted if isinstance(item, Node)]

    def place_node(match: Match, node: Node, key: Hashable) -> Iterator[Match]:
        _, label, mark, root = graph._nodes[key]
        root_fits = root == node.root or (root and not reflect_roots)
        if node in match.nodes:
            if match.nodes[node] == key:
                yield match
        elif key not in match.nodes.values() and mark_fits(node.mark, mark) and root_fits:
            assignment = unify(node.label, label, rule.types, match.assignment)
            if assignment is not None:
                yield Match({**match.nodes, node: key}, match.edges, assignment)

    def place_edge(match: Match, edge: Edge, position: int) -> Iterator[Match]:
        _, source, target, label, mark = graph._edges[position]
        if position in match.edges.values() or not mark_fits(edge.mark, mark):
            return
        ways = [(source, target), (target, source)] if edge.bidirectional else [(source, target)]
        assignment = unify(edge.label, label, rule.types, match.assignment)
        if assignment is not None:
            placed = Match(match.nodes, {**match.edges, edge: position}, assignment)
            for one, other in ways:
                for half in place_node(placed, edge.source, one):
                    yield from place_node(half, edge.target, other)

    def place(match: Match, item: Item) -> Iterator[Match]:
        if isinstance(item, Node):
            for key in [match.nodes[item]] if item in match.nodes else graph._nodes:
                yield from place_node(match, item, key)
        else:
            ends = [match.nodes[end] for end in (item.source, item.target) if end in match.nodes]
            for position in sorted(incident[ends[0]]) if ends else range(len(graph._edges)):
                yield from place_edge(match, item, position)

    items = rule.left.edges + rule.left.nodes
    stack: list[Iterator[Match]] = [iter([Match({}, {}, {})])]
    while stack:
        match = next(stack[-1], None)
        if match is None:
            stack.pop()
        elif len(stack) <= len(items):
            stack.append(place(match, items[len(stack) - 1]))
        elif all(incident[match.nodes[node]] <= set(match.edges.values()) for node in deleted):
            try:
                if rule.condition is None or _evaluator(rule, graph, match).holds(rule.condition):
                    yield match
            except ArithmeticError as error:
                yield RunError(f"rule {rule.name}: {error}")


def _evaluator(rule: Rule, graph: Graph, match: Match, draw: _Draw = min) -> Evaluator:
    keys = {node.id: key for node, key in match.nodes.items()}
    return Evaluator(rule.types, match.assignment, keys, graph._edges, draw)


def _unused(keys: Container[Hashable], start: int) -> Iterator[int]:
    return (number for number in itertools.count(start) if number not in keys)


def _apply(rule: Rule, graph: GraphT, match: Match, draw: _Draw) -> GraphT:
    evaluate = _evaluator(rule, graph, match, draw).list
    nodes, edges = dict(graph._nodes), dict(enumerate(graph._edges))
    for item in rule.deleted:
        if isinstance(item, Node):
            del nodes[match.nodes[item]]
        else:
            del edges[match.edges[item]]
    keys: dict[Node, Hashable] = {}
    new_keys = _unused(graph._nodes, len(graph._nodes))
    for node in rule.right.nodes:
        mark, root = node.mark, node.root
        if node.keeps is None:
            keys[node] = next(new_keys)
        else:
            keys[node] = match.nodes[node.keeps]
            _, _, old_mark, was_root = nodes[keys[node]]
            mark = old_mark if mark == ANY else mark
            root = root or (was_root and not node.keeps.root)
        nodes[keys[node]] = keys[node], evaluate(node.label), mark, root
    new_keys = _unused({row[0] for row in graph._edges if type(row[0]) is int}, len(graph._edges))
    for number, edge in enumerate(rule.right.edges, len(graph._edges)):
        source, target = keys[edge.source], keys[edge.target]
        if edge.follows is not None:
            source, target = graph._edges[match.edges[edge.follows]][1:3]
        if edge.keeps is None:
            edges[number] = next(new_keys), source, target, evaluate(edge.label), edge.mark
        else:
            position = match.edges[edge.keeps]
            key, _, _, _, old_mark = edges[position]
            mark = old_mark if edge.mark == ANY else edge.mark
            edges[position] = key, source, target, evaluate(edge.label), mark
    return graph._derive(nodes, list(edges.values()))
