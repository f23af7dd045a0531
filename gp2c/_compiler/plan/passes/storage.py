"""Chooses what the graph keeps: just the lists and the degrees that the program reads.

                                         storage: nodes #red
    first n1 in nodes(g, #red):          first n1 in nodes(g, #red):
      move(n1, #red, #blue)                move(n1, #red, #blue)
      move(e, #none, #blue)                store_mark(e, #blue)
      move(n2, #grey, #grey, true)         store_root(n2, true)

An edit that affects no kept list or degree becomes a plain store.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import chain
from typing import Literal, get_args

from gp2_runtime._core.labels import DELETED, UNMARKED

from ...signature import ItemType
from ..ir import nodes as ir
from ..ir.build import FALSE, TRUE, do, mark
from ..ir.nodes import Block, ListKind
from ..ir.ops import Op
from ..ir.walk import is_pure, statements, substitute, terms_in

_DEGREES: dict[Op, Literal["indeg", "outdeg"]] = {Op.INDEGREE: "indeg", Op.OUTDEGREE: "outdeg"}
_LISTS: dict[str, tuple[ListKind, ...]] = {  # Those that an item can be in.
    "node": ("nodes", "roots"),
    "edge": ("edges", "out", "in"),
    "loop": ("edges", "loop"),
}


def choose_storage(module: ir.Module, *, keep_all: bool = False) -> ir.Module:
    code = tuple(statement for function in module.functions for statement in function.body)
    storage = _what_is_read(code, module)
    if keep_all:
        lists = {it: tuple(ir.ItemList(it, ir.EVERY).marks) for it in chain(*_LISTS.values())}
        storage = replace(
            storage, lists={**storage.lists, **lists}, degrees=tuple(_DEGREES.values())
        )
    fields = {ir.ItemList(it, m).field for it, marks in storage.lists.items() for m in marks}
    moves: dict[ir.Move, None] = {}
    passed: set[int] = set()

    def simplify(statement: ir.Statement) -> Block:
        match statement:
            case ir.Do(ir.Apply(Op.MOVE, [item, _, _, *flag] as operands)):
                move = ir.Move.of(operands)
                if not _concerns(storage, move):
                    marks = [do(Op.STORE_MARK, item, mark(move.new))] * (move.old != move.new)
                    roots = [do(Op.STORE_ROOT, item, it) for it in flag if move.item == "node"]
                    return *marks, *roots
                moves[move] = None
            case ir.Do(ir.Apply(Op.PASS_ROOT, [giver, heir, ir.Const(int(both))])):
                if both not in storage.lists.get("roots", ()):
                    return do(Op.STORE_ROOT, giver, FALSE), do(Op.STORE_ROOT, heir, TRUE)
                passed.add(both)
            case ir.Do(ir.Apply(Op.STORE_LONE, [ir.Const(field), *_])) if field not in fields:
                return ()
            case ir.If(test, (), ()) if is_pure(test):
                return ()
        return (statement,)

    functions = [replace(each, body=substitute(each.body, simplify)) for each in module.functions]
    storage = replace(storage, moves=tuple(sorted(moves, key=repr)), passed=tuple(sorted(passed)))
    return replace(module, functions=tuple(functions), storage=storage)


def _what_is_read(code: Block, module: ir.Module) -> ir.Storage:
    marks: dict[ListKind, set[int]] = defaultdict(set)
    sources = [each.source for each in statements(code) if isinstance(each, ir.For | ir.First)]
    for reader in (*sources, *module.members):
        if isinstance(reader, ir.Walk | ir.Lookup | ir.PathFinder):
            for kind in reader.list.families:
                marks[kind].update(reader.list.marks)
    applied = [term for term in terms_in(code) if isinstance(term, ir.Apply)]
    ops = {term.op for term in applied}
    counted: dict[ir.ItemList, None] = {}
    for term in applied:
        match term:
            case ir.Apply(Op.NODE_COUNT | Op.ROOT_COUNT as op, [ir.Const(int(wanted))]):
                kind = "nodes" if op is Op.NODE_COUNT else "roots"
                counted[ir.ItemList(kind, wanted)] = None
                marks[kind].add(wanted)
    return ir.Storage(
        {kind: tuple(sorted(marks[kind])) for kind in get_args(ListKind) if kind in marks},
        tuple(name for op, name in _DEGREES.items() if op in ops),
        undo_log=Op.BEGIN in ops,
        added={item: _added_marks(item, module, applied) for item in get_args(ItemType)},
        counted=tuple(counted),
    )


def _added_marks(item: ItemType, module: ir.Module, applied: list[ir.Apply]) -> tuple[int, ...]:
    if module.signature is None:
        return tuple(ir.ItemList(_LISTS[item][0], ir.EVERY).marks)
    marks = [kind.mark for kind in module.signature.of(item)]
    marks += [UNMARKED] * (item == "node")  # The option --mark gives the mark only after reading.
    made = {it.operands[-1] for it in applied if it.op is Op[f"ADD_{item.upper()}"]}
    return tuple(dict.fromkeys([*marks, *(it for it in range(DELETED) if mark(it) in made)]))


def _concerns(storage: ir.Storage, move: ir.Move) -> bool:
    """Does the move change one of the lists that are kept, or a degree?"""
    kinds = _LISTS[move.item] if move.old != move.new else ("roots",)
    listed = {each for kind in kinds for each in storage.lists.get(kind, ())}
    if not listed.isdisjoint([*ir.ItemList(kinds[0], move.old).marks, move.new]):
        return True
    return move.item != "node" and move.new == DELETED and bool(storage.degrees)
