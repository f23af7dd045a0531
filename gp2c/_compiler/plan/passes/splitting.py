"""Moves inner loops to a function, if a search is deep or several searches share them.

    match_r(g) -> match(n1, n4, n5):     match_r(g) -> match(n1, n4, n5):
      for n1 in ...:                       for n1 in ...:
        ...                                  ...
          for n4 in nodes(g, #red):            forward call search_r_for_n4(g, n1)
            for n5 in nodes(g, #red):    search_r_for_n4(g, n1) -> match(n1, n4, n5):
              return match(n1, n4, n5)     for n4 in nodes(g, #red):
                                             for n5 in nodes(g, #red):
                                               return match(n1, n4, n5)
                                           return none

CPython allows a function 20 nested loops and 100 levels of indentation, and a reader far fewer.
A run compiles the whole file as it starts, so repeated code also costs time.
"""

from collections.abc import Callable
from dataclasses import replace

from ..ir import nodes as ir
from ..ir.build import NOTHING, G
from ..ir.nodes import Block
from ..ir.walk import binds, blocks, families_of, has_loops, map_blocks, statements, terms_in

MAX_LOOPS = 3  # The nesting in one function, plus an innermost loop, which is not worth a call.

_Loop = tuple[str, ir.Statement]  # A loop's family (see `families_of`), and the loop.


def split_deep_searches(module: ir.Module, new_name: Callable[[str], str]) -> ir.Module:
    families = families_of(module)
    # Only a family can share a loop, as fusion may later make it run its rewrite at each match.
    repeated = _repeated_loops(module, families)
    calls: dict[_Loop, ir.Call] = {}

    def split(function: ir.Function, family: str) -> list[ir.Function]:
        pieces: list[ir.Function] = []

        def shorten(block: Block, depth: int) -> Block:
            return tuple(shortened(statement, depth) for statement in block)

        def shortened(loop: ir.Statement, depth: int) -> ir.Statement:
            if not isinstance(loop, ir.For | ir.First):
                return map_blocks(loop, lambda block: shorten(block, depth))
            is_deep = depth >= MAX_LOOPS and has_loops(loop.body)
            if not is_deep and not (depth and (family, loop) in repeated):
                return map_blocks(loop, lambda block: shorten(block, depth + 1))
            if (family, loop) not in calls:
                rule, item = function.rule, loop.item.name
                name = new_name(f"search_{rule}_for_{item}")
                doc = f"Go on with a search for {rule}, from the loop over {item}."
                piece = replace(function, name=name, role="search", doc=doc, body=(loop, NOTHING))
                piece, *inner = split(piece, family)
                parameters = _free_variables(piece.body)
                calls[family, loop] = ir.Call(name, parameters, "match")
                pieces.extend([replace(piece, parameters=parameters), *inner])
            return ir.Forward(calls[family, loop])

        return [replace(function, body=shorten(function.body, 0)), *pieces]

    functions = [new for old in module.functions for new in split(old, families[old.name])]
    return replace(module, functions=tuple(functions))


def _repeated_loops(module: ir.Module, families: dict[str, str]) -> set[_Loop]:
    """The nests of loops that occur twice in a family, other than inside a larger one."""
    seen: set[_Loop] = set()
    repeated: set[_Loop] = set()
    for function in module.functions:
        family, stack = families[function.name], list(function.body)
        while stack:
            statement = stack.pop()
            if isinstance(statement, ir.For):
                if (family, statement) in seen:
                    repeated.add((family, statement))
                    continue
                seen.add((family, statement))
            stack += [each for block in blocks(statement) for each in block]
    return {each for each in repeated if has_loops(each[1:], 2)}


def _free_variables(block: Block) -> tuple[ir.Var, ...]:
    bound = {variable.name for each in statements(block) for variable in binds(each)}
    read = {term.name: term for term in (G, *terms_in(block)) if isinstance(term, ir.Var)}
    return tuple(variable for name, variable in read.items() if name not in bound)
