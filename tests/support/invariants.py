"""The invariants of docs/incremental.md, checked against a match that brute force has found.

A broken invariant shows here at once, where a missed match might take many runs to show.
"""

from gp2_runtime._host.labels import DELETED
from gp2c._reference.rewriting import _evaluator


def check_invariants(compilation, rule, g, graph, match):
    nodes = {node.id: node for node in g.nodes if node.mark != DELETED}
    edges = [edge for edge in g.edges if edge.mark != DELETED]
    hosts = {item: nodes[key] for item, key in match.nodes.items()}
    hosts |= {item: edges[index] for item, index in match.edges.items()}
    evaluator = _evaluator(rule, graph, match)
    (planned,) = (each for each in compilation.plan.rules if each.rule is rule)

    def live(step):
        return getattr(g, compilation.names.watcher(step.watcher))

    for part in planned.matcher.all_parts:
        steps = [step for search in part.searches for step in search.steps if step.watcher]
        queued = [step for step in steps if step.origin == "queue"]
        if queued and not live(queued[0]).main.stale:
            assert any(hosts[step.item] in live(step).members for step in queued), "no queue has it"
        for step in steps:
            if step.origin != "queue":
                _check_shelf(step, live(step), hosts, evaluator, rule)


def _check_shelf(step, watcher, hosts, evaluator, rule):
    item = hosts[step.item]
    shelf = watcher.shelves.get(hosts[step.near]) if step.near else watcher.shelf
    if shelf is None or (step.near and item in watcher.unfiled.get(hosts[step.near], ())):
        return
    ring = shelf.rings.get(evaluator.list(step.key))
    assert ring is not None and shelf.filed.get(item) is ring, "it is not filed under its key"
    if item not in ring.ahead and item not in ring.behind:
        values = [evaluator.list((part,)) for part in step.context]
        is_list = [rule.types.get(getattr(part, "name", "")) == "list" for part in step.context]
        context = tuple(v if whole else v[0] for v, whole in zip(values, is_list, strict=True))
        assert item in ring.parked and context, "it is lost"
        assert ring.context != (context if context[1:] else context[0]), "it is parked"
