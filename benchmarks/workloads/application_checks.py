"""Checks the applications' results against NetworkX or plain Python."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from itertools import pairwise
from typing import Any

import networkx as nx

from gp2c import Graph

from .views import Label, directed, labels_of, marked, targets_of, undirected


def _avl(host: Graph, result: Graph) -> bool:
    labels, children = labels_of(result), targets_of(result)
    in_order: list[Label] = []

    def height(node: Hashable) -> int:
        if labels[node] == ("nil",):
            return 0
        key, balance, rank = labels[node]
        left = height(children[node]["L"])
        in_order.append((rank, key))
        right = height(children[node]["R"])
        if balance != {1: "<", 0: "=", -1: ">"}[left - right]:
            raise ValueError("a node has the wrong balance")
        return 1 + max(left, right)

    (top,) = [edges["T"] for edges in children.values() if "T" in edges]
    height(top)
    return in_order == list(enumerate(sorted({key for (key,) in labels_of(host).values()})))


def _brackets(host: Graph, result: Graph) -> bool:
    opened, partners = [], {}
    for position, (character,) in enumerate(labels_of(host).values()):
        if character in "([":
            opened.append(position)
        elif character != "$":
            partners[position] = opened.pop()
    return {it[1]: it[2] for it in labels_of(result).values() if it[2:]} == partners


def _bridges(host: Graph, result: Graph) -> bool:
    found = {frozenset((it.source, it.target)) for it in result.edges if it.mark == "red"}
    return found == set(map(frozenset, nx.bridges(undirected(host))))


def _inet(host: Graph, result: Graph) -> bool:
    factor = list(labels_of(host).values()).count(("S",)) // 2
    labels, ports = labels_of(result), targets_of(result)
    (out,) = [node for node, label in labels.items() if label == ("out",)]
    facing = {wires[0]: node for node, wires in ports.items() if wires and node != out}
    node, product = facing[ports[out][0]], 0
    while labels[node] == ("S",):
        node, product = facing[ports[node][1]], product + 1
    return (labels[node], product, len(labels)) == (("Z",), factor**2, 2 * product + 3)


def _kosaraju(host: Graph, result: Graph) -> bool:
    groups = defaultdict(set)
    for node, (_, leader) in labels_of(result).items():
        groups[leader].add(node)
    wanted = nx.strongly_connected_components(directed(host))
    return set(map(frozenset, groups.values())) == set(map(frozenset, wanted))


def _palindrome(host: Graph, result: Graph) -> bool:
    (label,) = labels_of(host).values()
    return marked(result, "blue" if label == label[::-1] else "red") == labels_of(host)


def _petrinet(host: Graph, result: Graph) -> bool:
    """The order of firing is free, so this checks the state equation."""
    tokens = {place: count for place, (_, count) in marked(host, None).items()}
    fired = {transition: count for transition, (_, count) in marked(result, "grey").items()}
    for edge in host.edges:
        if edge.source in tokens:
            tokens[edge.source] -= edge.label[0] * fired[edge.target]
        else:
            tokens[edge.target] += edge.label[0] * fired[edge.source]
    found = {place: count for place, (_, count) in marked(result, None).items()}
    return found == tokens and min(tokens.values()) >= 0 and 2 * sum(fired.values()) >= len(fired)


def _queue(host: Graph, result: Graph) -> bool:
    (start,) = marked(host, "grey")
    depths = nx.single_source_shortest_path_length(undirected(host), start)
    nodes = {number: node for node, (_, number) in marked(result, "blue").items()}
    order = [depths[nodes[number]] for number in range(len(depths))]
    return len(nodes) == len(depths) and all(a <= b for a, b in pairwise(order))


def _serialise(host: Graph, result: Graph) -> bool:
    tags, children = labels_of(host), targets_of(host)

    def xml(node: Hashable) -> str:
        inside = "".join(xml(children[node][at]) for at in range(len(children[node])))
        return f"<{tags[node][0]}>{inside}</{tags[node][0]}>"

    return list(labels_of(result).values()) == [(xml(0),)]


def _vm(host: Graph, result: Graph) -> bool:
    limit = labels_of(host)[5][1]  # The constant that the loop's counter is compared with.
    memory = {0: 1}
    for address in range(1, limit):
        memory[address] = (31 * memory[address // 2] + address) % 10007
    return sorted(marked(result, "grey").values()) == list(memory.items())


def _zx(host: Graph, result: Graph) -> bool:
    """Joined spiders of one colour are fused. Of the wires between two, only the parity stays."""
    given, network = labels_of(host), undirected(host)
    network.remove_edges_from([(a, b) for a, b in network.edges if given[a][1] != given[b][1]])
    part = {node: at for at, nodes in enumerate(nx.connected_components(network)) for node in nodes}
    phases: Counter[Any] = Counter()
    for node, (_, colour, phase) in given.items():
        phases[part[node], colour] += phase

    def wires(graph: Graph) -> Counter[Any]:
        return Counter(frozenset((part[it.source], part[it.target])) for it in graph.edges)

    odd = Counter(ends for ends, count in wires(host).items() if len(ends) == 2 and count % 2)
    spiders = sorted((part[node], *label[1:]) for node, label in labels_of(result).items())
    return wires(result) == odd and spiders == sorted((*it, phases[it] % 8) for it in phases)


CHECKS: dict[str, Callable[[Graph, Graph], bool]] = {
    "avl": _avl,
    "brackets": _brackets,
    "bridges": _bridges,
    "inet": _inet,
    "kosaraju": _kosaraju,
    "palindrome": _palindrome,
    "petrinet": _petrinet,
    "queue": _queue,
    "serialise": _serialise,
    "vm": _vm,
    "zx": _zx,
}
