"""Gives each worklist and index a journal to read, and has the rewrites record their changes there.

    worklist_r_n1: hears s n2            journal_r_n1: journal
    index_t_n3: ... hears s n2           worklist_r_n1: hears journal_r_n1
    apply_s(g) -> bool:                  index_t_n3: ... hears journal_r_n1
      if is_recording():                 apply_s(g) -> bool:
        changed("s n1", n1)                if is_recording():
        changed("s n2", n2)                  record(journal_r_n1, n2)

Readers of the same sites share a journal. No site goes to more than a few, so a rewrite's cost does
not grow with the number of rules: beyond that, journals are merged, as hearing too much is sound.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import assert_never

from gp2_runtime._core.undo import UNDONE_EDGE, UNDONE_END, UNDONE_NODE

from ..ir import nodes as ir
from ..ir.build import do, member
from ..ir.nodes import Block
from ..ir.ops import Op
from ..ir.walk import substitute

MAX_JOURNALS = 4  # For one site.


def choose_journals(module: ir.Module, new_name: Callable[[str], str]) -> ir.Module:
    wanted: dict[ir.Feed, str] = {}  # Each with its first reader, which gives a journal its name.
    for each in module.members:
        wanted |= {feed: each.name for feed in _feeds(each) if feed.sites and feed not in wanted}
    journals, names = [], {}
    written: dict[str, list[str]] = defaultdict(list)
    for group in _merge(wanted):
        sites = sorted({site for feed in group for site in feed.sites})
        name = new_name("journal_" + wanted[group[0]].partition("_")[2])
        undone = [site for site in (UNDONE_NODE, UNDONE_EDGE, UNDONE_END) if site in sites]
        journals.append(ir.Journal(name, tuple(undone)))
        names.update(dict.fromkeys(group, name))
        for site in sites:
            written[site].append(name)

    def record(statement: ir.Statement) -> Block:
        match statement:
            case ir.Do(ir.Apply(Op.CHANGED, [ir.Const(str(site)), item])):
                return tuple(do(Op.RECORD, member(name), item) for name in written[site])
            case ir.If(ir.Apply(Op.IS_RECORDING), ()):
                return ()
        return (statement,)

    functions = [replace(each, body=substitute(each.body, record)) for each in module.functions]
    members = [_subscribe(each, names) for each in module.members]
    return replace(module, functions=tuple(functions), members=(*journals, *members))


def _merge(wanted: Iterable[ir.Feed]) -> list[list[ir.Feed]]:
    """Group the feeds. The widest at a crowded site are merged, as they lose least."""
    groups = {feed: [feed] for feed in wanted}
    leaders = {feed: feed for feed in groups}
    readers: dict[tuple[str, bool], list[ir.Feed]] = defaultdict(list)
    for feed in groups:
        for site in feed.sites:
            readers[site, feed.mixed].append(feed)  # Nodes must not reach a reader of edges.
    for feeds in readers.values():
        present = sorted(dict.fromkeys(map(leaders.__getitem__, feeds)), key=lambda f: len(f.sites))
        for other in present[MAX_JOURNALS:]:
            leader = present[MAX_JOURNALS - 1]
            leaders.update(dict.fromkeys(groups[other], leader))
            groups[leader] += groups.pop(other)
    return list(groups.values())


def _feeds(each: ir.Member) -> list[ir.Feed]:
    match each:
        case ir.Worklist():
            return [each.feed]
        case ir.Index() | ir.Pool():
            return [each.feed, each.far_ends]
        case ir.Journal() | ir.Agenda() | ir.Dice() | ir.PathFinder() | ir.Sampler():
            return []
        case _:
            assert_never(each)


def _subscribe(each: ir.Member, names: dict[ir.Feed, str]) -> ir.Member:
    feeds = [replace(feed, journal=names.get(feed)) for feed in _feeds(each)]
    if isinstance(each, ir.Index | ir.Pool):
        return replace(each, feed=feeds[0], far_ends=feeds[1])
    return replace(each, feed=feeds[0]) if isinstance(each, ir.Worklist) else each
