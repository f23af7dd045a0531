"""The paper's seven classes of host graph."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator

from gp2_runtime._host.labels import MARK_NAMES, format_label

Shape = tuple[int, list[tuple[int, int]]]  # The number of nodes, and the edges.


def _list(size: int) -> Shape:
    nodes = size // 2
    return nodes, [(node - 1, node) for node in range(1, nodes)]


def _cycle(size: int) -> Shape:
    nodes, edges = _list(size)
    return nodes, [*edges, (nodes - 1, 0)] if nodes else []


def _tree(size: int) -> Shape:
    return size // 2, [((child - 1) // 2, child) for child in range(1, size // 2)]


def _star(size: int) -> Shape:
    """Edges point out and in by turns."""
    return size // 2, [(0, tip) if tip % 2 else (tip, 0) for tip in range(1, size // 2)]


def _grid(size: int) -> Shape:
    side = max(2, round(math.sqrt(size / 3)))
    nodes = range(side * side)
    rightward = [(node - 1, node) for node in nodes if node % side]
    return len(nodes), rightward + [(node - side, node) for node in nodes[side:]]


def _k_stars(size: int) -> Shape:
    """k stars of k nodes each, whose edges point to the centre."""
    k = max(2, round(math.sqrt(size / 2)))
    return k * k, [(hub + tip, hub) for hub in range(0, k * k, k) for tip in range(1, k)]


CLASSES: dict[str, Callable[[int], Shape]] = {
    "list": _list,
    "cycle": _cycle,
    "tree": _tree,
    "star": _star,
    "discrete": lambda size: (size, []),
    "grid": _grid,
    "k-stars": _k_stars,
}


def generate(kind: str, size: int, mark: str = "grey", seed: int | None = None) -> Iterator[str]:
    """The lines of a host with about `size` nodes plus edges; a seed shuffles them."""
    count, edges = CLASSES[kind](size)
    nodes = list(range(count))
    if seed is not None:
        shuffle = random.Random(seed).shuffle
        shuffle(nodes)
        shuffle(edges)
    label = format_label((), MARK_NAMES.index(mark))
    yield "[\n"
    yield from (f"({node}, {label})\n" for node in nodes)
    yield "|\n"
    yield from (f"({id}, {source}, {target}, empty)\n" for id, (source, target) in enumerate(edges))
    yield "]\n"
