"""Works out which changes can give a rule a match that it did not have.

A missed trigger is a missed match, so every doubt counts as a trigger. The manual gives the
argument, under "Incremental matching".
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from gp2_runtime._labels import ANY, UNMARKED

from .._check.model import Edge, Item, Node, Rule, mark_of
from .._check.types import is_subtype, type_of
from .._syntax import tree
from .effects import Change, Effect, Status
from .flow import Flow
from .needs import Conjunct, Needs, marks_overlap
from .patterns import list_layout
from .shapes import may_equal, shape_of


@dataclass(frozen=True)
class Trigger:
    """After the effect, the host item `items[i]` may match the left item `positions[i]`.

    There are two of each where an `edge` test may have changed. Waking either is enough.
    """

    effect: Effect
    items: tuple[Item, ...]
    positions: tuple[Item, ...]
    queues: bool = True  # Must the position's queue hear of it?
    shelves: bool = True  # Must the pools and sieves that filter by the position?


def find_triggers(
    needs: Needs, effects: Mapping[Rule, tuple[Effect, Effect]], flow: Flow
) -> list[Trigger]:
    """The triggers among the effects that can happen between two calls of a rule."""
    rule = needs.rule
    if rule not in flow.repeated:
        return []
    before, after = flow.before[rule], flow.after[rule]
    possible = [done for other, (done, _) in effects.items() if other in before and other in after]
    undoable = before & flow.logged
    possible += [undone for other, (_, undone) in effects.items() if other in undoable]
    positions = [_Position(needs, item) for item in needs.items]
    edge_tests = list(_edge_tests(needs))
    triggers = []
    for effect in possible:
        for change in effect.changes.values():
            if change.before == change.after and not change.degrees and not change.turned:
                continue
            for position in positions:
                if position.fits(change) and position.is_enabled(effect, change):
                    triggers.append(_trigger(needs, effect, change, position.item))
            if isinstance(change.item, Edge):
                for test, wanted in edge_tests:
                    triggers += _edge_test_triggers(
                        needs, effect, change, change.item, test, wanted
                    )
    return triggers


def _may_match(needs: Needs, position: Item, status: Status | None) -> bool:
    if status is None or not marks_overlap(status.mark, position.mark):
        return False
    wanted = needs.root_wanted(position) if isinstance(position, Node) else None
    if wanted is not None and status.root is not None and wanted != status.root:
        return False
    return may_equal(status.shape, needs.shapes[position])


def _orientations(effect: Effect, change: Change, either_way: bool) -> list[tuple[Change, Change]]:
    """The changes at an edge's source and target, both ways round if that is unknown."""
    edge = change.item
    assert isinstance(edge, Edge)
    ends = effect.ends(edge)
    return [ends, ends[::-1]] if either_way or edge.bidirectional or change.turned else [ends]


def _trigger(needs: Needs, effect: Effect, change: Change, position: Item) -> Trigger:
    if isinstance(position, Edge):
        queues = any(
            _may_match(needs, position.source, source.after)
            and _may_match(needs, position.target, target.after)
            for source, target in _orientations(effect, change, position.bidirectional)
        )
    else:  # All edges at a new node are new, and they are queued.
        queues = change.before is not None or not needs.incident[position]
    return Trigger(effect, (change.item,), (position,), queues=queues)


def _edge_tests(needs: Needs) -> Iterator[tuple[tree.EdgeTest, bool]]:
    """Each `edge` test, with each answer by which it can help the condition."""

    def signed(condition: tree.Condition, wanted: bool) -> Iterator[tuple[tree.EdgeTest, bool]]:
        match condition:
            case tree.EdgeTest():
                yield condition, wanted
            case tree.Not():
                yield from signed(condition.operand, not wanted)
            case tree.Connective():
                for operand in condition.operands:
                    yield from signed(operand, wanted)

    for conjunct in needs.early + needs.late:
        yield from signed(conjunct.condition, True)
    for conjunct in needs.late:  # Either answer can lead on to a division by zero.
        yield from signed(conjunct.condition, False)


def _edge_test_triggers(
    needs: Needs, effect: Effect, change: Change, edge: Edge, test: tree.EdgeTest, wanted: bool
) -> Iterator[Trigger]:
    source, target = needs.rule.node(test.source), needs.rule.node(test.target)
    present, other = (change.after, change.before) if wanted else (change.before, change.after)
    if present is None or edge.is_loop != (source is target):
        return
    if test.label is None:
        if other is not None and not change.turned:
            return
    elif not marks_overlap(present.mark, mark_of(test.label)) or not may_equal(
        present.shape, shape_of(test.label.list, needs.rule.types)
    ):
        return
    for one, two in _orientations(effect, change, either_way=False):
        if _may_match(needs, source, one.after) and _may_match(needs, target, two.after):
            count = 1 if edge.is_loop else 2
            items, positions = (one.item, two.item)[:count], (source, target)[:count]
            yield Trigger(effect, items, positions, shelves=False)


class _Position:
    """What the tests of a rule read of one left item."""

    def __init__(self, needs: Needs, item: Item) -> None:
        self.needs = needs
        self.item = item
        self.layout = list_layout(item.label, needs.rule.types)
        local = needs.local[item]
        others = [c for c in needs.early if c not in local] + needs.late
        counts = Counter(needs.variables[item])
        # Exports are what tests read together with other items.
        self.exports = {name for name in counts if needs.holders[name] > 1}
        self.exports.update(*(c.variables for c in others))
        self.tested = self.exports.union(*(c.variables for c in local))
        self.tested.update(name for name, count in counts.items() if count > 1)
        self.exported_degrees = self._degrees(others)
        self.tested_degrees = self.exported_degrees | self._degrees(local)
        if isinstance(item, Node) and needs.dangling[item]:
            self.tested_degrees = {"indeg", "outdeg"}

    def fits(self, change: Change) -> bool:
        """Can the changed item pass this position's own tests afterwards?"""
        item, other = self.item, change.item
        if isinstance(item, Edge):
            if not isinstance(other, Edge) or item.is_loop != other.is_loop:
                return False
        elif isinstance(other, Edge):
            return False
        return _may_match(self.needs, item, change.after)

    def is_enabled(self, effect: Effect, change: Change) -> bool:
        """False only if the item passed its own tests before, and its exports are the same."""
        before, after = change.before, change.after
        if before is None or after is None or change.turned:
            return True
        passed = change.item is self.item and not effect.undo  # It has just matched here.
        if change.degrees & (self.exported_degrees if passed else self.tested_degrees):
            return True
        if not passed:
            mark = self.item.mark
            had_mark = before.mark == mark or (mark == ANY and before.mark != UNMARKED)
            if before.mark != after.mark and not had_mark:
                return True
            root = self.needs.root_wanted(self.item) if isinstance(self.item, Node) else None
            if root is not None and before.root not in (after.root, root):
                return True
        return before.label != after.label and self._label_matters(
            before.label, after.label, effect.rule.types, passed
        )

    def _label_matters(
        self, before: tree.List, after: tree.List, types: Mapping[str, tree.Type], passed: bool
    ) -> bool:
        olds, news = self._align(before, types), self._align(after, types)
        if olds is None or news is None:
            return True
        for part, old, new in zip(self.item.label, olds, news, strict=True):
            if old == new:
                continue
            if passed:
                if not self.exports.isdisjoint(tree.variables_in(part)):
                    return True
            elif (
                not isinstance(part, tree.Variable)
                or part.name in self.tested
                or not all(
                    is_subtype(type_of(o, types), self.needs.rule.types[part.name]) for o in old
                )
            ):
                return True
        return False

    def _align(self, label: tree.List, types: Mapping[str, tree.Type]) -> list[tree.List] | None:
        """Share out a label among the parts of this item's pattern, if that is certain."""
        layout = self.layout
        if len(label) < layout.size or (layout.open is None and len(label) > layout.size):
            return None
        shares = [label[start : stop or None] for start, stop in layout.cuts]
        atoms = [share[0] for index, share in enumerate(shares) if index != layout.open]
        return None if any(type_of(atom, types) == "list" for atom in atoms) else shares

    def _degrees(self, conjuncts: list[Conjunct]) -> set[str]:
        node = self.needs.rule.node
        return {d.function for c in conjuncts for d in c.degrees if node(d.node) is self.item}
