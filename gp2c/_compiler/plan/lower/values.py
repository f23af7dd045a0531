"""Lowers a rule's variables, expressions and conditions."""

from collections.abc import Callable, Sequence
from typing import assert_never

from ...check.model import Edge, Item, Node, Rule
from ...check.types import is_subtype, type_of
from ...operators import Operator
from ...syntax import tree
from ..analysis.label_parts import Place
from ..ir import nodes as ir
from ..ir.build import DICE, FALSE, PATHS, TRUE, apply, connect, negate, number, text
from ..ir.nodes import Expression
from ..ir.ops import Op, Type
from .names import Names

_EdgeTester = Callable[[tree.EdgeTest], Expression]
_TYPES: dict[tree.Type, Type] = {
    "int": "int",
    "char": "str",
    "string": "str",
    "atom": "atom",
    "list": "label",
}
_DEGREES = {"indeg": Op.INDEGREE, "outdeg": Op.OUTDEGREE}


def has_length(sequence: Expression, size: int, at_least: bool = False) -> Expression:
    comparison = Operator.AT_LEAST if at_least else Operator.EQUAL
    return apply(comparison, apply(Op.LENGTH, sequence), number(size))


def type_tests(atom: Expression, kind: tree.Type) -> list[Expression]:
    """The tests that an atom has a type."""
    if kind in ("atom", "list"):
        return []
    if kind == "int":
        return [apply(Op.IS_INT, atom)]
    return [apply(Op.IS_STRING, atom), *([has_length(atom, 1)] if kind == "char" else [])]


class Values:
    def __init__(self, rule: Rule, names: Names) -> None:
        self.rule = rule
        self.names = names

    def item(self, item: Item) -> ir.Var:
        return self.names.item(self.rule, item)

    def variable(self, name: str) -> ir.Var:
        return ir.Var(f"v_{name}", _TYPES[self.rule.types[name]])

    def degrees(self, item: Item, functions: Sequence[str]) -> Expression:
        """The sum of one or two of a node's degrees."""
        terms = [apply(_DEGREES[function], self.item(item)) for function in functions]
        return apply(Operator.ADD, *terms) if terms[1:] else terms[0]

    def far_end(self, edge: Edge, near: Node) -> Expression:
        if edge.bidirectional:
            return apply(Op.FAR_END, self.item(edge), self.item(near))
        return apply(Op.TARGET if edge.source is near else Op.SOURCE, self.item(edge))

    def place(self, place: Place) -> Expression:
        """An atom or a slice of a label. Binder slices strings, as that needs a type test first."""
        label = apply(Op.LABEL, self.item(place.item))
        if place.atom is not None:
            return apply(Op.ATOM, label, number(place.atom))
        cut = place.cut or ()
        return apply(Op.SUBLIST, label, *map(number, cut)) if any(cut) else label

    def label(self, label: tree.List) -> Expression:
        parts = [self.value(part) for part in label]
        return parts[0] if [part.type for part in parts] == ["label"] else apply(Op.LIST, *parts)

    def comparable(self, one: tree.List, other: tree.List) -> tuple[Expression, Expression]:
        """Two lists to compare: as atoms if both are single atoms, and otherwise as labels."""
        kinds = [type_of(part, self.rule.types) for part in one + other]
        if len(one) == len(other) == 1 and "list" not in kinds:
            return self.value(one[0]), self.value(other[0])
        return self.label(one), self.label(other)

    def value(self, value: tree.Expression) -> Expression:
        match value:
            case tree.Variable():
                return self.variable(value.name)
            case tree.Constant():
                return ir.Const(value.value, "int" if isinstance(value.value, int) else "str")
            case tree.Degree():
                return self.degrees(self.rule.node(value.node), [value.function])
            case tree.Length():
                return apply(Op.SIZE, self.value(value.variable))
            case tree.Negation():
                return apply(Op.NEGATE, self.value(value.operand))
            case tree.Concatenation():
                return apply(Op.CONCATENATE, *map(self.value, value.operands))
            case tree.Function("bound"):
                return apply(Op.CLAMP, *map(self.value, value.operands))
            case tree.Function(operands=limits):
                return apply(Op.RANDOM, DICE, *map(self.value, limits), text(self.rule.name))
            case tree.Arithmetic():
                result, *operands = map(self.value, value.operands)
                for operator, operand in zip(value.operators, operands, strict=True):
                    rule = [text(self.rule.name)] if operator.value.raises else []
                    result = apply(operator, result, operand, *rule)
                return result
            case _:
                assert_never(value)

    def condition(
        self, condition: tree.Condition, edge_test: _EdgeTester | None = None
    ) -> Expression:
        match condition:
            case tree.Connective():
                operands = [self.condition(each, edge_test) for each in condition.operands]
                return connect(Op.AND if condition.operator == "and" else Op.OR, operands)
            case tree.Not():
                return negate(self.condition(condition.operand, edge_test))
            case tree.Comparison(left, operator, right):
                return apply(operator, *self.comparable(left, right))
            case tree.TypeTest():
                return self._type_test(condition)
            case tree.EdgeTest():
                assert edge_test, "the checker allows no edge test in a signature"
                return edge_test(condition)
            case tree.PathTest(source, target):
                ends = (self.item(self.rule.node(name)) for name in (source, target))
                return apply(Op.HAS_PATH, PATHS, *ends, text(f"rule {self.rule.name}"))
            case _:
                assert_never(condition)

    def _type_test(self, test: tree.TypeTest) -> Expression:
        kind, value = self.rule.types[test.variable.name], self.value(test.variable)
        if is_subtype(kind, test.type) or not is_subtype(test.type, kind):
            return TRUE if is_subtype(kind, test.type) else FALSE
        if kind != "list":
            return connect(Op.AND, type_tests(value, test.type))
        atom = apply(Op.ATOM, value, number(0))
        return connect(Op.AND, [has_length(value, 1), *type_tests(atom, test.type)])
