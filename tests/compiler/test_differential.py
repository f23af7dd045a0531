"""Random programs against the reference interpreter, and proof that the sample can find a fault."""

from collections import Counter
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import pytest

from gp2_runtime._core.undo import UNDONE_EDGE, UNDONE_END, UNDONE_NODE
from gp2_runtime._long import values
from gp2_runtime._search.agenda import Agenda, Worklist
from gp2_runtime.shared import (
    Cursor,
    OrderedCursor,
    OrderedEdgeCursor,
    ParkingCursor,
    RankedWorklist,
)
from gp2c._compiler.operators import Operator
from gp2c._compiler.plan import pipeline
from gp2c._compiler.plan.analysis import inequalities
from gp2c._compiler.plan.ir import nodes as ir
from gp2c._compiler.plan.lower import sets
from gp2c._compiler.plan.passes import journals
from gp2c._compiler.plan.search import ranks, searches
from gp2c._compiler.plan.search.branching import plan_guards
from gp2c._compiler.syntax import tree
from tests.support.differential import (
    check_seed,
    focus_of,
    has_branching,
    has_long_labels,
    has_weaving,
)
from tests.support.invariants import Violation
from tests.support.marks import mostly_slow

pytestmark = pytest.mark.usefixtures("shared_parsing")

SAMPLE = range(240)
NOT_LISTED = "no worklist has an item of a match"
COMPARISONS = [
    "applications",
    "applications with long lists",
    "applications with long strings",
    "skipped rules",
    "rollbacks",
    "failed calls on small hosts",
    "failed calls on large hosts",
    "results among the interpreter's",
    "ordinary runs like the observed",
]
SWITCHES = [
    "agendas left plain",
    "agendas in use",
    "switches off",
    "agendas that only rescan",
    "indexes left unbuilt",
    "indexes of the graph",
    "indexes at hubs",
    "indexes that parked",
    "ordered indexes",
    "ordered indexes with hubs",
    "ranked worklists",
    "ranked worklists in topological order",
]


def test_a_few_random_programs():
    assert sum(map(check_seed, range(2, 10)), Counter())["applications"] > 100


@pytest.mark.slow
def test_random_programs():
    counts = sum(map(check_seed, [*SAMPLE, 351]), Counter())  # That one sorts topologically.
    assert [what for what in COMPARISONS if counts[what] < 45] == []
    assert [what for what in SWITCHES if not counts[what]] == []


def test_an_observed_build_makes_no_search_that_strata_save():
    """With this seed, one more failed search would start a worklist, and so change a match."""
    assert check_seed(4474)["ordinary runs like the observed"] == 1


def deaf(wanted, field="changes", to=None):
    """The members that are `wanted` miss their changes, or those from the writer `to`."""

    def plant(patch):
        def change(member):
            if not wanted(member):
                return member
            old = getattr(member, field)
            writers = frozenset(each for each in old.writers if to not in (None, each))
            return replace(member, **{field: replace(old, writers=writers)})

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


def hide_the_journal(flush, index):
    index.table.position = len(index.table.journal)
    flush(index)


def skip_the_backlog(refill, agenda):
    for each in agenda.worklists:
        each.resume = len(each.journal)
    return refill(agenda)


def never_stale(flush, agenda):
    complete, agenda.complete = agenda.complete, True
    agenda.worklists[0].resume *= complete
    agenda.worklists[0].resume += len(agenda.worklists[0].journal) * (not complete)
    flush(agenda)
    agenda.complete = complete


def one_short(first, index, owner, key):
    item = first(index, owner, key)
    index.left -= index.left > 1
    return item


def never_back(open_bucket, index, rank):
    index.resumed = False
    return open_bucket(index, rank)


def never_free(meet, index, heap):
    taken, index.taken = index.taken, (heap.node,)
    meet(index, heap)
    index.taken = taken


def drop_the_late(start_round, worklist):
    if worklist.rank is not None:
        worklist._clear()
    start_round(worklist)


def always_strict(inequality, condition):
    slack = (-1, tree.Constant(1))
    return tuple(each[:-1] if each[-1] == slack else each for each in inequality(condition))


def one_too_high(find_order, *arguments):
    order = find_order(*arguments)
    if order and order.low:
        return replace(order, low=tree.Arithmetic((order.low, tree.Constant(1)), (Operator.ADD,)))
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
    "agenda that only rescans": around(Agenda, "flush", never_stale),
    "index of nodes": deaf(index("nodes")),
    "index of roots": deaf(index("roots")),
    "index of all edges": deaf(index("edges")),
    "index at a hub": deaf(index(*AT_NODES)),
    "index at a hub, far ends": deaf(index(*AT_NODES), "far_ends"),
    "index of an edge test": deaf(index(*AT_NODES, for_test=True)),
    "index, undone edge": deaf(index(*AT_NODES), to=UNDONE_EDGE),
    "index, flushing": around(Cursor, "flush", hide_the_journal),
    "index, going round": around(Cursor, "first", one_short),
    "index, parking": around(
        ParkingCursor, "first_in", lambda first, index, owner, key, _: first(index, owner, key, 0)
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
    "ordered index, resuming": around(OrderedCursor, "_open", never_back),
    "ordered index, hubs": around(OrderedEdgeCursor, "_meet", never_free),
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
    "ordered index, hubs": 99,
    "ordered index, resuming": 113,
}


def only_the_ends(_, one, other):
    return one.pieces.size == other.pieces.size and [*one] == [*other]


LABEL_FAULTS = {
    "comparing": (around(values, "_same", only_the_ends), "what was found is no match"),
    "cutting": (
        around(values, "_cut", lambda cut, value, at: cut(value, slice(at.start, None))),
        "a rewrite is wrong",
    ),
    "joining": (around(values, "join_ropes", lambda _, a, b: a or b), "a rewrite is wrong"),
}


@pytest.mark.slow
@pytest.mark.parametrize("fault", LABEL_FAULTS)
def test_the_sample_catches_a_fault_in_long_labels(fault, monkeypatch):
    plant, broken = LABEL_FAULTS[fault]
    plant(monkeypatch)
    with pytest.raises(Violation) as caught:
        for seed in filter(has_long_labels, SAMPLE):
            check_seed(seed)
    assert str(caught.value) in (broken, "a match was missed")


@pytest.mark.slow
def test_the_sample_catches_branching_among_several_roots(monkeypatch):
    def any_first(first, item, source, body, **_):
        return first(item, source, body)

    monkeypatch.setattr(
        sets, "ir", SimpleNamespace(**{**vars(ir), "First": partial(any_first, ir.First)})
    )
    monkeypatch.setattr("tests.support.verify", lambda module: None)
    with pytest.raises(Violation, match="a rule with a match was skipped"):
        for seed in filter(has_branching, SAMPLE):
            check_seed(seed)


@pytest.mark.slow
def test_the_sample_catches_a_guard_on_the_wrong_list(monkeypatch):
    def swapped(matchers):
        guards = plan_guards(matchers)
        return dict(zip(guards, reversed(guards.values()), strict=True))

    monkeypatch.setattr(sets, "plan_guards", swapped)
    with pytest.raises(Violation, match="a rule with a match was skipped"):
        for seed in filter(has_weaving, SAMPLE):
            check_seed(seed)


@pytest.mark.slow
def test_the_sample_catches_strata_that_enable_earlier_ones(monkeypatch):
    monkeypatch.setattr(sets, "stratify", lambda rules, *_: [[rule] for rule in rules])
    with pytest.raises(Violation, match="a rule with a match was skipped"):
        for seed in filter(has_branching, SAMPLE):
            check_seed(seed)


@pytest.mark.slow
def test_the_sample_catches_a_new_node_from_which_no_edge_is_searched(monkeypatch):
    def always(pattern, effect, change, position):
        return any(end.before is None for end in effect.ends(change.item))

    monkeypatch.setattr("gp2c._compiler.plan.analysis.triggers._has_proxy", always)
    with pytest.raises(Violation, match=f"{NOT_LISTED}|a match was missed"):
        for seed in filter(has_weaving, SAMPLE):
            check_seed(seed)


def broken_by(fault):
    """The invariant that a fault breaks. The sample may meet a missed match before that."""
    if fault in ("ordered index, bound", "ordered index, low", "ordered index, ties"):
        return "the bounds differ from the comparison"
    special = {
        "ordered index, resuming": "an ordered index offers other items",
        # A search from a worklist gives up on an item too soon.
        **dict.fromkeys(["index, parking", "index, going round"], NOT_LISTED),
    }
    return special.get(fault, "an index has lost an item" if "index" in fault else NOT_LISTED)


@pytest.mark.parametrize("fault", mostly_slow(FAULTS, quick=["worklist of nodes"]))
def test_the_sample_catches_a_planted_fault(fault, monkeypatch):
    FAULTS[fault](monkeypatch)
    best = {"ordered": "order", "ranked": "spread"}.get(fault.split()[0], "")
    # The stirring programs find most, and soonest.
    seeds = sorted(SAMPLE, key=lambda seed: (focus_of(seed) != best, not focus_of(seed)))
    with pytest.raises(Violation) as caught:
        for seed in sorted(seeds, key=lambda seed: seed != LIKELY_SEEDS.get(fault)):
            check_seed(seed)
    assert str(caught.value) in (broken_by(fault), "a match was missed")
