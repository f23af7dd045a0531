"""Checks that a host's linked lists agree with its items."""

from collections import Counter, defaultdict

from gp2_runtime._host import IN, LOOP, NO_EDGES, OUT
from gp2_runtime._host.labels import DELETED


def _walk(first, forward, backward):
    items = []
    while first is not None:
        assert getattr(first, backward) is (items[-1] if items else None)
        items.append(first)
        first = getattr(first, forward)
    return set(items)


def check_structure(g):
    nodes = [node for node in g.nodes if node.mark != DELETED]
    edges = [edge for edge in g.edges if edge.mark != DELETED]
    for mark, first in enumerate(g.first_nodes):
        assert _walk(first, "next", "prev") == {node for node in nodes if node.mark == mark}
    assert _walk(g.first_root, "next_root", "prev_root") == {node for node in nodes if node.root}
    cells, pairs = defaultdict(set), defaultdict(dict)
    for edge in edges:
        assert DELETED not in (edge.source.mark, edge.target.mark)
        pairs[edge.source].setdefault(edge.target, set()).add(edge)
        if edge.source is edge.target:
            cells[edge.source, LOOP + edge.mark].add(edge)
        else:
            cells[edge.source, OUT + edge.mark].add(edge)
            cells[edge.target, IN + edge.mark].add(edge)
    ins, outs = Counter(e.target for e in edges), Counter(e.source for e in edges)
    for node in nodes:
        assert (node.indeg, node.outdeg) == (ins[node], outs[node])
        for cell, first in enumerate(node.edges):
            links = ("next_in", "prev_in") if IN <= cell < LOOP else ("next_out", "prev_out")
            assert _walk(first, *links) == cells.get((node, cell), set())
    for source, by_target in g.pairs.items():
        assert {target: set(found) for target, found in by_target.items()} == pairs[source]
    assert not any(NO_EDGES)
