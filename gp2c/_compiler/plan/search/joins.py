"""Finds alternative next moves for a search, so that it can avoid a hub at run time.

    a triangle, with 1 and 2 bound            reach 3 from 1, or from 2
    a square, with 1 and 2 bound              reach 3 from 2, or 4 from 1
    red - x - blue, with the red node bound   reach x, or take a blue node first
    an item that has a key, and a red node    look the item up, or take a red node first
    a red node, and one labelled 0            start from either

The generated code compares the lengths of their lists, and takes the shortest,
as worst-case optimal joins do. The length of a look-up by key is that of its bucket.
"""

from collections.abc import Sequence

from gp2_runtime._core.labels import ANY, UNMARKED

from ...check.model import Item, Node
from ..analysis.pattern import Pattern
from .order import along, from_graph, is_cheap, is_isolated, is_pointer
from .plans import Move


def other_ways(
    pattern: Pattern, items: Sequence[Item], earlier: Sequence[Move], move: Move
) -> list[Move]:
    bound = dict.fromkeys(node for each in earlier for node in each.nodes)
    if is_cheap(pattern, move):
        return []
    if move.near is None:
        unbound = [it for it in items if isinstance(it, Node) and it not in bound]
        return _other_start(pattern, unbound, move, bool(earlier))
    if not move.nodes:
        return []
    known = pattern.variables_of(item for each in earlier for item in each.items)
    region = list(move.nodes)
    if not is_pointer(pattern, move, known):
        for node in region:  # Add those that can be reached without a bound one, nearest first.
            for edge in pattern.incident[node]:
                region += [it for it in (edge.source, edge.target) if it not in (*bound, *region)]
    ways: dict[Node, Move] = {}
    for node in region:
        for edge in pattern.incident[node]:
            for near in bound:
                if near in edge.ends and near is not move.near:
                    ways.setdefault(near, along(edge, near, (node,)))
    rare = [from_graph(node) for node in region[1:] if _may_be_rare(pattern, node)]
    return list(ways.values()) or rare[:1]


def _other_start(pattern: Pattern, unbound: list[Node], move: Move, is_inner: bool) -> list[Move]:
    """Another list of the graph to go on from, if one may well be better."""
    joined = [node for node in unbound if pattern.incident[node]]
    if move.item.mark == ANY and not is_inner:  # Such a list does not know its length.
        return []
    if joined and is_isolated(pattern, move):  # That is a good start only if there are few.
        return [from_graph(max(joined, key=pattern.selectivity))]
    # Only the start that -O0 takes is worth a second copy of the whole search.
    others = sorted(joined or unbound, key=lambda it: not it.root)[: None if is_inner else 1]
    rare = (from_graph(it) for it in others if it.mark != ANY and (it.root or it.mark != UNMARKED))
    return [way for way in rare if way.list != move.list][:1]


def _may_be_rare(pattern: Pattern, node: Node) -> bool:
    """Is the node a root, or the only left node with its mark? Such host nodes are often few."""
    alike = [n for n in pattern.rule.left.nodes if (n.mark, n.root) == (node.mark, node.root)]
    return node.mark != ANY and (node.root or (node.mark != UNMARKED and alike == [node]))
