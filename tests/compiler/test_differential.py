"""Random programs against the reference interpreter, and proof that the sample can find a fault."""

from collections import Counter
from dataclasses import replace

import pytest

from gp2_runtime._core.undo import UNDONE_EDGE, UNDONE_END, UNDONE_NODE
from gp2_runtime._search.agenda import Agenda, Worklist
from gp2_runtime._search.index import Index
from gp2_runtime._search.ordered import OrderedIndex
from gp2_runtime._search.parking import ParkingIndex
from gp2_runtime._search.ranked import RankedWorklist
from gp2_runtime._search.stars import OrderedEdgeIndex
from gp2c._compiler.plan import pipeline
from gp2c._compiler.plan.analysis import inequalities
from gp2c._compiler.plan.ir import nodes as ir
from gp2c._compiler.plan.passes import journals
from gp2c._compiler.plan.search import ranks, searches
from gp2c._compiler.syntax import tree
from tests.support.differential import check_seed, focus_of

SAMPLE = range(240)
COMPARISONS = [
    "applications",
    "rollbacks",
    "failed calls on small hosts",
    "failed calls on large hosts",
    "results among the interpreter's",
    "ordinary runs like the observed",
]
SWITCHES = [
    "agendas left plain",
    "agendas in use",
    "agendas that only rescan",
    "agendas with long searches",
    "indexes left unbuilt",
    "indexes of the graph",
    "indexes at hubs",
    "indexes that parked",
    "ordered indexes",
    "ordered indexes with stars",
    "ranked worklists",
    "ranked worklists in topological order",
]


def test_random_programs():
    counts = sum(map(check_seed, SAMPLE), Counter())
    assert [what for what in COMPARISONS if counts[what] < 100] == []
    assert [what for what in SWITCHES if not counts[what]] == []


def deaf(wanted, field="feed", to=None):
    """The members that are `wanted` miss their changes, or those at the site `to`."""

    def plant(patch):
        def change(member):
            if not wanted(member):
                return member
            feed = getattr(member, field)
            sites = tuple(site for site in feed.sites if to not in (None, site))
            return replace(member, **{field: replace(feed, sites=sites)})

        def choose(module, new_name):
            members = tuple(map(change, module.members))
            return journals.choose_journals(replace(module, members=members), new_name)

        patch.setattr(pipeline, "choose_journals", choose)

    return plant


def worklist(test):
    """By the name of its anchor."""
    return lambda member: isinstance(member, ir.Worklist) and test(member.name.split("_", 2)[2])


def index(*kinds, for_test=False):
    return lambda member: (
        isinstance(member, ir.Index)
        and member.list.kind in kinds
        and any(word in member.name for word in ("edge", "loop")) == for_test
    )


def around(owner, name, wrapper):
    def plant(patch):
        original = getattr(owner, name)
        patch.setattr(owner, name, lambda *arguments: wrapper(original, *arguments))

    return plant


def lose_the_last(gather, worklist):
    gather(worklist)
    del worklist.items[max(1, len(worklist.items) - 1) :]


def hide_the_journal(spill, reader):
    reader.position = len(reader.journal)
    spill(reader)


def skip_the_backlog(refill, agenda):
    for each in agenda.worklists:
        each.resume = len(each.journal)
    return refill(agenda)


def never_stale(spill, agenda):
    complete, agenda.complete = agenda.complete, True
    agenda.worklists[0].resume *= complete
    agenda.worklists[0].resume += len(agenda.worklists[0].journal) * (not complete)
    spill(agenda)
    agenda.complete = complete


def one_short(first, index, owner, key):
    item = first(index, owner, key)
    index.left -= index.left > 1
    return item


def never_back(open_bucket, index, rank):
    index.resumed = False
    return open_bucket(index, rank)


def never_free(meet, index, star):
    taken, index.taken = index.taken, (star.node,)
    meet(index, star)
    index.taken = taken


def drop_the_late(start_round, worklist):
    worklist.next_round = []
    return start_round(worklist)


def always_strict(inequality, condition):
    slack = (-1, tree.Constant(1))
    return tuple(each[:-1] if each[-1] == slack else each for each in inequality(condition))


def one_too_high(find_order, *arguments):
    order = find_order(*arguments)
    if order and order.low:
        return replace(order, low=tree.Arithmetic((order.low, tree.Constant(1)), ("+",)))
    return order


def ordered(member):
    return isinstance(member, ir.Index) and member.kind.startswith("ordered")


ANY_WORKLIST, AT_NODES = worklist(bool), ("out", "in", "incident", "loop")
FAULTS = {
    "worklist of nodes": deaf(worklist(lambda name: name.startswith("n"))),
    "worklist of edges": deaf(worklist(lambda name: name[0] == "e" and "_to_" not in name)),
    "worklist of an edge test": deaf(worklist(lambda name: "_to_" in name)),
    "worklist, undone node": deaf(ANY_WORKLIST, to=UNDONE_NODE),
    "worklist, undone edge": deaf(ANY_WORKLIST, to=UNDONE_EDGE),
    "worklist, undone degree": deaf(ANY_WORKLIST, to=UNDONE_END),
    "worklist, gathering": around(Worklist, "gather", lose_the_last),
    "worklist, anchor used up": lambda patch: patch.setattr(
        "gp2c._compiler.plan.lower.matchers.is_used_up", lambda pattern, item: True
    ),
    "agenda, after a batch": around(Agenda, "refill", skip_the_backlog),
    "agenda that only rescans": around(Agenda, "spill", never_stale),
    "index of nodes": deaf(index("nodes")),
    "index of roots": deaf(index("roots")),
    "index of all edges": deaf(index("edges")),
    "index at a hub": deaf(index(*AT_NODES)),
    "index at a hub, far ends": deaf(index(*AT_NODES), "far_ends"),
    "index of an edge test": deaf(index(*AT_NODES, for_test=True)),
    "index, undone edge": deaf(index(*AT_NODES), to=UNDONE_EDGE),
    "index, spilling": around(Index, "spill", hide_the_journal),
    "index, going round": around(Index, "first", one_short),
    "index, parking": around(
        ParkingIndex, "first_in", lambda first, index, owner, key, _: first(index, owner, key, 0)
    ),
    "ordered index": deaf(ordered),
    "ordered index of all edges, ends": deaf(
        lambda it: ordered(it) and it.list.kind == "edges", "far_ends"
    ),
    "ordered index, bound": around(ranks, "inequality", always_strict),
    "ordered index, low": around(searches, "find_order", one_too_high),
    "ordered index, ties": lambda patch: patch.setattr(
        inequalities,
        "_lexicographic",
        lambda cases: inequalities.inequality(min(cases, key=len)[0]),
    ),
    "ordered index, resuming": around(OrderedIndex, "_open", never_back),
    "ordered index, stars": around(OrderedEdgeIndex, "_meet", never_free),
    "ranked worklist": deaf(lambda it: isinstance(it, ir.Worklist) and it.ranking),
    "ranked worklist, next round": around(RankedWorklist, "_start_round", drop_the_late),
    "twins": lambda patch: patch.setattr(
        "gp2c._compiler.plan.search.matchers.are_twins",
        lambda _, items, a, b: {a, b} <= {*items} and type(a) is type(b),
    ),
}
# For faults that few programs show, a seed to try first. The rest of the sample follows it.
LIKELY_SEEDS = {
    "worklist, undone degree": 157,
    "index of roots": 27,
    "index of all edges": 81,
    "ordered index of all edges, ends": 99,
    "ordered index, low": 69,
    "ordered index, ties": 63,
    "ordered index, stars": 99,
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_sample_catches_a_planted_fault(fault, monkeypatch):
    FAULTS[fault](monkeypatch)
    best = {"ordered": "order", "ranked": "spread"}.get(fault.split()[0], "")
    # The stirring programs find most, and soonest.
    seeds = sorted(SAMPLE, key=lambda seed: (focus_of(seed) != best, not focus_of(seed)))
    for seed in sorted(seeds, key=lambda seed: seed != LIKELY_SEEDS.get(fault)):
        try:
            check_seed(seed)
        except AssertionError:
            return
    pytest.fail("not caught")
