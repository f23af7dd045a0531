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

    def scaled(self, factor: float) -> Workload:
        if self.program == "sierpinski":  # Each generation triples the graph.
            return self._replace(size=max(1, self.size + round(math.log(factor, 3))))
        return self._replace(size=max(8, round(self.size * factor)))


def source(program: str) -> Path:
    return Path(__file__).resolve().with_name(f"{program}.gp2")


# The number of rule applications is about linear in the size of the host or of the result.
STEADY = [
    Workload("turing", "busy-beaver", 300_000),
    Workload("sts", "ring", 30_000),
    Workload("sierpinski", "generation", 10),
    Workload("dfamin", "doubled", 10_000),
    Workload("fold", "terms", 50_000),
    Workload("scc", "random", 50_000),
    Workload("cse", "terms", 10_000),
]

# A poor choice of match or of search costs far more than a good one.
CLIFFS = [
    Workload("labelprop", "grid", 20_000),
    Workload("labelprop", "path", 1_000),
    Workload("dijkstra", "random", 8_000),
    Workload("prim", "random", 1_000),
    Workload("selsort", "discrete", 3_000),
    Workload("triremove", "book", 1_000),
    Workload("triremove", "hubs", 8_000),
    Workload("trilist", "wheel", 2_000),
    Workload("cse", "onevar", 2_000),
    Workload("manyroots", "paths", 50_000),
    Workload("hubtest", "two-hubs", 4_000),
]
