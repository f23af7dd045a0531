"""Chooses what the graph keeps: just the lists and the degrees that the program reads.

                                         storage: nodes #red
    first n1 in nodes(g, #red):          first n1 in nodes(g, #red):
      set_mark(n1, #red, #blue)            set_mark(n1, #red, #blue)
      set_mark(e, #none, #blue)            store_mark(e, #blue)
      set_root(n1, true)                   store_root(n1, true)

An edit that concerns none of them becomes a plain store.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Literal, get_args

from gp2_runtime._host.labels import DELETED

from ..ir import nodes as ir
from ..ir.build import do
from ..ir.nodes import Block, ListKind
from ..ir.ops import Op
from ..ir.walk import statements, substitute, terms_in

_DEGREES: dict[Op, Literal["indeg", "outdeg"]] = {Op.INDEGREE: "indeg", Op.OUTDEGREE: "outdeg"}


def choose_storage(module: ir.Module) -> ir.Module:
    storage = _what_is_read(tuple(each for f in module.functions for each in f.body))
    functions = [
        replace(function, body=substitute(function.body, lambda each: _simplify(each, storage)))
        for function in module.functions
    ]
    return replace(module, functions=tuple(functions), storage=storage)


def _what_is_read(code: Block) -> ir.Storage:
    marks: dict[ListKind, set[int]] = defaultdict(set)
    for statement in statements(code):
        if isinstance(statement, ir.For | ir.First) and not isinstance(statement.source, ir.Drain):
            for kind in statement.source.list.families:
                marks[kind].update(statement.source.list.marks)
    ops = {term.op for term in terms_in(code) if isinstance(term, ir.Apply)}
    return ir.Storage(
        {kind: tuple(sorted(marks[kind])) for kind in get_args(ListKind) if kind in marks},
        tuple(name for op, name in _DEGREES.items() if op in ops),
        undo_log=Op.BEGIN in ops,
    )


def _simplify(statement: ir.Statement, storage: ir.Storage) -> Block:
    match statement:
        case ir.Do(ir.Apply(Op.SET_ROOT, operands)) if "roots" not in storage.lists:
            return (do(Op.STORE_ROOT, *operands),)
        case ir.Do(ir.Apply(Op.SET_MARK, [item, ir.Const(int(old)), ir.Const(int(new)) as mark])):
            if not _concerns(storage, item.type == "node", old, new):
                return (do(Op.STORE_MARK, item, mark),)
    return (statement,)


def _concerns(storage: ir.Storage, of_node: bool, old: int, new: int) -> bool:
    """Does this change of a mark move an item between lists, or change a degree?"""
    kinds: list[ListKind] = ["nodes"] if of_node else ["edges", "out", "in", "loop"]
    listed = {mark for kind in kinds for mark in storage.lists.get(kind, ())}
    if not listed.isdisjoint([*ir.ItemList(kinds[0], old).marks, new]):
        return True
    return not of_node and new == DELETED and bool(storage.degrees)
