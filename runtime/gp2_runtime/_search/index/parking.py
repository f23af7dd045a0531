"""A cursor for loops with a test, such as `m != n`, that no key can decide.

Say that `n` was matched by an outer loop, and `m` belongs to the candidate. The outer values that
such tests read are the search's context. A candidate that fails would fail again for the same
context. So it is parked: it leaves its bucket until it changes or a search has another context.
"""

from __future__ import annotations

from typing import Any

from .cursor import Cursor
from .policy import Policy
from .table import Table


class ParkingCursor(Cursor):
    def __init__(self, table: Table, policy: Policy) -> None:
        super().__init__(table, policy)
        self.group: object = None  # The owner and the key that this search asks for.
        self.context: object = None
        self.parks = False  # The loop sets this if the present candidate is to be parked.

    def first_in(self, owner: object, key: object, context: object) -> Any:
        self.group, self.context, self.parks = (owner, key), context, False
        if self.group in self.table.parked and not self._unpark(owner):
            return self.table.walk(owner, None)
        return self.first(owner, key)

    def _unpark(self, owner: object) -> bool:
        """Refile what was parked in another context. Return False if the index is given up."""
        table = self.table
        context, parked = table.parked[self.group]
        if context == self.context:
            self.policy.futile = max(0, self.policy.futile - len(parked))
            return True
        del table.parked[self.group]
        self.owner = None  # `first` sets it again, unless the loop uses its plain list.
        keeps = self.policy.keeps_index(table, owner, table.file(owner, list(parked)))
        self.active = bool(self.owners)
        return keeps

    def _pass_over(self) -> None:
        if self.parks:
            self.parks = False
            del self.bucket[self.item]
            self.table.parked.setdefault(self.group, (self.context, {}))[1][self.item] = None
        else:
            self.bucket.move_to_end(self.item)
