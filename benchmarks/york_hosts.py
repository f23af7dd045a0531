"""Hosts for six of the peer's own programs, each of about a given size, in shuffled order."""

from __future__ import annotations

import math
import random
from collections.abc import Callable

_Edges = list[tuple[int, int]]


def _text(edges: _Edges, node: Callable[[int], str], edge: Callable[[], object]) -> str:
    shuffle = random.Random(1).shuffle
    nodes = sorted({end for ends in edges for end in ends})
    shuffle(nodes)
    shuffle(edges)
    lines = [f"({n}, {node(n)})" for n in nodes] + ["|"]
    lines += [f"({id}, {s}, {t}, {edge()})" for id, (s, t) in enumerate(edges)]
    return "\n".join(["[", *lines, "]"])


def _grid_edges(size: int) -> _Edges:
    side = math.isqrt(size // 3) + 1
    cells = range(side * side)
    return [(n - 1, n) for n in cells if n % side] + [(n - side, n) for n in cells[side:]]


def _grid(size: int) -> str:
    return _text(_grid_edges(size), lambda n: "empty", lambda: "empty")


def _weighted_grid(size: int) -> str:
    rng = random.Random(2)
    return _text(
        _grid_edges(size), lambda n: "empty" if n else "empty # grey", lambda: rng.randint(1, 9)
    )


def _series_parallel(size: int) -> str:
    rng = random.Random(3)
    edges, nodes = [(0, 1)], 2
    while nodes + len(edges) < size:
        at = rng.randrange(len(edges))
        source, target = edges[at]
        if rng.random() < 0.5:
            edges.append((source, target))
        else:
            edges[at] = source, nodes
            edges.append((nodes, target))
            nodes += 1
    return _text(edges, lambda n: "0", lambda: 0)


def _generation(size: int) -> str:
    return f"[ (0(R), {max(0, round(math.log(size / 4.5, 3)))}) | ]"


YORK_HOSTS: dict[str, tuple[str, Callable[[int], str]]] = {
    "acyclic": ("grid", _grid),
    "2colouring": ("grid", _grid),
    "topological-sort": ("grid", _grid),
    "series-parallel": ("random series-parallel", _series_parallel),
    "single-source-shortest-path": ("weighted grid", _weighted_grid),
    "sierpinsky-triangle": ("one root", _generation),
}
