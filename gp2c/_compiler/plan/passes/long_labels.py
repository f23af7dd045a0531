"""Lets lists and strings be long, in a program that makes them grow or shrink.

    relabel(n1, list(v_a, v_s))             relabel(n1, join_lists(126, v_a, v_s))
    if size(v_s) > 3:                       if long_size(v_s) > 3:

The runtime keeps a long value as a rope, inside a stand-in that shows only its two ends. Pattern
tests and slices work on that unchanged, so only joins, lengths and comparisons are rewritten. A
program that does not cut or join keeps plain tuples and strings, and pays nothing.
"""

from dataclasses import replace
from typing import TypeGuard

from gp2_runtime._long import values as runtime

from ...operators import Operator
from ..ir import nodes as ir
from ..ir.build import apply, negate, number
from ..ir.ops import Op
from ..ir.walk import map_terms, terms_in

_EDITS = (Op.SUBLIST, Op.SUBSTRING, Op.LIST, Op.CONCATENATE, Op.JOIN_LISTS, Op.JOIN_STRINGS)


def allow_long_labels(module: ir.Module) -> ir.Module:
    used = terms_in(tuple(statement for each in module.functions for statement in each.body))
    applied = [each for each in used if isinstance(each, ir.Apply)]
    edited = {each.type for each in applied if cuts_or_joins(each)}
    lists = "label" in edited and _reach(applied, of_lists=True) <= runtime.LIST_END
    strings = "str" in edited and _reach(applied, of_lists=False) <= runtime.STRING_END
    if not (lists or strings):
        return module

    def change(term: ir.Expression) -> ir.Expression:
        match term:
            case ir.Apply(Op.LIST, parts) if lists:
                fixed = [1 for part in parts if part.type != "label"]
                return _join(Op.JOIN_LISTS, term, fixed, runtime.LIST_END)
            case ir.Apply(Op.CONCATENATE, parts) if strings:
                fixed = [len(str(part.value)) for part in parts if isinstance(part, ir.Const)]
                return _join(Op.JOIN_STRINGS, term, fixed, runtime.STRING_END)
            case ir.Const(str(text), "str") if strings and len(text) >= 2 * runtime.STRING_END:
                return apply(Op.JOIN_STRINGS, number(-1), term)
            case ir.Apply(Op.SIZE, operands):
                return apply(Op.LONG_SIZE, *operands)
            case ir.Apply(Operator.EQUAL | Operator.UNEQUAL as op, sides) if strings:
                if all(map(_may_hold_long_string, sides)):
                    same = apply(Op.SAME_VALUE, *sides)
                    return same if op is Operator.EQUAL else negate(same)
        return term

    functions = map_terms(module.functions, change)
    return replace(module, functions=functions, long_lists=lists, long_strings=strings)


def cuts_or_joins(term: ir.Expression) -> TypeGuard[ir.Apply]:
    """Does the term make a list or a string out of one that may be long?"""
    if not (isinstance(term, ir.Apply) and term.op in _EDITS):
        return False
    match term:
        case ir.Apply(Op.SUBLIST | Op.SUBSTRING, [_, ir.Const(int(start)), ir.Const(int(stop))]):
            return start >= 0 >= stop and (start, stop) != (0, 0)  # Else its length is fixed.
    return any(it.type == term.type and not isinstance(it, ir.Const) for it in term.operands)


def _reach(applied: list[ir.Apply], of_lists: bool) -> int:
    """The most atoms or characters that any pattern reads, as found in its length test."""
    sizes = [0]
    for term in applied:
        match term.operands:
            case [ir.Apply(Op.LENGTH, [whole]), ir.Const(int(size))]:
                sizes += [size] if (whole.type == "label") == of_lists else []
    return max(sizes)


def _join(op: Op, term: ir.Apply, fixed: list[int], end: int) -> ir.Expression:
    """The term as a join, if its result may be long. `fixed` has the lengths that are known."""
    room, varies = 2 * end - 1 - sum(fixed), len(fixed) < len(term.operands)
    return apply(op, number(room), *term.operands) if varies or room < 0 else term


def _may_hold_long_string(side: ir.Expression) -> bool:
    """Can an operand hold a long string? A whole label is safe, as tuples use `==` on atoms."""
    if isinstance(side, ir.Apply) and side.op is Op.LIST:
        return any(map(_may_hold_long_string, side.operands))
    return side.type in ("str", "atom") and not isinstance(side, ir.Const)
