"""Turns an order of items into levels, each with its conditions, its limit and its index."""

from collections.abc import Sequence
from dataclasses import replace

from ...check.model import Item
from ..analysis.pattern import Conjunct, Pattern
from .joins import other_ways
from .keys import find_key
from .order import has_few_edges, has_role, is_short, order_items, start_from
from .plans import IndexPlan, Level, Limit, Move, Search
from .ranks import find_order

# Each choice between lists (see joins.py) multiplies the code for the rest of the search.
_MAX_VARIANTS = 8
_SMALL = 10  # A left side with more items than this gets only one such choice,
_LARGE = 60  # and one with more than this gets none.


def plan_search(
    pattern: Pattern, items: Sequence[Item], *, repeated: bool, anchor: Item | None = None
) -> Search:
    """Plan the search for some items of a left side, from a worklist if there is an anchor."""

    def branch(opening: Sequence[Move], start: int, variants: int) -> Search:
        """Plan the levels from `start` on, after some given moves, in at most so many variants."""
        moves = order_items(pattern, items, opening)
        levels = _levels(pattern, moves, repeated)
        for at in range(len(opening), len(moves) if variants > 1 else 0):
            if others := other_ways(pattern, items, moves[:at], moves[at])[: variants - 1]:
                share = variants // (1 + len(others))
                search: Search = ()
                for way in reversed([moves[at], *others]):
                    first, *rest = branch([*moves[:at], way], at, share)
                    search = replace(first, alternative=search), *rest
                return levels[start:at] + search
        return levels[start:]

    variants = _MAX_VARIANTS if len(items) <= _SMALL else 2 if len(items) <= _LARGE else 1
    if not pattern.uses("joins"):
        variants = 1
    return branch([start_from(anchor)] if anchor else [], 0, variants)


def _levels(pattern: Pattern, moves: Sequence[Move], repeated: bool) -> Search:
    limits = [limit_of(pattern, moves[at:]) for at in range(len(moves))]
    waiting = [each for each in pattern.early if each.nodes or each.variables]
    bound: set[Item] = set()
    levels = []
    for at, move in enumerate(moves):
        earlier, bound = bound, bound.union(move.items)
        known = pattern.variables_of(bound)
        ready = tuple(each for each in waiting if each.variables <= known and each.nodes <= bound)
        waiting = [each for each in waiting if each not in ready]
        # Roots with a role get no worklists, but an index keeps them apart from the other roots.
        is_mixed = limits[at] == "roots" and not _few_roots(pattern, move)
        indexed = pattern.uses("indexes") and move.list and (limits[at] == "scan" or is_mixed)
        indexed = indexed and (repeated or _revisits(moves[: at + 1], limits))
        index = _index(pattern, move, earlier, ready) if indexed else None
        levels.append(Level(move, limits[at], ready, index))
    return tuple(levels)


def _index(pattern: Pattern, move: Move, bound: set[Item], ready: Sequence[Conjunct]) -> IndexPlan:
    key = find_key(pattern, move.indexed_items, pattern.variables_of(bound), bound)
    order = find_order(pattern, move.indexed_items, bound)
    decided = [*(part.equation for part in key), *(order.comparisons if order else ())]
    decided += pattern.own_conditions(move.indexed_items)
    # A test that parks a candidate must read no end that the index ignores.
    unwatched = set(move.items) - set(move.indexed_items)
    unknown = pattern.variables_of(unwatched)
    residual = (
        each
        for each in ready
        if each not in decided and not each.reads_edges
        if each.nodes.isdisjoint(unwatched) and each.variables.isdisjoint(unknown)
    )
    return IndexPlan(key, order, tuple(residual))


def _revisits(moves: Sequence[Move], limits: Sequence[Limit]) -> bool:
    """Can one search run the last of these loops repeatedly over the same list?"""
    if moves[-1].near is moves[0].item:  # The outer loop visits each list's owner once.
        return "scan" in limits[1 : len(moves) - 1]
    return "scan" in limits[: len(moves) - 1]


def limit_of(pattern: Pattern, moves: Sequence[Move]) -> Limit:
    """What limits the candidates of the first of these remaining moves."""
    move = moves[0]
    if is_short(pattern, move):
        return "facts"
    # If the search wants nothing more than a few items of this list, the first few will do.
    is_one_list = all((it.list, it.near) == (move.list, move.near) for it in moves)
    takes_any = is_one_list and all(_takes_any(pattern, each) for each in moves)
    if takes_any and not (move.kind == "nodes" and pattern.reflect_roots):
        return "first"
    among_roots = takes_any or move.kind == "roots"
    if has_role(pattern, move) or (among_roots and _few_roots(pattern, move)):
        return "roots"
    return "degree" if has_few_edges(pattern, move) else "scan"


def _few_roots(pattern: Pattern, move: Move) -> bool:
    """Are there few roots with the marks of the list, unless the host brings many?"""
    return move.list is not None and pattern.supply.own_roots.issuperset(move.list.marks)


def _takes_any(pattern: Pattern, move: Move) -> bool:
    """Does the move accept every item of its list, apart from root and injectivity tests?"""
    if move.list is None or move.list.kind == "edges" or move.closes:
        return False
    if move.near and move.nodes:  # Every far end has to fit too.
        (far,) = move.nodes
        ends = pattern.supply.far_ends(move.list)
        if not ends <= pattern.supply.groups(far) or may_meet_rival(pattern, move):
            return False
        if pattern.root_wanted(far) is False and any(family == "root" for family, _ in ends):
            return False
    return all(map(pattern.accepts_all, move.items))


def may_meet_rival(pattern: Pattern, move: Move) -> bool:
    """Can an edge of the move's list lead to a host node that another left node needs?"""
    assert move.list is not None
    others = (it for it in pattern.rule.left.nodes if it is not move.near and it not in move.nodes)
    rivals = (it for it in others if any(pattern.may_coincide(far, it) for far in move.nodes))
    return any(pattern.supply.groups(it) & pattern.supply.far_ends(move.list) for it in rivals)
