"""Matches and applies rules on symbolic graphs. Each step comes with the condition for it."""

from __future__ import annotations

import functools
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import z3

from gp2_runtime._core.labels import ANY, DASHED, GREY, UNMARKED
from gp2c._compiler.check import model
from gp2c._compiler.check.model import Edge, Node, Rule, is_written, mark_of
from gp2c._compiler.check.shapes import shape_of
from gp2c._compiler.plan.analysis.label_parts import variable_places
from gp2c._compiler.syntax import tree

from .graphs import Graph, Item, Key, glued, is_isolated, placements
from .labels import LIST, SORTS, Terms, value_at
from .solver import Solver, Term, Undecided

_MOST_TURNED = 10


class Pattern(NamedTuple):
    """A rule's left side, or a part of it."""

    rule: Rule
    reflect_roots: bool
    items: tuple[model.Item, ...]
    closed: frozenset[model.Item] = frozenset()  # A node among these can have no other edge.
    condition: tree.Condition | None = None


@functools.lru_cache(maxsize=1024)
def general_matches(pattern: Pattern, tag: str) -> list[Match]:
    """A pattern in the most general graphs that it fits: one for each direction of its (B) edges.

    The key of an item is the tag and the rule's item. Two tags share no variable.
    """
    if sum(isinstance(it, Edge) and it.bidirectional for it in pattern.items) > _MOST_TURNED:
        raise Undecided(f"rule {pattern.rule.name} has more than {_MOST_TURNED} (B) edges")
    types = pattern.rule.types
    terms = Terms(types, {it: z3.Const(f"{tag} {it}", SORTS[types[it]]) for it in types})
    keys: dict[model.Item, Key] = {item: (tag, item) for item in pattern.items}
    graphs: list[Graph] = [{}]
    for at, item in enumerate(pattern.items):
        mark = z3.Int(f"{tag} {at} mark") if item.mark == ANY else item.mark
        new = Item(terms.label(item.label), mark, (item.mark, shape_of(item.label, types)))
        if isinstance(item, Node):
            context = z3.Int(f"{tag} {at} in"), z3.Int(f"{tag} {at} out")
            ways = [new._replace(root=item.root or z3.Bool(f"{tag} {at} root"), context=context)]
        else:
            ends = keys[item.source], keys[item.target]
            ways = [new._replace(ends=it) for it in [ends, ends[::-1]][: 1 + item.bidirectional]]
        graphs = [{**graph, keys[item]: way} for graph in graphs for way in ways]
    return [Match(pattern, graph, keys) for graph in graphs]


def matches(
    solver: Solver, pattern: Pattern, tag: str, graph: Graph, *, partial: bool = False
) -> Iterator[Match]:
    """A pattern at each place in a graph. At a `partial` place, the graph gets the other items."""
    for general in general_matches(pattern, tag):
        for placed in placements(solver, general.graph, graph, partial=partial):
            keys = {item: placed[key] for item, key in general.keys.items()}
            yield Match(pattern, glued(graph, general.graph, placed) if partial else graph, keys)


class Match:
    """A pattern at some items of a graph. It is a match just if `condition` holds."""

    def __init__(self, pattern: Pattern, graph: Graph, keys: dict[model.Item, Key]) -> None:
        self.pattern, self.rule, self.graph, self.keys = pattern, pattern.rule, graph, keys

    @functools.cached_property
    def terms(self) -> Terms:
        types = self.rule.types
        places = variable_places(self.pattern.items, types).items()
        values = {it: value_at(self._host(at.item).label, at, types[it]) for it, at in places}
        return Terms(types, values, self._read)

    @functools.cached_property
    def condition(self) -> Term:
        pattern, matched = self.pattern, set(self.keys.values())
        touched = {end for key, it in self.graph.items() if key not in matched for end in it.ends}
        if any(self.keys[item] in touched for item in pattern.closed):
            return z3.BoolVal(False)
        tests = [self.terms.of(pattern.condition)] if pattern.condition else []
        for name, value in self.terms.values.items():
            tests += [z3.Length(value) == 1] if self.rule.types[name] == "char" else []
        for item in pattern.items:
            host = self._host(item)
            tests += [host.label == self.terms.label(item.label), _has_mark(host, item.mark)]
            if isinstance(item, Node):
                tests += [host.root == item.root] if item.root or pattern.reflect_roots else []
                tests += [is_isolated(host)] if item in pattern.closed else []
                tests += [count >= 0 for count in host.context]
        return z3.simplify(z3.And(tests))

    def result(self, tag: object) -> Graph:
        """The graph after the rule. The key of a new item is the tag and the rule's item."""
        rule = self.rule
        deleted = {self.keys[it] for it in rule.deleted}
        graph = {key: item for key, item in self.graph.items() if key not in deleted}
        keys = {it: self.keys[it.keeps] if it.keeps else (tag, it) for it in rule.right.items}
        for item in filter(is_written, rule.right.items):
            label, shape = self.terms.label(item.label), shape_of(item.label, rule.types)
            old = self._host(item.keeps) if item.keeps else Item(label, UNMARKED, (UNMARKED, shape))
            mark = old.mark if item.mark == ANY else item.mark
            new = old._replace(label=label, mark=mark, outline=(item.mark, shape))
            if isinstance(item, Node):
                is_unrooted = item.keeps and item.keeps.root
                new = new._replace(root=item.root or (False if is_unrooted else old.root))
            elif item.follows:
                new = new._replace(ends=self._host(item.follows).ends)
            else:
                new = new._replace(ends=(keys[item.source], keys[item.target]))
            graph[keys[item]] = new
        return graph

    def _host(self, item: model.Item) -> Item:
        return self.graph[self.keys[item]]

    def _read(self, term: tree.Degree | tree.EdgeTest) -> Term:
        if isinstance(term, tree.Degree):
            node, is_out = self.keys[self.rule.node(term.node)], term.function == "outdeg"
            shown = sum(it.ends[not is_out] == node for it in self.graph.values() if it.ends)
            return z3.IntVal(shown) + self.graph[node].context[is_out]
        ends = tuple(self.keys[self.rule.node(it)] for it in (term.source, term.target))
        edges = [it for it in self.graph.values() if it.ends == ends]
        hidden = hidden_edge(self.graph[ends[0]], self.graph[ends[1]])
        if term.label is None:
            return z3.Or(bool(edges), hidden)
        label, mark = self.terms.label(term.label.list), mark_of(term.label)
        is_such = z3.Function(f"{hidden.sexpr()} {mark}", LIST, z3.BoolSort())
        fitting = (z3.And(it.label == label, _has_mark(it, mark)) for it in edges)
        return z3.Or(z3.And(hidden, is_such(label)), *fitting)


def hidden_edge(source: Item, target: Item) -> Term:
    """The formula which says that the context has an edge from one node to another."""
    leaving, entering = source.context[1], target.context[0]
    if not (z3.is_expr(leaving) and z3.is_expr(entering)):  # One of the nodes is new.
        return z3.BoolVal(False)
    name = f"{leaving.decl().name()} to {entering.decl().name()}"
    return z3.And(z3.Bool(name), leaving > 0, entering > 0)


def _has_mark(host: Item, mark: int) -> Term:
    if mark != ANY:
        return host.mark == mark
    return z3.And(host.mark > UNMARKED, host.mark <= (DASHED if host.ends else GREY))


class Derivation(NamedTuple):
    graph: Graph
    condition: Term = True  # Where this holds, the steps are possible in every context.
    rules: tuple[Rule, ...] = ()


def derivations(
    solver: Solver, start: Graph, premise: Term, patterns: Sequence[Pattern]
) -> Iterator[Derivation]:
    """The derivations from a graph that a premise allows, shortest first. They may never end."""
    yield (first := Derivation(start))
    waiting = deque([first])
    while waiting:
        graph, so_far, applied = waiting.popleft()
        for pattern in patterns:
            for match in matches(solver, pattern, "next", graph):
                condition = z3.And(so_far, match.condition)
                if not solver.is_impossible(premise, condition):
                    result = match.result(len(applied))
                    waiting.append(Derivation(result, condition, (*applied, pattern.rule)))
                    yield waiting[-1]
