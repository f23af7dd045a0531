"""Symbolic graphs, and the ways to lay one over another.

A symbolic graph stands for every host that contains it. The rest of such a host is its context,
of which only the number of edges at each node has a name.
"""

from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

import z3

from gp2c._compiler.check.facts import MANY, Census
from gp2c._compiler.check.model import marks_overlap
from gp2c._compiler.check.shapes import Shape, may_equal

from .solver import Solver, Term

Key = Hashable


class Item(NamedTuple):
    label: Term
    mark: Term
    outline: tuple[int, Shape]  # Its mark and shape as written, to reject places without z3.
    ends: tuple[Key, ...] = ()  # An edge's source and target.
    root: Term = False
    context: tuple[Term, Term] = (0, 0)  # The edges of the context into a node, and out of it.


Graph = Mapping[Key, Item]
Placement = dict[Key, Key]  # The host item for each item of a pattern.


def may_fit(one: Item, other: Item) -> bool:
    (mark, shape), (other_mark, other_shape) = one.outline, other.outline
    return marks_overlap(mark, other_mark) and may_equal(shape, other_shape)


def placements(
    solver: Solver, pattern: Graph, graph: Graph, *, partial: bool = False
) -> Iterator[Placement]:
    """The injective maps that keep the ends of edges, unless outlines rule them out.

    A `partial` one may also map an item to its own key, which the graph must not have.
    """
    order: list[Key] = []  # Each edge comes right after its ends, so that dead ends show early.
    for key, item in sorted(pattern.items(), key=lambda it: not it[1].ends):
        order += [it for it in dict.fromkeys((*item.ends, key)) if it not in order]
    fitting = {it: [key for key in graph if may_fit(pattern[it], graph[key])] for it in pattern}

    def extend(placed: Placement) -> Iterator[Placement]:
        solver.check_clock()
        if len(placed) == len(order):
            yield placed
            return
        key = order[len(placed)]
        ends = tuple(placed[end] for end in pattern[key].ends)
        free = (it for it in fitting[key] if graph[it].ends == ends and it not in placed.values())
        for host in [*free, *[key] * partial]:
            yield from extend({**placed, key: host})

    return extend({})


def glued(graph: Graph, pattern: Graph, placed: Placement) -> Graph:
    """A graph with the items that a partial placement leaves outside it."""
    whole = dict(graph)
    for key, item in pattern.items():
        if placed[key] == key:
            whole[key] = item._replace(ends=tuple(placed[end] for end in item.ends))
    return whole


def is_isolated(item: Item) -> Term:
    """The formula which says that the context has no edge at a node."""
    return z3.And(item.context[0] == 0, item.context[1] == 0)


def within(census: Census, graph: Graph) -> Term:
    """The formula which says that a graph can be part of one that has this census."""
    members: dict[object, list[Term]] = {group: [] for group in census}
    tests = []
    for item in graph.values():
        families = {"root": item.root, "node": z3.Not(item.root)}
        if item.ends:
            families = {"loop" if item.ends[0] == item.ends[1] else "edge": True}
        groups = [it for it in census if it[0] in families]
        for family, mark in groups:
            members[family, mark].append(z3.And(families[family], item.mark == mark))
        tests.append(z3.Or([members[it][-1] for it in groups]))
    few = (it for it in census if census[it].most < MANY and members[it])
    return z3.And(*tests, *(z3.AtMost(*members[it], census[it].most) for it in few))


def isomorphisms(solver: Solver, one: Graph, other: Graph) -> Iterator[Term]:
    """Conditions under which two graphs are isomorphic, together with the context that they share.

    So a node must be mapped to itself, unless the context has no edge at it or at its image.
    """
    for placed in placements(solver, one, other) if len(one) == len(other) else ():
        tests = []
        for key, image in placed.items():
            ours, theirs = one[key], other[image]
            tests += [ours.label == theirs.label, ours.mark == theirs.mark]
            tests += [ours.root == theirs.root]
            tests += [is_isolated(ours), is_isolated(theirs)] if key != image else []
        if not z3.is_false(formula := z3.simplify(z3.And(tests))):
            yield formula
