"""The cursor of an index: the position of one loop among its candidates.

A generated loop walks its plain list, unless the list's owner is in `owners`; then it calls
`first`. After every few candidates of a plain list, and after each one from the index, it calls
`next`, which counts the waste.
"""

from __future__ import annotations

from collections import OrderedDict
from typing import Any

from ..machine import FREE_TRIES
from .policy import Policy
from .table import Bucket, Table


class Cursor:
    """Goes once round the bucket of a key.

    A candidate that does not lead to a match moves to the back of its bucket, so the next search
    starts with the ones that have not been tried yet.
    """

    def __init__(self, table: Table, policy: Policy) -> None:
        self.table = table
        self.policy = policy
        # Generated code reads `owners` and `active`, and calls `first` and `next`.
        self.owners = policy.owners
        self.active = False  # Equals bool(owners), and is quicker to test.
        self.key_of = table.key_of
        self.owner: object = None  # The owner of the list that was last searched by the table.
        self.key: object = None
        self.bucket: Bucket = OrderedDict()
        self.item: object = None
        self.tries = 0  # How many candidates the loop may pass over before it calls `next` again.
        self.left = 0  # How many items of the bucket this search has still to try.
        table.g.flushes.append(self.flush)
        table.g.stops.append(self.clear)

    def first(self, owner: object, key: object) -> Any:
        """Start a search. Return its first candidate, or None."""
        if filed := self.table.update(owner):
            self.policy.waste -= filed  # Trying each new item once is no waste.
        self.owner = owner
        bucket = self.table.current_buckets.get(key)
        if bucket is None:
            return None
        self.key, self.bucket, self.left = key, bucket, len(bucket)
        return self._front()

    def length(self, key: object) -> int:
        """How many candidates the graph's index has for a key; 0 while it is not in use."""
        if not self.active:
            return 0
        self.table.update(self.table.g)
        return len(self.table.current_buckets.get(key, ()))

    def next(self, owner: object, following: object) -> Any:
        """Pass over a candidate, and return the next. In a plain list, that is `following`."""
        policy, is_indexed = self.policy, owner is self.owner
        policy.waste += 1
        if policy.waste > FREE_TRIES or not is_indexed:
            policy.report(self.table, owner, is_indexed)
            self.active = bool(self.owners)
        if not is_indexed:
            self.tries = FREE_TRIES
            return following
        self.tries = 0
        self._pass_over()
        self.left -= 1
        return self._front()

    def flush(self) -> None:
        """Have the table read the journals, which are about to be emptied."""
        table, policy = self.table, self.policy
        # Filed items offset waste. Cap that credit, or a search could go long without a poll.
        policy.waste = max(policy.waste - table.catch_up(), -table.g.size())
        table.rewind()
        if table.changes_read + len(policy.reports) > table.g.size_limit:
            self.clear()

    def clear(self) -> None:
        """Go back to plain lists. That loses no match, and frees the items that have gone stale."""
        self.table.clear()
        self.policy.clear()
        self.owner, self.active = None, False

    def _pass_over(self) -> None:
        self.bucket.move_to_end(self.item)

    def _front(self) -> object:
        """The next candidate. Items whose key has changed leave the bucket here."""
        while self.left:
            item = self.item = next(iter(self.bucket))
            if self.key_of(self.owner, item) == self.key:
                return item
            del self.bucket[item]
            self.left -= 1
        return None
