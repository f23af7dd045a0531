"""The table of an index: a loop's candidates in buckets, by key.

A loop walks one of the graph's lists, such as its red nodes or the edges out of a node. The list's
owner is the graph or that node. For each owner, the table puts an item in the bucket of its key,
which is the part of its label that the loop compares with a known value.

A changed item is added to its new bucket, and stays in the old one until a cursor meets it there.
So a bucket holds all the items that have its key, and perhaps some that no longer do.
"""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable
from typing import Any

from ..journals import WAITING, JournalReader
from ..machine import IncrementalMachine

Bucket = OrderedDict[object, None]  # A set whose items can be moved to either end.


class Table(JournalReader):
    def __init__(
        self,
        g: IncrementalMachine,
        walk: Callable[[Any, Any], object],
        key_of: Callable[[Any, Any], object],
        journal: list[Any],
        far_ends: list[Any] | None = None,
    ) -> None:
        self.walk = walk  # walk(owner, item) is the list's next item; its first after None.
        self.key_of = key_of  # key_of(owner, item) is None or WAITING if the item is no candidate.
        super().__init__(g, journal, far_ends)

    def clear(self) -> None:
        super().clear()
        self.buckets: dict[object, dict[object, Bucket]] = {}  # By owner, then by key.
        self.unfiled: dict[object, dict[object, None]] = {}  # Changed edges, by owner.
        # The owner that was last brought up to date. Most searches ask for the same one again.
        self.current: object = None
        self.current_buckets: dict[object, Bucket] = {}
        # By owner and key: a context, and the candidates that a ParkingCursor has parked in it.
        self.parked: dict[object, tuple[object, dict[object, None]]] = {}

    def update(self, owner: object) -> int:
        """Bring an owner's buckets up to date for a search. Return how many items were filed."""
        filed = 0
        if self.position < len(self.journal) or (
            self.far_ends and self.far_position < len(self.far_ends)
        ):
            filed = self.catch_up()
        if owner is self.current:
            return filed
        if owner not in self.buckets:
            self.g.switch_on()
            self.buckets[owner] = {}
            filed += self.file(owner, self.first_items(owner, self.g.size()))
        elif owner in self.unfiled:
            filed += self.file(owner, list(self.unfiled.pop(owner)))
        self.current, self.current_buckets = owner, self.buckets[owner]
        return filed

    def catch_up(self) -> int:
        """Read the journals. Return how many items were filed."""
        if not self.buckets:
            self.skip_changes()
        elif self.g in self.buckets:
            return self.file(self.g, self.read_changes())
        else:  # An edge is filed only when a search next needs the list of one of its ends.
            self.current = None
            for edge in self.read_changes():
                for owner in (edge.source, edge.target):
                    if owner in self.buckets:
                        self.unfiled.setdefault(owner, {})[edge] = None
        return 0

    def file(self, owner: object, items: list[Any]) -> int:
        """Put each of the items that is a candidate in its bucket. Return len(items)."""
        buckets, key_of = self.buckets[owner], self.key_of
        for item in items:
            key = key_of(owner, item)
            if key is not None and self.has_far_ends:
                for end in (item.source, item.target):
                    if end is not owner:
                        self.by_far_end.setdefault(end, {})[item] = None
            if key is not None and key is not WAITING:
                if key not in buckets:
                    buckets[key] = self.new_bucket(owner, key)
                buckets[key][item] = None
        return len(items)

    def new_bucket(self, owner: object, key: Any) -> Bucket:
        return OrderedDict()

    def first_items(self, owner: object, limit: int) -> list[object]:
        """The items of an owner's list, or the first `limit` of them."""
        items: list[object] = []
        item = self.walk(owner, None)
        while item is not None and len(items) < limit:
            items.append(item)
            item = self.walk(owner, item)
        return items
