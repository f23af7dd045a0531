"""Seeded hosts for the applications. Each program's first lines say what it takes."""

from __future__ import annotations

import math
from collections import Counter
from itertools import pairwise
from random import Random

from .draft import Draft
from .shapes import random_pairs

# Fills memory with m[i] = (31 * m[i / 2] + i) % 10007. The loop starts at `dup`.
_VM_CODE = "1 0 store 1 dup {} lt jz dup 2 div load 31 mul over add 10007 mod over store 1 add"


def avl(host: Draft, n: int, rng: Random) -> None:
    for _ in range(n):
        host.node(rng.randrange(10 * n), mark="grey")


def brackets(host: Draft, n: int, rng: Random) -> None:
    """The depth reaches about a quarter of the length."""
    text: list[str] = []
    closers: list[str] = []
    while len(text) + len(closers) < n:
        if not closers or rng.random() < 2 / 3:
            opener, closer = rng.choice([("(", ")"), ("[", "]")])
            text.append(opener)
            closers.append(closer)
        else:
            text.append(closers.pop())
    chain = [host.node(it, root=not host.nodes) for it in [*text, *reversed(closers), "$"]]
    for source, target in pairwise(chain):
        host.edge(source, target)


def grey_graph(edges_per_node: float, host: Draft, n: int, rng: Random) -> None:
    for number in range(n):
        host.node(number, mark="grey")
    for source, target in random_pairs(n, int(edges_per_node * n), rng):
        host.edge(source, target)


def inet(host: Draft, n: int, rng: Random) -> None:
    """Multiplies the square root of the size by itself, in unary."""

    def wire() -> int:
        return host.node(mark="grey")

    def agent(name: str, *wires: int) -> int:
        node = host.node(name)
        for port, each in enumerate(wires):
            host.edge(node, each, port)
        return wires[0]

    def number() -> int:
        top = agent("Z", wire())
        for _ in range(math.isqrt(n)):
            top = agent("S", wire(), top)
        return top

    agent("mul", number(), number(), agent("out", wire()))


def palindrome(host: Draft, n: int, rng: Random) -> None:
    half = [rng.randrange(100) for _ in range(n // 2)]
    host.node(*half, *reversed(half), root=True)


def petrinet(host: Draft, n: int, rng: Random) -> None:
    """Dining philosophers, who also share one place of permits."""
    for seat in range(n):
        think, eat, fork = (host.node(len(host.nodes), tokens) for tokens in (1, 0, 1))
        take, put = (host.node(len(host.nodes), 0, mark="grey") for _ in range(2))
        for place in think, fork, (5 * seat + 7) % (5 * n), 5 * n:
            host.edge(place, take, 1)
            host.edge(put, place, 1)
        host.edge(take, eat, 1)
        host.edge(eat, put, 1)
    host.node(5 * n, n // 3)
    host.node(10, mark="green")  # The number of sweeps.


def serialise(host: Draft, n: int, rng: Random) -> None:
    children: Counter[int] = Counter()
    for node in range(n):
        host.node(rng.choice(["div", "span", "item", "section", "p"]), root=not node)
        if node:
            parent = rng.randrange(node)
            host.edge(parent, node, children[parent])
            children[parent] += 1


def vm(host: Draft, n: int, rng: Random) -> None:
    words = _VM_CODE.format(n).split()
    labels: list[tuple[int | str, ...]] = [("push", int(w)) if w.isdigit() else (w,) for w in words]
    code = [host.node(*label, root=not host.nodes) for label in labels]
    for source, target in pairwise([*code, words.index("dup")]):
        host.edge(source, target, "next")
    host.edge(words.index("jz"), host.node("halt"), "jump")


def zx(host: Draft, n: int, rng: Random) -> None:
    for number in range(n):
        host.node(number, rng.choice("ZX"), rng.randrange(8))
    for source, target in random_pairs(n, 3 * n // 2, rng):
        host.edge(source, target)
