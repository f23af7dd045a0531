"""Decides whether a change to a host item can give it a new match as a given left item."""

from collections import Counter
from collections.abc import Hashable, Mapping

from gp2_runtime._core.labels import ANY, UNMARKED

from ...check.model import Edge, Item, Node, marks_overlap
from ...check.shapes import may_equal
from ...check.types import is_subtype, type_of
from ...operators import Operator
from ...syntax import tree
from .effects import Change, Effect, Status
from .inequalities import difference, inequality, same_sum
from .label_parts import list_layout
from .pattern import Conjunct, Pattern


def may_match(pattern: Pattern, position: Item, status: Status | None) -> bool:
    if status is None or not marks_overlap(status.mark, position.mark):
        return False
    wanted = pattern.root_wanted(position) if isinstance(position, Node) else None
    if wanted is not None and status.root is not None and wanted != status.root:
        return False
    return may_equal(status.shape, pattern.shapes[position])


def is_same_kind(one: Item, other: Item) -> bool:
    """Are both nodes, both loops, or both edges between two nodes?"""
    return getattr(one, "is_loop", None) == getattr(other, "is_loop", None)


def is_used_up(pattern: Pattern, item: Item) -> bool:
    """Does applying the rule leave this item's host item unable to match it again?"""
    change = pattern.effect.changes.get(item) if pattern.uses("used-up-anchors") else None
    return change is not None and not may_match(pattern, item, change.after)


def only_tightens(pattern: Pattern, change: Change) -> bool:
    """Is the only change to the item from `old` to `new`, under the condition `new < old`?

    If no other test reads `old`, every match of that item afterwards was a match before.
    """
    before, after = change.before, change.after
    if not before or not after or change.degrees or len(before.label) != len(after.label):
        return False
    if pattern.late or (before.mark, before.root) != (after.mark, after.root):
        return False
    match [pair for pair in zip(before.label, after.label, strict=True) if pair[0] != pair[1]]:
        case [(tree.Variable(name) as old, new)]:
            tests = [it.condition for it in pattern.early]
            labels = pattern.rule.left.terms
            sums = [each[0] for each in map(inequality, tests) if len(each) == 1]
            steps = difference(new, old), difference(old, new)
            is_required = any(same_sum(each, step) for each in sums for step in steps)
            return is_required and tree.variables_in(*labels, *tests).count(name) == 2
    return False


class Position:
    """What the tests of a rule read of one left item."""

    def __init__(self, pattern: Pattern, item: Item) -> None:
        self.pattern = pattern
        self.item = item
        self.layout = list_layout(item.label, pattern.rule.types)
        local = pattern.local[item]
        others = [c for c in pattern.early if c not in local] + pattern.late
        counts = Counter(pattern.variables[item])
        # The exports: the item's variables and degrees that are tested together with other items.
        self.exports = {name for name in counts if pattern.holders[name] > 1}
        self.exports.update(*(c.variables for c in others))
        self.tested = self.exports.union(*(c.variables for c in local))
        self.tested.update(name for name, count in counts.items() if count > 1)
        self.exported_degrees = self._degrees(others)
        self.tested_degrees = self.exported_degrees | self._degrees(local)
        if isinstance(item, Node) and pattern.dangling[item]:
            self.tested_degrees = {"indeg", "outdeg"}

    @property
    def tests(self) -> Hashable:
        """A cache key: equal keys give equal answers of `is_enabled` without `is_own`."""
        pattern, item = self.pattern, self.item
        roles = {name: (kind, name in self.tested) for name, kind in pattern.rule.types.items()}
        parts = tuple(roles[it.name] if isinstance(it, tree.Variable) else it for it in item.label)
        own = ("edge", item.is_loop) if isinstance(item, Edge) else pattern.root_wanted(item)
        return item.mark, own, pattern.shapes[item], parts, frozenset(self.tested_degrees)

    def is_enabled(self, effect: Effect, change: Change, is_own: bool) -> bool:
        """Can the change give the item a new match here?

        It cannot if the item fails its own tests, or passed them before with the same exports.
        `is_own` says that the change is the one that this rule makes to this item.
        """
        before, after = change.before, change.after
        if not (is_same_kind(self.item, change.item) and may_match(self.pattern, self.item, after)):
            return False
        if before is None or after is None or change.turned:
            return True
        passed = is_own and not effect.undo  # Then the host item has just passed the own tests.
        if change.degrees & (self.exported_degrees if passed else self.tested_degrees):
            return True
        if not passed:
            mark = self.item.mark
            had_mark = before.mark == mark or (mark == ANY and before.mark != UNMARKED)
            if before.mark != after.mark and not had_mark:
                return True
            root = self.pattern.root_wanted(self.item) if isinstance(self.item, Node) else None
            if root is not None and before.root not in (after.root, root):
                return True
        return before.label != after.label and self._label_matters(
            before.label, after.label, effect.rule.types, passed
        )

    def _label_matters(
        self, before: tree.List, after: tree.List, types: Mapping[str, tree.Type], passed: bool
    ) -> bool:
        """Does a new label differ in a part that this item's tests read?"""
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
                    is_subtype(type_of(o, types), self.pattern.rule.types[part.name]) for o in old
                )
            ):
                return True
        return False

    def _align(self, label: tree.List, types: Mapping[str, tree.Type]) -> list[tree.List] | None:
        """The parts of a label that each part of this item's label would match; None if unknown."""
        layout = self.layout
        if len(label) < layout.size or (layout.open is None and len(label) > layout.size):
            return None
        shares = [label[start : stop or None] for start, stop in layout.cuts]
        atoms = [share[0] for index, share in enumerate(shares) if index != layout.open]
        return None if any(type_of(atom, types) == "list" for atom in atoms) else shares

    def _degrees(self, conjuncts: list[Conjunct]) -> set[str]:
        """Which of the item's indeg, outdeg and total degree the conjuncts read."""
        node, read = self.pattern.rule.node, set[str]()
        for conjunct in conjuncts:
            own = [each for each in conjunct.degrees if node(each.node) is self.item]
            in_totals = _in_totals(conjunct.condition) if own else set()
            read.update("total" if id(each) in in_totals else each.function for each in own)
        return read


def _in_totals(condition: tree.Condition) -> set[int]:
    """The `id` of each degree that is half of a sum `indeg(n) + outdeg(n)`."""
    found: set[int] = set()
    for term in tree.walk(condition):
        if isinstance(term, tree.Arithmetic) and set(term.operators) == {Operator.ADD}:
            degrees = [each for each in term.operands if isinstance(each, tree.Degree)]
            counts = Counter((each.node, each.function) for each in degrees)
            found.update(
                id(it) for it in degrees if counts[it.node, "indeg"] == counts[it.node, "outdeg"]
            )
    return found
