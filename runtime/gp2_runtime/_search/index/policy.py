"""The policy of an index: when a loop switches from a plain list to the table, and back.

A list is indexed once the loop has wasted as many candidates on it as the list holds. So building
the table at most doubles the work done so far, and a list that the loop gets through quickly is
never indexed.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from ..machine import FREE_TRIES, IncrementalMachine
from .table import Table

_FUTILE_ROUNDS: Final = 8  # How often parked candidates may come back before parking is in doubt.
_PARKING_COST: Final = 8  # Parking and refiling a candidate costs as much as 8 plain tries.


class Policy:
    def __init__(
        self, g: IncrementalMachine, place: str, charge: Callable[[], object] | None = None
    ) -> None:
        self.g = g
        self.place = place  # Such as "rule r", for the time limit's message.
        self.charge = charge  # Tells the rule's agenda of waste that an index cannot avoid.
        self.owners: set[object] = set()  # The owners whose lists are indexed.
        self.waste = 0  # Candidates passed over since the last report, less the items filed.
        self.clear()

    def clear(self) -> None:
        self.owners.clear()
        self.reports: dict[object, int] = {}  # How often waste was reported, for each plain list.
        self.futile = 0  # Parked candidates that came back, less those that stayed parked.
        self.backoff = 0  # Extra reports that a list needs after parking was given up.

    def report(self, table: Table, owner: object, is_indexed: bool) -> None:
        """Count FREE_TRIES + 1 rejected candidates of an owner's list, and perhaps index it."""
        self.waste = 0
        may_start = self.g.report_waste(self.place, not is_indexed)
        if may_start and not is_indexed:
            reports = self.reports[owner] = self.reports.get(owner, 0) + 1
            wasted = reports * (FREE_TRIES + 1)
            # A list does not know its length, so it is counted only when the waste has doubled.
            if reports & (reports - 1) == 0 and len(table.first_items(owner, wasted)) < wasted:
                self.owners.add(owner)
        elif is_indexed and self.charge is not None:
            self.charge()

    def keeps_index(self, table: Table, owner: object, unparked: int) -> bool:
        """Decide whether to go on with an index, after some parked candidates had to come back.

        If the context changes on every search, parking only adds work. The loop then scans the
        plain list, and waits longer each time before it tries the index again. But if the list is
        much longer than what was parked, the index still saves more than parking costs.
        """
        self.futile += unparked
        if self.futile <= _FUTILE_ROUNDS * unparked:
            return True
        self.futile, cost = 0, _PARKING_COST * unparked
        if len(table.first_items(owner, cost)) == cost:
            return True
        self.backoff += _FUTILE_ROUNDS * unparked
        self.reports[owner], self.waste = -self.backoff, 0
        self.owners.discard(owner)
        return False
