"""Programs written as a user would write them: short, declarative and mostly without roots.

This module imports little, since the process that measures must stay small.
"""

from __future__ import annotations

import math
from pathlib import Path
from typing import NamedTuple


class Workload(NamedTuple):
    program: str
    shape: str
    size: int  # About the number of nodes; but turing's steps, and sierpinski's generation.
    peer_size: int  # At which York takes about a second.

    def scaled(self, factor: float) -> Workload:
        if self.program == "sierpinski":  # Each generation triples the graph.
            return self._replace(size=max(1, self.size + round(math.log(factor, 3))))
        return self._replace(size=max(8, round(self.size * factor)))


def source(program: str) -> Path:
    return Path(__file__).resolve().with_name(f"{program}.gp2")


# The number of rule applications is about linear in the size of the host or of the result.
STEADY = [
    Workload("turing", "busy-beaver", 300_000, 2_000_000),
    Workload("sts", "ring", 30_000, 750),
    Workload("sierpinski", "generation", 10, 9),
    Workload("dfamin", "doubled", 10_000, 900),
    Workload("fold", "terms", 50_000, 9_000),
    Workload("scc", "random", 50_000, 9_000),
    Workload("cse", "terms", 10_000, 2_700),
]

# A poor choice of match or of search costs far more than a good one.
CLIFFS = [
    Workload("labelprop", "grid", 100_000, 3_000),
    Workload("labelprop", "path", 100_000, 520),
    Workload("dijkstra", "random", 100_000, 17_000),
    Workload("dijkstra", "grid", 100_000, 75_000),
    Workload("prim", "random", 100_000, 3_000),
    Workload("selsort", "discrete", 100_000, 13_000),
    Workload("triremove", "book", 100_000, 3_600),
    Workload("triremove", "hubs", 100_000, 3_800),
    Workload("trilist", "wheel", 100_000, 6_700),
    Workload("cse", "onevar", 100_000, 200_000),
    Workload("manyroots", "paths", 100_000, 90_000),
    Workload("hubtest", "two-hubs", 100_000, 23_000),
]

# Longer programs, whose time goes into ordinary steps.
APPLICATIONS = [
    Workload("vm", "loop", 30_000, 10_000),
    Workload("inet", "square", 30_000, 10_000),
    Workload("avl", "keys", 30_000, 10_000),
    Workload("bridges", "random", 100_000, 100_000),
    Workload("petrinet", "philosophers", 10_000, 10_000),
]

# A list or a string grows long, or a hub's degree changes often. Copying would be quadratic.
GROWING = [
    Workload("brackets", "text", 200_000, 20_000),
    Workload("kosaraju", "random", 50_000, 10_000),
    Workload("serialise", "tree", 100_000, 10_000),
    Workload("queue", "random", 100_000, 10_000),
    Workload("palindrome", "list", 500_000, 10_000),
    Workload("zx", "random", 50_000, 10_000),
]

# A search that starts from the wrong item is quadratic, though -O0 is linear.
PLANNING = [
    Workload("walk", "path", 400_000, 400_000),
    Workload("automaton", "path", 200_000, 200_000),
]
