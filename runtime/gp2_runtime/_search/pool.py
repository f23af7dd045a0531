"""Pools, from which a probabilistic call draws the nodes and edges of a match."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._core.machine import Machine
from .dice import Dice
from .index import WAITING


class Pool:
    """Holds every host item that passes the own tests of one left item, once, and some that did.

    For an edge, those tests cover its ends. `sides` is 0 for a node, 1 for an edge, and 2 for an
    edge that can be drawn either way round.
    """

    def __init__(
        self,
        g: Machine,
        sides: int,
        key_of: Callable[[Any, Any], object],
        journal: list[Any],
        far_ends: list[Any] | None = None,
    ) -> None:
        self.g, self.sides, self.journal = g, sides, journal
        self.key_of = key_of  # It gives None or WAITING for an item that fails its own tests.
        self.far_ends = [] if far_ends is None else far_ends  # A journal of nodes.
        self.reset()
        g.spills.append(self.spill)

    def reset(self) -> None:
        self.is_filled = False
        self.items: list[Any] = []
        self.present: set[object] = set()
        self.waiting: dict[object, dict[object, None]] = {}  # Edges, by each of their ends.
        self.load = self.position = self.far_position = 0

    def size(self) -> int:
        """The number of ways to draw."""
        if not self.is_filled:
            self.is_filled = self.g.recording = True
            self.position, self.far_position = len(self.journal), len(self.far_ends)
            self._add(self.g.edges if self.sides else self.g.nodes)
        elif self.position < len(self.journal) or self.far_position < len(self.far_ends):
            self._catch_up()
        return len(self.items) * (self.sides or 1)

    def draw(self, dice: Dice, drawn: list[Any]) -> bool:
        """Append a node, or an edge and its ends. An item that no longer belongs here leaves."""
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

    def spill(self) -> None:
        """Read the journals, which are about to be emptied."""
        if self.is_filled:
            self._catch_up()
        if self.load > self.g.allowance:
            self.reset()
        self.position = self.far_position = 0

    def _catch_up(self) -> None:
        changed = self.journal[self.position :]
        for node in self.far_ends[self.far_position :]:
            changed += self.waiting.pop(node, ())
        self.position, self.far_position = len(self.journal), len(self.far_ends)
        self.load += len(changed)
        self._add(changed)

    def _add(self, items: list[Any]) -> None:
        for item in items:
            if item not in self.present and self._belongs(item):
                self.present.add(item)
                self.items.append(item)

    def _belongs(self, item: Any) -> bool:
        key = self.key_of(self.g, item)
        if key is WAITING:
            for end in (item.source, item.target):
                self.waiting.setdefault(end, {})[item] = None
        return key is not None and key is not WAITING
