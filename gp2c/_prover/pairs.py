"""Critical pairs: the least graphs in which one step can disturb another."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import z3

from gp2c._compiler.check.model import Edge, Node, is_written
from gp2c._compiler.syntax import tree

from .symbolic.graphs import Graph
from .symbolic.solver import Solver, Term
from .symbolic.steps import Match, Pattern, general_matches, matches

Conflict = Literal["delete-use", "change-use", "produce-dangling", "edge-condition"]


class Overlap(NamedTuple):
    """Two left sides that cover a graph. They may share any items, or none."""

    graph: Graph
    first: Match
    second: Match

    @property
    def premise(self) -> Term:
        """The condition under which both are matches."""
        return z3.And(self.first.condition, self.second.condition)

    def results(self) -> tuple[Graph, Graph]:
        return self.first.result("first result"), self.second.result("second result")


def overlaps(solver: Solver, one: Pattern, other: Pattern) -> Iterator[Overlap]:
    """All overlaps of two rules, but for some that marks and constants rule out."""
    for first in general_matches(one, "first"):
        for second in matches(solver, other, "second", first.graph, partial=True):
            yield Overlap(second.graph, Match(one, second.graph, first.keys), second)


def conflict(first: Match, second: Match) -> Conflict | None:
    """How the first step may disturb the second. If neither disturbs the other, they commute."""
    rule, other, used = first.rule, second.rule, set(second.keys.values())
    written = [item for item in rule.right.items if is_written(item)]
    if any(first.keys[item] in used for item in rule.deleted):
        return "delete-use"
    if any(first.keys[item.keeps] in used for item in written if item.keeps):
        return "change-use"
    edges = (item for item in (*rule.deleted, *written) if isinstance(item, Edge))
    changed = [{first.keys.get(end.keeps or end) for end in edge.ends} for edge in edges]
    deleted = [second.keys[item] for item in other.deleted if isinstance(item, Node)]
    if any(node in ends for node in deleted for ends in changed):
        return "produce-dangling"
    for term in tree.walk(*other.right.terms, *other.conditions):
        if isinstance(term, tree.Degree | tree.EdgeTest | tree.PathTest):
            read = {second.keys[other.node(name)] for name in _nodes(term)}
            if any(read <= ends for ends in changed):
                return "edge-condition"
    return None


def _nodes(term: tree.Degree | tree.EdgeTest | tree.PathTest) -> list[tree.Name]:
    """The nodes that an edge must have among its ends if it is to matter to a term."""
    if isinstance(term, tree.Degree):
        return [term.node]
    return [term.source, term.target] if isinstance(term, tree.EdgeTest) else []
