"""The invariants of docs/incremental.md, checked when a rule is called.

A broken invariant shows here at once, where a missed match might take many runs to show.
"""

from itertools import chain

from gp2_runtime import v2
from gp2_runtime._core.labels import DELETED
from gp2c._compiler.emit.expressions import spell
from gp2c._compiler.plan.analysis.pattern import edge_tests
from gp2c._compiler.plan.analysis.shapes import may_equal, shape_of
from gp2c._compiler.plan.lower.values import Values
from gp2c._compiler.syntax import tree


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
    agendas = [each for each in members(g, v2.Agenda) if each.place == f"rule {rule.name}"]
    for part, agenda in zip(parts, agendas, strict=True):  # There are fewer than ten.
        first = agenda.worklists[0]
        rescan_is_due = agenda.stale or (not agenda.complete and first.journal[first.resume :])
        if agenda.active and not rescan_is_due:
            pairs = zip(part.incremental, agenda.worklists, strict=True)
            assert any(
                _is_start(position, item, hosts)
                for anchor, worklist in pairs
                for position in [anchor.item, *anchor.positions * part.complete]
                for item in _unread(worklist)
            ), "no worklist has it"


def _unread(worklist):
    later = [] if worklist.items is worklist.journal else worklist.journal[worklist.resume :]
    return worklist.items[worklist.position :] + _waiting(worklist) + later


def check_rounds(g):
    """Each batch of a ranked worklist is due once: in this round, or in the next."""
    for worklist in members(g, v2.RankedWorklist):
        assert sorted(worklist.heap + worklist.next_round) == sorted(worklist.batches)
        assert all(node in worklist.batches[rank] for node, rank in worklist.waiting.items())


def _waiting(worklist):
    """The nodes in the later batches of a ranked worklist."""
    if not isinstance(worklist, v2.RankedWorklist):
        return []
    batches = [(rank, worklist.batches[rank]) for rank in worklist.heap + worklist.next_round]
    return [node for rank, batch in batches for node in batch if worklist.waiting.get(node) == rank]


def _is_start(anchor, item, hosts):
    if anchor in hosts:
        return hosts[anchor] is item
    ends = hosts[anchor.source], hosts[anchor.target]  # It is a probe.
    return (item.source, item.target) in ([ends, ends[::-1]] if anchor.bidirectional else [ends])


def check_indexes(rule, g):
    """Each item that passes its own tests is in the bucket of its key, or on its way there."""
    for index in members(g, v2.Index):
        if index.place == f"rule {rule.name}" and index.tables:
            coming = set(index.journal[index.position :])
            for node in (index.far_ends or [])[index.far_position :]:
                coming.update(index.by_far_end.get(node, ()))
            for owner, table in index.tables.items():
                for item in set(index._list(owner, g.size())) - coming:
                    if _is_for_edge_test(index) and not _may_be_asked_for(rule, item):
                        continue
                    key = index.key_of(owner, item)
                    if key not in (None, v2.WAITING):
                        places = table.get(key, ()), *_waysides(index, owner, key)
                        assert any(item in each for each in places), "it is not filed"
            if isinstance(index, v2.OrderedIndex):
                _check_ranks(index)


def _waysides(index, owner, key):
    """Where an item with this key can be, outside its bucket."""
    slot = owner, key[0] if isinstance(index, v2.OrderedIndex) else key
    yield index.unfiled.get(owner, ())
    yield getattr(index, "parked", {}).get(slot, (None, ()))[1]
    for (its_slot, _), star in getattr(index, "stars", {}).items():
        if its_slot == slot and star.heap:
            assert star.rank == star.heap[0][0] and star in index.tables[owner][key[0], star.rank]
            yield [edge for rank, _, edge in star.heap if rank == key[1]]


def _check_ranks(index):
    expected = {}
    for owner, table in index.tables.items():
        for key, rank in table:
            expected.setdefault((owner, key), []).append(rank)
    found = {slot: [*chain(*ranks.blocks)] for slot, ranks in index.ranks.items()}
    assert found == {slot: sorted(ranks) for slot, ranks in expected.items()}


def check_orders(plan, rng):
    """Comparisons hold just if the rank lies in the span that stands for them."""
    for rule, matcher in plan.matchers.items():
        values = Values(rule, plan.names)
        searches = [
            it for p in matcher.parts for it in (p.plain, *(a.search for a in p.incremental))
        ]
        orders = (step.index.order for search in searches for step in search if step.index)
        for order in list(dict.fromkeys(filter(None, orders))) * 30:
            scope = {
                **vars(v2),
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
            assert all(eval(spell(test), scope) for test in tests) == (low <= rank < high)


def probe_ordered(index, g, rng):
    """A search gets just the items of its span. Some are left half way, as at a match."""
    owner = rng.choice(list(index.tables))
    keys = {item: index.key_of(owner, item) for item in index._list(owner, g.size())}
    keys = {item: key for item, key in keys.items() if key not in (None, v2.WAITING)}
    if not keys or owner not in index.owners:  # A loop that has given up its index never asks.
        return
    (key, high), (_, low) = rng.choices(list(keys.values()), k=2)
    if isinstance(index, v2.OrderedEdgeIndex):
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
    assert offered == due if item is None and index.owner is owner else offered <= due


def _is_for_edge_test(index):
    return index.key_of.__code__.co_varnames[0] == "source"


def _may_be_asked_for(rule, edge):
    """The index of an `edge` test does not hear of labels that the test cannot have."""
    shape = shape_of(tuple(map(tree.Constant, edge.label)), {})
    labels = [test.label.list for test in edge_tests(rule.condition) if test.label]
    return all(may_equal(shape, shape_of(label, rule.types)) for label in labels)
