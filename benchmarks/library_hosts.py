"""Hosts for the programs of the GP 2 library, by their number of nodes.

`python -m benchmarks.library_hosts PROGRAM SHAPE NODES` prints one.
"""

from __future__ import annotations

import sys
from random import Random

from gp2c._tools.generators import CLASSES

from .workloads import shapes

LINEAR = [
    "strong-components",
    "topological-sort",
    "bridges",
    "cut-nodes",
    "bipartite",
    "euler-tour",
]
PROGRAMS = [*LINEAR, "heapsort", "avl-sort", "kruskal", "dijkstra-fibonacci"]
# `hubs` grows by preferential attachment. `tangle` is that with loops and parallel edges, and in
# `book` two hubs share all other nodes.
SHAPES = [*CLASSES, "hubs", "tangle", "book"]


def _edges(shape: str, nodes: int, rng: Random) -> tuple[int, shapes.Pairs]:
    if shape in CLASSES:
        return CLASSES[shape](nodes * {"discrete": 1, "grid": 3}.get(shape, 2))
    edges = shapes.SHAPES["book" if shape == "book" else "hubs"](nodes, rng)
    if shape == "tangle":
        edges += rng.choices(edges, k=nodes // 2) + [(0, 1), (0, 0)] * (nodes // 4)
    return nodes, edges


def library_host(program: str, shape: str, nodes: int) -> str:
    """A shuffled host with random integers for labels, on which the program has much to do."""
    rng = Random(0)
    count, edges = _edges(shape, nodes, rng)
    if program in ("euler-tour", "dijkstra-fibonacci"):
        edges += [(target, source) for source, target in edges]
    elif program == "topological-sort" and shape == "hubs":
        edges = [(max(pair), min(pair)) for pair in edges]
    elif program == "bipartite" and shape == "hubs":
        edges = [pair for pair in edges if sum(pair) % 2]
    rng.shuffle(edges)
    lines = ["["]
    for node in rng.sample(range(count), count):
        mark = "" if program == "dijkstra-fibonacci" and node else " # grey"
        lines.append(f"({node}, {rng.randrange(count)}{mark})")
    lines.append("|")
    lines += (f"({id}, {a}, {b}, {rng.randrange(1000)})" for id, (a, b) in enumerate(edges))
    return "\n".join([*lines, "]\n"])


if __name__ == "__main__":
    sys.stdout.write(library_host(sys.argv[1], sys.argv[2], int(sys.argv[3])))
