"""Derives the cost of a call from its matcher, amortised over the graph and the changes to it.

A loop costs a constant if its list is bounded, or if the first candidate from its index is sure to
complete the match. Any other loop is reported as slow. Labels and parallel edges are left out.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from ...check.model import Item, Node
from ..analysis.pattern import Conjunct, edge_tests
from ..analysis.triggers import Triggers
from ..search.plans import Anchor, Level, Matcher, Move, Search
from .progress import Progress


@dataclass(frozen=True)
class SlowLoop:
    """A loop that can try many candidates in vain, even in the shortest list that it may choose."""

    level: Level
    obstacle: Conjunct | None  # The test without which the loop would take constant time.


@dataclass
class RuleCost:
    amortised: bool = False
    logarithmic: bool = False
    few_roots: list[Move] = field(default_factory=list)  # Loops over roots, assumed to be few.
    changing: list[Node] = field(default_factory=list)  # A change to one of these costs its degree.
    slow_loops: list[SlowLoop] = field(default_factory=list)
    one_pass: bool = False  # The rule is called once, and scans the graph once.
    rescans: bool = False  # The rule has too many items to give each a worklist.


def rule_cost(matcher: Matcher, triggers: Triggers, progress: Progress) -> RuleCost:
    reader = _Reader(matcher, triggers, progress)
    for part in matcher.parts:
        reader.cost.rescans |= not part.complete
        for anchor in part.incremental:
            reader.read(anchor.search, anchor)
        if not part.incremental:
            reader.read(part.plain, None)
    # If all parts are single nodes, the fallback separates them within a few candidates each.
    if matcher.fallback and any(part.items[1:] for part in matcher.parts):
        reader.read(matcher.fallback.plain, None)
    return reader.cost


class _Reader:
    def __init__(self, matcher: Matcher, triggers: Triggers, progress: Progress) -> None:
        self.pattern = matcher.pattern
        self.triggers = triggers
        self.progress = progress
        condition = self.pattern.rule.condition
        self.cost = RuleCost(amortised=bool(condition and edge_tests(condition)))

    def read(self, search: Search, anchor: Anchor | None) -> None:
        cost = self.cost
        cost.logarithmic |= bool(anchor and anchor.improvement)
        for level, is_last, is_second in _levels(search, 0):
            if level.limit == "roots":
                cost.few_roots.append(level.move)
            elif level.limit == "scan":
                cost.amortised = True
                if level.move.list is not None:
                    self._read_loop(level, is_last, anchor if is_second else None)

    def _read_loop(self, level: Level, is_last: bool, anchor: Anchor | None) -> None:
        """Add a loop's cost. `anchor` is given if this loop directly follows the worklist's."""
        cost, move, index = self.cost, level.move, level.index
        if index is None:
            if self.pattern.uses("indexes"):  # The planner knows that no list is walked twice.
                cost.one_pass = True
            else:
                cost.slow_loops.append(SlowLoop(level, None))
            return
        cost.logarithmic |= index.order is not None
        cost.changing += [n for n in move.nodes if n in move.indexed_items[1:] and self._changes(n)]
        untested = [
            *index.residual,
            *(c for c in level.conditions if c.reads_edges),
            *self.pattern.late,
        ]
        if not move.nodes or (is_last and not untested and move.indexed_items == move.items):
            return
        if anchor and isinstance(anchor.item, Node) and move.near is anchor.item:
            if any(map(self._changes, anchor.positions)):
                cost.changing.append(anchor.item)
        else:
            cost.slow_loops.append(SlowLoop(level, untested[0] if is_last and untested else None))

    def _changes(self, item: Item) -> bool:
        """Can the same host node be enabled for this left item repeatedly?"""
        return not all(map(self.progress.happens_once, self.triggers.of(self.pattern, item)))


def _levels(search: Search, depth: int) -> Iterator[tuple[Level, bool, bool]]:
    """Yield (level, is last, is second) for each level, alternatives at the same depth."""
    for at, level in enumerate(search):
        yield level, at == len(search) - 1, depth + at == 1
        while level.alternative:
            yield from _levels(level.alternative[1:], depth + at + 1)
            level = level.alternative[0]
