"""Makes a search check the clock after a rejected candidate, so that a time limit holds.

    for n1 in nodes(g, #red):            for n1 in nodes(g, #red):
      for n2 in nodes(g, #blue):           for n2 in nodes(g, #blue):
        if label(n1) = label(n2):            if label(n1) = label(n2):
          return match(n1, n2)                 return match(n1, n2)
                                             poll("rule r")

Between two polls, a run makes at most one pass over the graph.
"""

from dataclasses import replace

from ..ir import nodes as ir
from ..ir.build import do, text
from ..ir.nodes import Block
from ..ir.ops import Op
from ..ir.walk import has_loops, map_blocks


def insert_polls(module: ir.Module) -> ir.Module:
    functions = [
        replace(each, body=_block(each.body, (), f"rule {each.rule}")) for each in module.functions
    ]
    return replace(module, functions=tuple(functions))


def _block(block: Block, outer: tuple[ir.For, ...], place: str) -> Block:
    return tuple(_statement(statement, outer, place) for statement in block)


def _statement(statement: ir.Statement, outer: tuple[ir.For, ...], place: str) -> ir.Statement:
    if not isinstance(statement, ir.For):
        return map_blocks(statement, lambda block: _block(block, outer, place))
    body = _block(statement.body, (*outer, statement), place)
    polls = (do(Op.POLL, text(place)),) if _needs_poll(statement, outer) else ()
    return replace(statement, body=body + polls)


def _needs_poll(loop: ir.For, outer: tuple[ir.For, ...]) -> bool:
    source = loop.source
    if isinstance(source, ir.Lookup):
        return has_loops(loop.body, 2)  # Its index polls only after several candidates.
    if isinstance(source, ir.Drain) or not (outer or source.list.at_node):
        return False  # An outermost loop is one pass over the graph.
    return [each.item for each in outer] != [source.owner]  # A loop over each node's edges is too.
