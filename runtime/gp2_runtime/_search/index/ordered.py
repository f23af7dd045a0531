"""An ordered index, for loops with a comparison such as `m < n`, where `n` is known.

The compiler turns the comparison into a rank for each candidate, here `m`, and bounds for it. The
table has a bucket for each pair of a key and a rank, and keeps each key's ranks sorted.
"""

from __future__ import annotations

from collections import OrderedDict
from typing import Any

from ..machine import FREE_TRIES
from .parking import ParkingCursor
from .policy import Policy
from .ranks import Ranks
from .table import Bucket, Table


class OrderedTable(Table):
    """A table whose `key_of` returns a pair: the key, and the rank."""

    def clear(self) -> None:
        super().clear()
        self.ranks: dict[object, Ranks] = {}  # The ranks that have a bucket, by owner and key.

    def new_bucket(self, owner: object, key: Any) -> Bucket:
        group = owner, key[0]
        if group in self.ranks:
            self.ranks[group].add(key[1])
        else:
            self.ranks[group] = Ranks(key[1])
        return OrderedDict()


class OrderedCursor(ParkingCursor):
    """Offers the candidates with `low <= rank < high`, least rank first.

    The least candidates may fail some other test in every search. So if a search has had to try
    many, the next one resumes at the rank where it stopped, and tries the lower ranks last.
    """

    def __init__(self, table: OrderedTable, policy: Policy) -> None:
        super().__init__(table, policy)
        self.ordered = table  # The same as `table`; mypyc lets no subclass narrow a field's type.
        self.resumes: dict[object, Any] = {}  # The rank to resume at, by owner and key.
        self.wanted: object = None  # The search's key. `key` is (wanted, rank), a bucket's key.
        self.rank: Any = None
        self.low: Any = None
        self.high: Any = None
        self.resumed = False
        self.offered = 0

    def first_below(
        self, owner: object, key: object, high: Any, low: Any = None, context: object = None
    ) -> Any:
        group, table = (owner, key), self.ordered
        self.group, self.context, self.parks = group, context, False
        if group in table.parked and not self._unpark(owner):
            return table.walk(owner, None)
        if filed := table.update(owner):
            self.policy.waste -= filed
        self.owner, self.wanted, self.low, self.high = owner, key, low, high
        ranks = table.ranks.get(group)
        if ranks is None:
            return None
        self.resumed = group in self.resumes
        self.offered = FREE_TRIES if self.resumed else 0
        if self.resumed and (low is None or self.resumes[group] > low):
            low = self.resumes[group]
        return self._front() if self._open(ranks.least(low)) else None

    def clear(self) -> None:
        super().clear()
        self.resumes.clear()

    def _front(self) -> object:
        while self.left or self._open_next():
            if self.left and self._offers(item := next(iter(self.bucket))):
                self.item = item
                self.offered += 1
                if self.offered > FREE_TRIES:
                    self.resumes[self.group] = self.rank
                return item
        return None

    def _offers(self, item: Any) -> bool:
        """Is the bucket's first item a candidate? If not, remove it from the front."""
        if self.key_of(self.owner, item) == self.key:
            return True
        del self.bucket[item]
        self.left -= 1
        return False

    def _open_next(self) -> bool:
        """Go on from a finished bucket to that of the next rank, if there is one."""
        ranks = self.ordered.ranks[self.group]
        if not self.bucket:
            del self.table.buckets[self.owner][self.key]
            ranks.remove(self.rank)
            if not ranks.blocks:
                del self.ordered.ranks[self.group]
                self.resumes.pop(self.group, None)
                return False
        return self._open(ranks.least(self.rank, True))

    def _open(self, rank: Any) -> bool:
        """Open a rank's bucket if it is below `high`. If not, a resumed search wraps round."""
        if rank is not None and rank < self.high:
            self.rank, self.key = rank, (self.wanted, rank)
            self.bucket = self.table.buckets[self.owner][self.key]
            self.left = len(self.bucket)
            return True
        self.resumes.pop(self.group, None)
        if not self.resumed:
            return False
        self.resumed, self.offered = False, 0
        return self._open(self.ordered.ranks[self.group].least(self.low))
