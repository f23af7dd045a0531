"""What a user can choose about a compilation."""

from dataclasses import dataclass
from typing import Literal, get_args

# docs/internals/incremental.md describes each optimisation. -O0 leaves out those of searches.
_OfSearches = Literal[
    "facts",
    "search-order",
    "joins",
    "parts",
    "strata",
    "branching",
    "guards",
    "worklists",
    "twins",
    "tightening",
    "new-nodes",
    "used-up-anchors",
    "best-first",
    "topological-order",
    "many-roots",
    "indexes",
    "parking",
    "ordered-indexes",
    "hub-heaps",
    "pools",
]
Optimisation = Literal[
    _OfSearches, "undo-analysis", "certain-calls", "liveness", "long-labels", "fusion", "storage"
]
_OF_SEARCHES = frozenset(get_args(_OfSearches))


@dataclass(frozen=True)
class Options:
    optimise: bool = True
    reflect_roots: bool = False
    without: frozenset[Optimisation] = frozenset()  # For tests, and for `gp2c explain`.
    cites_lines: bool = True  # A compiled file does not, or each new comment would change it.

    def uses(self, name: Optimisation) -> bool:
        return name not in self.without and (self.optimise or name not in _OF_SEARCHES)
