"""Checks the workloads' results against NetworkX or plain Python, whichever matches were chosen."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping
from itertools import pairwise
from typing import Any

import networkx as nx

from gp2c import Graph

from . import application_checks
from .views import directed, labels_of, marked, targets_of, undirected


def is_right(program: str, host: Graph, result: Graph) -> bool:
    check = _CHECKS[program]
    try:
        return check(host, result)
    except (LookupError, ValueError, nx.NetworkXException):
        return False  # The result lacks a node, an edge or an atom that a right one has.


def _partition(values: Mapping[Hashable, Hashable]) -> set[frozenset[Hashable]]:
    """The keys, grouped by their values."""
    groups = defaultdict(list)
    for key, value in values.items():
        groups[value].append(key)
    return set(map(frozenset, groups.values()))


def _evaluate(
    graph: Graph, apply: Callable[[Any, Any, Any], Hashable]
) -> tuple[dict[Hashable, Hashable], set[Hashable]]:
    """The values of a term graph's outputs, and those of all its terms."""
    labels, below = labels_of(graph), targets_of(graph)

    def value(key: Hashable) -> Any:
        (symbol,) = labels[key]
        return apply(symbol, value(below[key][1]), value(below[key][2])) if below[key] else symbol

    (out,) = marked(graph, "red")
    outputs = {number: value(key) for number, key in below[out].items()}
    return outputs, {value(key) for key in labels if key != out}


def _turing(host: Graph, result: Graph) -> bool:
    table = {row[:2]: row[2:] for row in marked(host, "blue").values()}
    ((state, steps),) = marked(host, "green").values()
    tape: dict[int, int] = defaultdict(int)
    head = 0
    for _ in range(steps):
        tape[head], rightwards, state = table[state, tape[head]]
        head += 1 if rightwards else -1
    cells = marked(result, None) | marked(result, "red")
    found = "".join(str(cells[k][0]) for k in nx.topological_sort(directed(result)) if k in cells)
    wanted = "".join(str(tape[place]) for place in sorted(tape))
    control = list(marked(result, "green").values())
    return found.strip("0") == wanted.strip("0") and control == [(state, 0)]


def _sts(host: Graph, result: Graph) -> bool:
    ((more,),) = marked(host, "grey").values()
    return Counter(edge.label for edge in result.edges) == {("next",): 2 + more, ("token",): 1}


def _sierpinski(host: Graph, result: Graph) -> bool:
    ((generation,),) = labels_of(host).values()
    edges: int = 3 ** (generation + 1)
    return len(result.edges) == edges and len(marked(result, None)) == (edges + 3) // 2


def _dfamin(host: Graph, result: Graph) -> bool:
    block = {state: accepts for state, (_, accepts) in marked(host, None).items()}
    move = targets_of(host)
    while True:
        numbers: dict[Hashable, int] = {}
        rows = {s: (block[s], block[move[s]["a"]], block[move[s]["b"]]) for s in block}
        finer = {state: numbers.setdefault(row, len(numbers)) for state, row in rows.items()}
        if len(numbers) == len(set(block.values())):
            return _partition(block) == _partition({s: result.nodes[s].label[1] for s in block})
        block = finer


def _fold(host: Graph, result: Graph) -> bool:
    outputs, _ = _evaluate(host, lambda symbol, a, b: (a + b if symbol == "+" else a * b) % 1009)
    found = {edge.label[0]: result.nodes[edge.target].label[0] for edge in result.edges}
    live = {edge.target for edge in result.edges}
    return found == outputs and len(result.edges) == len(outputs) and len(result) == len(live) + 1


def _cse(host: Graph, result: Graph) -> bool:
    outputs, terms = _evaluate(host, lambda *term: term)
    return _evaluate(result, lambda *term: term)[0] == outputs and len(result) == len(terms) + 1


def _selsort(host: Graph, result: Graph) -> bool:
    labels = labels_of(result)
    links = sorted((labels[edge.source], labels[edge.target]) for edge in result.edges)
    return links == list(pairwise(sorted(labels_of(host).values())))


def _manyroots(host: Graph, result: Graph) -> bool:
    ends = set(host.nodes) - {edge.source for edge in host.edges}
    roots = {key for key, node in result.nodes.items() if node.root}
    return roots == ends and marked(result, "blue") == labels_of(host)


def _hubtest(host: Graph, result: Graph) -> bool:
    return labels_of(result) == labels_of(host) and not marked(result, "grey")


def _scc(host: Graph, result: Graph) -> bool:
    components = nx.strongly_connected_components(directed(host))
    finished = marked(result, "blue")
    return _partition(finished) == set(map(frozenset, components))


def _labelprop(host: Graph, result: Graph) -> bool:
    before, after = labels_of(host), labels_of(result)
    return all(
        {after[key] for key in component} == {min(before[key] for key in component)}
        for component in nx.connected_components(undirected(host))
    )


def _triremove(host: Graph, result: Graph) -> bool:
    """No triangle is left, and what has gone has the size and degrees of a union of triangles."""
    left = undirected(result)
    gone = nx.difference(undirected(host), left)
    return (
        gone.size() == len(host.edges) - len(result.edges)
        and gone.size() % 3 == 0
        and all(degree % 2 == 0 for _, degree in gone.degree)
        and not _triangles(left)
    )


def _triangles(network: Any) -> set[frozenset[Hashable]]:
    around = {key: set(network[key]) for key in network}
    return {frozenset((a, b, c)) for a, b in network.edges for c in around[a] & around[b]}


def _trilist(host: Graph, result: Graph) -> bool:
    labels = labels_of(host)
    wanted = [sorted(labels[key][0] for key in keys) for keys in _triangles(undirected(host))]
    found = [sorted(label) for label in marked(result, "green").values()]
    return sorted(found) == sorted(wanted) and marked(result, None) == labels


def _dijkstra(host: Graph, result: Graph) -> bool:
    (start,) = marked(host, "grey")
    found = {key: distance for key, (_, distance) in marked(result, "blue").items()}
    return found == nx.single_source_dijkstra_path_length(directed(host), start)


def _prim(host: Graph, result: Graph) -> bool:
    (start,) = marked(host, "grey")
    whole = undirected(host)
    tree = nx.minimum_spanning_tree(whole.subgraph(nx.node_connected_component(whole, start)))
    weights: list[Any] = [edge.label[0] for edge in result.edges if edge.mark == "blue"]
    spans = set(marked(result, "blue")) == set(tree)
    return spans and (len(weights), sum(weights)) == (tree.size(), tree.size("weight"))


def _reaches_the_end(host: Graph, result: Graph) -> bool:
    ends = {edge.target for edge in host.edges} - {edge.source for edge in host.edges}
    return set(marked(result, "red")) == ends


_CHECKS: dict[str, Callable[[Graph, Graph], bool]] = {
    "turing": _turing,
    "walk": _reaches_the_end,
    "automaton": _reaches_the_end,
    "sts": _sts,
    "sierpinski": _sierpinski,
    "dfamin": _dfamin,
    "fold": _fold,
    "cse": _cse,
    "selsort": _selsort,
    "manyroots": _manyroots,
    "hubtest": _hubtest,
    "scc": _scc,
    "labelprop": _labelprop,
    "triremove": _triremove,
    "trilist": _trilist,
    "dijkstra": _dijkstra,
    "prim": _prim,
    **application_checks.CHECKS,
}
