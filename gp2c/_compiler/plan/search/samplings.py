"""Chooses how a probabilistic call finds one of a rule's matches.

(1, x) (2, y) | where not edge(1, 2)       draw two nodes, and try again if they do not fit
(1, x) (2, y) (3, z) | (e, 1, 2, w)        draw an edge with its ends, and a node
(1, x) (2, y) (3, z) | (e, 1, 2) (f, 2, 3) list all matches: two edges seldom meet by chance
"""

from dataclasses import dataclass, replace

from ...check.model import Edge, Item, may_raise
from ..analysis.pattern import Pattern
from ..ir.nodes import ItemList
from .order import from_graph, start_from
from .plans import IndexPlan, Move, Search
from .searches import plan_search


@dataclass(frozen=True)
class Sampling:
    pattern: Pattern
    listing: Search  # The search that lists all matches.
    draws: tuple[Move, ...]  # What a trial draws, each from a pool. If empty, every call lists.
    may_raise: bool

    @property
    def layout(self) -> tuple[Item, ...]:
        """The items of a chosen match, in the order in which a trial draws them."""
        drawn = (
            (it, it.source, it.target) if isinstance(it := move.item, Edge) else (it,)
            for move in self.draws
        )
        return tuple(item for items in drawn for item in items) or self.pattern.items

    @property
    def is_keyed(self) -> bool:
        return any(level.index and level.index.key for level in self.listing)


def plan_sampling(pattern: Pattern, repeated: bool) -> Sampling:
    listing = _unordered(plan_search(pattern, pattern.items, repeated=repeated))
    raises = may_raise(*(each.condition for each in pattern.late))
    if raises or not pattern.uses("pools") or any(edges[1:] for edges in pattern.incident.values()):
        return Sampling(pattern, listing, (), raises)
    draws = [
        replace(start_from(edge), list=ItemList("edges", edge.mark), with_ends=True)
        for edge in pattern.rule.left.edges
    ]
    draws += [from_graph(node) for node, edges in pattern.incident.items() if not edges]
    return Sampling(pattern, listing, tuple(draws), raises)


def _unordered(search: Search) -> Search:
    """Reduce each index to its key: only then does it offer each candidate exactly once."""
    return tuple(
        replace(
            level,
            index=level.index and IndexPlan(level.index.key, None, ()),
            alternative=_unordered(level.alternative),
        )
        for level in search
    )
