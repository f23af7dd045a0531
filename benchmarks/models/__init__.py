"""Systems for `gp2c explore`, each with a start graph of any size."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

_Edges = Sequence[tuple[int, int, object]]


def source(model: str) -> Path:
    return Path(__file__).parent / f"{model.removesuffix('-alike')}.gp2"


def start_graph(model: str, size: int) -> str:
    nodes, edges = _items(model, size)
    lines = [f"({number}, {label})" for number, label in enumerate(nodes)] + ["|"]
    lines += [f"({number}, {a}, {b}, {label})" for number, (a, b, label) in enumerate(edges)]
    return "\n".join(["[", *lines, "]\n"])


def _items(model: str, n: int) -> tuple[Sequence[object], _Edges]:
    """The labels of the nodes, and the edges."""
    each = range(n)
    match model:
        case "philosophers":
            left = [(i, n + i, '"left"') for i in each]
            right = [(i, n + (i + 1) % n, '"right"') for i in each]
            return ['"think"'] * n + ['"free"'] * n, left + right
        case "leader":
            ring = [(i, (i + 1) % n, '"next"') for i in each]
            return ['"new"'] * n + ['"ids"'], [*ring, *((n, n, i + 1) for i in each)]
        case "mutex":
            return [*(f'{i}:"wait"' for i in each), '"lock"'], []
        case "mutex-alike":
            return ['0:"wait"'] * n + ['"lock"'], []
        case "gossip":
            return ['"gossip"'] * n + ['"secret"'] * n, [(i, n + i, "empty") for i in each]
        case "ring":
            return [n, '"p"', '"p"'], [(1, 2, '"next"'), (2, 1, '"next"')]
        case "trees":
            return [f"{n} # red", "empty"], []
        case "lights":
            return [0] * 2**n, [(at, at ^ 2**i, "empty") for at in range(2**n) for i in each]
        case "walk":
            return [f"{n}:{n + 1}"], []
    raise ValueError(f"there is no model {model}")
