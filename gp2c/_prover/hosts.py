"""Suggests small hosts on which a claim may fail: left sides, their overlaps, and then any.

A symbolic graph becomes a host by a model, whose values are as plain as a condition allows.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, combinations_with_replacement, islice, product, zip_longest
from typing import Any, TypeVar

import z3

from gp2_runtime._core.labels import MARK_NAMES
from gp2c._graph import Graph as Host
from gp2c._verifier.scope.hosts import Scope

from .pairs import overlaps
from .subject import Subject
from .symbolic.graphs import Graph, Key, is_isolated, within
from .symbolic.labels import ATOM, LIST, atom_at, label_in
from .symbolic.solver import Solver, Term
from .symbolic.steps import general_matches, hidden_edge

_T = TypeVar("_T")
_MOST_OVERLAPS, _MOST_SMALL_HOSTS = 400, 300
_NODES, _EDGES = 4, 3  # The most that a small host has.
_MOST_HIDDEN = 4  # The edges of the context that a host gets in each direction at a node.


def suggested_hosts(subject: Subject) -> Iterator[Host]:
    patterns = list(map(subject.pattern, subject.rules_in(subject.main)))
    sides = (general_matches(pattern, "first")[0] for pattern in patterns)
    lefts = [host for it in sides for host in instances(subject, it.graph, it.condition)]
    yield from lefts
    pairs = (overlaps(subject.solver, *it) for it in combinations_with_replacement(patterns, 2))
    some = islice(_in_turns(pairs), _MOST_OVERLAPS)
    glued = (host for it in some for host in instances(subject, it.graph, it.premise))
    yield from _in_turns([glued, islice(_small_hosts(subject, lefts), _MOST_SMALL_HOSTS)])


def _small_hosts(subject: Subject, lefts: list[Host]) -> Iterator[Host]:
    """All small graphs that fit the signature, or else are like the first rule's left side."""
    signature = subject.program.signature
    nodes = [node for left in lefts[:2] for node in left.nodes.values() if not signature]
    edges = [edge for left in lefts for edge in left.edges if not (signature or edge.mark)]
    marks = [node.mark for node in nodes[:1]] or None
    labels = [node.label for node in nodes[:1] + nodes[-1:]] or None
    kinds = marks, labels, False, None, [edge.label for edge in edges[:1]] or None
    with suppress(ValueError):  # No label was found that fits the signature.
        yield from Scope(_NODES, *kinds, True, 1, _EDGES, signature, subject.admits).hosts()


def _in_turns(sources: Iterable[Iterable[_T]]) -> Iterator[_T]:
    return (it for it in chain.from_iterable(zip_longest(*sources)) if it is not None)


def instances(subject: Subject, graph: Graph, condition: Term) -> Iterator[Host]:
    """A host with labels that are alike, and one with labels that differ."""
    condition = z3.And(condition, within(subject.facts.host, graph))
    for numbered in False, True:
        if (model := plain_model(subject.solver, graph, condition, numbered=numbered)) is None:
            return
        yield from hosts_in(model, graph)


def plain_model(solver: Solver, graph: Graph, condition: Term, *, numbered: bool = False) -> Any:
    """A model of the condition, or None. With `numbered`, labels differ where they can."""

    def wishes() -> Iterator[Term]:
        nodes = [item for item in graph.values() if not item.ends]
        yield from (it for node in nodes for it in (is_isolated(node), z3.Not(node.root)))
        for number, item in enumerate(graph.values(), 1):
            labels = [z3.Empty(LIST), z3.Unit(ATOM.integer(number))]
            yield from (item.label == it for it in labels[:: -1 if numbered else 1])
            yield from (z3.Length(item.label) <= most for most in (1, 2))
            yield ATOM.is_integer(atom_at(item.label, 0))

    return solver.model(condition, wishes())


def hosts_in(model: Any, *graphs: Graph) -> list[Host]:
    """The graphs in a model, with a context. An item that they share has the same key in each."""

    def value(term: Term) -> Any:
        return model.eval(term, True).py_value() if z3.is_expr(term) else term

    keys: dict[Key, int] = {}
    for graph in graphs:
        for key in sorted(graph, key=lambda it: bool(graph[it].ends)):
            keys.setdefault(key, len(keys) + 1)
    hosts = []
    for graph in graphs:
        hosts.append(host := Host())
        for key, item in sorted(graph.items(), key=lambda it: bool(it[1].ends)):
            label, mark = label_in(model, item.label), MARK_NAMES[value(item.mark)]
            if item.ends:
                source, target = (keys[end] for end in item.ends)
                host.add_edge(source, target, label, mark=mark, key=keys[key])
            else:
                host.add_node(keys[key], label, mark=mark, root=value(item.root))
        nodes = {keys[key]: item for key, item in graph.items() if not item.ends}
        hidden = {key: list(map(value, item.context)) for key, item in nodes.items()}
        for (source, one), (target, other) in product(nodes.items(), repeat=2):
            if value(hidden_edge(one, other)):
                host.add_edge(source, target)
                hidden[source][1] -= 1
                hidden[target][0] -= 1
        for (key, counts), is_out in product(hidden.items(), (False, True)):
            for _ in range(min(counts[is_out], _MOST_HIDDEN)):
                if 0 not in host:
                    host.add_node(0, "context")
                host.add_edge(*((key, 0) if is_out else (0, key)))
    return hosts
