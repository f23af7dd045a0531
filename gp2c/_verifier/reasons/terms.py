"""Tests one label or one part of a condition, where a lister tests a whole rule.

Both use the compiler's own analysis and code, so that a reason agrees with the run it explains.
"""

import functools
from collections.abc import Iterator, Mapping
from types import CodeType
from typing import Any

from gp2_runtime import shared
from gp2_runtime._core.labels import ANY, Label
from gp2c._compiler.check import model
from gp2c._compiler.emit.expressions import spell
from gp2c._compiler.plan.analysis.label_parts import list_layout, string_layout
from gp2c._compiler.plan.ir import nodes as ir
from gp2c._compiler.plan.ir.build import mark
from gp2c._compiler.plan.lower.names import Names
from gp2c._compiler.plan.lower.values import Values
from gp2c._compiler.syntax import tree

from ..matching.view import DEGREES, Item, Node, View
from ..traces.events import Value

Assignment = Mapping[str, Value]
_Term = tree.Expression | tree.Condition


def conjuncts(condition: tree.Condition | None) -> Iterator[tree.Condition]:
    if isinstance(condition, tree.Connective) and condition.operator == "and":
        for operand in condition.operands:
            yield from conjuncts(operand)
    elif condition is not None:
        yield condition


def has_type(value: Value, kind: tree.Type) -> bool:
    if isinstance(value, str):
        return kind in ("string", "atom") or (kind == "char" and len(value) == 1)
    return kind in ("int", "atom") if isinstance(value, int) else kind == "list"


def unify(
    parts: tree.List, whole: Label | str, types: Mapping[str, tree.Type], known: Assignment
) -> Assignment | None:
    """Extend `known` so that the parts of a left label match a list, or return None.

    If `whole` is a string, the parts are those of a concatenation.
    """
    is_text = isinstance(whole, str)
    layout = (
        string_layout(tree.Concatenation(parts), types) if is_text else list_layout(parts, types)
    )
    if len(whole) < layout.size or (len(whole) > layout.size and layout.open is None):
        return None
    for at, (part, (start, stop)) in enumerate(zip(parts, layout.cuts, strict=True)):
        value = whole[start : stop or None] if is_text or at == layout.open else whole[start]
        match part:
            case tree.Constant(constant) if constant == value or (is_text and constant == ""):
                pass
            case tree.Variable(name) if has_type(value, types[name]):
                if known.get(name, value) != value:
                    return None
                known = {**known, name: value}
            case tree.Concatenation(operands) if isinstance(value, str):
                if (extended := unify(operands, value, types, known)) is None:
                    return None
                known = extended
            case _:
                return None
    return known


def evaluate(
    rule: model.Rule, term: _Term, view: View, placed: Mapping[model.Item, Item], known: Assignment
) -> Any:
    """The value of a part of a rule's condition. A division by zero raises ArithmeticError."""
    values, code = _compiled(rule, term)
    names = {values.item(node).name: placed[node] for node in rule.left.nodes}
    variables = {values.variable(name).name: value for name, value in known.items()}
    return eval(code, _GLOBALS, {"g": view, **names, **variables})


@functools.lru_cache(maxsize=256)  # The search for a nearest miss tests each term many times.
def _compiled(rule: model.Rule, term: _Term) -> tuple[Values, CodeType]:
    values = Values(rule, Names())

    def edge_test(test: tree.EdgeTest) -> ir.Expression:
        ends = (values.item(rule.node(name)) for name in (test.source, test.target))
        label = test.label
        wanted = (values.label(label.list), mark(model.mark_of(label))) if label else ()
        return ir.Call("has_edge", (*ends, *wanted), "bool")

    if isinstance(term, tree.Expression):
        lowered = values.value(term)
    else:
        lowered = values.condition(term, edge_test)
    return values, compile(spell(lowered), f"<gp2c: {rule.name}>", "eval")


def _has_edge(source: Node, target: Node, label: Label | None = None, mark: int = ANY) -> bool:
    edges = source.edges_to(target)
    if label is None:
        return bool(edges)
    return any(it.label == label and model.marks_overlap(mark, it.mark) for it in edges)


_GLOBALS = {**vars(shared), **DEGREES, "has_edge": _has_edge}
