"""The faults that keep a host item from matching a rule's item, and their weights."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from gp2c._compiler.check import model
from gp2c._compiler.syntax import tree

from ..matching.view import Item
from .terms import Assignment, mark_fits, unify

Kind = Literal["dangling", "where", "mark", "root", "label", "direction", "same", "edge", "node"]

# The nearest miss is the one whose obstacles weigh least. One obstacle always weighs less than two.
# The more of the rule's left side still fits in spite of an obstacle, the less that weighs.
WEIGHTS: dict[Kind, int] = {
    "dangling": 10,
    "where": 11,
    "mark": 12,
    "root": 12,
    "label": 13,
    "direction": 14,
    "same": 15,
    "edge": 16,
    "node": 18,
}


class Fault(NamedTuple):
    kind: Kind
    item: model.Item | None
    # For "same", the other left item; for "where", the false conjunct; for "label", the assignment.
    other: Any = None


def weight(faults: list[Fault]) -> int:
    return sum(WEIGHTS[fault.kind] for fault in faults)


def status_faults(item: model.Item, host: Any, reflect_roots: bool) -> Iterator[Fault]:
    if not mark_fits(item.mark, host.mark):
        yield Fault("mark", item)
    if isinstance(item, model.Node) and item.root != host.root and (item.root or reflect_roots):
        yield Fault("root", item)


def bind(
    rule: model.Rule, item: model.Item, host: Item, known: Assignment
) -> tuple[Assignment, list[Fault]]:
    extended = unify(item.label, host.label, rule.types, known)
    return (known, [Fault("label", item, known)]) if extended is None else (extended, [])


def conjuncts(condition: tree.Condition | None) -> Iterator[tree.Condition]:
    if isinstance(condition, tree.Connective) and condition.operator == "and":
        for operand in condition.operands:
            yield from conjuncts(operand)
    elif condition is not None:
        yield condition
