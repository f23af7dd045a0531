"""Evolves a circuit for the exclusive or of two inputs: mutate.gp2 varies, and Python selects."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable
from pathlib import Path

import gp2c

HERE = Path(__file__).parent
GATES: dict[object, Callable[[list[bool]], bool]] = {
    "and": all,
    "or": any,
    "nand": lambda values: not all(values),
    "out": all,
}
CHILDREN = 4


def output(circuit: gp2c.Graph, inputs: tuple[bool, ...]) -> bool:
    edges = circuit.edges

    def value(key: Hashable) -> bool:
        kind, *number = circuit.nodes[key].label
        if kind == "x":
            return inputs[int(number[0])]
        return GATES[kind]([value(edge.target) for edge in edges if edge.source == key])

    return value("out")


def mistakes(circuit: gp2c.Graph) -> int:
    rows = itertools.product([False, True], repeat=2)
    return sum(output(circuit, (a, b)) != (a != b) for a, b in rows)


def evolve() -> tuple[gp2c.Graph, int]:
    """A child that is as good as its parent replaces it, so that the search can drift."""
    mutate, seeds = gp2c.load(HERE / "mutate.gp2"), itertools.count()
    parent, generations = gp2c.Graph.read(HERE / "hosts" / "circuit.host"), 0
    while mistakes(parent):
        children = [mutate.run(parent, seed=next(seeds)) for _ in range(CHILDREN)]
        parent, generations = min([*children, parent], key=mistakes), generations + 1
    return parent, generations


if __name__ == "__main__":
    print("{}// after {} generations".format(*evolve()))
