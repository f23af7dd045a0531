"""Suggests small hosts on which a claim may fail: left sides, their overlaps, and then any."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, combinations_with_replacement, islice, zip_longest
from typing import TypeVar

import z3

from gp2c._graph import Graph
from gp2c._verifier.scope.hosts import Scope

from .pairs import overlaps
from .subject import Subject
from .symbolic import graphs
from .symbolic.instances import hosts_in, plain_model
from .symbolic.solver import Term
from .symbolic.steps import graphs_of, match_at

_T = TypeVar("_T")
_MOST_OVERLAPS, _MOST_OTHERS = 400, 300
_NODES, _EDGES = 4, 3  # The size of those others.


def instances(subject: Subject, graph: graphs.Graph, condition: Term) -> Iterator[Graph]:
    """A host with labels that are alike, and one with labels that differ."""
    condition = z3.And(condition, graphs.within(subject.facts.host, graph))
    for numbered in False, True:
        if (model := plain_model(subject.solver, graph, condition, numbered=numbered)) is None:
            return
        yield from hosts_in(model, graph)


def suggested_hosts(subject: Subject) -> Iterator[Graph]:
    patterns = list(map(subject.pattern, subject.rules_in(subject.main)))
    lefts: list[Graph] = []
    for pattern in patterns:
        left = graphs_of(pattern, "first")[0]
        lefts += instances(subject, left, match_at(pattern, "first", left).condition)
    yield from lefts
    pairs = (overlaps(subject.solver, *it) for it in combinations_with_replacement(patterns, 2))
    some = islice(_in_turns(pairs), _MOST_OVERLAPS)
    glued = (host for it in some for host in instances(subject, it.graph, it.premise))
    yield from _in_turns([glued, islice(_small_hosts(subject, lefts), _MOST_OTHERS)])


def _small_hosts(subject: Subject, lefts: list[Graph]) -> Iterator[Graph]:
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
