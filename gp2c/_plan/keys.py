"""Finds the parts of a label whose values are known before its item is looked for.

With `n` bound, `(2, x:n)` is found by its last atom, and so is `(2, x:m) where m - 1 = n`.
"""

from __future__ import annotations

from collections.abc import Set

from .._check.model import Item
from .._check.types import type_of
from .._syntax import tree
from .needs import Needs
from .patterns import Cut, list_layout


def find_key(
    needs: Needs, item: Item, known: Set[str], bound: Set[Item]
) -> list[tuple[Cut, tree.List]]:
    """Cuts of the item's label, each with the value that it must have."""
    key: list[tuple[Cut, tree.List]] = []
    if needs.variables[item] and bound:
        for part, cut in zip(
            item.label, list_layout(item.label, needs.rule.types).cuts, strict=True
        ):
            names = tree.variables_in(part)
            if names and known >= set(names):
                key.append((cut, (part,)))
            elif isinstance(part, tree.Variable) and (value := _solve(needs, part, known, bound)):
                key.append((cut, value))
    return key


def _solve(needs: Needs, unknown: tree.Variable, known: Set[str], bound: Set[Item]) -> tree.List:
    """The value that an equation in the condition gives a variable, or nothing."""
    for conjunct in needs.early:
        equation = conjunct.condition
        if (
            isinstance(equation, tree.Comparison)
            and equation.operator == "="
            and conjunct.variables - known == {unknown.name}
            and (len(conjunct.variables) > 1 or conjunct.nodes)
            and conjunct.nodes <= bound
            and tree.variables_in(equation).count(unknown.name) == 1
        ):
            for side, other in ((equation.left, equation.right), (equation.right, equation.left)):
                if side == (unknown,):
                    return other
                if [type_of(part, needs.rule.types) for part in other] == ["int"]:
                    match side:
                        case [tree.Arithmetic() as total] if unknown in total.operands:
                            return _rearrange(total, unknown, other[0])
    return ()


def _rearrange(total: tree.Arithmetic, unknown: tree.Variable, value: tree.Expression) -> tree.List:
    """Solve a sum, such as `a - unknown + b = value`."""
    if not set(total.operators) <= {"+", "-"}:
        return ()
    terms = list(zip(("+", *total.operators), total.operands, strict=True))
    sign, _ = terms.pop(total.operands.index(unknown))
    operators = tuple("-" if operator == "+" else "+" for operator, _ in terms)
    rest = tree.Arithmetic((value, *(operand for _, operand in terms)), operators)
    return (rest if sign == "+" else tree.Negation(rest),)
