"""Bounds the rounds of loops, by the marks and the items that their rules use up.

    (pick; reach!; settle)!     reach: unmarked to grey     pick: grey to red     settle: to blue

Nothing makes unmarked nodes, so `reach` is applied at most once for each. Then only a linear number
of nodes ever turn grey, which bounds `pick`, and each round applies that.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Set
from itertools import combinations
from typing import Literal, assert_never

from ...check.model import Item, Node, Rule
from ...syntax import tree
from ..analysis.flow import Flow
from ..analysis.triggers import Trigger
from ..ir.nodes import EVERY, ItemList

# Where the number of rounds is linear in the size of the graph.
Rounds = Literal["in the whole run", "each time that it runs"]

_Stock = tuple[bool, frozenset[int]]  # The nodes, or else the edges, that have one of some marks.
_STOCKS: list[_Stock] = [
    (of_nodes, frozenset(some))
    for of_nodes, marks in (
        (True, ItemList("nodes", EVERY).marks),
        (False, ItemList("edges", EVERY).marks),
    )
    for count in range(1, len(marks) + 1)
    for some in combinations(marks, count)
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
        """Is this the making of a node, or a change of its mark that it can never go back on?"""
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

        @functools.cache
        def procedure(name: str) -> bool:
            return applies(self.flow.program.procedures[name].body)

        def applies(command: tree.Command) -> bool:
            match command:
                case tree.Simple():
                    return command.word != "skip"
                case tree.RuleCall():
                    return self.flow.rules_in(command) <= rules
                case tree.ProcedureCall():
                    return procedure(command.name.text)
                case tree.Sequence():
                    return any(map(applies, command.commands))
                case tree.Choice():
                    return applies(command.first) and applies(command.second)
                case tree.Branch():
                    kept = command.keyword == "try" and applies(command.condition)
                    return (kept or applies(command.then)) and applies(command.otherwise)
                case tree.Loop():
                    return False
                case _:
                    assert_never(command)

        for name in self.flow.program.procedures:  # Callees first, which keeps recursion shallow.
            procedure(name)
        return applies(body)


def _gain(rule: Rule, stock: _Stock) -> int:
    """The most that one application can add to a stock."""
    of_nodes, marks = stock
    same = {it.keeps for it in rule.right.items if it.keeps and it.keeps.mark == it.mark}
    left, right = (
        [
            it
            for it in side.items
            if isinstance(it, Node) == of_nodes and (it.keeps or it) not in same
        ]
        for side in (rule.left, rule.right)
    )
    added = sum(not marks.isdisjoint(_marks(item)) for item in right)
    return added - sum(marks.issuperset(_marks(item)) for item in left)


def _marks(item: Item) -> range:
    return ItemList("nodes" if isinstance(item, Node) else "edges", item.mark).marks
