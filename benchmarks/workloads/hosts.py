"""Seeded hosts for the workloads. Figures are comparable only while these stay the same."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from statistics import mode

from . import application_hosts as applications
from .draft import Draft
from .shapes import SHAPES

_Fill = Callable[[Draft, int, Random], None]
_BUSY_BEAVER = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA"  # The five-state champion.
_UNSHUFFLED = ("path", "two-hubs", "text", "tree", "loop", "philosophers")


def host_text(program: str, shape: str, size: int) -> str:
    host, rng = Draft(), Random(1)
    HOSTS[program][shape](host, size, rng)
    if shape not in _UNSHUFFLED:
        host.shuffle(rng)
    return str(host)


def _turing(host: Draft, steps: int, rng: Random) -> None:
    host.node(0, mark="red")
    host.node("A", steps, mark="green")
    for state, row in zip("ABCDE", _BUSY_BEAVER.split("_"), strict=True):
        for read, (write, move, following) in enumerate([tuple(row[:3]), tuple(row[3:])]):
            host.node(state, read, int(write), int(move == "R"), following, mark="blue")


def _spelt_path(letters: Sequence[int | str], host: Draft, n: int, rng: Random) -> None:
    """A path whose edges take two labels by turns, and a green node that asks for them."""
    word = [letters[at % 2] for at in range(n)]
    nodes = [host.node(mark=None if at else "red") for at in range(n + 1)]
    for at, letter in enumerate(word):
        host.edge(nodes[at], nodes[at + 1], letter)
    host.node("".join(map(str, word)) if letters == "ab" else 0, mark="green")


def _sts(host: Draft, n: int, rng: Random) -> None:
    first, second = host.node("p"), host.node("p")
    host.edge(first, second, "next")
    host.edge(second, first, "next")
    host.node(n - 2, mark="grey")


def _sierpinski(host: Draft, generation: int, rng: Random) -> None:
    host.node(generation)


def _dfamin(host: Draft, n: int, rng: Random) -> None:
    """Two copies of a random automaton, mixed together."""
    half = n // 2
    accepts = [rng.randrange(2) for _ in range(half)]
    moves = [(rng.randrange(half), rng.randrange(half)) for _ in range(half)]
    for state in range(2 * half):
        host.node(state, accepts[state % half])
        for letter, target in zip("ab", moves[state % half], strict=True):
            host.edge(state, target + half * rng.randrange(2), letter)
    host.node(0, 0, mark="red")


def _term(host: Draft, leaves: Sequence[int], depth: int, rng: Random) -> int:
    if depth == 0:
        return rng.choice(leaves)
    left = _term(host, leaves, depth - 1, rng)
    right = _term(host, leaves, rng.randrange(depth), rng)
    top = host.node(rng.choice("+*"))
    host.edge(top, left, 1)
    host.edge(top, right, 2)
    return top


def _outputs(host: Draft, tops: Sequence[int]) -> None:
    out = host.node("out", mark="red")
    for number, top in enumerate(tops):
        host.edge(out, top, number)


def _terms(host: Draft, leaves: Sequence[int], n: int, rng: Random) -> None:
    tops = []
    while len(host.nodes) < n:
        tops.append(_term(host, leaves, 5, rng))
    _outputs(host, tops)


def _fold(host: Draft, n: int, rng: Random) -> None:
    _terms(host, [host.node(constant) for constant in range(n // 4)], n, rng)


def _cse(host: Draft, n: int, rng: Random) -> None:
    _terms(host, [host.node(variable) for variable in "abcdefgh"], n, rng)


def _onevar(host: Draft, n: int, rng: Random) -> None:
    """x*0, x*1 and so on: one variable has every product as a parent, and none are equal."""
    variable = host.node("x")
    tops = [host.node("*") for _ in range(n // 2)]
    for constant, top in enumerate(tops):
        host.edge(top, variable, 1)
        host.edge(top, host.node(constant), 2)
    _outputs(host, tops)


def _selsort(host: Draft, n: int, rng: Random) -> None:
    for number in range(n):
        host.node(number)


def _manyroots(host: Draft, n: int, rng: Random) -> None:
    """Paths of ten nodes."""
    for node in range(n):
        if node % 10:
            host.edge(node - 1, host.node(node, mark="grey"))
        else:
            host.node(node, mark="blue", root=True)


def _hubtest(host: Draft, n: int, rng: Random) -> None:
    red, blue = host.node(0, mark="red", root=True), host.node(0, mark="blue", root=True)
    host.edge(red, blue)
    for _ in range(n - 2):
        between = host.node(mark="grey")
        host.edge(red, between)
        host.edge(between, blue)


def _numbered(shape: str, weighted: bool, host: Draft, n: int, rng: Random) -> None:
    """Nodes have distinct numbers, which ascend along a path. A weighted graph has a grey start."""
    numbers = range(n) if shape == "path" else rng.sample(range(n), n)
    edges = SHAPES[shape](n, rng)
    # Many a node of a random graph reaches next to nothing, so the start has the most out-edges.
    start = mode(source for source, _ in edges) if shape == "random" else 0
    for node, number in enumerate(numbers):
        host.node(number, mark="grey" if weighted and node == start else None)
    for source, target in edges:
        weight = rng.randint(1, 1000)  # Drawn even if unused, so both kinds are shuffled alike.
        host.edge(source, target, *([weight] if weighted else []))


def _every_shape(*, weighted: bool) -> dict[str, _Fill]:
    return {shape: partial(_numbered, shape, weighted) for shape in SHAPES}


HOSTS: dict[str, dict[str, _Fill]] = {
    "turing": {"busy-beaver": _turing},
    "walk": {"path": partial(_spelt_path, (0, 1))},
    "automaton": {"path": partial(_spelt_path, "ab")},
    "sts": {"ring": _sts},
    "sierpinski": {"generation": _sierpinski},
    "dfamin": {"doubled": _dfamin},
    "fold": {"terms": _fold},
    "cse": {"terms": _cse, "onevar": _onevar},
    "selsort": {"discrete": _selsort},
    "manyroots": {"paths": _manyroots},
    "hubtest": {"two-hubs": _hubtest},
    "scc": _every_shape(weighted=False),
    "labelprop": _every_shape(weighted=False),
    "triremove": _every_shape(weighted=False),
    "trilist": _every_shape(weighted=False),
    "dijkstra": _every_shape(weighted=True),
    "prim": _every_shape(weighted=True),
    "avl": {"keys": applications.avl},
    "brackets": {"text": applications.brackets},
    "bridges": {"random": partial(applications.grey_graph, 1.5)},
    "inet": {"square": applications.inet},
    "kosaraju": {"random": partial(applications.grey_graph, 2)},
    "palindrome": {"list": applications.palindrome},
    "petrinet": {"philosophers": applications.petrinet},
    "queue": {"random": partial(_numbered, "random", True)},
    "serialise": {"tree": applications.serialise},
    "vm": {"loop": applications.vm},
    "zx": {"random": applications.zx},
}
