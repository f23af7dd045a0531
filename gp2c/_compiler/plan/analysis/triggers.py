"""Works out the triggers of a rule: the changes that can give it a match that it did not have.

A missed trigger is a missed match, so every doubt counts as a trigger. Any change can alter a
`path` test, so a rule with one gets no worklists. docs/internals/incremental.md gives the argument.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple, assert_never

from gp2_runtime._core.labels import ANY

from ...check.model import Edge, Item, Node, Rule, mark_of, marks_overlap
from ...check.shapes import Constant, may_equal, shape_of
from ...syntax import tree
from .effects import Change, Effect, Status, list_effects
from .flow import Flow
from .pattern import Pattern
from .positions import Position, is_same_kind, may_match, only_tightens

# An item with more triggers than this shares its list with all items that have the same tests. The
# list may hold a few needless ones, but the compiler's work stays linear in the number of rules.
MAX_OWN = 64


class Trigger(NamedTuple):
    """After the effect, the host item of `change` may be in a new match."""

    effect: Effect
    change: Change
    by_degree: bool = False  # The left item tests a degree that changes.
    starts_search: bool = True  # If False, only indexes need the change, and no worklist.


class Triggers:
    """Finds triggers among the effects that can happen between two calls of a rule."""

    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self._found: dict[Item, tuple[Trigger, ...]] = {}
        self._shared: dict[Hashable, tuple[Trigger, ...]] = {}
        # All changes, by topic (see `_topics`), and then by the constant that starts their label.
        self._changes: dict[Hashable, dict[Constant, list[Trigger]]] = defaultdict(dict)
        for rule in flow.applied:
            done, undone = list_effects(rule, flow.options.reflect_roots)
            for effect in (done, undone) if rule in flow.logged else (done,):
                for change in effect.changes.values():
                    for topic, status in _topics(change):
                        by_constant = self._changes[topic]
                        by_constant.setdefault(status.shape.tag, []).append(Trigger(effect, change))

    def of(self, pattern: Pattern, item: Item) -> tuple[Trigger, ...]:
        """The triggers of a left item, or of the edge that an `edge` test reads."""
        if item not in self._found:
            is_tested = item not in pattern.variables
            self._found[item] = (self._of_tested if is_tested else self._of_left)(pattern, item)
        return self._found[item]

    def of_edge_test(
        self, pattern: Pattern, test: tree.EdgeTest, wanted: bool = True
    ) -> tuple[Trigger, ...]:
        """The changes that can add an edge that the test looks for; if not `wanted`, remove one."""
        shape = shape_of(test.label.list, pattern.rule.types) if test.label else None
        key = wanted, pattern.tested_edge(test).is_loop, test.label and mark_of(test.label), shape

        def keep(each: Trigger) -> Trigger | None:
            change = each.change
            there, gone = (change.after, change.before) if wanted else (change.before, change.after)
            if there is None or not is_same_kind(change.item, pattern.tested_edge(test)):
                return None
            if test.label is None or shape is None:
                return each if gone is None or change.turned else None
            fits = marks_overlap(there.mark, mark_of(test.label)) and may_equal(there.shape, shape)
            return each if fits else None

        topic = "edge" if wanted else "old edge"
        return self._select(pattern.rule, [topic], shape and shape.tag, key, keep)

    def _of_left(self, pattern: Pattern, item: Item) -> tuple[Trigger, ...]:
        position = Position(pattern, item)
        topics: list[Hashable] = ["edge"]
        if isinstance(item, Node):
            kinds = ["node", "degree"] if position.tested_degrees else ["node"]
            marks = [mark for mark in range(ANY + 1) if marks_overlap(mark, item.mark)]
            topics = [(kind, mark) for kind in kinds for mark in marks]

        def keep(each: Trigger) -> Trigger | None:
            if position.is_enabled(each.effect, each.change, False):
                return each._replace(by_degree=bool(each.change.degrees & position.tested_degrees))
            return None

        found = self._select(pattern.rule, topics, pattern.shapes[item].tag, position.tests, keep)
        if len(found) > MAX_OWN:
            return found
        return tuple(
            each._replace(starts_search=_starts_search(pattern, each.effect, each.change, item))
            for each in found
            if each.change.item is not item or position.is_enabled(each.effect, each.change, True)
        )

    def _of_tested(self, pattern: Pattern, edge: Item) -> tuple[Trigger, ...]:
        assert isinstance(edge, Edge)
        lists = [
            self.of_edge_test(pattern, test, wanted)
            for test, wanted in _signed_edge_tests(pattern)
            if pattern.tested_edge(test) is edge
        ]
        if len(lists) == 1 and len(lists[0]) > MAX_OWN:
            return lists[0]
        found = (each for triggers in lists for each in triggers)
        return tuple(it for it in found if _ends_may_match(pattern, it.effect, it.change, edge))

    def _select(
        self,
        rule: Rule,
        topics: list[Hashable],
        tag: Constant,
        tests: Hashable,
        keep: Callable[[Trigger], Trigger | None],
    ) -> tuple[Trigger, ...]:
        """Filter the changes under some topics with `keep`. The result is cached by `tests`."""
        if rule not in self._flow.repeated:
            return ()
        before, after = self._flow.before[rule], self._flow.after[rule]
        if tests not in self._shared:
            tables = [self._changes[topic] for topic in topics]
            lists = [
                it.get(key, []) for it in tables for key in (it if tag is None else [tag, None])
            ]
            self._shared[tests] = tuple(filter(None, (keep(it) for each in lists for it in each)))
        if (tests, before, after) not in self._shared:
            self._shared[tests, before, after] = tuple(
                each
                for each in self._shared[tests]
                if each.effect.rule in before and (each.effect.undo or each.effect.rule in after)
            )
        return self._shared[tests, before, after]


def _topics(change: Change) -> Iterator[tuple[Hashable, Status]]:
    """The keys under which a change is filed, each with the item's status that searches test."""
    before, after = change.before, change.after
    if isinstance(change.item, Node):
        if after and (before != after or change.degrees):
            yield ("node" if before != after else "degree", after.mark), after
    elif before != after or change.turned:
        yield from ((topic, it) for topic, it in (("edge", after), ("old edge", before)) if it)


def _starts_search(pattern: Pattern, effect: Effect, change: Change, position: Item) -> bool:
    if isinstance(position, Edge):
        is_covered = pattern.uses("new-nodes") and _has_proxy(pattern, effect, change, position)
        return not is_covered and _ends_may_match(pattern, effect, change, position)
    if effect.rule is pattern.rule and not effect.undo and change.item is position:
        return not (pattern.uses("tightening") and only_tightens(pattern, change))
    # All edges at a new node are new, and the searches start from them.
    return change.before is not None or not pattern.incident[position]


def _has_proxy(pattern: Pattern, effect: Effect, change: Change, position: Edge) -> bool:
    """Is the edge at a new node, so that the search from that node's first edge covers it?"""
    edge = change.item
    assert isinstance(edge, Edge)
    if effect.undo or position.bidirectional or edge.bidirectional:
        return False
    ends = zip((position.source, position.target), effect.ends(edge), strict=True)
    return any(
        end.before is None and pattern.incident[node][0] is not position for node, end in ends
    )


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
