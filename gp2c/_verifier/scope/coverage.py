"""Says what the hosts of a check lack, if a rule has never matched in them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import filterfalse, islice, product
from typing import Any, NamedTuple

from gp2_runtime._core.labels import ANY, RED, UNMARKED, Label, format_label
from gp2c._compiler.check.model import Item, Node, Rule, is_written, mark_adjective, marks_overlap
from gp2c._compiler.check.shapes import may_equal, shape_of
from gp2c._compiler.signature import ItemType
from gp2c._compiler.syntax import tree

from ..matching.view import Kind, View
from ..reasons.terms import Assignment, conjuncts, evaluate, has_type, unify

_MOST_TRIED = 2_000  # Assignments, in search of one that meets the condition.

Kinds = Mapping[ItemType, Collection[Kind]]


class Lack(NamedTuple):
    """An item that a rule can match, and that no host has."""

    item: ItemType
    label: Label
    mark: int
    root: bool

    def __str__(self) -> str:
        noun = f"{mark_adjective(self.mark)} {'root' if self.root else self.item}"
        article = "a" if self.mark else "an"
        return f"{article} {noun} labelled {format_label(self.label, UNMARKED)}"


def lacks(rule: Rule, kinds: Kinds, matched: Iterable[Rule]) -> list[Lack]:
    """The items of a match that no host has, and that none of the `matched` rules makes.

    A condition may rule out the labels that fit, so an item whose label it reads is named too.
    """
    made = [(it, each.types) for each in matched for it in each.right.items if is_written(it)]

    def is_made(item: Item) -> bool:
        wanted = shape_of(item.label, rule.types)
        for it, types in made:
            is_alike = type(it) is type(item) and marks_overlap(it.mark, item.mark)
            if is_alike and may_equal(shape_of(it.label, types), wanted):
                return True
        return False

    sample = next(_assignments(rule), None)
    if sample is None:
        return []
    tested = set(tree.variables_in(*rule.conditions))
    unfit, unlike = [], []
    for item in filterfalse(is_made, rule.left.items):
        lack = _sampled(rule, item, sample)
        labels = [
            it
            for it, mark, root in kinds[lack.item]
            if marks_overlap(item.mark, mark) and root >= lack.root
        ]
        if all(unify(item.label, it, rule.types, {}) is None for it in labels):
            unfit.append(lack)
        elif lack.label not in labels and not tested.isdisjoint(tree.variables_in(*item.label)):
            unlike.append(lack)
    return list(dict.fromkeys(unfit + unlike))


def _sampled(rule: Rule, item: Item, known: Assignment) -> Lack:
    values = (_value(rule, part, known) for part in item.label)
    label = tuple(atom for it in values for atom in (it if isinstance(it, tuple) else [it]))
    is_node, mark = isinstance(item, Node), RED if item.mark == ANY else item.mark
    return Lack("node" if is_node else "edge", label, mark, isinstance(item, Node) and item.root)


def _value(rule: Rule, term: tree.Expression | tree.Condition, known: Assignment) -> Any:
    return evaluate(rule, term, View(), defaultdict(lambda: View().slot(0)), known)


def _assignments(rule: Rule) -> Iterator[Assignment]:
    """Values for the variables that meet those parts of the condition that read no node."""
    tests = [it for it in conjuncts(rule.condition) if not any(tree.nodes_in(it))]
    constants = [it.value for it in tree.walk(*tests) if isinstance(it, tree.Constant)]
    near = [it + step for it in constants if isinstance(it, int) for step in (1, -1)]
    atoms = list(dict.fromkeys([*constants, *near, 1, 2, 0, -1, "a", "b"]))
    bound = tree.variables_in(*rule.left.terms)
    choices: dict[str, list[Any]] = {}
    for name in bound:
        values: list[Any] = [(), *((it,) for it in atoms), *atoms]
        values = [it for it in values if has_type(it, rule.types[name])]
        choices[name] = values if name in tree.variables_in(*tests) else values[:1]
    for chosen in islice(product(*choices.values()), _MOST_TRIED):
        with suppress(ArithmeticError):
            known = dict(zip(choices, chosen, strict=True))
            if all(_value(rule, test, known) for test in tests):
                yield known
