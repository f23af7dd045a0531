"""The edges of simple graphs on range(n)."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

Pairs = list[tuple[int, int]]


def random_pairs(n: int, edges: int, rng: Random) -> Pairs:
    if 2 * edges > n * (n - 1):
        raise ValueError(f"a simple graph on {n} nodes cannot have {edges} edges")
    found: dict[tuple[int, int], None] = {}
    while len(found) < edges:
        a, b = rng.randrange(n), rng.randrange(n)
        if a != b and (b, a) not in found:
            found[a, b] = None
    return list(found)


def _random(n: int, rng: Random) -> Pairs:
    return random_pairs(n, 2 * n, rng)


def _hubs(n: int, rng: Random) -> Pairs:
    """Preferential attachment."""
    found, ends = [], [0, 1, 2, 3]
    for new in range(4, n):
        for old in sorted({rng.choice(ends) for _ in range(rng.randint(1, 4))}):
            found.append((new, old) if rng.random() < 0.5 else (old, new))
            ends += [new, old]
    return found


def _grid(n: int, rng: Random) -> Pairs:
    side = round(n**0.5)
    across = [(i, i + 1) for i in range(n - 1) if (i + 1) % side]
    return across + [(i, i + side) for i in range(n - side)]


def _path(n: int, rng: Random) -> Pairs:
    return [(i, i + 1) for i in range(n - 1)]


def _wheel(n: int, rng: Random) -> Pairs:
    return [(0, i) for i in range(1, n)] + [(i, i % (n - 1) + 1) for i in range(1, n)]


def _book(n: int, rng: Random) -> Pairs:
    """Two hubs over shared leaves."""
    return [(hub, leaf) for leaf in range(2, n) for hub in (0, 1)]


SHAPES: dict[str, Callable[[int, Random], Pairs]] = {
    "random": _random,
    "hubs": _hubs,
    "grid": _grid,
    "path": _path,
    "wheel": _wheel,
    "book": _book,
}
