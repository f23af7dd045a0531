"""What a Python programmer would write with NetworkX: `python baseline.py PROGRAM HOST`.

It reads only the layout of the benchmarks' own hosts, and writes its result to gp2.output.
"""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable, Iterable
from typing import Any

import networkx as nx


def read(path: str) -> Any:
    graph: Any = nx.DiGraph()
    with open(path) as file:
        for line in file:
            fields = line[1:-2].split(", ")
            if len(fields) == 2:
                graph.add_node(int(fields[0]), label=fields[1])
            elif len(fields) == 4:
                weight = {"weight": int(fields[3])} if fields[3].isdigit() else {}
                graph.add_edge(int(fields[1]), int(fields[2]), **weight)
    return graph


def write(graph: Any, succeeded: bool) -> None:
    with open("gp2.output", "w") as file:
        if not succeeded:
            file.write("No output graph\n")
            return
        file.write("[\n")
        file.writelines(f"({node}, {label})\n" for node, label in graph.nodes(data="label"))
        file.write("|\n")
        edges = graph.edges(data="weight", default="empty")
        file.writelines(f"({id}, {s}, {t}, {label})\n" for id, (s, t, label) in enumerate(edges))
        file.write("]\n")


def number_components(graph: Any) -> bool:
    for number, component in enumerate(nx.weakly_connected_components(graph), 1):
        for node in component:
            graph.nodes[node]["label"] = f"{number} # blue"
    return True


def bfs(graph: Any) -> bool:
    undirected = graph.to_undirected(as_view=True)
    for start, attributes in graph.nodes(data=True):
        if attributes["label"] != "empty # blue":
            attributes["label"] = "empty # blue"
            for _, node in nx.bfs_edges(undirected, start):
                graph.nodes[node]["label"] = "empty # blue"
    return True


def peel(graph: Any) -> bool:
    acyclic = bool(nx.is_directed_acyclic_graph(graph))
    graph.clear_edges()
    return acyclic


def two_colour(graph: Any) -> bool:
    try:
        colours = nx.bipartite.color(graph)
    except nx.NetworkXError:
        return False
    for node, colour in colours.items():
        attributes = graph.nodes[node]
        attributes["label"] = attributes["label"].replace("grey", "red" if colour else "blue")
    return True


def prune(graph: Any) -> bool:
    leaves = [node for node, degree in graph.degree if degree == 1]
    for leaf in leaves:
        if graph.degree[leaf] == 1:
            (neighbour,) = nx.all_neighbors(graph, leaf)
            graph.remove_node(leaf)
            if graph.degree[neighbour] == 1:
                leaves.append(neighbour)
    return True


def countdown(graph: Any) -> bool:
    numbered = dict(enumerate(graph, 1))
    number = 1
    while number in numbered and graph.degree[numbered[number]] == 0:
        graph.remove_node(numbered[number])
        number += 1
    graph.add_node(len(numbered), label=number)
    return True


def transitive_closure(graph: Any) -> bool:
    graph.add_edges_from(nx.transitive_closure(graph, reflexive=None).edges)
    return True


def dijkstra(graph: Any) -> bool:
    source = next(node for node, label in graph.nodes(data="label") if label.endswith("grey"))
    for node, distance in nx.single_source_dijkstra_path_length(graph, source).items():
        name = graph.nodes[node]["label"].removesuffix(" # grey")
        graph.nodes[node]["label"] = f"{name}:{distance} # blue"
    return True


def _append(graph: Any, values: Iterable[tuple[int, int]]) -> bool:
    for node, value in values:
        name, hash, mark = graph.nodes[node]["label"].partition(" # ")
        graph.nodes[node]["label"] = f"{name}:{value}{hash}{mark}"
    return True


def _redden_nodes(graph: Any, nodes: Iterable[int]) -> bool:
    for node in nodes:
        graph.nodes[node]["label"] = graph.nodes[node]["label"].replace("grey", "red")
    return True


def _redden_edges(graph: Any, pairs: Iterable[tuple[int, int]]) -> bool:
    for pair in list(pairs):
        edge = graph.edges[pair if graph.has_edge(*pair) else pair[::-1]]
        edge["weight"] = f"{edge['weight']} # red"
    return True


def _undirected(graph: Any) -> Any:
    copy: Any = nx.Graph()
    copy.add_nodes_from(graph)
    copy.add_edges_from(graph.edges(data=True))
    return copy


def strong_components(graph: Any) -> bool:
    components = enumerate(nx.strongly_connected_components(graph))
    return _append(graph, ((node, number) for number, nodes in components for node in nodes))


def topological_sort(graph: Any) -> bool:
    try:
        return _append(graph, zip(nx.topological_sort(graph), itertools.count()))
    except nx.NetworkXUnfeasible:
        return False


def euler_tour(graph: Any) -> bool:
    try:
        tour = list(nx.eulerian_circuit(graph))
    except nx.NetworkXError:
        return False
    for position, pair in enumerate(tour):
        graph.edges[pair]["weight"] = f"{graph.edges[pair]['weight']}:{position}"
    return True


def rank(graph: Any) -> bool:
    keys = {node: int(label.split()[0]) for node, label in graph.nodes(data="label")}
    return _append(graph, zip(sorted(keys, key=keys.__getitem__), itertools.count()))


def kruskal(graph: Any) -> bool:
    return _redden_edges(graph, nx.minimum_spanning_edges(_undirected(graph), data=False))


PROGRAMS: dict[str, Callable[[Any], bool]] = {
    "is-dag": nx.is_directed_acyclic_graph,
    "is-discrete": nx.is_empty,
    "is-connected": nx.is_weakly_connected,
    "component-numbering": number_components,
    "bfs": bfs,
    "peel": peel,
    "two-colour": two_colour,
    "prune": prune,
    "countdown": countdown,
    "transitive-closure": transitive_closure,
    "dijkstra": dijkstra,
    "lib-strong-components": strong_components,
    "lib-topological-sort": topological_sort,
    "lib-bridges": lambda graph: _redden_edges(graph, nx.bridges(_undirected(graph))),
    "lib-cut-nodes": lambda it: _redden_nodes(it, nx.articulation_points(_undirected(it))),
    "lib-bipartite": two_colour,
    "lib-euler-tour": euler_tour,
    "lib-heapsort": rank,
    "lib-avl-sort": rank,
    "lib-kruskal": kruskal,
    "lib-dijkstra-fibonacci": dijkstra,
}

if __name__ == "__main__":
    host = read(sys.argv[2])
    write(host, PROGRAMS[sys.argv[1]](host))
