"""The invariants of docs/incremental.md, checked when a rule is called.

A broken invariant shows here at once, where a missed match might take many runs to show.
"""

from gp2_runtime import v2
from gp2_runtime._host.labels import DELETED
from gp2c._plan.analysis.pattern import edge_tests
from gp2c._plan.analysis.shapes import may_equal, shape_of
from gp2c._syntax import tree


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
    return worklist.items[worklist.position :] + later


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
                    _, parked = getattr(index, "parked", {}).get((owner, key), (None, ()))
                    places = table.get(key, ()), index.unfiled.get(owner, ()), parked
                    assert key in (None, v2.WAITING) or any(
                        item in each for each in places
                    ), "it is not filed"


def _is_for_edge_test(index):
    return index.key_of.__code__.co_varnames[0] == "source"


def _may_be_asked_for(rule, edge):
    """The index of an `edge` test does not hear of labels that the test cannot have."""
    shape = shape_of(tuple(map(tree.Constant, edge.label)), {})
    labels = [test.label.list for test in edge_tests(rule.condition) if test.label]
    return all(may_equal(shape, shape_of(label, rule.types)) for label in labels)
