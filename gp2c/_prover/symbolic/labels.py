"""GP 2's labels and conditions as terms of z3. A list is a sequence of integers and strings."""

import functools
from collections.abc import Callable, Iterator, Mapping
from typing import Any, assert_never

import z3

from gp2_runtime._core.labels import Label, format_int, parse_int
from gp2c._compiler.check.types import type_of
from gp2c._compiler.operators import Operator
from gp2c._compiler.plan.analysis.label_parts import Cut, Place
from gp2c._compiler.syntax import tree

from .solver import Term, Undecided

_DECLARED = z3.Datatype("Atom")
_DECLARED.declare("integer", ("number", z3.IntSort()))
_DECLARED.declare("string", ("text", z3.StringSort()))
ATOM = _DECLARED.create()
LIST = z3.SeqSort(ATOM)
SORTS = {"int": z3.IntSort(), "atom": ATOM, "list": LIST}
SORTS |= dict.fromkeys(["char", "string"], z3.StringSort())
_LAST_CHARACTER = 0x2FFFF


def _apply(operator: Operator, left: Term, right: Term) -> Term:
    """z3's terms have Python's own operators."""
    if operator is Operator.DIVIDE:  # GP 2 truncates toward zero, and z3 only a positive number.
        return z3.If(left >= 0, left / right, -(-left / right))
    return eval(f"left {operator.value.python} right", {"left": left, "right": right})


class Terms:
    """Translates the terms of one rule. `reads` gives those that read the graph."""

    def __init__(
        self,
        types: Mapping[str, tree.Type],
        values: Mapping[str, Term],
        reads: Callable[[tree.Degree | tree.EdgeTest], Term] = lambda _: None,
    ) -> None:
        self.types, self.values, self.reads = types, values, reads

    def label(self, parts: tree.List) -> Term:
        lists = [_as_list(self.of(part), type_of(part, self.types)) for part in parts]
        return functools.reduce(z3.Concat, lists) if lists else z3.Empty(LIST)

    def of(self, term: tree.Expression | tree.Condition) -> Term:
        match term:
            case tree.Variable(name):
                return self.values[name]
            case tree.Constant(value):
                return _constant(value)
            case tree.Degree() | tree.EdgeTest():
                return self.reads(term)
            case tree.PathTest():
                return z3.FreshBool()  # It may have either value.
            case tree.Length(variable):
                value, kind = self.of(variable), self.types[variable.name]
                if kind == "atom":
                    return z3.If(ATOM.is_string(value), z3.Length(ATOM.text(value)), 1)
                return z3.IntVal(1) if kind == "int" else z3.Length(value)
            case tree.Negation(operand):
                return -self.of(operand)
            case tree.Arithmetic(operands, operators):
                value = self.of(operands[0])
                for each, operand in zip(operators, operands[1:], strict=True):
                    value = _apply(each, value, self.of(operand))
                return value
            case tree.Concatenation(operands):
                return z3.Concat(*map(self.of, operands))
            case tree.Function(name, operands):
                value, low, high = [z3.FreshInt(), *map(self.of, operands)][name == "bound" :]
                return z3.If(value < low, low, z3.If(value > high, high, value))
            case tree.TypeTest(kind, variable):
                label = self.label((variable,))
                atom = atom_at(label, 0)
                is_char = z3.And(ATOM.is_string(atom), z3.Length(ATOM.text(atom)) == 1)
                tests = {"int": ATOM.is_integer(atom), "string": ATOM.is_string(atom)}
                return z3.And(z3.Length(label) == 1, {**tests, "char": is_char}.get(kind, True))
            case tree.Comparison(left, compare, right):
                if compare.value.operands == "list":
                    return _apply(compare, self.label(left), self.label(right))
                return _apply(compare, self.of(left[0]), self.of(right[0]))
            case tree.Not(operand):
                return z3.Not(self.of(operand))
            case tree.Connective(word, operands):
                return (z3.And if word == "and" else z3.Or)(*map(self.of, operands))
        assert_never(term)


def _constant(value: int | str) -> Term:
    if isinstance(value, int):
        return z3.IntVal(format_int(value))
    if max(map(ord, value), default=0) > _LAST_CHARACTER:
        raise Undecided(f"the solver has no characters beyond U+{_LAST_CHARACTER:X}")
    return z3.StringVal("".join(f"\\u{{{ord(character):x}}}" for character in value))


def _as_list(value: Term, kind: tree.Type) -> Term:
    if kind == "list":
        return value
    return z3.Unit({"atom": lambda it: it, "int": ATOM.integer}.get(kind, ATOM.string)(value))


def value_at(label: Term, place: Place, kind: tree.Type) -> Term:
    """The value of a left variable, provided that the host's label fits the rule's."""
    value = label if place.atom is None else atom_at(label, place.atom)
    if kind not in ("list", "atom"):
        value = ATOM.number(value) if kind == "int" else ATOM.text(value)
    return z3.simplify(_slice(value, place.cut) if place.cut else value)


def atom_at(label: Term, at: int) -> Term:
    """An atom by its index, which counts from the end if it is negative.

    Where the term shows the atom, it is taken from there, as z3 is slow on positions in sequences.
    """
    parts = list(_parts(label))
    passed = parts[: at + 1] if at >= 0 else parts[at:]
    if -len(parts) <= at < len(parts) and all(it.decl().name() == "seq.unit" for it in passed):
        return parts[at].arg(0)
    return label[at if at >= 0 else z3.Length(label) + at]


def _parts(label: Term) -> Iterator[Term]:
    if z3.is_app_of(label, z3.Z3_OP_SEQ_CONCAT):
        yield from (part for child in label.children() for part in _parts(child))
    else:
        yield label


def _slice(whole: Term, cut: Cut) -> Term:
    start = cut[0] if cut[0] >= 0 else z3.Length(whole) + cut[0]
    stop = cut[1] if cut[1] > 0 else z3.Length(whole) + cut[1]
    return z3.SubSeq(whole, start, stop - start)


def label_in(model: Any, label: Term) -> Label:
    """A label's value in a model. A character that a host cannot show becomes a letter."""

    def number(term: Term) -> int:
        digits = model.eval(term, True).as_string()
        return -parse_int(digits[1:]) if digits[0] == "-" else parse_int(digits)

    def atom(term: Term) -> int | str:
        if z3.is_true(model.eval(ATOM.is_integer(term), True)):
            return number(ATOM.number(term))
        text = ATOM.text(term)
        codes = [number(z3.StrToCode(text.at(at))) for at in range(number(z3.Length(text)))]
        shown = (it if chr(it).isprintable() and it != ord('"') else 97 + it % 26 for it in codes)
        return "".join(map(chr, shown))

    return tuple(atom(label[at]) for at in range(number(z3.Length(label))))
