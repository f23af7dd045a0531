"""A census bounds the number of items with each mark, and gives the shape of their labels.

    grey nodes: 0 or more                 init: (1, x # grey) => (1(R), x:0 # red)

After `init`, this census also has "red roots: exactly 1, with labels like x:0".
"""

import functools
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from gp2_runtime._core.labels import ANY, DASHED, UNMARKED

from ...syntax import tree
from ..model import Edge, Item, Node, Program, Rule, is_written
from ..shapes import ANY_SHAPE, Shape, implies, join_shapes, may_equal, shape_of

MANY = 4  # An upper bound that reaches this stands for any number.
_MAX_CASES = 16

Family = Literal["node", "root", "edge", "loop"]  # Here a root is no node, and a loop is no edge.
Group = tuple[Family, int]  # The items of a family that have one mark.


class Tally(NamedTuple):
    least: int
    most: int
    shape: Shape


Census = Mapping[Group, Tally]  # A group that is missing has no items.


def groups_of(families: Iterable[Family], mark: int) -> list[Group]:
    """The groups that a mark stands for. It may be `any`."""
    marks = range(UNMARKED + 1, DASHED + 1) if mark == ANY else [mark]
    return [(it, each) for it in families for each in marks]


def of_any_host(*families: Family) -> Census:
    return {
        (family, mark): Tally(0, MANY, ANY_SHAPE)
        for family in families or ("node", "root", "edge", "loop")
        for mark in range(DASHED + (family in ("edge", "loop")))
    }


def of_host(program: Program) -> Census:
    """What the signature says of the host."""
    if (signature := program.signature) is None:
        return of_any_host()
    census: Census = {}
    for kind in signature.inputs:
        types = program.kinds[kind].types if kind.variables else {}
        shape = shape_of(tuple(map(tree.Variable, types)), types) if types else ANY_SHAPE
        families: list[Family] = ["root" if kind.root else kind.item]
        if kind.item == "edge" and "no loops" not in signature.properties:
            families.append("loop")
        for group in groups_of(families, kind.mark):
            census = _add(census, group, Tally(*((1, 1) if kind.is_single else (0, MANY)), shape))
    return census


def join(one: Census, other: Census) -> Census:
    """A census that holds wherever one of these does. Only roots are counted beyond one."""
    if one == other:
        return one
    joined = dict(one)
    for group in {**one, **other}:
        a, b = one.get(group), other.get(group)
        if a != b:
            least, most, shape = _join(a, b) if a and b else (a or other[group])._replace(least=0)
            joined[group] = Tally(least, most if most == 1 or group[0] == "root" else MANY, shape)
    return joined


@functools.lru_cache(maxsize=1 << 12)
def _join(a: Tally, b: Tally) -> Tally:
    return Tally(min(a.least, b.least), max(a.most, b.most), join_shapes(a.shape, b.shape))


def case_of(census: Census, cases: Mapping[object, object], *more: object) -> object:
    """The key of a census among some cases. Two with the same key are joined.

    Programs keep their state in roots, so cases differ in those. That shows, for example, that a
    rule which makes a green root of the only red one cannot do so twice.
    """
    key = frozenset((it, tally.most) for it, tally in census.items() if it[0] == "root"), more
    return key if key in cases or len(cases) < _MAX_CASES else None


class Transfer:
    """What one rule does to a census."""

    def __init__(self, rule: Rule, reflect_roots: bool) -> None:
        self.rule, self.reflect_roots = rule, reflect_roots
        items = (*rule.left.items, *rule.right.items)
        self.shapes = {item: shape_of(item.label, rule.types) for item in items}
        self.kept = {item.keeps: item for item in rule.right.items if item.keeps}
        self.created = [item for item in rule.right.items if not item.keeps]
        self.roots = [node for node in rule.left.nodes if node.root and node.mark != ANY]
        others = (item for item in rule.left.items if item not in self.roots)
        # What becomes a root goes last, so that no other item is taken for that root.
        self.others = sorted(others, key=lambda it: family_of(self.kept.get(it) or it) == "root")

    def groups(self, item: Item, census: Census) -> list[Group]:
        """The groups in which a left item may find its host item."""
        families = [family_of(item)]
        if families == ["node"] and not self.reflect_roots:
            families.append("root")
        present = (it for it in groups_of(families, item.mark) if it in census)
        return [it for it in present if may_equal(census[it].shape, self.shapes[item])]

    def apply(self, census: Census) -> list[Census]:
        """The cases after an application. There is none if the rule cannot match."""
        arrivals = [((family_of(it), it.mark), self.shapes[it]) for it in self.created]
        for node in self.roots:  # These stay out of the census for now, as matches are injective.
            if not self.groups(node, census):
                return []
            arrivals += self.result(node, ("root", node.mark), census)
            census = _remove(census, ("root", node.mark))
        cases = [census]
        for item in self.others:
            if item in self.kept and not is_written(self.kept[item]):
                cases = [each for each in cases if self.groups(item, each)]
            else:
                cases = self._move(item, cases)
        return [_arrive(each, arrivals) for each in cases]

    def _move(self, item: Item, before: list[Census]) -> list[Census]:
        cases: dict[object, Census] = {}
        for census in before:
            for group in self.groups(item, census):
                after = _arrive(_remove(census, group), self.result(item, group, census))
                key = case_of(after, cases)
                cases[key] = join(cases.get(key, after), after)
        return list(cases.values())

    def result(self, old: Item, group: Group, census: Census) -> list[tuple[Group, Shape]]:
        """The new group and shape of a host item from this group, unless it is deleted."""
        if (new := self.kept.get(old)) is None:
            return []
        family = group[0] if family_of(old) == family_of(new) else family_of(new)
        shape, known = self.shapes[new], census[group].shape
        if new.label == old.label and implies(known, shape):
            shape = known
        return [((family, group[1] if new.mark == ANY else new.mark), shape)]


def family_of(item: Node | Edge) -> Family:
    if isinstance(item, Node):
        return "root" if item.root else "node"
    return "loop" if item.is_loop else "edge"


def _arrive(census: Census, items: Iterable[tuple[Group, Shape]]) -> Census:
    for group, shape in items:
        census = _add(census, group, Tally(1, 1, shape))
    return census


def _add(census: Census, group: Group, new: Tally) -> Census:
    if old := census.get(group):
        least, most = min(old.least + new.least, MANY), min(old.most + new.most, MANY)
        new = Tally(least, most, _join(old, new).shape)
    return {**census, group: new}


def _remove(census: Census, group: Group) -> Census:
    rest = dict(census)
    least, most, shape = rest.pop(group)
    if most > 1:
        rest[group] = Tally(max(least - 1, 0), most - (most < MANY), shape)
    return rest
