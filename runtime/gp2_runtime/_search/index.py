"""Indexes, which spare one loop of a search the candidates that cannot fit."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable
from typing import Any, Final

from .._run.machine import Machine
from .waste import SHORT, spend_patience

WAITING: Final = object()  # The key of an edge that would fit if its far end did.
_FUTILE_ROUNDS: Final = 8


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
        if self.position < len(self.journal) or self.far_ends:
            self._catch_up()
        if owner not in self.tables:
            self.g.recording = True
            self.tables[owner] = {}
            self._file(owner, self._list(owner, self.g.size()))
        elif owner in self.unfiled:
            self._file(owner, list(self.unfiled.pop(owner)))
        self.owner, self.key = owner, key
        bucket = self.tables[owner].get(key)
        if bucket is None:
            return None
        self.bucket, self.left = bucket, len(bucket)
        return self._front()

    def next(self, owner: object, following: object) -> Any:
        """Pass over a candidate. In a list that is not indexed, `following` is the next."""
        self.waste += 1
        if self.waste > SHORT:
            self._charge(owner)
        if owner is not self.owner:
            return following
        self.bucket.move_to_end(self.item)
        self.left -= 1
        return self._front()

    def spill(self) -> None:
        """Read the journals, which are about to be emptied."""
        self._catch_up()
        if self.load + len(self.debts) > self.g.allowance:
            self.reset()
        self.position = self.far_position = 0
        self.waste = max(self.waste, -self.g.size())  # Savings must not put off a poll for long.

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

    def _file(self, owner: object, items: list[Any]) -> None:
        table, key_of = self.tables[owner], self.key_of
        self.waste -= len(items)  # To pass over each of them once is no waste.
        for item in items:
            key = key_of(owner, item)
            if key is not None and self.far_ends is not None:
                far_end = item.target if item.source is owner else item.source
                self.by_far_end.setdefault(far_end, {})[item] = None
            if key is not None and key is not WAITING:
                if key not in table:
                    table[key] = OrderedDict()
                table[key][item] = None

    def _catch_up(self) -> None:
        changed = self.journal[self.position :] if self.tables else []
        self.position = len(self.journal)
        if self.far_ends:
            for node in self.far_ends[self.far_position :] if self.tables else []:
                changed += self.by_far_end.pop(node, ())
            self.far_position = len(self.far_ends)
        self.load += len(changed)
        if self.g in self.tables:
            self._file(self.g, changed)
            return
        for edge in changed:  # A node's table waits until a search needs it.
            for owner in (edge.source, edge.target):
                if owner in self.tables:
                    self.unfiled.setdefault(owner, {})[edge] = None


class ParkingIndex(Index):
    """An index for a loop with tests that the key does not decide, such as `m < n`.

    A candidate that fails them is parked until their other operands, the context, differ. If they
    always do, the index spares nothing, and the loop goes back to its list for ever longer.
    """

    def reset(self) -> None:
        super().reset()
        self.parked: dict[object, tuple[object, dict[object, None]]] = {}  # By owner and key.
        self.context: object = None
        self.parks = False  # The loop sets this for the present candidate.
        self.futile = 0  # Candidates that were parked and came back, less those that stayed.
        self.setbacks = 0

    def first_in(self, owner: object, key: object, context: object) -> Any:
        item = self.first(owner, key)
        self.context, self.parks = context, False
        if (owner, key) not in self.parked:
            return item
        parked_under, parked = self.parked[owner, key]
        if parked_under == context:
            self.futile = max(0, self.futile - len(parked))
            return item
        del self.parked[owner, key]
        self.bucket.update(parked)
        self.left = len(self.bucket)
        self.futile += len(parked)
        return self._front() if self.futile <= _FUTILE_ROUNDS * self.left else self._give_up(owner)

    def next(self, owner: object, following: object) -> Any:
        if not self.parks:
            return super().next(owner, following)
        item, self.parks = self.item, False
        candidate = super().next(owner, following)
        if owner is self.owner:
            del self.bucket[item]
            self.parked.setdefault((owner, self.key), (self.context, {}))[1][item] = None
        return candidate

    def _give_up(self, owner: object) -> object:
        self.setbacks += self.futile
        self.debts[owner], self.futile = -self.setbacks, 0
        self.waste = 0
        self.owners.discard(owner)
        self.owner = None
        return self.walk(owner, None)
