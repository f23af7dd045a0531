"""Bounds the rounds of loops, by the marks and the items that their rules use up.

    (pick; reach!; settle)!     reach: unmarked to grey     pick: grey to red     settle: to blue

Nothing makes unmarked nodes, so `reach` is applied at most once for each. Then only a linear number
of nodes ever turn grey, which bounds `pick`, and each round applies that.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Set
from itertools import combinations
from typing import Literal

from ...check.model import Item, Node, Rule, fold_commands
from ...syntax import tree
from ..analysis.flow import Flow
from ..analysis.triggers import Trigger
from ..ir.nodes import EVERY, ItemList

# The stretch of a run in which a loop's rounds are linear in the size of the graph.
Rounds = Literal["in the whole run", "each time that it runs"]

_Stock = tuple[bool, frozenset[int]]  # All nodes (True) or edges (False) with one of these marks.
_STOCKS: list[_Stock] = [
    (each.kind == "nodes", frozenset(some))
    for each in (ItemList("nodes", EVERY), ItemList("edges", EVERY))
    for count in range(1, len(each.marks) + 1)
    for some in combinations(each.marks, count)
]


class Progress:
    def __init__(self, flow: Flow) -> None:
        self.flow = flow
        self._moves = {
            move
            for rule in flow.applied
            for node in rule.right.nodes
            if node.keeps and node.keeps.mark != node.mark
            for old in _marks(node.keeps)
            for move in [(old, node.mark), (node.mark, old)][: 1 + (rule in flow.logged)]
        }

    @functools.cached_property
    def _gains(self) -> dict[Rule, list[int]]:
        return {rule: [_gain(rule, stock) for stock in _STOCKS] for rule in self.flow.applied}

    @functools.cached_property
    def _bounded_in_run(self) -> set[Rule]:
        return self._bounded(self.flow.repeated.intersection(self.flow.applied))

    def rounds(self, loop: tree.Loop) -> Rounds | None:
        rules = self.flow.rules_in(loop).intersection(self.flow.applied)
        if self._always_applies(loop.body, self._bounded_in_run - self.flow.logged):
            return "in the whole run"
        bounded = self._always_applies(loop.body, self._bounded(rules))
        return "each time that it runs" if bounded else None

    def happens_once(self, trigger: Trigger) -> bool:
        """Does the trigger create a node, or change its mark to one from which it never returns?"""
        before, after = trigger.change.before, trigger.change.after
        if before is None or after is None:
            return not trigger.effect.undo
        reached = set(ItemList("nodes", after.mark).marks)
        while more := {new for old, new in self._moves if old in reached} - reached:
            reached |= more
        return reached.isdisjoint(ItemList("nodes", before.mark).marks)

    def _bounded(self, rules: Iterable[Rule]) -> set[Rule]:
        """The bounded rules: each uses up a stock that only bounded rules add to."""
        bounded: set[Rule] = set()
        left = set(rules)
        while True:
            stocks = [
                at for at in range(len(_STOCKS)) if all(self._gains[r][at] <= 0 for r in left)
            ]
            found = {rule for rule in left if any(self._gains[rule][at] for at in stocks)}
            if not found:
                return bounded
            bounded, left = bounded | found, left - found

    def _always_applies(self, body: tree.Command, rules: Set[Rule]) -> bool:
        """Does a command apply one of the rules, and not undo that, whenever it succeeds?"""

        def applies(command: tree.Command, parts: list[bool]) -> bool:
            match command:
                case tree.Simple():
                    return command.word != "skip"
                case tree.RuleCall():
                    return self.flow.rules_in(command) - self.flow.facts.dead <= rules
                case tree.Sequence():
                    return any(parts)
                case tree.Choice():
                    return all(parts)
                case tree.Branch(keyword):
                    condition, then, otherwise = parts
                    return ((keyword == "try" and condition) or then) and otherwise
            return False  # A loop can succeed with no round.

        return fold_commands(self.flow.program.procedures, applies)(body)


def _gain(rule: Rule, stock: _Stock) -> int:
    """The most that one application can add to a stock."""
    of_nodes, marks = stock
    same = {it.keeps for it in rule.right.items if it.keeps and it.keeps.mark == it.mark}
    sides = (side.nodes if of_nodes else side.edges for side in (rule.left, rule.right))
    left, right = ([it for it in items if (it.keeps or it) not in same] for items in sides)
    added = sum(not marks.isdisjoint(_marks(item)) for item in right)
    return added - sum(marks.issuperset(_marks(item)) for item in left)


def _marks(item: Item) -> range:
    return ItemList("nodes" if isinstance(item, Node) else "edges", item.mark).marks
