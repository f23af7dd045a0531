"""Finds the key of an index: the variables of a candidate whose values are known beforehand.

With `n` bound, `(2, x:n)` has the key `n`. So has `(2, x:m) where m - 1 = n`: `m` must be `n + 1`.
"""

from collections.abc import Iterable, Set

from ...check.model import Item
from ...check.types import type_of
from ...operators import Operator
from ...syntax import tree
from ..analysis.inequalities import difference, negated, total
from ..analysis.pattern import Pattern
from .plans import KeyPart


def find_key(
    pattern: Pattern, items: Iterable[Item], known: Set[str], bound: Set[Item]
) -> tuple[KeyPart, ...]:
    names = dict.fromkeys(name for item in items for name in pattern.variables[item])
    parts = (
        KeyPart(each, (each,)) if each.name in known else _solve(pattern, each, known, bound)
        for each in map(tree.Variable, names if bound else ())
    )
    return tuple(filter(None, parts))


def _solve(
    pattern: Pattern, unknown: tree.Variable, known: Set[str], bound: Set[Item]
) -> KeyPart | None:
    """The value that an equation in the condition gives a variable, if any."""
    for conjunct in pattern.early:
        equation = conjunct.condition
        if (
            isinstance(equation, tree.Comparison)
            and equation.operator is Operator.EQUAL
            and conjunct.variables - known == {unknown.name}
            and (len(conjunct.variables) > 1 or conjunct.nodes)
            and conjunct.nodes <= bound
            and tree.variables_in(equation).count(unknown.name) == 1
        ):
            for side, other in ((equation.left, equation.right), (equation.right, equation.left)):
                if side == (unknown,):
                    return KeyPart(unknown, other, conjunct)
                if [type_of(part, pattern.rule.types) for part in side + other] == ["int", "int"]:
                    terms = difference(side[0], other[0])
                    rest = [each for each in terms if each[1] != unknown]
                    if len(rest) < len(terms):  # So `rest + unknown` or `rest - unknown` is zero.
                        value = total(negated(rest) if (1, unknown) in terms else rest)
                        return KeyPart(unknown, (value,), conjunct)
    return None
