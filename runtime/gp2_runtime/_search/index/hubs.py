"""A cursor over all the graph's edges, in order, that skips the edges of a hub in one go.

Matches are injective, so an edge cannot be a candidate if the search has already taken one of its
ends for another node of the rule. If that node is a hub with most of the least edges, every search
would pass over them all. So they move to a heap for that node, which is a single entry of the
table. A search that has not taken the hub gets them back one at a time, least first.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import Any

from .ordered import OrderedCursor, OrderedTable
from .policy import Policy


class HubHeap:
    """Skipped edges at one node. The heap is itself an entry in the bucket of their least rank."""

    def __init__(self, node: object) -> None:
        self.node = node
        self.edges: list[tuple[Any, int, object]] = []  # Each with its rank and a serial number.
        self.rank: Any = None


class OrderedEdgeCursor(OrderedCursor):
    def __init__(self, table: OrderedTable, policy: Policy) -> None:
        super().__init__(table, policy)
        self.heaps: dict[object, HubHeap] = {}  # By group and node.
        self.taken: tuple[object, ...] = ()  # The nodes that this search has matched already.
        self.serial = 0  # Breaks ties in the heaps, as edges cannot be compared.

    def first_apart(
        self, owner: object, key: object, high: Any, taken: Any, context: object = None
    ) -> Any:
        self.taken = taken
        return self.first_below(owner, key, high, None, context)

    def clear(self) -> None:
        super().clear()
        self.heaps.clear()

    def _offers(self, item: Any) -> bool:
        if isinstance(item, HubHeap):
            self._meet(item)
        elif super()._offers(item):
            if item.source not in self.taken and item.target not in self.taken:
                return True
            self._hide(item, item.source if item.source in self.taken else item.target)
        return False

    def _hide(self, edge: object, node: object) -> None:
        """Move an edge from the front of the bucket to the heap of a taken node."""
        del self.bucket[edge]
        self.left -= 1
        if (self.group, node) not in self.heaps:
            self.heaps[self.group, node] = HubHeap(node)
        heap = self.heaps[self.group, node]
        self.serial += 1
        heappush(heap.edges, (self.rank, self.serial, edge))
        self._file(heap)

    def _meet(self, heap: HubHeap) -> None:
        """Skip a heap at the front of the bucket if its node is taken, or else take an edge out."""
        self.left -= 1
        if heap.rank == self.rank and heap.node in self.taken:
            self.bucket.move_to_end(heap)
            return
        del self.bucket[heap]
        if heap.rank == self.rank:  # If not, this entry is stale: the heap is in another bucket.
            _, _, edge = heappop(heap.edges)
            self._file(heap)
            self.bucket[edge] = None
            self.bucket.move_to_end(edge, last=False)
            self.left = len(self.bucket)

    def _file(self, heap: HubHeap) -> None:
        heap.rank = heap.edges[0][0] if heap.edges else None
        if heap.edges:
            buckets, key = self.table.buckets[self.owner], (self.wanted, heap.rank)
            if key not in buckets:
                buckets[key] = self.table.new_bucket(self.owner, key)
            buckets[key][heap] = None
