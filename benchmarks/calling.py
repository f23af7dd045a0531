"""Seconds for Dijkstra's algorithm on a NetworkX graph: `python -m benchmarks.calling NODES`."""

from __future__ import annotations

import json
import sys
import timeit
from random import Random
from typing import Any

import networkx as nx

import gp2c


def times(graph: Any, digits: int) -> dict[str, float]:
    """A call from NetworkX and back, the same rules on a ready host, and NetworkX's own search."""
    rng, program = Random(0), gp2c.load("lib:dijkstra")
    for *_, attributes in graph.edges(data=True):
        attributes["weight"] = round(rng.uniform(1, 100), digits)
    options: Any = {"scale": 10**digits, "marks": {0: "grey"}, "both_ways": not graph.is_directed()}
    host = gp2c.Graph.parse(str(gp2c.Graph.from_networkx(graph, edge_label="weight", **options)))
    jobs = {
        "call": lambda: program(graph, source=0),
        "ready host": lambda: program.run(host),
        "NetworkX": lambda: nx.single_source_dijkstra_path_length(graph, 0),
    }
    # timeit turns the garbage collector off, but users have it on.
    return {
        name: min(timeit.repeat(it, "gc.enable()", repeat=3, number=1)) for name, it in jobs.items()
    }


if __name__ == "__main__":
    nodes = int(sys.argv[1])
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(*[round(nodes**0.5)] * 2))
    found = {"undirected grid": times(grid, 16)}
    found["random digraph"] = times(nx.gnm_random_graph(nodes, 3 * nodes, 0, directed=True), 2)
    print(json.dumps(found))
