"""Moves the inner loops of a deep search to a function of their own.

    match_r(g) -> match(n1, n7):         match_r(g) -> match(n1, n7):
      for n1 in ...:                       for n1 in ...:
        ...                                  ...
          for n7 in nodes(g, #red):            forward call match_r_n7(g, n1)
            return match(n1, n7)         match_r_n7(g, n1) -> match(n1, n7):
                                           for n7 in nodes(g, #red):
                                             return match(n1, n7)
                                           return none

CPython allows a function 20 nested loops and 100 levels of indentation, and a reader far fewer.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..ir import nodes as ir
from ..ir.build import NOTHING, G
from ..ir.nodes import Block
from ..ir.walk import binds, map_blocks, statements, terms_in

MAX_LOOPS = 6


def split_deep_searches(module: ir.Module, new_name: Callable[[str], str]) -> ir.Module:
    functions = [piece for each in module.functions for piece in _split(each, each.name, new_name)]
    return replace(module, functions=tuple(functions))


def _split(function: ir.Function, stem: str, new_name: Callable[[str], str]) -> list[ir.Function]:
    pieces: list[ir.Function] = []

    def shorten(block: Block, depth: int) -> Block:
        return tuple(shortened(statement, depth) for statement in block)

    def shortened(statement: ir.Statement, depth: int) -> ir.Statement:
        if not isinstance(statement, ir.For | ir.First):
            return map_blocks(statement, lambda block: shorten(block, depth))
        if depth < MAX_LOOPS:
            return map_blocks(statement, lambda block: shorten(block, depth + 1))
        name, parameters = new_name(f"{stem}_{statement.item.name}"), _free_variables(statement)
        piece = replace(function, name=name, parameters=parameters, doc="")
        pieces.extend(_split(replace(piece, body=(statement, NOTHING)), stem, new_name))
        return ir.Forward(ir.Call(name, parameters, "match"))

    return [replace(function, body=shorten(function.body, 0)), *pieces]


def _free_variables(statement: ir.Statement) -> tuple[ir.Var, ...]:
    bound = {variable for each in statements((statement,)) for variable in binds(each)}
    read = [term for term in terms_in((statement,)) if isinstance(term, ir.Var)]
    return tuple(dict.fromkeys(each for each in [G, *read] if each not in bound))
