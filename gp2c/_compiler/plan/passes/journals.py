"""Gives each worklist and index a journal to read, and has the rewrites record their changes there.

    worklist_r_n1: reads s n2            changed_for_r_n1: journal
    index_t_n3: ... reads s n2           worklist_r_n1: reads changed_for_r_n1
    apply_s(g) -> bool:                  index_t_n3: ... reads changed_for_r_n1
      if is_recording():                 apply_s(g) -> bool:
        changed("s n1", n1)                if is_recording():
        changed("s n2", n2)                  record(changed_for_r_n1, n2)

Readers of the same changes share a journal. A rewrite records an item in a bounded number of them,
so that code stays linear in the number of rules. Beyond that, journals are merged: a reader then
sees changes that it does not need, which costs time but loses no match.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from gp2_runtime._core.undo import UNDONE_EDGE, UNDONE_END, UNDONE_NODE

from ..ir import nodes as ir
from ..ir.build import do, member
from ..ir.nodes import Block
from ..ir.ops import Op
from ..ir.walk import subscriptions, substitute

MAX_JOURNALS = 4  # Per writer. It may be exceeded while the program has at most RECORDS records.
RECORDS = 1000


def choose_journals(module: ir.Module, new_name: Callable[[str], str]) -> ir.Module:
    # Journals are named and ordered by their readers, so the order of the rules does not matter.
    readers = {
        it: f"{each.name.partition('_')[2]}{'_ends' * (field == 'far_ends')}"
        for each in sorted(module.members, key=lambda each: each.name, reverse=True)
        for field, it in subscriptions(each).items()
        if it.writers
    }
    journals, names = [], {}
    written: dict[str, list[str]] = defaultdict(list)
    for group in _merge(sorted(readers, key=readers.__getitem__)):
        writers = sorted({writer for each in group for writer in each.writers})
        name = new_name(f"changed_for_{readers[group[0]]}")
        undone = [it for it in (UNDONE_NODE, UNDONE_EDGE, UNDONE_END) if it in writers]
        journals.append(ir.Journal(name, tuple(writers), tuple(undone)))
        names.update(dict.fromkeys(group, name))
        for writer in writers:
            written[writer].append(name)

    def record(statement: ir.Statement) -> Block:
        match statement:
            case ir.Do(ir.Apply(Op.CHANGED, [ir.Const(str(writer)), item])):
                return tuple(do(Op.RECORD, member(name), item) for name in written[writer])
            case ir.If(ir.Apply(Op.IS_RECORDING), ()):
                return ()
        return (statement,)

    functions = [replace(each, body=substitute(each.body, record)) for each in module.functions]
    members = [_subscribe(each, names) for each in module.members]
    return replace(module, functions=tuple(functions), members=(*journals, *members))


def _merge(wanted: Iterable[ir.Subscription]) -> list[list[ir.Subscription]]:
    """Group the subscriptions. If a writer has too many, merge the widest, which lose least."""
    groups = {each: [each] for each in wanted}
    leaders = {each: each for each in groups}
    readers: dict[tuple[str, bool], list[ir.Subscription]] = defaultdict(list)
    for each in groups:
        # Mixed journals merge only with each other, so a reader of edges never gets a node.
        is_mixed = len(each.holds) > 1
        for writer in sorted(each.writers):
            readers[writer, is_mixed].append(each)
    limit = max(MAX_JOURNALS, RECORDS // max(1, len(readers)))
    for crowd in readers.values():
        present = sorted(dict.fromkeys(leaders[it] for it in crowd), key=lambda it: len(it.writers))
        for other in present[limit:]:
            leader = present[limit - 1]
            leaders.update(dict.fromkeys(groups[other], leader))
            groups[leader] += groups.pop(other)
    return list(groups.values())


def _subscribe(each: ir.Member, names: dict[ir.Subscription, str]) -> ir.Member:
    named: Any = {at: replace(it, journal=names.get(it)) for at, it in subscriptions(each).items()}
    return replace(each, **named)
