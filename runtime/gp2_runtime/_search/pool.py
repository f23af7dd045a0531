"""Pools, from which a probabilistic call draws the nodes and edges of a match."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .dice import Dice
from .journals import WAITING, JournalReader
from .machine import IncrementalMachine


class Pool(JournalReader):
    """The host items that pass the own tests of one item of a rule.

    It holds each of them once, and perhaps some that have since stopped passing the tests. For an
    edge, the tests cover its ends. `sides` is 0 for a node, 1 for an edge, and 2 for an edge that
    can be drawn either way round.
    """

    def __init__(
        self,
        g: IncrementalMachine,
        sides: int,
        key_of: Callable[[Any, Any], object],
        journal: list[Any],
        far_ends: list[Any] | None = None,
    ) -> None:
        super().__init__(g, journal, far_ends)
        self.sides = sides
        self.key_of = key_of  # key_of(g, item) is None or WAITING if the item fails its tests.
        g.flushes.append(self.flush)

    def clear(self) -> None:
        super().clear()
        self.is_filled = False
        self.items: list[Any] = []
        self.present: set[object] = set()

    def size(self) -> int:
        """Update the pool, and return its number of draws. A two-sided edge counts twice."""
        if not self.is_filled:
            self.is_filled = self.g.recording = True
            self.skip_changes()
            self._add(self.g.edges if self.sides else self.g.nodes)
        elif self.position < len(self.journal) or self.far_position < len(self.far_ends):
            self._add(self.read_changes())
        return len(self.items) * (self.sides or 1)

    def draw(self, dice: Dice, drawn: list[Any]) -> bool:
        """Append a node, or an edge and its ends, to `drawn`. A stale item is dropped instead."""
        way = dice.below(len(self.items) * (self.sides or 1))
        at = way % len(self.items)
        item = self.items[at]
        if not self._belongs(item):
            self.items[at] = self.items[-1]
            self.items.pop()
            self.present.remove(item)
            return False
        drawn.append(item)
        if self.sides:
            drawn += (item.source, item.target) if way == at else (item.target, item.source)
        return True

    def flush(self) -> None:
        """Read the journals, which are about to be emptied."""
        if self.is_filled:
            self._add(self.read_changes())
        self.rewind()
        if self.changes_read > self.g.size_limit:
            self.clear()

    def _add(self, items: list[Any]) -> None:
        for item in items:
            if item not in self.present and self._belongs(item):
                self.present.add(item)
                self.items.append(item)

    def _belongs(self, item: Any) -> bool:
        key = self.key_of(self.g, item)
        if key is WAITING:
            for end in (item.source, item.target):
                self.by_far_end.setdefault(end, {})[item] = None
        return key is not None and key is not WAITING
