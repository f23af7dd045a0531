"""The paper's seven classes of host graph, and two of random ones."""

import math
import random
from collections.abc import Callable, Iterator

from gp2_runtime._core.labels import MARK_NAMES, format_label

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


def _random(size: int, rng: random.Random) -> Shape:
    """Twice as many edges as nodes, if there is room. All such simple graphs are equally likely."""
    nodes = size // 3
    edges: dict[frozenset[int], tuple[int, int]] = {}
    while len(edges) < min(2 * nodes, math.comb(nodes, 2)):
        source, target = rng.sample(range(nodes), 2)
        edges.setdefault(frozenset((source, target)), (source, target))
    return nodes, list(edges.values())


def _preferential(size: int, rng: random.Random) -> Shape:
    """Each new node has edges to two earlier ones, which are chosen by their degrees."""
    nodes = size // 3
    edges = [(1, 0)] if nodes > 1 else []
    ends = [0, 1]  # Each node, once for each of its edges.
    for new in range(2, nodes):
        targets: dict[int, None] = {}
        while len(targets) < 2:
            targets[rng.choice(ends)] = None
        edges += [(new, target) for target in targets]
        ends += [new, new, *targets]
    return nodes, edges


RANDOM_CLASSES = {"random": _random, "preferential": _preferential}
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
    rng = random.Random(seed or 0)
    count, edges = CLASSES[kind](size) if kind in CLASSES else RANDOM_CLASSES[kind](size, rng)
    nodes = list(range(count))
    if seed is not None:
        rng.shuffle(nodes)
        rng.shuffle(edges)
    label = format_label((), MARK_NAMES.index(mark))
    yield "[\n"
    yield from (f"({node}, {label})\n" for node in nodes)
    yield "|\n"
    yield from (f"({id}, {source}, {target}, empty)\n" for id, (source, target) in enumerate(edges))
    yield "]\n"
