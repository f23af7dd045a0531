"""Chooses the order in which a search binds the items of a left side."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..._check.model import Edge, Item, Node
from ..analysis.pattern import BOTH_DEGREES, DegreeName, Pattern
from ..ir.nodes import ItemList, ListKind
from .keys import find_key
from .plans import Move


def start_from(anchor: Item) -> Move:
    return Move(anchor, None, _nodes(anchor))


def order_items(
    pattern: Pattern, items: Sequence[Item], optimise: bool, opening: Sequence[Move]
) -> list[Move]:
    """After the opening, greedily take the cheapest move.

    Without `optimise`, roots come first and then items in written order, along edges.
    """
    moves = list(opening)
    bound = {item for move in moves for item in move.items}
    known = {name for item in bound.intersection(items) for name in pattern.variables[item]}
    while not bound.issuperset(items):
        options = _possible_moves(pattern, items, bound, known, optimise)
        if optimise:
            move = min(options, key=lambda move: _cost(pattern, move, known, bound))
        else:
            move = min(options, key=lambda move: (not move.near, not _from_roots(move)))
        moves.append(move)
        bound.update(move.items)
        known.update(name for item in move.items for name in pattern.variables[item])
    return moves


def other_way(pattern: Pattern, earlier: Sequence[Move], move: Move) -> Move | None:
    """A move along an edge from another bound node to the node that this move reaches."""
    if move.near is None or not move.nodes or has_few_edges(pattern, move):
        return None
    bound = {node for each in earlier for node in each.nodes} - {move.near}
    for edge in pattern.incident[move.nodes[0]]:
        for near in bound.intersection(edge.ends):
            return Move(edge, ItemList(_kind(edge, near), edge.mark), move.nodes, near)
    return None


def degrees_of(move: Move) -> tuple[DegreeName, ...]:
    """Those of the near node whose sum bounds the length of the list."""
    kind = move.list.kind if move.list else None
    return ("outdeg",) if kind == "out" else ("indeg",) if kind == "in" else BOTH_DEGREES


def _node_list(node: Node) -> ItemList:
    return ItemList("roots" if node.root else "nodes", node.mark)


def has_few_edges(pattern: Pattern, move: Move) -> bool:
    """Do the tests on the near node bound the length of the list?"""
    if move.near is None or move.list is None:
        return False
    if move.list.kind == "loop":
        return any(pattern.bounds_degrees(move.near, [degree]) for degree in BOTH_DEGREES)
    return pattern.bounds_degrees(move.near, degrees_of(move))


def has_few_roots(pattern: Pattern, move: Move) -> bool:
    """Are there few roots with the marks of the list?"""
    return move.list is not None and all(mark in pattern.few_roots for mark in move.list.marks)


def _possible_moves(
    pattern: Pattern, items: Sequence[Item], bound: set[Item], known: set[str], optimise: bool
) -> Iterator[Move]:
    for item in items:
        if item in bound:
            continue
        if isinstance(item, Node):
            yield Move(item, _node_list(item), (item,))
        elif not bound.isdisjoint(item.ends):
            unbound = tuple(end for end in _nodes(item) if end not in bound)
            for near in _nodes(item):
                if near in bound:
                    yield Move(item, ItemList(_kind(item, near), item.mark), unbound, near)
        elif optimise and _ties(pattern, [item], known, bound):
            yield Move(item, ItemList("edges", item.mark), _nodes(item))


def _nodes(item: Item) -> tuple[Node, ...]:
    return (item,) if isinstance(item, Node) else tuple(dict.fromkeys((item.source, item.target)))


def _kind(edge: Edge, near: Node) -> ListKind:
    if edge.is_loop or edge.bidirectional:
        return "loop" if edge.is_loop else "incident"
    return "out" if near is edge.source else "in"


def _from_roots(move: Move) -> bool:
    return move.list is not None and move.list.kind == "roots"


def _cost(pattern: Pattern, move: Move, known: set[str], bound: set[Item]) -> tuple[int, ...]:
    few = has_few_edges(pattern, move) or (_from_roots(move) and has_few_roots(pattern, move))
    if move.near and not move.nodes:  # It can only cut the search down.
        return 0, not few
    rank = (1 if move.near else 2) if few else (3 if move.near else 4)
    ties = _ties(pattern, move.items, known, bound)
    # An edge that leaves a node under a known label is most often its only one, like a field.
    is_field = degrees_of(move) == ("outdeg",) and known.issuperset(pattern.variables[move.item])
    return rank, not is_field, -ties, -sum(map(pattern.selectivity, move.items))


def _ties(pattern: Pattern, items: Sequence[Item], known: set[str], bound: set[Item]) -> int:
    """How closely earlier values narrow down the labels: 2 by a key, 1 by a condition, or 0."""
    if find_key(pattern, items, known, bound):
        return 2
    new = {name for item in items for name in pattern.variables[item]} - known
    return any(
        each.variables & new and each.variables & known and not each.reads_edges
        for each in pattern.early
        if each.variables <= known | new and each.nodes <= bound
    )
