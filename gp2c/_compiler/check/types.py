"""The types of expressions, and the checks on labels and conditions."""

import re
from collections.abc import Mapping

from gp2_runtime._text.tokens import unknown_mark

from ..diagnostics import Report
from ..limits import MAX_DIVISIONS, MAX_OPERATORS
from ..syntax import tree
from .model import MARKS

_WIDER: dict[str, tree.Type] = {"int": "atom", "char": "string", "string": "atom", "atom": "list"}
_PARAMETERS = {"rand_int": ("low", "high"), "bound": ("value", "low", "high")}


def is_subtype(narrow: tree.Type, wide: tree.Type) -> bool:
    return narrow == wide or (narrow in _WIDER and is_subtype(_WIDER[narrow], wide))


def type_of(expression: tree.Expression, types: Mapping[str, tree.Type]) -> tree.Type:
    match expression:
        case tree.Variable():
            return types[expression.name]
        case tree.Constant(value=str() as text):
            return "char" if len(text) == 1 else "string"
        case tree.Concatenation():
            return "string"
    return "int"


class TypeChecker:
    """Checks the labels and the condition of one rule."""

    def __init__(self, report: Report, types: Mapping[str, tree.Type], left: tree.Graph) -> None:
        self.report = report
        self.types = types
        self.nodes = [node.id.text for node in left.nodes]
        self.bound = {name for label in left.labels for name in tree.variables_in(*label.list)}
        self.used: set[str] = set()

    def label(self, label: tree.Label) -> None:
        self._mark(label)
        self.terms(*label.list)

    def pattern(self, label: tree.Label) -> None:
        """Check that a left label is a pattern: a match must determine each variable's value."""
        self._at_most_one(label.list, "list", "a label")
        for atom in label.list:
            parts = atom.operands if isinstance(atom, tree.Concatenation) else (atom,)
            self._at_most_one(parts, "string", "a concatenation")
            for part in parts:
                if not isinstance(part, tree.Variable | tree.Constant):
                    message = "a left label cannot hold a computed expression"
                    hint = "match a variable here, and compare it in a `where` condition"
                    self.report.error(part.span, message, hint)

    def terms(self, *terms: tree.Expression | tree.Condition) -> None:
        for name in tree.nodes_in(*terms):
            if name.text not in self.nodes:
                hint = self.report.suggest(name.text, self.nodes)
                self.report.error(name.span, f"the left side has no node `{name.text}`", hint)
        for term in tree.walk(*terms):
            match term:
                case tree.Variable():
                    self._variable(term)
                case tree.Negation():
                    self._operands((term.operand,), "int", "`-`")
                case tree.Arithmetic():
                    self._operands(term.operands, "int", "arithmetic")
                    self._size(term)
                case tree.Function():
                    self._function(term)
                case tree.Concatenation() if re.fullmatch(r"-?\d+\.\d+", term.span.text):
                    self.report.error(term.span, "GP 2 has integers, but no fractions")
                case tree.Concatenation():
                    self._operands(term.operands, "string", "concatenation (`.`)")
                    self._size(term)
                case tree.Comparison() if term.operator.value.operands == "int":
                    symbol = f"`{term.operator.value.symbol}`"
                    if len(term.left) != 1 or len(term.right) != 1:
                        self.report.error(term.span, f"{symbol} needs an int on each side")
                    self._operands(term.left + term.right, "int", symbol)
                case tree.TypeTest(type="list"):
                    self.report.error(term.span, "there is no test `list`; every value is one")
                case tree.EdgeTest(label=tree.Label() as label):
                    self._mark(label)

    def _function(self, call: tree.Function) -> None:
        parameters = _PARAMETERS[call.name]
        if len(call.operands) != len(parameters):
            usage = f"`{call.name}({', '.join(parameters)})`"
            self.report.error(call.span, f"{usage} takes {len(parameters)} values")
        self._operands(call.operands, "int", f"`{call.name}`")

    def _mark(self, label: tree.Label) -> None:
        mark = label.mark
        if mark and mark.text == "cyan":
            hint = "earlier versions of GP 2 had it for every mark; did you mean `any`?"
            self.report.error(mark.span, "unknown mark `cyan`", hint)
        elif mark and mark.text not in MARKS:
            self.report.error(mark.span, unknown_mark(mark.text))

    def _variable(self, variable: tree.Variable) -> None:
        name = variable.name
        self.used.add(name)
        if name not in self.types:
            hint = f'declare it, or write "{name}" for a string'
            if name[0].isupper():
                hint = f'variable names start in lower case; write "{name}" for a string'
            hint = self.report.suggest(name, [*self.types, "empty"]) or hint
            self.report.error(variable.span, f"variable `{name}` is not declared", hint)
        elif name not in self.bound:
            message = f"variable `{name}` has no value, since it is not on the left side"
            hint = "use it in a label on the left, or take it out here"
            self.report.error(variable.span, message, hint)

    def _operands(self, operands: tree.List, wanted: tree.Type, user: str) -> None:
        for operand in operands:
            if isinstance(operand, tree.Variable) and operand.name not in self.types:
                continue
            found = type_of(operand, self.types)
            if not is_subtype(found, wanted):
                text = operand.span.text.partition("\n")[0][:40]
                message = f"{user} needs type {wanted}, but `{text}` has type {found}"
                self.report.error(operand.span, message)

    def _at_most_one(self, parts: tree.List, kind: tree.Type, place: str) -> None:
        variables = (part for part in parts if isinstance(part, tree.Variable))
        found = [it for it in variables if self.types.get(it.name) == kind]
        if len(found) > 1:
            message = f"{place} on the left can hold only one {kind} variable"
            self.report.error(found[1].span, message)

    def _size(self, chain: tree.Arithmetic | tree.Concatenation) -> None:
        terms = list(tree.walk(chain))
        chains = [t for t in terms if isinstance(t, tree.Arithmetic | tree.Concatenation)]
        if sum(len(each.operands) - 1 for each in chains) > MAX_OPERATORS:
            self.report.error(chain.span, f"an expression has at most {MAX_OPERATORS} operators")
        operators = [it for t in chains if isinstance(t, tree.Arithmetic) for it in t.operators]
        if sum(each.value.python.isidentifier() for each in operators) > MAX_DIVISIONS:
            self.report.error(chain.span, f"an expression has at most {MAX_DIVISIONS} divisions")
