"""Keeps or drops the statements that report to the tracer and the profiler.

locate("call", 7, 8)             for n1 in roots(g, #red):      locate("call", 7, 8)
for n1 in roots(g):                ...                          for n1 in roots(g):
  ...                                                             count()
                                 (an ordinary build)              ...
"""

from __future__ import annotations

from dataclasses import replace

from ..ir import nodes as ir
from ..ir.build import do
from ..ir.nodes import Block
from ..ir.ops import Op
from ..ir.walk import substitute


def set_observed(module: ir.Module, observed: bool) -> ir.Module:
    change = _count if observed else _drop_location
    functions = [
        replace(each, body=substitute(each.body, change)) if each.place else each
        for each in module.functions
    ]
    return replace(module, functions=tuple(functions))


def _count(statement: ir.Statement) -> Block:
    if isinstance(statement, ir.For | ir.First):
        return (replace(statement, body=(do(Op.COUNT), *statement.body)),)
    return (statement,)


def _drop_location(statement: ir.Statement) -> Block:
    match statement:
        case ir.Do(ir.Apply(Op.LOCATE)):
            return ()
    return (statement,)
