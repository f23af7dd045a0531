"""The invariants of docs/internals/incremental.md, checked when a rule is called.

A broken invariant shows here at once, where a missed match might take many runs to show.
"""

from itertools import chain

from gp2_runtime import shared
from gp2_runtime._core.labels import DELETED
from gp2_runtime._long.values import plain_label
from gp2c._compiler.check.shapes import may_equal, shape_of
from gp2c._compiler.emit.expressions import spell
from gp2c._compiler.plan.analysis.pattern import edge_tests
from gp2c._compiler.plan.lower.values import Values
from gp2c._compiler.syntax import tree


class Violation(AssertionError):
    """A run has broken an invariant, or differs from the reference. Its message says which."""


def require(condition, broken):
    if not condition:
        raise Violation(broken)


def members(g, kind):
    """The agendas or the indexes of a run, in the order of their names."""
    return [each for name in g.__slots__ if isinstance(each := getattr(g, name), kind)]


def check_worklists(plan, rule, g, match):
    """Each part of a match that brute force has found has an item on a worklist."""
    nodes = {node.id: node for node in g.nodes if node.mark != DELETED}
    edges = [edge for edge in g.edges if edge.mark != DELETED]
    hosts = {item: nodes[key] for item, key in match.nodes.items()}
    hosts |= {item: edges[index] for item, index in match.edges.items()}
    parts = [part for part in plan.matchers[rule].parts if part.incremental]
    declared = (getattr(g, each.name) for each in plan.module.members)
    agendas = [
        it for it in declared if isinstance(it, shared.Agenda) and it.place == f"rule {rule.name}"
    ]
    for part, agenda in zip(parts, agendas, strict=True):
        first = agenda.worklists[0]
        rescan_is_due = agenda.stale or (not agenda.complete and first.journal[first.resume :])
        if agenda.active and not rescan_is_due:
            pairs = zip(part.incremental, agenda.worklists, strict=True)
            starts = (
                _is_start(position, item, hosts)
                for anchor, worklist in pairs
                for position in [anchor.item, *anchor.positions * part.complete]
                for item in _unread(worklist)
            )
            require(any(starts), "no worklist has an item of a match")


def _unread(worklist):
    later = [] if worklist.items is worklist.journal else worklist.journal[worklist.resume :]
    return worklist.items[worklist.position :] + _waiting(worklist) + later


def check_rounds(g):
    """Each batch of a ranked worklist is due once: in this round, or in the next."""
    for worklist in members(g, shared.RankedWorklist):
        due = sorted(worklist.heap + worklist.next_round)
        require(due == sorted(worklist.batches), "a batch is never due")
        assert all(node in worklist.batches[rank] for node, rank in worklist.waiting.items())


def _waiting(worklist):
    """The nodes in the later batches of a ranked worklist."""
    if not isinstance(worklist, shared.RankedWorklist):
        return []
    batches = [(rank, worklist.batches[rank]) for rank in worklist.heap + worklist.next_round]
    return [node for rank, batch in batches for node in batch if worklist.waiting.get(node) == rank]


def _is_start(anchor, item, hosts):
    if anchor in hosts:
        return hosts[anchor] is item
    ends = hosts[anchor.source], hosts[anchor.target]  # It is a tested edge.
    return (item.source, item.target) in ([ends, ends[::-1]] if anchor.bidirectional else [ends])


def check_indexes(rule, g):
    """Each item that passes its own tests is in the bucket of its key, or on its way there."""
    for index in indexes_in_use(rule, g):
        table = index.table
        coming = set(table.journal[table.position :])
        for node in table.far_ends[table.far_position :]:
            coming.update(table.by_far_end.get(node, ()))
        for owner, buckets in table.buckets.items():
            for item in set(table.first_items(owner, g.size())) - coming:
                if _is_for_edge_test(index) and not _may_be_asked_for(rule, item):
                    continue
                key = table.key_of(owner, item)
                if key not in (None, shared.WAITING):
                    places = buckets.get(key, ()), *_other_places(index, owner, key)
                    require(any(item in each for each in places), "an index has lost an item")
        if isinstance(table, shared.OrderedTable):
            _check_ranks(table)


def indexes_in_use(rule, g, kind=shared.Cursor):
    own = (each for each in members(g, kind) if each.policy.place == f"rule {rule.name}")
    return [each for each in own if each.table.buckets]


def _other_places(index, owner, key):
    """Where an item with this key can be, outside its bucket."""
    table = index.table
    group = owner, key[0] if isinstance(table, shared.OrderedTable) else key
    yield table.unfiled.get(owner, ())
    yield table.parked.get(group, (None, ()))[1]
    for (its_group, _), heap in getattr(index, "heaps", {}).items():
        if its_group == group and heap.edges:
            assert heap.rank == heap.edges[0][0] and heap in table.buckets[owner][key[0], heap.rank]
            yield [edge for rank, _, edge in heap.edges if rank == key[1]]


def _check_ranks(table):
    expected = {}
    for owner, buckets in table.buckets.items():
        for key, rank in buckets:
            expected.setdefault((owner, key), []).append(rank)
    found = {group: [*chain(*ranks.blocks)] for group, ranks in table.ranks.items()}
    assert found == {group: sorted(ranks) for group, ranks in expected.items()}


def check_orders(plan, rng):
    """Comparisons hold just if the rank lies within the bounds that stand for them."""
    for rule, matcher in plan.matchers.items():
        values = Values(rule, plan.names)
        searches = [
            it for p in matcher.parts for it in (p.plain, *(a.search for a in p.incremental))
        ]
        orders = (level.index.order for search in searches for level in search if level.index)
        for order in list(dict.fromkeys(filter(None, orders))) * 30:
            scope = {
                **vars(shared),
                "indegree": lambda node: node[0],
                "outdegree": lambda node: node[1],
            }
            scope |= {values.item(n).name: rng.choices(range(3), k=2) for n in rule.left.nodes}
            for name, kind in rule.types.items():
                number = rng.randrange(3)
                scope[f"v_{name}"] = number if kind == "int" else "a" * number
            rank, high, low = (
                [eval(spell(values.value(part)), scope) for part in each]
                for each in (order.rank, order.high, filter(None, [order.low]))
            )
            tests = (values.condition(each.condition, None) for each in order.comparisons)
            holds = all(eval(spell(test), scope) for test in tests)
            require(holds == (low <= rank < high), "the bounds differ from the comparison")


def check_ordered_search(index, g, rng):
    """A search gets just the items within its bounds. Some are left half way, as at a match."""
    owner = rng.choice(list(index.table.buckets))
    keys = {item: index.key_of(owner, item) for item in index.table.first_items(owner, g.size())}
    keys = {item: key for item, key in keys.items() if key not in (None, shared.WAITING)}
    if not keys or owner not in index.owners:  # A loop that has given up its index never asks.
        return
    (key, high), (_, low) = rng.choices(list(keys.values()), k=2)
    if isinstance(index, shared.OrderedEdgeCursor):
        low, taken = None, rng.sample(g.nodes, min(2, len(g.nodes)))
        keys = {e: it for e, it in keys.items() if e.source not in taken and e.target not in taken}
        item = index.first_apart(owner, key, high, taken, context=object())
    else:
        low = rng.choice([low, None])
        item = index.first_below(owner, key, high, low, context=object())
    offered = set()
    while index.owner is owner and item is not None and rng.random() < 0.85:
        offered.add(item)
        item = index.next(owner, None)
    due = {it for it, (its, rank) in keys.items() if its == key and rank < high}
    due = {it for it in due if low is None or keys[it][1] >= low}
    is_over = item is None and index.owner is owner
    require(offered == due if is_over else offered <= due, "an ordered index offers other items")


def _is_for_edge_test(index):
    return index.key_of.__code__.co_varnames[0] == "source"


def _may_be_asked_for(rule, edge):
    """The index of an `edge` test does not hear of labels that the test cannot have."""
    shape = shape_of(tuple(map(tree.Constant, plain_label(edge.label))), {})
    labels = [test.label.list for test in edge_tests(rule.condition) if test.label]
    return all(may_equal(shape, shape_of(label, rule.types)) for label in labels)
