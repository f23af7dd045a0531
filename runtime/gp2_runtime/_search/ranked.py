"""Worklists that give the best source first, for rules that improve a value from a neighbour's."""

from __future__ import annotations

from collections.abc import Callable
from heapq import heapify, heappop, heappush
from typing import Any, Final

from .._core.machine import Machine
from .agenda import Worklist
from .topology import topological_places

_SORTING_SHARE: Final = 4  # A node that is put off pays to sort this many items of the graph.


class RankedWorklist(Worklist):
    """Its batches are the nodes of one rank, least first, as in Dijkstra's algorithm.

    Where values can get better along an edge, that order can take exponential time. So a rank below
    the present one is put off to the next round, as in Bellman and Ford's. After many of those, the
    ranks give way to a topological order, if there is one, of the edges with the marks `along`.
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
        self.rank_of = rank_of  # It gives None for a node that fails its own tests.
        self.along = along
        self.forwards = forwards
        self.places: dict[object, int] = {}
        self.put_off = 0
        self.detach([])

    def detach(self, batch: list[Any]) -> None:
        """Only a rescan can follow. It may bring better sources, so none is given before it."""
        super().detach([])
        self.paused = True
        self.waiting: dict[object, int] = {}  # The rank of each node that is in a later batch.
        self.batches: dict[int, list[object]] = {}  # They keep nodes that have moved on.
        self.heap: list[int] = []
        self.next_round: list[int] = []
        self.rank: int | None = None
        self.entries = 0

    def restart(self, nodes: list[Any]) -> None:
        self.detach([])
        self.paused = False
        self._add(nodes)

    def gather(self) -> None:
        self._add(self.journal[self.resume :])
        self.resume = len(self.journal)

    def has_batch(self) -> bool:
        """The agenda has nothing to refill, as `advance` reads the journal."""
        return False

    def size(self) -> int:
        return self.entries

    def advance(self) -> bool:
        """Go on to the next batch, unless there is more of this one. Is anything left?"""
        while self.position == len(self.items):
            if self.resume < len(self.journal):
                self.gather()
            if self.paused or not (self.heap or self._start_round()):
                return False
            rank = self.rank = heappop(self.heap)
            batch = self.batches.pop(rank)
            self.entries -= len(batch)
            self.items, self.position = [], 0
            for node in batch:
                if self.waiting.get(node) == rank:
                    del self.waiting[node]
                    self.items.append(node)
        return True

    def _start_round(self) -> bool:
        if self.along and self.put_off * _SORTING_SHARE > self.g.size():
            self.places, self.put_off = topological_places(self.g, self.along, self.forwards), 0
            self.restart(list(self.waiting))
        else:
            self.heap, self.next_round, self.rank = self.next_round, [], None
            heapify(self.heap)
        return bool(self.heap)

    def _add(self, nodes: list[Any]) -> None:
        for node in nodes:
            rank = self.rank_of(node)
            if rank is not None and self.places:
                rank = self.places.get(node, len(self.places))
            if rank is None or self.waiting.get(node) == rank:
                continue
            self.waiting[node] = rank
            self.entries += 1
            is_late = self.rank is not None and rank < self.rank
            self.put_off += is_late
            if rank in self.batches:
                self.batches[rank].append(node)
            elif is_late:
                self.batches[rank] = [node]
                self.next_round.append(rank)
            else:
                self.batches[rank] = [node]
                heappush(self.heap, rank)
