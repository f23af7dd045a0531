"""What the facts say of the lists that searches walk: how long they can be, and what is in them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from gp2_runtime._core.labels import ANY, DASHED

from ...check.facts import MANY, Census, Facts, Family, find_facts, groups_of
from ...check.model import Edge, Item, Node, Rule, marks_overlap, may_turn
from ...check.shapes import Shape, implies, shape_of
from ..ir.nodes import LONE_KINDS, ItemList, ListKind
from .flow import Flow

_FAMILIES: dict[ListKind, list[Family]] = {
    "roots": ["root"],
    "nodes": ["node", "root"],
    "edges": ["edge", "loop"],
    "loop": ["loop"],
}


@dataclass(frozen=True)
class Supply:
    census: Census  # It holds at each call of the rule.
    lone: tuple[ItemList, ...] = ()  # The lists that never have a second item, and so are fields.
    single: frozenset[ItemList] = frozenset()  # Lists of which each node has one edge at most.
    own_roots: frozenset[int] = frozenset()  # Marks with few roots, unless the host brings many.
    # The tags that the program gives to its own roots, as in (R) "head":name. Each names a role,
    # which few roots are likely to have, though that can seldom be proved.
    roles: frozenset[tuple[int, str]] = frozenset()

    def most(self, items: ItemList) -> int:
        """A bound on the length of a list, or MANY."""
        return min(_most(self.census, items), 1 if items in self.single else MANY)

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
    lone, single = lone_lists(facts.always), frozenset(_single_lists(flow, facts.host))
    own = _own_roots(flow) if flow.options.uses("many-roots") else frozenset(range(DASHED))
    roles = frozenset(it for rule in flow.applied for it in _new_roles(rule))
    return {
        rule: Supply(facts.at_calls.get(rule, facts.always), lone, single, own, roles)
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
    return min(sum(census[it].most for it in groups if it in census), MANY)


def _own_roots(flow: Flow) -> frozenset[int]:
    """A mark that no rule gives to a node is the host's, which may well have many such roots."""
    census = without_host_roots(flow)
    return frozenset(it for it in _given(flow) if 0 < _most(census, ItemList("roots", it)) < MANY)


def _new_roles(rule: Rule) -> Iterator[tuple[int, str]]:
    for node in (it for it in rule.right.nodes if it.root):
        tag, old = shape_of(node.label, rule.types).tag, node.keeps
        if isinstance(tag, str) and not (old and old.label[:1] == node.label[:1]):
            yield node.mark, tag


def _given(flow: Flow) -> set[int]:
    right = (node for rule in flow.applied for node in rule.right.nodes)
    return {node.mark for node in right if not node.keeps or node.keeps.mark != node.mark}


def _single_lists(flow: Flow, host: Census) -> Iterator[ItemList]:
    """A node gets one such edge at most, if it then loses a mark that no node ever gains.

    A depth-first search is an example: it dashes an edge only as the target stops being grey.
    """
    edges = [it for rule in flow.applied for it in rule.right.edges if not it.is_loop]
    moved = [it for it in edges if not it.keeps or it.keeps.mark != it.mark or may_turn(it)]
    given = _given(flow) | {ANY}
    for mark in range(DASHED + 1):
        added = [it for it in moved if marks_overlap(it.mark, mark)]
        if ("edge", mark) not in host and not any(it.bidirectional for it in added):
            kinds: list[ListKind] = ["out", "in"]
            for kind in kinds:
                ends = [it.source if kind == "out" else it.target for it in added]
                spent = (it.keeps and it.mark != it.keeps.mark not in given for it in ends)
                if len(set(ends)) == len(ends) and all(spent):
                    yield ItemList(kind, mark)
