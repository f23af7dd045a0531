"""Normalises comparisons to the form `sum < 0`.

d + w < old                       d + w - old < 0
not (a > b)                       a - b - 1 < 0
a < b or (a = b and x < y)        (a - b, x - y) < (0, 0), lexicographically
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ...operators import OPPOSITES, Operator
from ...syntax import tree

Term = tuple[int, tree.Expression]  # A sign, 1 or -1, and an expression that is not a sum.
Sum = tuple[Term, ...]

_SIGNS = {Operator.ADD: 1, Operator.SUBTRACT: -1}
_MIRRORED = {Operator.GREATER: Operator.LESS, Operator.AT_LEAST: Operator.AT_MOST}
_MINUS_ONE: Term = (-1, tree.Constant(1))


def inequality(condition: tree.Condition) -> tuple[Sum, ...]:
    """The sums that are below zero just when the condition holds; none if it has another form."""
    match condition:
        case tree.Comparison([small], Operator.LESS, [large]):
            return (difference(small, large),)
        case tree.Comparison([small], Operator.AT_MOST, [large]):
            return ((*difference(small, large), _MINUS_ONE),)
        case tree.Comparison(left, operator, right) if operator in _MIRRORED:
            return inequality(tree.Comparison(right, _MIRRORED[operator], left))
        case tree.Not(tree.Comparison(left, operator, right)) if operator in OPPOSITES:
            return inequality(tree.Comparison(left, OPPOSITES[operator], right))
        case tree.Connective("or", operands):
            return _lexicographic([_factors(each) for each in operands])
    return ()


def equation(condition: tree.Condition) -> tuple[Sum, ...]:
    """For `a = b`, the sums a - b and b - a, which are zero; none for any other condition."""
    match condition:
        case tree.Comparison([left], Operator.EQUAL, [right]):
            return difference(left, right), difference(right, left)
    return ()


def difference(left: tree.Expression, right: tree.Expression) -> Sum:
    return *_terms(left, 1), *_terms(right, -1)


def negated(terms: Iterable[Term]) -> Sum:
    return tuple((-sign, term) for sign, term in terms)


def same_sum(one: Iterable[Term], other: Iterable[Term]) -> bool:
    return Counter(one) == Counter(other)


def total(terms: Sequence[Term]) -> tree.Expression:
    """A sum as an expression, with its constants added up."""
    constant, rest = 0, []
    for sign, term in terms:
        if isinstance(term, tree.Constant) and isinstance(term.value, int):
            constant += sign * term.value
        else:
            rest.append((sign, term))
    if not rest:
        return tree.Constant(constant)
    rest.sort(key=lambda each: -each[0])
    if constant:
        rest.append((1 if constant > 0 else -1, tree.Constant(abs(constant))))
    (sign, first), *others = rest
    operands = (first if sign > 0 else tree.Negation(first), *(term for _, term in others))
    operators = tuple(Operator.ADD if sign > 0 else Operator.SUBTRACT for sign, _ in others)
    return tree.Arithmetic(operands, operators) if others else operands[0]


def _terms(expression: tree.Expression, sign: int) -> Iterator[Term]:
    match expression:
        case tree.Negation(operand):
            yield from _terms(operand, -sign)
        case tree.Arithmetic(operands, operators) if _SIGNS.keys() >= set(operators):
            for operator, operand in zip((Operator.ADD, *operators), operands, strict=True):
                yield from _terms(operand, sign * _SIGNS[operator])
        case _:
            yield sign, expression


def _factors(condition: tree.Condition) -> list[tree.Condition]:
    match condition:
        case tree.Connective("and", operands):
            return list(operands)
    return [condition]


def _lexicographic(cases: list[list[tree.Condition]]) -> tuple[Sum, ...]:
    """The sums for the disjuncts of `a < b or (a = b and x < y)` and the like; else none."""
    first, *others = sorted(cases, key=len)
    sums = inequality(first[0]) if len(first) == 1 else ()
    if not others or not sums:
        return sums
    rests = [[each for each in case if not _is_zero(each, sums[0])] for case in others]
    if sums[1:] or any(len(rest) == len(case) for rest, case in zip(rests, others, strict=True)):
        return ()
    further = _lexicographic(rests)
    return sums + further if further else ()


def _is_zero(condition: tree.Condition, terms: Sum) -> bool:
    return any(same_sum(each, terms) for each in equation(condition))
