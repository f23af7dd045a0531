"""Spells a rule's expressions and a plan's tests in Python."""

from __future__ import annotations

from collections.abc import Sequence

from gp2_runtime._host import BOTH, IN, LOOP, OUT
from gp2_runtime._labels import ANY, MARK_NAMES, UNMARKED, format_int

from .._check.model import Edge, Item, Node, Rule, mark_of
from .._check.types import is_subtype, type_of
from .._plan import steps
from .._plan.patterns import Place
from .._syntax import tree
from .names import Names

WAYS = {OUT: "OUT", IN: "IN", LOOP: "LOOP", BOTH: "BOTH"}
_TYPES = {"int": "int", "char": "str", "string": "str", "atom": "int | str", "list": "Label"}
_OPPOSITES = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_LONGEST_LITERAL = 600  # Digits; CPython may refuse more.


def mark_name(mark: int) -> str:
    return {UNMARKED: "UNMARKED", ANY: "ANY"}.get(mark) or MARK_NAMES[mark].upper()


def tuple_of(parts: Sequence[str]) -> str:
    return f"({parts[0]},)" if len(parts) == 1 else f"({', '.join(parts)})"


class Speller:
    def __init__(self, rule: Rule, names: Names, indexes_edges: bool) -> None:
        self.rule = rule
        self.name = names.item
        self.indexes_edges = indexes_edges

    def variable_type(self, name: str) -> str:
        return _TYPES[self.rule.types[name]]

    def items(self, items: Sequence[Item]) -> str:
        """What a search returns: one item, or else a tuple."""
        return ", ".join(map(self.name, items)) or "()"

    def items_type(self, items: Sequence[Item]) -> str:
        kinds = ["Node" if isinstance(item, Node) else "Edge" for item in items]
        return kinds[0] if len(kinds) == 1 else f"tuple[{', '.join(kinds) or '()'}]"

    def place(self, place: Place) -> str:
        text = f"{self.name(place.item)}.label"
        if place.atom is not None:
            text += f"[{place.atom}]"
        if place.cut is not None and any(place.cut):
            text += f"[{place.cut[0] or ''}:{place.cut[1] or ''}]"
        return text

    def label(self, label: tree.List) -> str:
        is_list = [type_of(part, self.rule.types) == "list" for part in label]
        if is_list == [True]:
            return self.value(label[0])
        return tuple_of(
            ["*" * star + self.value(p) for p, star in zip(label, is_list, strict=True)]
        )

    def values(self, values: Sequence[tree.Expression]) -> str:
        spelt = [self.value(value) for value in values]
        return spelt[0] if len(spelt) == 1 else tuple_of(spelt)

    def value(self, value: tree.Expression) -> str:
        match value:
            case tree.Variable():
                return f"v_{value.name}"
            case tree.Constant(value=int() as number):
                digits = format_int(abs(number))
                text = digits if len(digits) <= _LONGEST_LITERAL else f'parse_int("{digits}")'
                return "-" + text if number < 0 else text
            case tree.Constant():
                return repr(value.value)
            case tree.Degree():
                return f"{value.function}ree({self.name(self.rule.node(value.node))})"
            case tree.Length():
                sized = self.rule.types[value.variable.name] not in ("int", "atom")
                return f"{'len' if sized else 'atom_length'}({self.value(value.variable)})"
            case tree.Negation():
                return "-" + self._operand(value.operand, in_product=True)
            case tree.Concatenation():
                return " + ".join(map(self.value, value.operands))
            case tree.Arithmetic():
                return self._arithmetic(value)

    def _arithmetic(self, chain: tree.Arithmetic) -> str:
        in_product = chain.operators[0] in "*/"
        text = self._operand(chain.operands[0], in_product)
        for operator, operand in zip(chain.operators, chain.operands[1:], strict=True):
            if operator == "/":
                text = f"divide({text}, {self.value(operand)}, {self.rule.name!r})"
            else:
                text += f" {operator} {self._operand(operand, in_product)}"
        return text

    def _operand(self, operand: tree.Expression, in_product: bool) -> str:
        loose = isinstance(operand, tree.Arithmetic) and (
            in_product or operand.operators[0] in "+-"
        )
        return f"({self.value(operand)})" if loose else self.value(operand)

    def all_of(self, tests: Sequence[steps.Test]) -> str:
        spelt = [self._test(test) for test in tests]
        return " and ".join(
            f"({text})" if isinstance(test, tree.Connective) and len(tests) > 1 else text
            for test, text in zip(tests, spelt, strict=True)
        )

    def _test(self, test: steps.Test) -> str:
        name = self.name
        match test:
            case steps.HasMark(item):
                wanted = "!= UNMARKED" if item.mark == ANY else f"== {mark_name(item.mark)}"
                return f"{name(item)}.mark {wanted}"
            case steps.IsRoot():
                return f"{'' if test.wanted else 'not '}{name(test.node)}.root"
            case steps.IsLoop(edge):
                return f"{name(edge)}.source is {'' if edge.is_loop else 'not '}{name(edge)}.target"
            case steps.HasDegree():
                function = test.function.removesuffix("ree") + "ree"
                return f"{function}({name(test.node)}) == {test.count}"
            case steps.HasLength():
                return (
                    f"len({self.place(test.place)}) {'>=' if test.at_least else '=='} {test.size}"
                )
            case steps.HasType():
                return f"isinstance({self.place(test.place)}, {_TYPES[test.type]})"
            case steps.Equals(place, Place() as other):
                return f"{self.place(place)} == {self.place(other)}"
            case steps.Equals(place, value):
                assert not isinstance(value, Place)
                text = self.label(value) if isinstance(value, tuple) else self.value(value)
                return f"{self.place(place)} == {text}"
            case steps.Distinct(item, [other]):
                return f"{name(item)} is not {name(other)}"
            case steps.Distinct(item, others):
                return f"{name(item)} not in {tuple_of([name(other) for other in others])}"
            case steps.EndsAt(edge, near, far):
                end = self.far_end(edge, near)
                return f"{f'({end})' if edge.bidirectional else end} is {name(far)}"
        return self._condition(test)

    def far_end(self, edge: Edge, near: Node) -> str:
        e = self.name(edge)
        if edge.bidirectional:
            return f"{e}.target if {e}.source is {self.name(near)} else {e}.source"
        return f"{e}.target" if edge.source is near else f"{e}.source"

    def _condition(self, condition: tree.Condition) -> str:
        match condition:
            case tree.Connective():
                return f" {condition.operator} ".join(
                    (
                        f"({self._condition(each)})"
                        if isinstance(each, tree.Connective)
                        else self._condition(each)
                    )
                    for each in condition.operands
                )
            case tree.Not(tree.Comparison(left, operator, right)):
                return self._condition(tree.Comparison(left, _OPPOSITES[operator], right))
            case tree.Not(tree.EdgeTest() as test):
                return f"not {self._edge_test(test)}"
            case tree.Not(operand):
                return f"not ({self._condition(operand)})"
            case tree.Comparison(left, operator, right):
                kinds = [type_of(part, self.rule.types) for part in left + right]
                atoms = len(left) == len(right) == 1 and "list" not in kinds
                one, two = (self.value(s[0]) if atoms else self.label(s) for s in (left, right))
                return f"{one} {'==' if operator == '=' else operator} {two}"
            case tree.TypeTest():
                return self._type_test(condition)
            case tree.EdgeTest():
                return self._edge_test(condition)

    def _type_test(self, test: tree.TypeTest) -> str:
        kind, atom = self.rule.types[test.variable.name], self.value(test.variable)
        if is_subtype(kind, test.type) or not is_subtype(test.type, kind):
            return str(is_subtype(kind, test.type))
        tests = []
        if kind == "list":
            tests.append(f"len({atom}) == 1")
            atom += "[0]"
        if test.type != "atom":
            tests.append(f"isinstance({atom}, {_TYPES[test.type]})")
        if test.type == "char":
            tests.append(f"len({atom}) == 1")
        return " and ".join(tests)

    def _edge_test(self, test: tree.EdgeTest) -> str:
        ends = self.items([self.rule.node(test.source), self.rule.node(test.target)])
        edges = (
            f"indexed_edges_between(g, {ends})" if self.indexes_edges else f"edges_between({ends})"
        )
        if test.label is None:
            return edges
        return (
            f"has_label({edges}, {self.label(test.label.list)}, {mark_name(mark_of(test.label))})"
        )
