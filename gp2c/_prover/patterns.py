"""Counts that look further than one item's kind: sums over all places where a pattern fits.

    (1, n) where n > 0                   the sum of n, where that is positive
    (1) (3) where not edge(1, 3)         the number of pairs of nodes without an edge
    (1) -a-> (3) -a-> (2)                the number of paths of two a-edges

A place of a pattern may lie partly in a rule and partly in its context (Overbeek and Endrullis,
LMCS 2024). The context can have any number of such parts, so for each of them the rule must not
raise the sum. What it does to the places that lie wholly within it is then its gain.
"""

import functools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import z3

from gp2c._compiler.check.bounds.kinds import Count
from gp2c._compiler.check.model import Edge, Item, Rule, connected_parts, is_written, item_name
from gp2c._compiler.operators import Operator
from gp2c._compiler.plan.analysis.inequalities import inequality, negated, total
from gp2c._compiler.plan.analysis.pattern import conjuncts_of, tests_paths
from gp2c._compiler.syntax import tree
from gp2c._tools.explain.words import excerpt, listing

from .subject import Subject
from .symbolic.graphs import Graph, Key
from .symbolic.solver import Term
from .symbolic.steps import Match, Pattern, general_matches, matches

_ONE = tree.Constant(1)
_GAINS = (-1, 0, 1, 2, 4)  # The bounds on a rule's gain that z3 is asked to prove, in turn.


class _Sum(NamedTuple):
    pattern: Pattern
    value: tree.Expression  # Each place adds this, if it is positive.


class Patterns:
    def __init__(self, subject: Subject) -> None:
        self.solver, self.left_of = subject.solver, subject.pattern
        self._counts: dict[_Sum, Count] = {}

    def used_by(self, rules: Iterable[Rule]) -> Iterator[Count]:
        """The counts that the left sides and conditions of some rules suggest."""
        for rule in rules:
            for name, each in _suggestions(self.left_of(rule)):
                gain = functools.cache(functools.partial(self._gain, each))
                yield self._counts.setdefault(each, Count(name, "", gain))

    def _gain(self, each: _Sum, rule: Rule) -> int | None:
        gains = []
        for match in general_matches(self.left_of(rule), "rule"):
            for outside in self._outside_parts(each.pattern, match.graph, match.result("new")):
                if self._bound(each, match, outside) is None:
                    return None
            if (gain := self._bound(each, match, {})) is None:
                return None
            gains.append(gain)
        return max(gains)

    def _outside_parts(self, pattern: Pattern, left: Graph, right: Graph) -> Iterator[Graph]:
        """The part in the context, for each place that lies partly in the rule's right side."""
        seen: list[dict[Key, object]] = [{}]
        for place in matches(self.solver, pattern, "pattern", right, partial=True):
            part = {key: item for key, item in place.graph.items() if key not in right}
            ends = {key: item.ends for key, item in part.items()}
            is_attached = all(it in left or it in part for both in ends.values() for it in both)
            if is_attached and len(part) < len(pattern.items) and ends not in seen:
                seen.append({**ends})
                yield part

    def _bound(self, each: _Sum, general: Match, outside: Graph) -> int | None:
        """A bound on a rule's gain at the places that have just this part in the context."""
        match = Match(general.pattern, before := {**general.graph, **outside}, general.keys)
        premise = match.condition
        gain = self._total(each, match.result("new"), outside) - self._total(each, before, outside)
        bounds = [0] if outside else _GAINS
        return next((it for it in bounds if self.solver.is_impossible(premise, gain > it)), None)

    def _total(self, each: _Sum, graph: Graph, outside: Graph) -> Term:
        """The sum over the places that have all of `outside`, each item in its own role."""
        terms = [z3.IntVal(0)]
        for place in matches(self.solver, each.pattern, "pattern", graph):
            if outside.keys() == {it for item, it in place.keys.items() if it == ("pattern", item)}:
                value = place.terms.of(each.value)
                terms.append(z3.If(z3.And(place.condition, value > 0), value, 0))
        return z3.Sum(terms)


def _suggestions(whole: Pattern) -> Iterator[tuple[str, _Sum]]:
    rule, left, deleted = whole.rule, whole.rule.left, whole.closed
    changed = deleted | {it.keeps for it in rule.right.items if is_written(it)}

    def part(items: Iterable[Item]) -> tuple[Pattern, str]:
        closure = {end for it in items for end in (it, *(it.ends if isinstance(it, Edge) else ()))}
        ordered = tuple(it for it in left.items if it in closure)
        pattern = Pattern(rule, whole.reflect_roots, ordered)
        return pattern, f"places like {listing(map(item_name, ordered))} of {rule.name}"

    def holder(name: str) -> Item:
        return next(it for it in left.items if name in tree.variables_in(*it.label))

    for name in dict.fromkeys(tree.variables_in(*left.terms)):
        if holder(name) in changed:
            (pattern, where), variable = part([holder(name)]), tree.Variable(name)
            if rule.types[name] == "int":
                yield f"the sum of max(0, {name}) over all {where}", _Sum(pattern, variable)
            else:
                length = tree.Arithmetic((tree.Length(variable), _ONE), (Operator.ADD,))
                yield f"the sum of length({name}) + 1 over all {where}", _Sum(pattern, length)
    for test in conjuncts_of(rule.condition) if rule.condition else ():
        read = [*map(holder, tree.variables_in(test)), *map(rule.node, tree.nodes_in(test))]
        if read and not tests_paths(test):
            (pattern, where), text = part(read), f"`{excerpt(test.span, 40)}`"
            for terms in inequality(test):
                slack = _Sum(pattern, total(negated(terms)))
                yield f"the total margin of {text} over all {where}", slack
            counted = _Sum(pattern._replace(condition=test), _ONE)
            yield f"the number of {where} with {text}", counted
    ties: list[Iterable[Item]] = [(edge, *edge.ends) for edge in left.edges]
    for items in connected_parts(left.items, ties):
        pattern, where = part(items)
        yield f"the number of {where}", _Sum(pattern, _ONE)
        if closed := deleted.intersection(items, left.nodes):
            name = f"the number of {where}, with no other edge at a node that it deletes"
            yield name, _Sum(pattern._replace(closed=closed), _ONE)
