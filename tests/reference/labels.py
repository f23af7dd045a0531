"""Matches labels, and evaluates expressions and conditions."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, assert_never

from gp2_runtime._core.labels import ANY, UNMARKED, Label, format_int
from gp2_runtime._core.machine import EdgeRow
from gp2c._compiler.check.model import mark_of
from gp2c._compiler.operators import Operator
from gp2c._compiler.syntax import tree

Assignment = Mapping[str, Label]  # Every value is a list; an atom is one of length one.


def mark_fits(pattern: int, mark: int) -> bool:
    return mark != UNMARKED if pattern == ANY else mark == pattern


def has_type(value: Label, kind: tree.Type) -> bool:
    if kind == "list" or len(value) != 1:
        return kind == "list"
    if isinstance(value[0], int):
        return kind in ("int", "atom")
    return kind in ("string", "atom") or (kind == "char" and len(value[0]) == 1)


def unify(
    pattern: tree.List, whole: Label | str, types: Mapping[str, tree.Type], known: Assignment
) -> Assignment | None:
    """Extend `known` so that the pattern's parts, joined, are the list or the string.

    At most one part has no fixed size, so there is at most one way.
    """

    is_string = isinstance(whole, str)

    def size(part: tree.Expression) -> int | None:
        if isinstance(part, tree.Variable):
            return None if types[part.name] == ("string" if is_string else "list") else 1
        return len(str(part.value)) if is_string and isinstance(part, tree.Constant) else 1

    sizes = [size(part) for part in pattern]
    spare = len(whole) - sum(each or 0 for each in sizes)
    if spare < 0 or (spare > 0 and None not in sizes):
        return None
    start = 0
    for part, fixed in zip(pattern, sizes, strict=True):
        piece = whole[start : start + (spare if fixed is None else fixed)]
        start += len(piece)
        extended = _unify_part(part, (piece,) if isinstance(piece, str) else piece, types, known)
        if extended is None:
            return None
        known = extended
    return known


def _unify_part(
    part: tree.Expression, value: Label, types: Mapping[str, tree.Type], known: Assignment
) -> Assignment | None:
    match part, value:
        case tree.Constant(), [atom] if atom == part.value:
            return known
        case tree.Variable(name), _ if has_type(value, types[name]):
            return {**known, name: value} if known.get(name, value) == value else None
        case tree.Concatenation(), [str() as text]:
            return unify(part.operands, text, types, known)
    return None


@dataclass(frozen=True)
class Evaluator:
    """Evaluates terms under a match. A run-time error is raised as ArithmeticError."""

    types: Mapping[str, tree.Type]
    assignment: Assignment
    nodes: Mapping[str, Any]  # Host keys by the rule's node identifiers.
    edges: Sequence[EdgeRow]
    draw: Callable[[int, int], int]  # The value of `rand_int`, for a range that is not empty.

    def list(self, label: tree.List) -> Label:
        return tuple(atom for part in label for atom in self._value(part))

    def holds(self, condition: tree.Condition) -> bool:
        match condition:
            case tree.Not():
                return not self.holds(condition.operand)
            case tree.Connective():
                combine = all if condition.operator == "and" else any
                return combine(map(self.holds, condition.operands))
            case tree.TypeTest():
                return has_type(self.assignment[condition.variable.name], condition.type)
            case tree.Comparison(left, relation, right):
                return bool(_calculate(self.list(left), relation, self.list(right)))
            case tree.PathTest(source, target):
                reached = {self.nodes[source.text]}
                while more := {t for _, s, t, _, _ in self.edges if s in reached} - reached:
                    reached |= more
                return self.nodes[target.text] in reached
            case tree.EdgeTest(source, target, label):
                wanted = None if label is None else self.list(label.list)
                return any(
                    label is None or (atoms == wanted and mark_fits(mark_of(label), mark))
                    for _, s, t, atoms, mark in self.edges
                    if s == self.nodes[source.text] and t == self.nodes[target.text]
                )

    def _value(self, expression: tree.Expression) -> Label:
        if isinstance(expression, tree.Variable):
            return self.assignment[expression.name]
        return (self._atom(expression),)

    def _atom(self, expression: tree.Expression) -> Any:
        match expression:
            case tree.Variable():
                return self.assignment[expression.name][0]
            case tree.Constant():
                return expression.value
            case tree.Degree(function, node):
                end = 2 if function == "indeg" else 1
                return sum(edge[end] == self.nodes[node.text] for edge in self.edges)
            case tree.Length(tree.Variable(name)):
                value = self.assignment[name]
                is_text = self.types[name] != "list" and isinstance(value[0], str)
                return len(str(value[0])) if is_text else len(value)
            case tree.Negation():
                return -self._atom(expression.operand)
            case tree.Concatenation():
                return "".join(map(self._atom, expression.operands))
            case tree.Function("bound"):
                number, low, high = map(self._atom, expression.operands)
                return low if number < low else min(number, high)
            case tree.Function():
                low, high = map(self._atom, expression.operands)
                if low > high:
                    call = f"rand_int({format_int(low)}, {format_int(high)})"
                    raise ArithmeticError(f"the range of {call} is empty")
                return self.draw(low, high)
            case tree.Arithmetic():
                total, *numbers = map(self._atom, expression.operands)
                for operator, number in zip(expression.operators, numbers, strict=True):
                    total = _calculate(total, operator, number)
                return total


def _calculate(left: Any, operator: Operator, right: Any) -> Any:
    """A comparison gets two lists, and any other operator two integers."""
    match operator:
        case Operator.EQUAL | Operator.UNEQUAL:
            return (left == right) == (operator is Operator.EQUAL)
        case Operator.LESS | Operator.AT_LEAST:
            return (left < right) == (operator is Operator.LESS)
        case Operator.GREATER | Operator.AT_MOST:
            return (left > right) == (operator is Operator.GREATER)
        case Operator.ADD:
            return left + right
        case Operator.SUBTRACT:
            return left - right
        case Operator.MULTIPLY:
            return left * right
        case Operator.DIVIDE:
            if right == 0:
                raise ZeroDivisionError("division by zero")
            return left // right if left * right >= 0 else -(-left // right)
        case _:
            assert_never(operator)
