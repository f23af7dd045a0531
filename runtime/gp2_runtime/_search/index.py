"""Indexes, which spare one loop of a search the candidates that cannot fit."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable
from typing import Any, Final

from .._core.machine import Machine
from .waste import SHORT, spend_patience

WAITING: Final = object()  # The key of an edge that would fit if its far end did.


class Index:
    """The candidates of a list in buckets, by key. The list's owner is the graph or a node.

    A list is indexed once the loop has wasted as many candidates on it as it holds. A search
    goes once round a bucket, from where the last one stopped.
    """

    def __init__(
        self,
        g: Machine,
        place: str,
        walk: Callable[[Any, Any], object],
        key_of: Callable[[Any, Any], object],
        journal: list[Any],
        far_ends: list[Any] | None = None,
        charge: Callable[[], object] | None = None,
    ) -> None:
        self.g, self.place, self.journal = g, place, journal
        self.walk = walk  # It gives the item after another in a list, or the first after None.
        self.key_of = key_of  # It gives None or WAITING for an item that fails its own tests.
        self.far_ends = far_ends  # A journal of the nodes whose edges have to be filed again.
        self.charge = charge  # It hears of the waste that the index cannot spare.
        self.key: object = None  # Of the search under way, as are the next three.
        self.bucket: OrderedDict[object, None] = OrderedDict()
        self.item: object = None
        self.left = self.waste = 0
        self.reset()
        g.spills.append(self.spill)

    def reset(self) -> None:
        """Forget everything. This is always sound, and bounds the memory."""
        self.debts: dict[object, int] = {}
        self.owners: set[object] = set()  # Those whose lists are paid for.
        self.tables: dict[object, dict[object, OrderedDict[object, None]]] = {}
        self.unfiled: dict[object, dict[object, None]] = {}
        self.by_far_end: dict[object, dict[object, None]] = {}
        self.owner: object = None
        self.load = self.position = self.far_position = 0

    def first(self, owner: object, key: object) -> Any:
        self._update(owner)
        bucket = self.tables[owner].get(key)
        if bucket is None:
            return None
        self.key, self.bucket, self.left = key, bucket, len(bucket)
        return self._front()

    def next(self, owner: object, following: object) -> Any:
        """Pass over a candidate. In a list that is not indexed, `following` is the next."""
        self.waste += 1
        if self.waste > SHORT:
            self._charge(owner)
        if owner is not self.owner:
            return following
        self._pass_over()
        self.left -= 1
        return self._front()

    def spill(self) -> None:
        """Read the journals, which are about to be emptied."""
        self._catch_up()
        if self.load + len(self.debts) > self.g.allowance:
            self.reset()
        self.position = self.far_position = 0
        self.waste = max(self.waste, -self.g.size())  # Savings must not put off a poll for long.

    def _update(self, owner: object) -> None:
        """Have the table of an owner hold all that it should, for a search to start."""
        if self.position < len(self.journal) or self.far_ends:
            self._catch_up()
        if owner not in self.tables:
            self.g.recording = True
            self.tables[owner] = {}
            self.waste -= self._file(owner, self._list(owner, self.g.size()))
        elif owner in self.unfiled:
            self.waste -= self._file(owner, list(self.unfiled.pop(owner)))
        self.owner = owner

    def _pass_over(self) -> None:
        self.bucket.move_to_end(self.item)

    def _charge(self, owner: object) -> None:
        self.waste = 0
        spend_patience(self.g, self.place)
        if owner is not self.owner:
            runs = self.debts[owner] = self.debts.get(owner, 0) + 1
            debt = runs * (SHORT + 1)
            # No list knows its length, so it is held against the debt whenever that has doubled.
            if runs & (runs - 1) == 0 and len(self._list(owner, debt)) < debt:
                self.owners.add(owner)
        elif self.charge is not None:
            self.charge()

    def _list(self, owner: object, limit: int) -> list[object]:
        items: list[object] = []
        item = self.walk(owner, None)
        while item is not None and len(items) < limit:
            items.append(item)
            item = self.walk(owner, item)
        return items

    def _front(self) -> object:
        """The next candidate. Items that no longer belong in the bucket leave it here."""
        while self.left:
            item = self.item = next(iter(self.bucket))
            if self.key_of(self.owner, item) == self.key:
                return item
            del self.bucket[item]
            self.left -= 1
        return None

    def _file(self, owner: object, items: list[Any]) -> int:
        """Return the number of items. To pass over each of them once is no waste."""
        table, key_of = self.tables[owner], self.key_of
        for item in items:
            key = key_of(owner, item)
            if key is not None and self.far_ends is not None:
                for end in (item.source, item.target):
                    if end is not owner:
                        self.by_far_end.setdefault(end, {})[item] = None
            if key is not None and key is not WAITING:
                if key not in table:
                    table[key] = self._new_bucket(owner, key)
                table[key][item] = None
        return len(items)

    def _new_bucket(self, owner: object, key: Any) -> OrderedDict[object, None]:
        return OrderedDict()

    def _catch_up(self) -> None:
        changed = self.journal[self.position :] if self.tables else []
        self.position = len(self.journal)
        if self.far_ends:
            for node in self.far_ends[self.far_position :] if self.tables else []:
                changed += self.by_far_end.pop(node, ())
            self.far_position = len(self.far_ends)
        self.load += len(changed)
        if self.g in self.tables:
            self.waste -= self._file(self.g, changed)
            return
        for edge in changed:  # A node's table waits until a search needs it.
            for owner in (edge.source, edge.target):
                if owner in self.tables:
                    self.unfiled.setdefault(owner, {})[edge] = None
