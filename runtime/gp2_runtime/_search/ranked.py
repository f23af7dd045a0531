"""A worklist that gives the best source first, for a rule that improves a node from a neighbour.

Such a rule, like the relaxation of shortest paths, is right in any order, but a poor order improves
each node many times. The neighbour that the value comes from is the source, and its rank is that
value, or minus it if greater values are better.
"""

from __future__ import annotations

from collections.abc import Callable
from heapq import heapify, heappop, heappush
from typing import Any, Final

from .._core.machine import Machine
from .agenda import Worklist
from .topology import topological_places

_SORTING_SHARE: Final = 4  # Sort topologically once 1/4 of the graph's size was put off.


class RankedWorklist(Worklist):
    """Gives the nodes in batches of one rank, least rank first, as in Dijkstra's algorithm.

    If values can get better along an edge, as with negative lengths, that order can take
    exponential time. So a node with a rank below the present one is put off to the next round, as
    in the Bellman-Ford algorithm. If many are put off, and the edges with the marks `along` form no
    cycle, each node's place in a topological order becomes its rank.
    """

    def __init__(
        self,
        g: Machine,
        journal: list[Any],
        rank_of: Callable[[Any], Any],
        along: tuple[int, ...] = (),
        forwards: bool = True,
    ) -> None:
        super().__init__(journal)
        self.g = g
        self.rank_of = rank_of  # Returns None for a node that cannot be a source.
        self.along = along
        self.forwards = forwards  # Values spread from an edge's source to its target.
        self.places: dict[object, int] = {}
        self.put_off = 0
        self.rank: int | None = None  # The current batch's rank; None between two rounds.
        self.detach([])

    def detach(self, batch: list[Any]) -> None:
        """Drop all nodes and pause until the next rescan, which may bring better-ranked ones."""
        super().detach([])
        self.paused = True
        self._clear()

    def restart(self, nodes: list[Any]) -> None:
        self.detach([])
        self.paused = False
        self._add(nodes)

    def gather(self) -> None:
        self._add(self.journal[self.resume :])
        self.resume = len(self.journal)

    def has_batch(self) -> bool:
        """`advance` reads the journal itself, so the agenda has nothing to refill."""
        return False

    def size(self) -> int:
        return self.entries + len(self.items)

    def advance(self) -> bool:
        """If this batch is finished, go on to the next. Return whether any node is left."""
        if self.position < len(self.items):
            return True
        self.items, self.position = [], 0
        if self.resume < len(self.journal):
            self.gather()
        while not self.items:
            if self.paused or not self.waiting:
                if self.rank is not None:  # The next node to come starts a new round.
                    self._clear()
                return False
            if not self.heap:
                self._start_round()
                continue
            rank = self.rank = heappop(self.heap)
            for node in self.batches.pop(rank):
                self.entries -= 1
                if self.waiting.get(node) == rank:
                    del self.waiting[node]
                    self.items.append(node)
        return True

    def _clear(self) -> None:
        self.rank = None
        self.waiting: dict[object, int] = {}  # The rank of each node that is in a later batch.
        self.batches: dict[int, list[object]] = {}  # By rank. A re-ranked node's old entry stays.
        self.entries = 0  # The total length of `batches`.
        self.heap: list[int] = []  # The ranks of this round's batches.
        self.next_round: list[int] = []

    def _start_round(self) -> None:
        if self.along and self.put_off * _SORTING_SHARE > self.g.size():
            self.places, self.put_off = topological_places(self.g, self.along, self.forwards), 0
            self.restart(list(self.waiting))
        self.heap, self.next_round, self.rank = self.next_round, [], None
        heapify(self.heap)

    def _add(self, nodes: list[Any]) -> None:
        waiting, batches, present = self.waiting, self.batches, self.rank
        for node in nodes if present is None or len(nodes) == 1 else dict.fromkeys(nodes):
            rank = self.rank_of(node)
            if rank is not None and self.places:
                rank = self.places.get(node, len(self.places))
            if rank is None or (node in waiting and waiting[node] == rank):
                continue
            if rank == present:  # A value that spreads unchanged needs no trip through the heap.
                waiting.pop(node, None)
                self.items.append(node)
                continue
            waiting[node] = rank
            self.entries += 1
            self.put_off += present is not None and rank < present
            if rank in batches:
                batches[rank].append(node)
            else:
                batches[rank] = [node]
                if present is None or rank < present:
                    self.next_round.append(rank)
                else:
                    heappush(self.heap, rank)
