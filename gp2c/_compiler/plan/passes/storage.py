"""Chooses what the graph keeps: just the lists and the degrees that the program reads.

                                         storage: nodes #red
    first n1 in nodes(g, #red):          first n1 in nodes(g, #red):
      move(n1, #red, #blue)                move(n1, #red, #blue)
      move(e, #none, #blue)                store_mark(e, #blue)
      move(n2, #grey, #grey, true)         store_root(n2, true)

An edit that affects no kept list or degree becomes a plain store.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Literal, get_args

from gp2_runtime._core.labels import DELETED

from ..ir import nodes as ir
from ..ir.build import FALSE, TRUE, do, mark
from ..ir.nodes import Block, ListKind
from ..ir.ops import Op
from ..ir.walk import statements, substitute, terms_in

_DEGREES: dict[Op, Literal["indeg", "outdeg"]] = {Op.INDEGREE: "indeg", Op.OUTDEGREE: "outdeg"}
_NODE_LISTS: tuple[ListKind, ...] = ("nodes", "roots")
_EDGE_LISTS: tuple[ListKind, ...] = ("edges", "out", "in", "loop")


def choose_storage(module: ir.Module, *, keep_all: bool = False) -> ir.Module:
    code = tuple(statement for function in module.functions for statement in function.body)
    storage = _what_is_read(code, module.members)
    if keep_all:
        lists = {it: tuple(ir.ItemList(it, ir.EVERY).marks) for it in _NODE_LISTS + _EDGE_LISTS}
        storage = replace(storage, lists=lists, degrees=tuple(_DEGREES.values()))
    moves: dict[ir.Move, None] = {}
    passed: set[int] = set()

    def simplify(statement: ir.Statement) -> Block:
        match statement:
            case ir.Do(ir.Apply(Op.MOVE, [item, _, _, *root] as operands)):
                move = ir.Move.of(operands)
                if not _concerns(storage, move):
                    marks = [do(Op.STORE_MARK, item, mark(move.new))] * (move.old != move.new)
                    return *marks, *(do(Op.STORE_ROOT, item, each) for each in root)
                moves[move] = None
            case ir.Do(ir.Apply(Op.PASS_ROOT, [giver, heir, ir.Const(int(both))])):
                if both not in storage.lists.get("roots", ()):
                    return do(Op.STORE_ROOT, giver, FALSE), do(Op.STORE_ROOT, heir, TRUE)
                passed.add(both)
        return (statement,)

    functions = [replace(each, body=substitute(each.body, simplify)) for each in module.functions]
    storage = replace(storage, moves=tuple(moves), passed=tuple(sorted(passed)))
    return replace(module, functions=tuple(functions), storage=storage)


def _what_is_read(code: Block, members: tuple[ir.Member, ...]) -> ir.Storage:
    marks: dict[ListKind, set[int]] = defaultdict(set)
    sources = [each.source for each in statements(code) if isinstance(each, ir.For | ir.First)]
    for reader in (*sources, *members):
        if isinstance(reader, ir.Walk | ir.Lookup | ir.PathFinder):
            for kind in reader.list.families:
                marks[kind].update(reader.list.marks)
    applied = [term for term in terms_in(code) if isinstance(term, ir.Apply)]
    ops = {term.op for term in applied}
    return ir.Storage(
        {kind: tuple(sorted(marks[kind])) for kind in get_args(ListKind) if kind in marks},
        tuple(name for op, name in _DEGREES.items() if op in ops),
        undo_log=Op.BEGIN in ops,
        counted=tuple(dict.fromkeys(each for term in applied for each in _counted(term))),
    )


def _counted(term: ir.Apply) -> list[ir.ItemList]:
    match term:
        case ir.Apply(Op.NODE_COUNT | Op.ROOT_COUNT as op, [ir.Const(int(counted))]):
            return [ir.ItemList("nodes" if op is Op.NODE_COUNT else "roots", counted)]
    return []


def _concerns(storage: ir.Storage, move: ir.Move) -> bool:
    """Does the move change one of the lists that are kept, or a degree?"""
    kinds = _EDGE_LISTS if move.item == "edge" else _NODE_LISTS
    if move.old == move.new:
        kinds = ("roots",)
    listed = {each for kind in kinds for each in storage.lists.get(kind, ())}
    if not listed.isdisjoint([*ir.ItemList(kinds[0], move.old).marks, move.new]):
        return True
    return move.item == "edge" and move.new == DELETED and bool(storage.degrees)
