"""Suggests small hosts on which a claim may fail: left sides, their overlaps, and then any."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, combinations_with_replacement, islice, zip_longest
from typing import TypeVar

import z3

from gp2c._graph import Graph
from gp2c._verifier.scope.hosts import Admits, Scope

from .pairs import overlaps
from .subject import Subject
from .symbolic import graphs
from .symbolic.instances import hosts_in, plain_model
from .symbolic.solver import Solver, Term
from .symbolic.steps import Pattern, graphs_of, match_at

_T = TypeVar("_T")
_MOST_OVERLAPS = 400
_MOST_OTHERS = 300


def instances(
    subject: Subject, solver: Solver, graph: graphs.Graph, condition: Term
) -> Iterator[Graph]:
    """A host with labels that are alike, and one with labels that differ."""
    condition = z3.And(condition, graphs.within(subject.facts.host, graph))
    for numbered in False, True:
        if (model := plain_model(solver, graph, condition, numbered=numbered)) is None:
            return
        yield from hosts_in(model, graph)


def suggested_hosts(subject: Subject, solver: Solver, admits: Admits) -> Iterator[Graph]:
    rules, reflect_roots = subject.rules_in(subject.main), subject.reflect_roots
    lefts: list[Graph] = []
    for pattern in map(Pattern.of, rules):
        left = graphs_of(pattern, "first")[0]
        lefts += instances(
            subject, solver, left, match_at(pattern, "first", left).condition(reflect_roots)
        )
    yield from lefts
    pairs = (overlaps(solver, *both) for both in combinations_with_replacement(rules, 2))
    glued = (
        host
        for it in islice(_in_turns(pairs), _MOST_OVERLAPS)
        for host in instances(subject, solver, it.graph, it.premise(reflect_roots))
    )
    others = islice(_small_hosts(subject, admits, lefts), _MOST_OTHERS)
    yield from _in_turns([glued, others])


def _small_hosts(subject: Subject, admits: Admits, lefts: list[Graph]) -> Iterator[Graph]:
    """All small graphs that fit the signature, or else are like the first rule's left side."""
    signature = subject.program.signature
    nodes = [node for left in lefts[:2] for node in left.nodes.values() if not signature]
    edges = [edge for left in lefts for edge in left.edges if not (signature or edge.mark)]
    marks, labels = [it.mark for it in nodes[:1]], [it.label for it in (*nodes[:1], *nodes[-1:])]
    of_edges = None, [it.label for it in edges[:1]] or None
    with suppress(ValueError):  # No label was found that fits the signature.
        yield from Scope(
            4, marks or None, labels or None, False, *of_edges, True, 1, 3, signature, admits
        ).hosts()


def _in_turns(sources: Iterable[Iterable[_T]]) -> Iterator[_T]:
    return (it for it in chain.from_iterable(zip_longest(*sources)) if it is not None)
