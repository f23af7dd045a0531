"""Derives the cost of a call from its matcher, amortised over the graph and the changes to it.

A loop costs a constant if its list is short, or if one of its first few candidates, or the first
from its index, is sure to complete the match. The facts decide that even for a plan that was made
without them, as with -O0. Any other loop is reported as slow. Labels are left out.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ...check.model import Edge, Item, Node
from ..analysis.pattern import Conjunct, edge_tests
from ..search.plans import Anchor, Level, Matcher, Move, Search
from ..search.searches import limit_of, may_meet_rival
from .progress import Progress


@dataclass(frozen=True)
class SlowLoop:
    """A loop that can try many candidates in vain, even in the shortest list that it may choose."""

    level: Level
    obstacle: Conjunct | None  # The test without which the loop would take constant time.


@dataclass
class RuleCost:
    searches: list[Search] = field(default_factory=list)  # The plain ones, with their true limits.
    amortised: bool = False
    logarithmic: bool = False
    few_roots: list[Move] = field(default_factory=list)  # Loops over roots, assumed to be few.
    changing: list[Node] = field(default_factory=list)  # A change to one of these costs its degree.
    slow_loops: list[SlowLoop] = field(default_factory=list)
    one_pass: bool = False  # The rule is called once, and scans the graph once.
    rescans: bool = False  # The rule has too many items to give each a worklist.
    is_rough: bool = False  # The cost rests on an estimate, such as that few edges are parallel.

    @property
    def is_constant(self) -> bool:
        """True if the amortised cost is proved to be constant."""
        flaws = self.logarithmic, self.few_roots, self.changing, self.slow_loops, self.one_pass
        return not (any(flaws) or self.rescans or self.is_rough)


def rule_cost(matcher: Matcher, progress: Progress) -> RuleCost:
    reader = _Reader(matcher, progress)
    for part in matcher.parts:
        reader.cost.rescans |= not part.complete
        reader.cost.searches += reader.orders(part.plain)
        for anchor in part.incremental:
            reader.read(anchor.search, anchor)
        if not part.incremental:
            reader.read(part.plain, None)
    if matcher.fallback:
        reader.cost.searches += reader.orders(matcher.fallback.plain)
        # If all parts are single nodes, the fallback mostly separates them within a few candidates.
        if any(part.items[1:] for part in matcher.parts):
            reader.read(matcher.fallback.plain, None)
        reader.cost.is_rough |= any(map(scans, reader.orders(matcher.fallback.plain)))
    return reader.cost


def scans(search: Search) -> list[Level]:
    """The levels that are not proved to try only a few candidates."""
    return [level for level in search if level.limit in ("scan", "roots")]


class _Reader:
    def __init__(self, matcher: Matcher, progress: Progress) -> None:
        self.pattern, self.progress = matcher.pattern, progress
        self.known = progress.planner.patterns[self.pattern.rule]  # The same, with the facts.
        tests = edge_tests(*self.pattern.rule.conditions)
        self.cost = RuleCost(amortised=bool(tests), is_rough=bool(tests) or self.known.tests_paths)

    def orders(self, search: Search) -> Iterator[Search]:
        """Each order that a search can take at run time, with the limits that the facts give."""
        if not search:
            yield ()
            return
        for rest in self.orders(search[1:]):
            limit = limit_of(self.known, [level.move for level in (search[0], *rest)])
            yield replace(search[0], limit=limit), *rest
        yield from self.orders(search[0].alternative) if search[0].alternative else ()

    def read(self, search: Search, anchor: Anchor | None) -> None:
        cost = self.cost
        cost.logarithmic |= bool(anchor and anchor.improvement)
        orders = list(self.orders(search))
        others = [it.move for levels in orders for level in levels for it in level.ways[1:]]
        for levels in orders:
            for at, level in enumerate(levels):
                if any(level.move is it for it in others):  # It is taken only if it is shorter.
                    cost.is_rough |= bool(scans((level,)))
                elif level.limit == "roots":
                    cost.few_roots.append(level.move)
                elif level.limit == "scan":
                    cost.amortised = True
                    if level.move.list is not None:
                        self._read_loop(level, at == len(levels) - 1, anchor if at == 1 else None)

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
        is_decided = is_last and not untested and move.indexed_items == move.items
        # Parallel edges can offer the same far end again and again, and it may be taken.
        may_clash = isinstance(move.item, Edge) and (
            not move.near or may_meet_rival(self.known, move)
        )
        cost.is_rough |= may_clash or not is_decided
        if is_decided or not move.nodes:
            return
        if anchor and isinstance(anchor.item, Node) and move.near is anchor.item:
            if any(map(self._changes, anchor.positions)):
                cost.changing.append(anchor.item)
        else:
            cost.slow_loops.append(SlowLoop(level, untested[0] if is_last and untested else None))

    def _changes(self, item: Item) -> bool:
        """Can the same host node be enabled for this left item repeatedly?"""
        triggers = self.progress.triggers.of(self.pattern, item)
        return not all(map(self.progress.happens_once, triggers))
