"""Finds alternative next moves for a search, so that it can avoid a hub at run time.

    a triangle, with 1 and 2 bound            reach 3 from 1, or from 2
    a square, with 1 and 2 bound              reach 3 from 2, or 4 from 1
    red - x - blue, with the red node bound   reach x, or take a blue node first
    an item that has a key, and a root        look the item up, or take the root first

The generated code compares the lengths of their lists, and takes the shortest,
as worst-case optimal joins do. A look-up by key counts as a short list.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gp2_runtime._core.labels import ANY, UNMARKED

from ...check.model import Item, Node
from ..analysis.pattern import Pattern
from .order import along, from_graph, has_few_edges, is_field
from .plans import Move


def other_ways(
    pattern: Pattern, items: Sequence[Item], earlier: Sequence[Move], move: Move
) -> list[Move]:
    bound = dict.fromkeys(node for each in earlier for node in each.nodes)
    if is_look_up(move):
        # A look-up was chosen as the roots may be many. Often they are few, so offer a root too.
        roots = (it for it in items if isinstance(it, Node) and it.root and it.mark != ANY)
        return [from_graph(node) for node in roots if node not in bound][:1] if earlier else []
    if move.near is None or not move.nodes or has_few_edges(pattern, move):
        return []
    known = pattern.variables_of(item for each in earlier for item in each.items)
    region = list(move.nodes)
    if not is_field(pattern, move, known):
        region = list(_unbound_region(pattern, move.nodes[0], set(bound)))
    ways: dict[Node, Move] = {}
    for node in region:
        for edge in pattern.incident[node]:
            for near in bound:
                if near in edge.ends and near is not move.near:
                    ways.setdefault(near, along(edge, near, (node,)))
    rare = [from_graph(node) for node in region[1:] if _may_be_rare(pattern, node)]
    return list(ways.values()) or rare[:1]


def is_look_up(move: Move) -> bool:
    """Does the move search all nodes or edges of a mark, which an index can serve by key?"""
    return move.list is not None and move.list.kind in ("nodes", "edges")


def _unbound_region(pattern: Pattern, start: Node, bound: set[Node]) -> Iterator[Node]:
    """The nodes that can be reached without passing a bound one, nearest first."""
    queue = [start]
    for node in queue:
        yield node
        for edge in pattern.incident[node]:
            queue += [end for end in (edge.source, edge.target) if end not in (*bound, *queue)]


def _may_be_rare(pattern: Pattern, node: Node) -> bool:
    """Is the node a root, or the only left node with its mark? Such host nodes are often few."""
    alike = [n for n in pattern.rule.left.nodes if (n.mark, n.root) == (node.mark, node.root)]
    return node.mark != ANY and (node.root or (node.mark != UNMARKED and alike == [node]))
