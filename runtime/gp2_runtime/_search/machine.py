"""A machine with journals, and the account by which worklists and indexes are switched on and off.

Every search starts as plain loops over lists, which cost nothing to maintain. The candidates that
they pass over are waste. Structures that avoid it are switched on once it costs more than keeping
them would. If they then cost more for each step than the waste did, all are switched off, and the
plain loops may waste a share of that cost before the next attempt. So neither way loses for long.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Final

from .._core.machine import SLACK, Machine, poll
from .._text.machine import TextMachine

FREE_TRIES: Final = 8  # A loop may pass over this many candidates before it reports them as waste.
_STEP_COST: Final = 10  # What keeping structures adds to a step. All costs are in candidates.
_ALLOWANCE: Final = 16  # For each item of the graph, what structures may lose before they go.
_TRIAL_SHARE: Final = 8  # Plain loops may then waste 1/8 of what the structures have cost.
# Waste can stop unseen. So structures are credited with savings of at most this multiple of `debt`,
# and plain loops then get another trial.
_TRUST: Final = 256


def count_towards_poll(g: Machine, place: str) -> None:
    """Count one report of waste, so that a long search checks the time limit now and then."""
    g.until_poll -= FREE_TRIES + 1
    if g.until_poll < 0:
        poll(g, place)


class IncrementalMachine(TextMachine):
    __slots__ = (
        "debt", "flushed", "flushes", "is_on", "journals", "since", "spent", "stops", "waste_rate",
    )  # fmt: skip

    def __init__(self) -> None:
        super().__init__()
        # A journal lists the items that have changed, so that a search can look at only those.
        self.journals: list[list[Any]] = []
        # Callbacks by which readers save their unread changes before the journals are emptied.
        self.flushes: list[Callable[[], None]] = []
        self.flushed = 0  # The step at which that last happened.
        self.stops: list[Callable[[], None]] = []  # Each sends a search back to plain loops.
        self.is_on = False  # Some worklist or index is in use.
        self.since = 0  # The step at which `is_on` last changed.
        self.spent = 0  # From then on: the waste of plain loops, or else the work of structures.
        self.waste_rate = 0  # The waste for each step, before they were switched on.
        self.debt = 0  # The waste that has to come before they are switched on again.

    def add_journal(self, *undone: str) -> list[Any]:
        """A new journal. `undone` names what rollbacks add to it, such as "undone node"."""
        self.journals.append([])
        for name in undone:
            self.undo_journals.setdefault(name, []).append(self.journals[-1])
        return self.journals[-1]

    def report_waste(self, place: str, is_plain: bool) -> bool:
        """Count FREE_TRIES + 1 candidates. Return whether a structure may be switched on."""
        count_towards_poll(self, place)
        if not (self.is_on and is_plain):
            self.spent += FREE_TRIES + 1
        return self.is_on or self.spent > self.debt + _STEP_COST * (self.steps() - self.since)

    def steps(self) -> int:
        return self.granted - self.fuel

    def switch_on(self) -> None:
        if not self.is_on:
            self.waste_rate = self.spent // max(1, self.steps() - self.since)
            self.is_on, self.recording, self.since, self.spent = True, True, self.steps(), 0

    def switch_off(self) -> None:
        for stop in self.stops:
            stop()
        # A reader without a stop, which is a pool or a ranked worklist, still needs its journal.
        self.recording = len(self.flushes) > len(self.stops)
        self.debt = self.spent // _TRIAL_SHARE
        self.is_on, self.since, self.spent = False, self.steps(), 0

    def tidy(self) -> None:
        super().tidy()
        saved = (self.waste_rate - _STEP_COST) * (self.granted - self.since)
        allowed = min(saved, _TRUST * self.debt) + _ALLOWANCE * (self.size() + SLACK)
        if self.is_on and self.spent > allowed:
            self.switch_off()
        elif not self.is_on and self.spent < _STEP_COST * (self.granted - self.since):
            self.since, self.spent = self.granted, 0  # A quiet spell excuses no later waste.
        if self.granted > self.flushed + self.size() + SLACK:
            self.empty_journals()

    def empty_journals(self) -> None:
        for flush in self.flushes:
            flush()
        for journal in self.journals:
            journal.clear()
        self.flushed = self.granted
