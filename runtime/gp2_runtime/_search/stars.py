"""Ordered indexes of all edges, which pass over the edges at a matched node in one go."""

from __future__ import annotations

from heapq import heappop, heappush
from typing import Any

from .ordered import OrderedIndex


class Star:
    """Edges at one node. It stands for them in the bucket of their least rank."""

    def __init__(self, node: object) -> None:
        self.node = node
        self.heap: list[tuple[Any, int, object]] = []
        self.rank: Any = None


class OrderedEdgeIndex(OrderedIndex):
    """Matches are injective, so no edge at a node that is `taken` already can be a candidate.

    A hub may have most of the least edges. Those that a search meets go to the hub's star, and
    come back one at a time when the hub is free.
    """

    def reset(self) -> None:
        super().reset()
        self.stars: dict[object, Star] = {}  # By slot and node.
        self.taken: tuple[object, ...] = ()
        self.serial = 0  # It breaks ties in the heaps.

    def first_apart(
        self, owner: object, key: object, high: Any, taken: Any, context: object = None
    ) -> Any:
        self.taken = taken
        return self.first_below(owner, key, high, None, context)

    def _offers(self, item: Any) -> bool:
        if isinstance(item, Star):
            self._meet(item)
        elif super()._offers(item):
            if item.source not in self.taken and item.target not in self.taken:
                return True
            self._hide(item, item.source if item.source in self.taken else item.target)
        return False

    def _hide(self, edge: object, node: object) -> None:
        del self.bucket[edge]
        self.left -= 1
        if (self.slot, node) not in self.stars:
            self.stars[self.slot, node] = Star(node)
        star = self.stars[self.slot, node]
        self.serial += 1
        heappush(star.heap, (self.rank, self.serial, edge))
        self._stand(star)

    def _meet(self, star: Star) -> None:
        self.left -= 1
        if star.rank == self.rank and star.node in self.taken:
            self.bucket.move_to_end(star)
            return
        del self.bucket[star]
        if star.rank == self.rank:  # If not, it has moved to another bucket.
            _, _, edge = heappop(star.heap)
            self._stand(star)
            self.bucket[edge] = None
            self.bucket.move_to_end(edge, last=False)
            self.left = len(self.bucket)

    def _stand(self, star: Star) -> None:
        star.rank = star.heap[0][0] if star.heap else None
        if star.heap:
            table, key = self.tables[self.owner], (self.wanted, star.rank)
            if key not in table:
                table[key] = self._new_bucket(self.owner, key)
            table[key][star] = None
