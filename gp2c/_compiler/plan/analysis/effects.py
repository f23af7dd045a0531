"""What applying a rule, or undoing that, does to each item that it touches."""

from collections import Counter
from dataclasses import dataclass, replace

from ...check.model import Edge, Item, Node, Rule, may_turn
from ...check.shapes import Shape, shape_of
from ...syntax import tree


@dataclass(frozen=True)
class Status:
    """What is known of a host item before or after a rule is applied. None means unknown."""

    mark: int
    root: bool | None
    label: tree.List
    shape: Shape


@dataclass(frozen=True)
class Change:
    """What happens to one item. A new one has no `before`, and a deleted one no `after`."""

    item: Item  # On the left side, unless it is new.
    before: Status | None
    after: Status | None
    degrees: frozenset[str] = frozenset()  # Of a node: which of indeg, outdeg, total may change.
    turned: bool = False  # Of an edge: it may be reversed.


@dataclass(frozen=True)
class Effect:
    """All the changes that one application of a rule makes, or that its rollback makes."""

    rule: Rule
    undo: bool
    changes: dict[Item, Change]  # Unchanged nodes too, since edges end at them.

    def ends(self, edge: Edge) -> tuple[Change, Change]:
        source, target = edge.source, edge.target
        return self.changes[source.keeps or source], self.changes[target.keeps or target]


def list_effects(rule: Rule, reflect_roots: bool) -> tuple[Effect, Effect]:
    """The effect of the rule, and that of undoing it."""

    def status(item: Item, root: bool | None) -> Status:
        return Status(item.mark, root, item.label, shape_of(item.label, rule.types))

    changes: dict[Item, Change] = {}
    for item in rule.left.items:
        root = item.root if isinstance(item, Node) and (item.root or reflect_roots) else None
        changes[item] = Change(item, status(item, root), None)
    degrees = _degree_changes(rule)
    for item in rule.right.items:
        old = item.keeps or item
        before = changes[old].before if item.keeps else None
        if isinstance(item, Edge):
            changes[old] = Change(old, before, status(item, None), turned=may_turn(item))
        else:
            unknown = before is not None and before.root is None and not item.root
            after = status(item, None if unknown else item.root)
            changes[old] = Change(old, before, after, degrees.get(old, frozenset()))
    undone = {i: replace(c, before=c.after, after=c.before) for i, c in changes.items()}
    return Effect(rule, False, changes), Effect(rule, True, undone)


def _degree_changes(rule: Rule) -> dict[Item, frozenset[str]]:
    """For each left node, which of indegree, outdegree and their total the rule may change."""
    net: Counter[tuple[Node, str]] = Counter()
    unsure: set[Node] = set()
    counted = [(edge, -1) for edge in rule.deleted if isinstance(edge, Edge)]
    counted += [(edge, 1) for edge in rule.right.edges if edge.keeps is None or may_turn(edge)]
    for edge, sign in counted:
        source, target = edge.source.keeps or edge.source, edge.target.keeps or edge.target
        if edge.bidirectional or edge.keeps is not None:
            unsure.update((source, target))
        net[source, "outdeg"] += sign
        net[target, "indeg"] += sign
        for end in (source, target) if edge.keeps is None else ():  # A turn keeps the total.
            net[end, "total"] += sign
    changed = {pair for pair, count in net.items() if count}
    changed.update((node, name) for node in unsure for name in ("indeg", "outdeg"))
    return {
        node: frozenset(name for name in ("indeg", "outdeg", "total") if (node, name) in changed)
        for node in rule.left.nodes
    }
