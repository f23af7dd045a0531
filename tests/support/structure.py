"""Checks that the lists and degrees that a program keeps agree with its items."""

from collections import Counter

from gp2_runtime._core.labels import DELETED
from gp2c._compiler.emit.lists import _KINDS
from gp2c._compiler.plan.ir.nodes import ItemList

from .invariants import require


def _walk(first, suffix):
    items = []
    while first is not None:
        assert getattr(first, "prev" + suffix) is (items[-1] if items else None)
        items.append(first)
        first = getattr(first, "next" + suffix)
    return set(items)


def _owner(kind, item, g):
    """Whose list of this kind the item belongs in, if any."""
    if kind in ("nodes", "edges", "roots"):
        return g if kind != "roots" or item.root else None
    if (item.source is item.target) != (kind == "loop"):
        return None
    return item.target if kind == "in" else item.source


def _of_lone_kind(kind, nodes, edges):
    if kind == "edge":
        return [edge for edge in edges if edge.source is not edge.target]
    return [node for node in nodes if node.root or kind == "node"]


def check_structure(g, storage, namespace):
    nodes = [node for node in g.nodes if node.mark != DELETED]
    edges = [edge for edge in g.edges if edge.mark != DELETED]
    assert all(DELETED not in (edge.source.mark, edge.target.mark) for edge in edges)
    for kind, marks in storage.lists.items():
        if kind not in _KINDS:
            for mark in marks:
                held = getattr(g, ItemList(kind, mark).field)
                found = [it for it in _of_lone_kind(kind, nodes, edges) if it.mark == mark]
                require(found == ([held] if held else []), "a lone item is not in its field")
            continue
        noun, item_class, suffix, holder, _ = _KINDS[kind]
        first, items = namespace[f"first_{noun}"], nodes if item_class == "Node" else edges
        for owner in [g] if holder == "self" else nodes:
            owned = {item for item in items if _owner(kind, item, g) is owner}
            for mark in marks:
                assert _walk(first(owner, mark), suffix) == {it for it in owned if it.mark == mark}
    for degree in storage.degrees:
        counts = Counter(edge.target if degree == "indeg" else edge.source for edge in edges)
        assert all(getattr(node, degree) == counts[node] for node in nodes)
