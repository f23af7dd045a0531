"""Chooses the order in which a search binds the items of a left side."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gp2_runtime._host import BOTH, IN, LOOP, OUT

from .._check.model import Edge, Item, Node
from .keys import find_key
from .needs import Needs
from .steps import Origin


class Move(NamedTuple):
    origin: Origin
    item: Item
    nodes: tuple[Node, ...]  # Those that the move binds.
    near: Node | None = None
    way: int = OUT


def order_items(
    needs: Needs, items: Sequence[Item], optimise: bool, anchor: Item | None
) -> list[Move]:
    """Greedily take the cheapest move. An anchor comes first, from a queue.

    Without `optimise`, roots come first and then items in written order, along edges.
    """
    moves: list[Move] = []
    bound: set[Item] = set()
    known: set[str] = set()
    while len(bound) < len(items):
        if anchor is not None and not moves:
            move = Move("queue", anchor, (anchor,) if isinstance(anchor, Node) else _ends(anchor))
        else:
            options = _possible_moves(needs, items, bound, known, optimise)
            if optimise:
                move = min(options, key=lambda move: _cost(needs, move, known, bound))
            else:
                move = min(options, key=lambda move: ("edges", "roots", "nodes").index(move.origin))
        moves.append(move)
        for item in (move.item, *move.nodes):
            bound.add(item)
            known.update(needs.variables[item])
    return moves


def _possible_moves(
    needs: Needs, items: Sequence[Item], bound: set[Item], known: set[str], optimise: bool
) -> Iterator[Move]:
    for item in items:
        if item in bound:
            continue
        if isinstance(item, Node):
            yield Move("roots" if item.root and needs.few_roots else "nodes", item, (item,))
        elif item.is_loop and item.source in bound:
            yield Move("edges", item, (), item.source, LOOP)
        elif item.ends <= bound:
            yield Move("between" if optimise else "edges", item, (), item.source, _way(item, OUT))
        elif item.source in bound:
            yield Move("edges", item, (item.target,), item.source, _way(item, OUT))
        elif item.target in bound:
            yield Move("edges", item, (item.source,), item.target, _way(item, IN))
        elif optimise and find_key(needs, item, known, bound):
            yield Move("index", item, _ends(item))


def _ends(edge: Edge) -> tuple[Node, ...]:
    return (edge.source,) if edge.is_loop else (edge.source, edge.target)


def _way(edge: Edge, directed: int) -> int:
    return BOTH if edge.bidirectional else directed


def _cost(needs: Needs, move: Move, known: set[str], bound: set[Item]) -> tuple[int, bool, int]:
    if not move.nodes:
        rank = 0  # It can only cut the search down.
    elif move.near is not None and needs.degree_is_bounded(move.near, move.way):
        rank = 1
    else:
        rank = {"roots": 2, "edges": 3, "nodes": 4, "index": 4}[move.origin]
    items = {move.item, *move.nodes}
    keyed = any(find_key(needs, item, known, bound) for item in items)
    return rank, not keyed, -sum(needs.selectivity(item) for item in items)
