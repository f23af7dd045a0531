"""Keeps or drops the statements that report to the tracer and the profiler.

(an ordinary build)              (an observed one)
                                 locate("call", 7, 8)
for n1 in roots(g, #red):        for n1 in roots(g, #red):
                                   count()
                                   count_copy(label(n1))
  let v_x = sublist(label(n1), 1, 0)
"""

from dataclasses import replace

from ..ir import nodes as ir
from ..ir.build import FALSE, connect, do, guarded
from ..ir.nodes import Block
from ..ir.ops import Op
from ..ir.walk import expressions, map_terms, substitute, terms
from .long_labels import cuts_or_joins


def set_observed(module: ir.Module, observed: bool) -> ir.Module:
    change = _count if observed else _drop_location
    functions = [
        each if each.role == "key" else replace(each, body=substitute(each.body, change))
        for each in module.functions
    ]
    if not observed:
        functions = [map_terms(it, _drop_skip) if it.role == "command" else it for it in functions]
    return replace(module, functions=tuple(functions))


def _count(statement: ir.Statement) -> Block:
    edits = filter(cuts_or_joins, terms(*expressions(statement)))
    copied = [
        operand
        for term in edits
        for operand in ([term] if term.op in (Op.SUBLIST, Op.SUBSTRING) else term.operands)
        if operand.type == term.type and not isinstance(operand, ir.Const)
    ]
    if not isinstance(statement, ir.Do | ir.Let):  # Before a test, an atom may be no string.
        copied = [each for each in copied if each.type == "label"]
    copies = [do(Op.COUNT_COPY, each) for each in copied]
    if isinstance(statement, ir.For | ir.First):
        statement = replace(statement, body=(do(Op.COUNT), *statement.body))
    return *copies, statement


def _drop_skip(term: ir.Expression) -> ir.Expression:
    match term:
        case ir.Apply(Op.SKIP):
            return FALSE
        case ir.Apply(Op.OR, operands):
            return connect(Op.OR, [each for each in operands if each != FALSE] or [FALSE])
    return term


def _drop_location(statement: ir.Statement) -> Block:
    match statement:
        case ir.Do(ir.Apply(Op.LOCATE | Op.SKIP | Op.SKIP_FIRST)):
            return ()
        case ir.While(ir.Apply(Op.SKIP)):
            return ()
        case ir.If(ir.Apply(Op.SKIP), _, otherwise):
            return otherwise
        case ir.If(test, then, ()):  # Its `else` may have gone, so that two tests can be joined.
            return guarded([test], then)
    return (statement,)
