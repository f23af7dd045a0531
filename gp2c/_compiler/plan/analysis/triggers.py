"""Works out the triggers of a rule: the changes that can give it a match that it did not have.

A missed trigger is a missed match, so every doubt counts as a trigger. docs/incremental.md gives
the argument. Any change can alter a `path` test, so a rule with one gets no worklists instead.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import assert_never

from ...check.model import Edge, Item, Node, Rule, mark_of
from ...syntax import tree
from .effects import Change, Effect, Status
from .flow import Flow
from .pattern import Pattern, marks_overlap
from .positions import Position, may_match, only_tightens
from .shapes import may_equal, shape_of


@dataclass(frozen=True)
class Trigger:
    """After the effect, the host item of `change` may match `position`, a left or tested item."""

    effect: Effect
    change: Change
    position: Item
    by_degree: bool = False  # The position tests a degree that changes.
    starts_search: bool = True  # If not, worklists can ignore it, but indexes cannot.


class Triggers:
    """Finds triggers among the effects that can happen between two calls of a rule."""

    def __init__(self, effects: Mapping[Rule, tuple[Effect, Effect]], flow: Flow) -> None:
        self._effects = effects
        self._flow = flow
        self._found: dict[Rule, dict[Item, list[Trigger]]] = {}

    def of(self, pattern: Pattern, position: Item) -> list[Trigger]:
        if pattern.rule not in self._found:
            found = self._found[pattern.rule] = {}
            for trigger in self._find(pattern):
                found.setdefault(trigger.position, []).append(trigger)
        return self._found[pattern.rule].get(position, [])

    def of_edge_test(self, pattern: Pattern, test: tree.EdgeTest) -> list[Trigger]:
        """The changes after which an edge may be one that the test looks for, at any two nodes."""
        return [
            Trigger(effect, change, pattern.tested_edge(test))
            for effect, change in self._changes(pattern.rule)
            if _may_answer(pattern, test, change, change.after, change.before)
        ]

    def _changes(self, rule: Rule) -> Iterator[tuple[Effect, Change]]:
        """The changes that can happen between two calls of a rule."""
        if rule not in self._flow.repeated:
            return
        before, after = self._flow.before[rule], self._flow.after[rule]
        for other, (done, undone) in self._effects.items():
            for effect, happens in ((done, other in after), (undone, other in self._flow.logged)):
                if happens and other in before:
                    for change in effect.changes.values():
                        if change.before != change.after or change.degrees or change.turned:
                            yield effect, change

    def _find(self, pattern: Pattern) -> Iterator[Trigger]:
        positions = [Position(pattern, item) for item in pattern.items]
        signed_tests = list(_signed_edge_tests(pattern))
        for effect, change in self._changes(pattern.rule):
            for position in positions:
                if position.fits(change) and position.is_enabled(effect, change):
                    by_degree = bool(change.degrees & position.tested_degrees)
                    starts = _starts_search(pattern, effect, change, position.item)
                    yield Trigger(effect, change, position.item, by_degree, starts)
            for test, wanted in signed_tests:
                states = (change.after, change.before) if wanted else (change.before, change.after)
                if _may_answer(pattern, test, change, *states):
                    tested = pattern.tested_edge(test)
                    if _ends_may_match(pattern, effect, change, tested):
                        yield Trigger(effect, change, tested)


def _starts_search(pattern: Pattern, effect: Effect, change: Change, position: Item) -> bool:
    if isinstance(position, Edge):
        return _ends_may_match(pattern, effect, change, position)
    if effect.rule is pattern.rule and not effect.undo and change.item is position:
        return not (pattern.uses("tightening") and only_tightens(pattern, change))
    # All edges at a new node are new, and the searches start from them.
    return change.before is not None or not pattern.incident[position]


def _ends_may_match(pattern: Pattern, effect: Effect, change: Change, position: Edge) -> bool:
    edge = change.item
    assert isinstance(edge, Edge)
    ends = effect.ends(edge)
    either_way = position.bidirectional or edge.bidirectional or change.turned
    return any(
        may_match(pattern, position.source, source.after)
        and may_match(pattern, position.target, target.after)
        for source, target in ([ends, ends[::-1]] if either_way else [ends])
    )


def _may_answer(
    pattern: Pattern,
    test: tree.EdgeTest,
    change: Change,
    present: Status | None,
    other: Status | None,
) -> bool:
    """Can the changed item be an edge that the test finds in one state, and not in the other?"""
    edge = change.item
    if (
        isinstance(edge, Node)
        or present is None
        or edge.is_loop != pattern.tested_edge(test).is_loop
    ):
        return False
    if test.label is None:
        return other is None or change.turned
    shape = shape_of(test.label.list, pattern.rule.types)
    return marks_overlap(present.mark, mark_of(test.label)) and may_equal(present.shape, shape)


def _signed_edge_tests(pattern: Pattern) -> Iterator[tuple[tree.EdgeTest, bool]]:
    """Each `edge` test, with the answer, true or false, that helps the condition to hold."""

    def signed(condition: tree.Condition, wanted: bool) -> Iterator[tuple[tree.EdgeTest, bool]]:
        match condition:
            case tree.EdgeTest():
                yield condition, wanted
            case tree.Not():
                yield from signed(condition.operand, not wanted)
            case tree.Connective():
                for operand in condition.operands:
                    yield from signed(operand, wanted)
            case tree.Comparison() | tree.TypeTest() | tree.PathTest():
                pass
            case _:
                assert_never(condition)

    for conjunct in pattern.early + pattern.late:
        yield from signed(conjunct.condition, True)
    for conjunct in pattern.late:  # Either answer can lead on to a division by zero.
        yield from signed(conjunct.condition, False)
