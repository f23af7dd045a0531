"""Turns symbolic graphs into hosts, with values that are as plain as a condition allows."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

import z3

from gp2_runtime._core.labels import MARK_NAMES
from gp2c._graph import Graph as Host

from .graphs import Graph, Key, is_isolated
from .labels import ATOM, LIST, atom_at, label_in
from .solver import Solver, Term
from .steps import hidden_edge

_MOST_HIDDEN = 4  # The edges of the context that a host gets in each direction at a node.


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
        nodes = {keys[key]: item for key, item in graph.items() if not item.ends}
        for key, item in nodes.items():
            label, mark = label_in(model, item.label), MARK_NAMES[value(item.mark)]
            host.add_node(key, label, mark=mark, root=value(item.root))
        for name, item in graph.items():
            if item.ends:
                label, mark = label_in(model, item.label), MARK_NAMES[value(item.mark)]
                host.add_edge(
                    keys[item.ends[0]], keys[item.ends[1]], label, mark=mark, key=keys[name]
                )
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
