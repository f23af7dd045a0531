"""Drops the variables that nothing reads, also from the matches that searches return.

apply_r(g) -> bool:                             apply_r(g) -> bool:
  let match(n1, n2, v_i) = call match_r(g) ...    let match(n2) = call match_r(g) ...
  move(n2, #red, #blue)                           move(n2, #red, #blue)
match_r(g) -> match(n1, n2, v_i):               match_r(g) -> match(n2):
  ...                                             ...
  let v_x = label(n2)                             return match(n2)
  return match(n1, n2, v_i)
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ..ir import nodes as ir
from ..ir.build import guarded
from ..ir.nodes import Block, Var
from ..ir.walk import binds, expressions, is_pure, map_blocks, reads


def drop_dead_variables(module: ir.Module, *, whole_matches: bool = False) -> ir.Module:
    """With `whole_matches`, a match keeps all its items, as the tracer shows them."""
    wanted: dict[str, tuple[Var, ...]] = {}  # What is read of each match.
    functions = []
    for function in module.functions:
        match = function.match if whole_matches else wanted.get(function.name, ())
        pruner = _Pruner(match, wanted, whole_matches)
        functions.append(replace(function, body=pruner.block(function.body), match=match))
    return replace(module, functions=tuple(functions))


@dataclass
class _Pruner:
    """Walks a function backwards. No variable outlives its block, so one live set will do."""

    match: tuple[Var, ...]
    wanted: dict[str, tuple[Var, ...]]
    whole_matches: bool
    live: set[Var] = field(default_factory=set)

    def block(self, block: Block) -> Block:
        kept = []
        for old in reversed(block):
            if statement := self._prune(map_blocks(old, self.block)):
                self.live.difference_update(binds(statement))
                self.live.update(reads(*expressions(statement)))
                kept.append(statement)
        return tuple(reversed(kept))

    def _prune(self, statement: ir.Statement) -> ir.Statement | None:
        match statement:
            case ir.Let(variable, value) if variable not in self.live:
                return None if is_pure(value) else ir.Do(value)
            case ir.Unpack(variables, value):
                variables = tuple(each if each in self.live else None for each in variables)
                return ir.Unpack(variables, value) if any(variables) else None
            case ir.If(test, then, ()):  # A binding between two tests may have gone.
                return guarded([test], then)[0]
            case ir.Found():
                return ir.Found(self.match)
            case ir.Forward(call):
                self.wanted[call.function] = self.match
            case ir.Receive(received, call) if not self.whole_matches:
                self.wanted[call.function] = tuple(each for each in received if each in self.live)
                return replace(statement, variables=self.wanted[call.function])
        return statement
