"""Chooses the order in which a search binds the items of a left side."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

from ...check.facts import MANY
from ...check.model import Edge, Item, Node
from ..analysis.pattern import BOTH_DEGREES, DegreeName, Pattern
from ..ir.nodes import ItemList, ListKind
from .keys import find_key
from .plans import Move
from .ranks import find_order


def start_from(anchor: Item) -> Move:
    return Move(anchor, None, _nodes(anchor))


def from_graph(node: Node) -> Move:
    return Move(node, ItemList("roots" if node.root else "nodes", node.mark), (node,))


def along(edge: Edge, near: Node, unbound: tuple[Node, ...]) -> Move:
    kind: ListKind = "incident" if edge.bidirectional else "out" if near is edge.source else "in"
    return Move(edge, ItemList("loop" if edge.is_loop else kind, edge.mark), unbound, near)


def order_items(pattern: Pattern, items: Sequence[Item], opening: Sequence[Move]) -> list[Move]:
    """Start with the moves of `opening`, and then always take the cheapest move.

    Without "search-order", roots come first and then items in written order, along edges.
    """
    moves = list(opening)
    bound = {item for move in moves for item in move.items}
    while not bound.issuperset(items):
        known = pattern.variables_of(bound)
        options = _possible_moves(pattern, items, bound, known)
        if pattern.uses("search-order"):
            move = min(options, key=lambda move: _cost(pattern, move, known, bound))
        else:
            move = min(options, key=lambda move: (not move.near, move.kind != "roots"))
        moves.append(move)
        bound.update(move.items)
    return moves


def degrees_of(move: Move) -> tuple[DegreeName, ...]:
    """The near node's degrees whose sum bounds the length of the move's list."""
    return ("outdeg",) if move.kind == "out" else ("indeg",) if move.kind == "in" else BOTH_DEGREES


def has_few_edges(pattern: Pattern, move: Move) -> bool:
    """Do the tests on the near node bound the length of the list?"""
    if move.near is None:
        return False
    if move.kind == "loop":
        return any(pattern.bounds_degrees(move.near, [degree]) for degree in BOTH_DEGREES)
    return pattern.bounds_degrees(move.near, degrees_of(move))


def is_short(pattern: Pattern, move: Move) -> bool:
    """Do the facts prove that the list is short?"""
    return move.list is not None and pattern.supply.most(move.list, move.near) < MANY


def has_role(pattern: Pattern, move: Move) -> bool:
    """Does the move look for a root with a tag that the program gives to its own roots?"""
    roles = pattern.supply.roles
    return move.kind == "roots" and (move.item.mark, pattern.shapes[move.item].tag) in roles


def is_cheap(pattern: Pattern, move: Move) -> bool:
    """Is the list short, or one of the program's own roots? With `any`, one such mark is enough."""
    marks = move.list.marks if move.list and move.kind == "roots" else ()
    is_own = not pattern.supply.own_roots.isdisjoint(marks) or has_role(pattern, move)
    return is_own or is_short(pattern, move) or has_few_edges(pattern, move)


def is_isolated(pattern: Pattern, move: Move) -> bool:
    return isinstance(move.item, Node) and not pattern.incident[move.item]


def is_pointer(pattern: Pattern, move: Move, known: Set[str]) -> bool:
    """Does the move follow an outgoing edge with a known label? Most nodes have one at most."""
    names = pattern.variables[move.item]
    return move.kind == "out" and bool(move.item.label) and known >= set(names)


def _possible_moves(
    pattern: Pattern, items: Sequence[Item], bound: set[Item], known: set[str]
) -> Iterator[Move]:
    """While an edge can be followed, the only other moves are to roots and to lone nodes."""
    unbound = [item for item in items if item not in bound]
    edges = [
        it for it in unbound if isinstance(it, Edge) and (it.source in bound or it.target in bound)
    ]
    closing = [it for it in edges if it.ends <= bound and pattern.uses("search-order")]
    followed = set(closing or edges)
    for item in closing or unbound:
        if isinstance(item, Node):
            if item.root or not edges or is_short(pattern, from_graph(item)):
                yield from_graph(item)
        elif item in followed:
            ends = tuple(end for end in _nodes(item) if end not in bound)
            yield from (along(item, near, ends) for near in _nodes(item) if near in bound)
        elif not edges and pattern.uses("search-order") and pattern.uses("indexes"):
            move = Move(item, ItemList("edges", item.mark), _nodes(item))
            if is_short(pattern, move):
                yield move
            elif not bound:
                continue
            elif find_order(pattern, move.items, bound) and _has_one_rank(pattern, item):
                yield replace(move, with_ends=True)
            elif _ties(pattern, [item], known, bound):
                yield move


def _has_one_rank(pattern: Pattern, edge: Edge) -> bool:
    """Is a host edge's key and rank the same whichever way round it fits a (B) edge?"""
    if not (edge.bidirectional and pattern.may_coincide(edge.source, edge.target)):
        return True
    names = pattern.variables_of(edge.ends)
    return all(pattern.holders[name] == 1 for name in names) and all(
        names.isdisjoint(each.variables) and edge.ends.isdisjoint(each.nodes)
        for each in pattern.early
        if not each.reads_edges and each not in pattern.own_conditions([edge, *edge.ends])
    )


def _nodes(item: Item) -> tuple[Node, ...]:
    return (item,) if isinstance(item, Node) else tuple(dict.fromkeys((item.source, item.target)))


def _cost(pattern: Pattern, move: Move, known: set[str], bound: set[Item]) -> tuple[int, ...]:
    """A sort key: edges between bound nodes, then short lists, other edges, and graph scans."""
    few = is_cheap(pattern, move)
    if move.near and not move.nodes:  # It binds no node, so it can only cut the search down.
        return 0, not few
    ties = _ties(pattern, move.items, known, bound)
    scores = list(map(pattern.selectivity, move.items))
    if move.near:
        return 1 if few else 3, not is_pointer(pattern, move, known), -ties, -sum(scores)
    # A node without edges or a key goes last, or the rest would be searched for again for each one.
    is_late = bool(bound) and ties < 2 and is_isolated(pattern, move)
    # A key outranks a comparison, which prunes little unless its loop is the last.
    return (
        2 if few else 4 + is_late,
        ties < 2,
        -max(scores),
        -ties,
        len(scores) if few else -len(scores),
    )


def _ties(pattern: Pattern, items: Sequence[Item], known: set[str], bound: set[Item]) -> int:
    """How closely earlier values narrow down the labels: 2 by a key, 1 by a condition, or 0."""
    if find_key(pattern, items, known, bound):
        return 2
    new = pattern.variables_of(items) - known
    return any(
        each.variables & new and each.variables & known and not each.reads_edges
        for each in pattern.early
        if each.variables <= known | new and each.nodes <= bound
    )
