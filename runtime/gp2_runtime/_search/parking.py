"""Indexes for loops with tests against earlier values that no key or rank decides."""

from __future__ import annotations

from typing import Any, Final

from .index import Index

_FUTILE_ROUNDS: Final = 8
_PARKING_PRICE: Final = 8  # To park a candidate and fetch it back, in items of a list.


class ParkingIndex(Index):
    """Parks a candidate that fails a test such as `m != n`, until the context, here n, differs.

    If it always does, the index spares nothing, and the loop goes back to its list for ever longer.
    """

    def reset(self) -> None:
        super().reset()
        self.parked: dict[object, tuple[object, dict[object, None]]] = {}  # By slot.
        self.slot: object = None  # The owner and the key of the search under way.
        self.context: object = None
        self.parks = False  # The loop sets this for the present candidate.
        self.futile = 0  # Candidates that were parked and came back, less those that stayed.
        self.setbacks = 0

    def first_in(self, owner: object, key: object, context: object) -> Any:
        return self.first(owner, key) if self._enter(owner, key, context) else self._give_up(owner)

    def _enter(self, owner: object, key: object, context: object) -> bool:
        """Fetch back what is parked under another context. Is the index still worth its cost?"""
        self.slot, self.context, self.parks = (owner, key), context, False
        if self.slot not in self.parked:
            return True
        parked_under, parked = self.parked[self.slot]
        if parked_under == context:
            self.futile = max(0, self.futile - len(parked))
            return True
        del self.parked[self.slot]
        self._file(owner, list(parked))
        self.futile += len(parked)
        if self.futile <= _FUTILE_ROUNDS * len(parked):
            return True
        self.futile, price = 0, _PARKING_PRICE * len(parked)
        if len(self._list(owner, price)) == price:
            return True
        self.setbacks += _FUTILE_ROUNDS * len(parked)
        return False

    def _pass_over(self) -> None:
        if not self.parks:
            self.bucket.move_to_end(self.item)
            return
        self.parks = False
        del self.bucket[self.item]
        self.parked.setdefault(self.slot, (self.context, {}))[1][self.item] = None

    def _give_up(self, owner: object) -> object:
        self.debts[owner], self.waste = -self.setbacks, 0
        self.owners.discard(owner)
        self.owner = None
        return self.walk(owner, None)
