"""Drops the variables that nothing reads, also from the matches that searches return.

apply_r(g) -> bool:                             apply_r(g) -> bool:
  let match(n1, n2, v_i) = call match_r(g) ...    let match(n2) = call match_r(g) ...
  move(n2, #red, #blue)                           move(n2, #red, #blue)
match_r(g) -> match(n1, n2, v_i):               match_r(g) -> match(n2):
  ...                                             ...
  let v_x = label(n2)                             return match(n2)
  return match(n1, n2, v_i)
"""

from dataclasses import replace

from ..ir import nodes as ir
from ..ir.build import guarded
from ..ir.nodes import Block, Var
from ..ir.walk import binds, expressions, is_pure, map_blocks, reads


def drop_dead_variables(module: ir.Module, *, whole_matches: bool = False) -> ir.Module:
    """With `whole_matches`, a match keeps all its items, as the tracer shows them."""
    wanted: dict[str, tuple[Var, ...]] = {}  # What is read of each match.
    live: set[Var] = set()  # No variable outlives its block, so one set will do.

    def prune_block(block: Block) -> Block:
        kept = []
        for old in reversed(block):
            if statement := prune(map_blocks(old, prune_block)):
                live.difference_update(binds(statement))
                live.update(reads(*expressions(statement)))
                kept.append(statement)
        return tuple(reversed(kept))

    def prune(statement: ir.Statement) -> ir.Statement | None:
        match statement:
            case ir.Let(variable, value) if variable not in live:
                return None if is_pure(value) else ir.Do(value)
            case ir.Unpack(variables, value):
                variables = tuple(each if each in live else None for each in variables)
                return ir.Unpack(variables, value) if any(variables) else None
            case ir.If(test, then, ()):  # A binding between two tests may have gone.
                return guarded([test], then)[0]
            case ir.Found():
                return ir.Found(match)
            case ir.Forward(call):
                wanted[call.function] = match
            case ir.Receive(received, call) if not whole_matches:
                wanted[call.function] = tuple(each for each in received if each in live)
                return replace(statement, variables=wanted[call.function])
        return statement

    functions = []
    for function in module.functions:  # Callers come first.
        match = function.match if whole_matches else wanted.get(function.name, ())
        live.clear()
        functions.append(replace(function, body=prune_block(function.body), match=match))
    return replace(module, functions=tuple(functions))
