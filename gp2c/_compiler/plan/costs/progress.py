"""What the measures say of a program's loops, and which changes happen to a node only once."""

import functools
from typing import Literal

from ...check.bounds.kinds import Kinds
from ...check.bounds.measures import Rounds, find_ranks, plain_sums
from ...check.bounds.paths import loops_in, undone_in
from ...options import Options
from ...syntax import tree
from ..analysis.flow import Flow
from ..analysis.triggers import Trigger, Triggers
from ..ir.nodes import ItemList
from ..pipeline import SearchPlanner

# The stretch of a run in which a loop's rounds are linear in the size of the graph.
Stretch = Literal["in the whole run", "each time that it runs"]


class Progress:
    def __init__(self, flow: Flow, triggers: Triggers) -> None:
        self.flow, self.triggers = flow, triggers
        self._kinds = Kinds(flow.facts, flow.options.reflect_roots)
        self._moves = {
            move
            for rule in flow.applied
            for node in rule.right.nodes
            if node.keeps and node.keeps.mark != node.mark
            for old in ItemList("nodes", node.keeps.mark).marks
            for move in [(old, node.mark), (node.mark, old)][: 1 + (rule in flow.logged)]
        }

    @functools.cached_property
    def planner(self) -> SearchPlanner:
        """A planner whose patterns have the facts, whatever the options."""
        reflect_roots = self.flow.options.reflect_roots
        return SearchPlanner(self.flow.program, Options(reflect_roots=reflect_roots))

    def rounds(self, loop: tree.Loop) -> Stretch | None:
        if id(loop) not in self._unbounded_in_run:
            return "in the whole run"
        is_open = any(it is loop for it in self._unbounded(loop).loops)
        return None if is_open else "each time that it runs"

    def happens_once(self, trigger: Trigger) -> bool:
        """Does the trigger create a node, or change its mark to one from which it never returns?"""
        before, after = trigger.change.before, trigger.change.after
        if before is None or after is None:
            return not trigger.effect.undo
        reached = set(ItemList("nodes", after.mark).marks)
        while more := {new for old, new in self._moves if old in reached} - reached:
            reached |= more
        return reached.isdisjoint(ItemList("nodes", before.mark).marks)

    @functools.cached_property
    def _unbounded_in_run(self) -> set[int]:
        """The `id` of each loop that has no linear bound for the whole run."""
        flow, program = self.flow, self.flow.program
        outermost = loops_in(program, program.procedures["Main"].body, inner=False)
        rests = list(map(self._unbounded, outermost))
        growing = {r for it in rests for r in it.rules if not all(i.keeps for i in r.right.items)}
        found: set[int] = set()
        for outer, rest in zip(outermost, rests, strict=True):
            rules = flow.rules_in(outer)
            # After an unbounded loop that adds items, the host's size says nothing of the graph's.
            has_grown = any(flow.before[rule] & (growing - rules) for rule in rules)
            found |= {*map(id, loops_in(program, outer) if has_grown else rest.loops)}
            found |= undone_in(program, flow.facts, outer)
        return found

    def _unbounded(self, loop: tree.Loop) -> Rounds:
        """The rounds without a linear bound, of a loop and of those in it."""
        program = self.flow.program
        rounds = Rounds(program, self.flow.facts, loops_in(program, loop))
        return find_ranks(rounds, plain_sums(self._kinds))[1]
