"""Ordered indexes, for loops that compare a candidate with earlier values."""

from __future__ import annotations

from collections import OrderedDict
from typing import Any

from .parking import ParkingIndex
from .ranks import Ranks
from .waste import SHORT


class OrderedIndex(ParkingIndex):
    """Offers the candidates with `low <= rank < high`, least rank first.

    `key_of` gives a key and a rank, and each such pair has a bucket. After a search that wasted
    many candidates and succeeded, the next starts where it did, and only then from the least.
    """

    def reset(self) -> None:
        super().reset()
        self.ranks: dict[object, Ranks] = {}  # By slot, those that have a bucket.
        self.resumes: dict[object, Any] = {}  # By slot, the rank to start from.
        self.wanted: object = None  # The key of the search under way. The rest is its own too.
        self.low: Any = None
        self.high: Any = None
        self.rank: Any = None
        self.resumed = False
        self.offered = 0

    def first_below(
        self, owner: object, key: object, high: Any, low: Any = None, context: object = None
    ) -> Any:
        if not self._enter(owner, key, context):
            return self._give_up(owner)
        self._update(owner)
        self.wanted, self.low, self.high = key, low, high
        self.resumed = self.slot in self.resumes
        self.offered = SHORT if self.resumed else 0
        if self.slot not in self.ranks:
            return None
        if self.resumed and (low is None or self.resumes[self.slot] > low):
            low = self.resumes[self.slot]
        return self._front() if self._open(self.ranks[self.slot].least(low)) else None

    def _front(self) -> object:
        while self.left or self._open_next():
            if self.left and self._offers(item := next(iter(self.bucket))):
                self.item = item
                self.offered += 1
                if self.offered > SHORT:
                    self.resumes[self.slot] = self.rank
                return item
        return None

    def _offers(self, item: Any) -> bool:
        """Is the front of the bucket a candidate? If not, it is gone from there."""
        if self.key_of(self.owner, item) == self.key:
            return True
        del self.bucket[item]
        self.left -= 1
        return False

    def _open_next(self) -> bool:
        ranks = self.ranks[self.slot]
        if not self.bucket:
            del self.tables[self.owner][self.key]
            ranks.remove(self.rank)
            if not ranks.blocks:
                del self.ranks[self.slot]
                self.resumes.pop(self.slot, None)
                return False
        return self._open(ranks.after(self.rank))

    def _open(self, rank: Any) -> bool:
        """Go to the bucket of a rank, if it is below `high`, or else back to what was left out."""
        if rank is not None and rank < self.high:
            self.rank, self.key = rank, (self.wanted, rank)
            self.bucket = self.tables[self.owner][self.key]
            self.left = len(self.bucket)
            return True
        self.resumes.pop(self.slot, None)
        if not self.resumed:
            return False
        self.resumed, self.offered = False, 0
        return self._open(self.ranks[self.slot].least(self.low))

    def _new_bucket(self, owner: object, key: Any) -> OrderedDict[object, None]:
        slot = owner, key[0]
        if slot in self.ranks:
            self.ranks[slot].add(key[1])
        else:
            self.ranks[slot] = Ranks(key[1])
        return OrderedDict()
