"""The search plan: a nest of loops, each test in the outermost one that can decide it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from .._check.model import Edge, Item, Node
from .._syntax import tree
from .patterns import Cut, Place

# Tests. A rule's own conditions are tests too.


@dataclass(frozen=True)
class HasMark:
    item: Item


@dataclass(frozen=True)
class IsRoot:
    node: Node
    wanted: bool


@dataclass(frozen=True)
class IsLoop:
    """The edge is a loop if, and only if, the rule's is."""

    edge: Edge


@dataclass(frozen=True)
class HasDegree:
    """The dangling condition."""

    node: Node
    function: Literal["indeg", "outdeg", "degree"]
    count: int


@dataclass(frozen=True)
class HasLength:
    place: Place
    size: int
    at_least: bool


@dataclass(frozen=True)
class HasType:
    place: Place
    type: Literal["int", "string"]


@dataclass(frozen=True)
class Equals:
    place: Place
    value: Place | tree.Expression | tree.List


@dataclass(frozen=True)
class Distinct:
    """Injectivity."""

    item: Item
    others: tuple[Item, ...]


@dataclass(frozen=True)
class EndsAt:
    """The edge, seen from `near`, ends at a node that is bound already."""

    edge: Edge
    near: Node
    far: Node


Test = (
    HasMark
    | IsRoot
    | IsLoop
    | HasDegree
    | HasLength
    | HasType
    | Equals
    | Distinct
    | EndsAt
    | tree.Condition
)

# The body of a loop


@dataclass(frozen=True)
class Guard:
    tests: tuple[Test, ...]


@dataclass(frozen=True)
class Bind:
    variable: str
    place: Place


@dataclass(frozen=True)
class Verdict:
    """Tells the step's watcher how far the candidate got."""

    watcher: Watcher
    name: Literal["PARK", "KEEP"]


Action = Guard | Bind | Verdict


@dataclass(frozen=True, eq=False)
class Watcher:
    """A cache of the runtime that serves one loop."""

    kind: Literal["MainQueue", "Queue", "Restart", "Pool", "EdgePool", "Sieve"]
    item: Item
    main: Watcher | None = None
    way: int = 0
    far: Node | None = None
    cuts: tuple[Cut, ...] = ()
    far_cuts: tuple[Cut, ...] = ()


# Where a loop takes its candidates from:
#   roots    the root list                   nodes    the node list of a mark, or a pool
#   edges    the edge lists of `near`        between  the edges between two bound nodes
#   queue    a queue                         index    a pool of edges, by label
# An edge from a queue or an index brings its ends.
Origin = Literal["roots", "nodes", "edges", "between", "queue", "index"]

# What is proved about the number of candidates that a loop tries:
#   first    a constant: it rejects only items that are in the match already
#   degree   a constant: a degree test has passed
#   roots    at most the number of roots
#   scan     nothing
Bound = Literal["first", "degree", "roots", "scan"]


@dataclass(frozen=True)
class Step:
    origin: Origin
    item: Item
    bound: Bound
    body: tuple[Action, ...]
    nodes: tuple[Node, ...]  # Those that this step binds.
    near: Node | None = None
    way: int = 0
    watcher: Watcher | None = None
    key: tree.List = ()  # Which of the watcher's candidates to try.
    context: tuple[tree.Expression, ...] = ()  # The earlier values that its tests read.
    polls: bool = False  # The loop may run long, so it looks at the clock.

    @property
    def items(self) -> tuple[Item, ...]:
        return (*self.nodes, self.item) if isinstance(self.item, Edge) else self.nodes


@dataclass(frozen=True)
class Search:
    guard: tuple[tree.Condition, ...]  # Conditions that speak of no item.
    steps: tuple[Step, ...]

    @property
    def scans(self) -> bool:
        return any(step.bound == "scan" for step in self.steps)
