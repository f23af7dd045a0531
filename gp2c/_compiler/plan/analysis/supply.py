"""What the facts say of the lists that searches walk: how long they can be, and what is in them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from gp2_runtime._core.labels import DASHED

from ...check.facts import MANY, Census, Facts, Family, Group, find_facts, groups_of
from ...check.facts.degrees import Degrees, find_degrees
from ...check.model import Edge, Item, Node, Rule, marks_overlap
from ...check.shapes import Shape, implies, shape_of
from ..ir.nodes import LONE_KINDS, ItemList, ListKind
from .flow import Flow

_FAMILIES: dict[ListKind, list[Family]] = {
    "roots": ["root"],
    "nodes": ["node", "root"],
    "edges": ["edge", "loop"],
    "loop": ["loop"],
}
_OPPOSITES: dict[ListKind, ListKind] = {"out": "in", "in": "out", "incident": "incident"}


@dataclass(frozen=True)
class Supply:
    census: Census  # It holds at each call of the rule.
    lone: tuple[ItemList, ...] = ()  # The lists that never have a second item, and so are fields.
    degrees: Degrees | None = None  # These hold there too.
    own_roots: frozenset[int] = frozenset()  # Marks with few roots, unless the host brings many.
    # The tags that the program gives to its own roots, as in (R) "head":name. Each names a role,
    # which few roots are likely to have, though that can seldom be proved.
    roles: frozenset[tuple[int, str]] = frozenset()

    def most(self, items: ItemList, near: Node | None = None) -> int:
        """A bound on the length of a list of the graph or of the left node `near`, or MANY."""
        if near is None or self.degrees is None:
            return _most(self.census, items)
        bounds = (self._most_at(group, items) for group in self.groups(near))
        return min(_most(self.census, items), max(bounds, default=0))

    def _most_at(self, group: Group, items: ItemList) -> int:
        if self.degrees is None:
            return MANY
        counts = self.degrees.get(group, Counter())
        kinds = ["loop"] if items.kind == "loop" else [items.kind, "incident"]
        return min(_total([counts[kind, mark] for mark in items.marks]) for kind in kinds)

    def groups(self, node: Node) -> set[Group]:
        """The groups that have a left node's mark, and are roots if it is one."""
        families = _FAMILIES["roots" if node.root else "nodes"]
        return self.census.keys() & groups_of(families, node.mark)

    def far_ends(self, items: ItemList) -> set[Group]:
        """The groups of the nodes to which the edges in a node's list can lead."""
        back = replace(items, kind=_OPPOSITES[items.kind])
        nodes = (it for it in self.census if it[0] in _FAMILIES["nodes"])
        return {it for it in nodes if self._most_at(it, back)}

    def field(self, items: ItemList) -> ItemList | None:
        """The lone item that can stand for a list."""
        kind = LONE_KINDS.get(items.kind)
        return next((it for it in self.lone if (it.kind, it.mark) == (kind, items.mark)), None)

    def all_have_mark(self, node: Node) -> bool:
        marks = (mark for family, mark in self.census if family in _FAMILIES["nodes"])
        return all(marks_overlap(mark, node.mark) for mark in marks)

    def all_have_shape(self, item: Item, shape: Shape) -> bool:
        """True if all host items with the item's mark (all such roots, for a root) have a shape."""
        kind: ListKind = "edges" if isinstance(item, Edge) else "roots" if item.root else "nodes"
        groups = (it for it in groups_of(_FAMILIES[kind], item.mark) if it in self.census)
        return all(implies(self.census[it].shape, shape) for it in groups)

    def may_be_root(self, node: Node, rule: Rule) -> bool:
        """Can a left node match a root? Not if the rule's roots take all that there are."""
        taken = Counter(it.mark for it in rule.left.nodes if it.root)
        roots = {mark: self.most(ItemList("roots", mark)) for mark in range(DASHED)}
        spare = (mark for mark, most in roots.items() if most == MANY or most > taken[mark])
        return node.root or any(marks_overlap(mark, node.mark) for mark in spare)


def find_supplies(flow: Flow) -> dict[Rule, Supply]:
    facts = flow.facts if flow.options.uses("facts") else Facts()
    lone = lone_lists(facts.always)
    degrees = find_degrees(flow.program, facts, flow.options.reflect_roots)
    own = _own_roots(flow) if flow.options.uses("many-roots") else frozenset(range(DASHED))
    roles = frozenset(it for rule in flow.applied for it in _new_roles(rule))
    return {
        rule: Supply(facts.at_calls.get(rule, facts.always), lone, degrees.get(rule), own, roles)
        for rule in flow.called
    }


def lone_lists(census: Census) -> tuple[ItemList, ...]:
    kinds: list[ListKind] = ["roots", "nodes", "out"]
    lists = (ItemList(kind, mark) for kind in kinds for mark in range(DASHED + 1))
    return tuple(ItemList(LONE_KINDS[it.kind], it.mark) for it in lists if _most(census, it) == 1)


def without_host_roots(flow: Flow) -> Census:
    """What would always hold of a program without a signature, if its hosts had no roots."""
    makes_roots = any(node.root for rule in flow.applied for node in rule.right.nodes)
    if flow.program.signature or not makes_roots:
        return {}
    return find_facts(flow.program, flow.options.reflect_roots, host_roots=False).always


def _most(census: Census, items: ItemList) -> int:
    groups = groups_of(_FAMILIES.get(items.kind, ["edge"]), items.mark)
    return _total([census[it].most for it in groups if it in census])


def _total(bounds: list[int]) -> int:
    """Several short lists are still short, so MANY - 1 stands for any larger constant too."""
    return MANY if MANY in bounds else min(sum(bounds), MANY - 1)


def _own_roots(flow: Flow) -> frozenset[int]:
    """The marks that rules give to few roots. Any other is the host's, which may have many."""
    census = without_host_roots(flow)
    right = (node for rule in flow.applied for node in rule.right.nodes)
    given = {node.mark for node in right if not node.keeps or node.keeps.mark != node.mark}
    return frozenset(it for it in given if 0 < _most(census, ItemList("roots", it)) < MANY)


def _new_roles(rule: Rule) -> Iterator[tuple[int, str]]:
    for node in (it for it in rule.right.nodes if it.root):
        tag, old = shape_of(node.label, rule.types).tag, node.keeps
        if isinstance(tag, str) and not (old and old.label[:1] == node.label[:1]):
            yield node.mark, tag
