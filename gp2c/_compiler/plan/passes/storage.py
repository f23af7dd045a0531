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

from gp2_runtime._core.labels import DELETED

from ..ir import nodes as ir
from ..ir.build import FALSE, do, mark
from ..ir.nodes import Block, ListKind
from ..ir.ops import Op
from ..ir.walk import map_blocks, statements, terms_in

_DEGREES: dict[Op, Literal["indeg", "outdeg"]] = {Op.INDEGREE: "indeg", Op.OUTDEGREE: "outdeg"}
_NODE_LISTS: tuple[ListKind, ...] = ("nodes", "roots")
_EDGE_LISTS: tuple[ListKind, ...] = ("edges", "out", "in", "loop")


def choose_storage(module: ir.Module, *, keep_all: bool = False) -> ir.Module:
    code = tuple(statement for function in module.functions for statement in function.body)
    storage = _what_is_read(code, module.members)
    if keep_all:
        lists = {it: tuple(ir.ItemList(it, ir.EVERY).marks) for it in _NODE_LISTS + _EDGE_LISTS}
        storage = replace(storage, lists=lists, degrees=tuple(_DEGREES.values()))
    functions = [replace(each, body=_simplify(each.body, storage)) for each in module.functions]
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


def _simplify(block: Block, storage: ir.Storage) -> Block:
    simple: list[ir.Statement] = []
    for statement in block:
        match statement:
            case ir.Do(ir.Apply(Op.SET_ROOT, operands)) if "roots" not in storage.lists:
                statement = do(Op.STORE_ROOT, *operands)
            case ir.Do(ir.Apply(Op.SET_MARK, [item, ir.Const(int(old)), ir.Const(int(new))])):
                unrooted = simple[-1:] == [do(Op.SET_ROOT, item, FALSE)]
                kinds = _EDGE_LISTS if item.type == "edge" else _NODE_LISTS[: 2 - unrooted]
                if not _concerns(storage, kinds, old, new):
                    statement = do(Op.STORE_MARK, item, mark(new))
        simple.append(map_blocks(statement, lambda inner: _simplify(inner, storage)))
    return tuple(simple)


def _concerns(storage: ir.Storage, kinds: tuple[ListKind, ...], old: int, new: int) -> bool:
    """Does this change of a mark move an item between such lists, or change a degree?"""
    listed = {each for kind in kinds for each in storage.lists.get(kind, ())}
    if not listed.isdisjoint([*ir.ItemList(kinds[0], old).marks, new]):
        return True
    return kinds == _EDGE_LISTS and new == DELETED and bool(storage.degrees)
