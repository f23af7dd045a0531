"""Worklists, which let a rule search only from the items that have changed (semi-naive search)."""

from __future__ import annotations

from typing import Any, Final

from .._core.machine import Machine
from .waste import FREE_TRIES, count_towards_poll

# Prices, as the number of items of the graph for which one candidate pays.
_LISTING_SHARE: Final = 32  # To fill the first worklist.
_PASS_SHARE: Final = 8  # To search from all of it once more.
_WASTE_PER_STEP: Final = 2  # This much is forgiven, as steps cost more.


class Worklist:
    """The host items from which one search has still to start: `items`, from `position` on.

    They are its journal itself, or else a batch of its own, and the journal waits at `resume`.
    """

    def __init__(self, journal: list[Any]) -> None:
        self.journal = journal
        self.items: list[Any] = []
        self.position = 0
        self.resume = 0

    def detach(self, batch: list[Any]) -> None:
        """Take a batch that stands for all that is in the journal."""
        self.items, self.position, self.resume = batch, 0, len(self.journal)

    def restart(self, nodes: list[Any]) -> None:
        """Take the nodes of a rescan."""
        self.detach(nodes)

    def gather(self) -> None:
        """Make a batch of all that is left. What comes from the journal is in it only once."""
        attached = self.items is self.journal
        later = self.journal[self.position if attached else self.resume :]
        self.detach(([] if attached else self.items[self.position :]) + list(dict.fromkeys(later)))

    def has_batch(self) -> bool:
        return self.items is not self.journal

    def size(self) -> int:
        return len(self.items)


class Agenda:
    """A rule's worklists. They stay unused until its plain search has wasted enough.

    A rescan gives the first of them every node with one of `marks`, and so covers all matches.
    It is also the cheaper way after many changes, and the only one if the worklists are not
    `complete`. A search is long if it goes round an index of the graph, and on from each item.
    """

    def __init__(
        self,
        g: Machine,
        place: str,
        marks: tuple[int, ...],
        worklists: list[Worklist],
        long: tuple[int, ...] = (),
        complete: bool = True,
    ) -> None:
        self.g = g
        self.place = place
        self.marks = marks
        self.worklists = worklists
        self.long = long  # The numbers of the worklists whose searches are long.
        self.complete = complete
        self.active = False  # The rule searches from its worklists.
        self.detached = False  # Some of them have a batch, so `refill` has work to do.
        self.stale = False  # A rescan is due.
        self.scanning = False  # One is under way.
        self.scan_waste = 0  # Of the last one.
        self.debt = 0
        self.steps = 0  # At the last charge.

    def charge(self) -> int:
        """Count a run of wasted candidates. Return how many the loop may waste next."""
        g = self.g
        count_towards_poll(g, self.place)
        for worklist in self.worklists:  # Searches are dear now, so none should be made twice.
            if worklist.items is worklist.journal and worklist.position + 1 < len(worklist.items):
                worklist.gather()
                self.detached = True
        if self.scanning:
            self.scan_waste += FREE_TRIES + 1
        elif not self.active or (self.long and 0 not in self.long):
            steps = g.granted - g.fuel
            self.debt = max(0, self.debt - _WASTE_PER_STEP * (steps - self.steps)) + FREE_TRIES + 1
            self.steps = steps
            if self._pays(
                self.debt - self.scan_waste, _PASS_SHARE if self.active else _LISTING_SHARE
            ):
                if not self.active:
                    g.flushes.append(self.flush)
                self.active = self.detached = self.stale = g.recording = True
        return FREE_TRIES

    def refill(self) -> bool:
        """Go on from the batches that are finished. Is there anything new to search from?"""
        finished = [it for it in self.worklists if it.position == len(it.items) and it.has_batch()]
        backlog = sum([len(each.journal) - each.resume for each in finished])
        if self.worklists[0] in finished:
            self.scanning = False
        if self.stale or (backlog and not self.complete) or self._pays(backlog, _PASS_SHARE):
            self._rescan()
            return True
        if self.complete:
            for each in finished:
                each.items, each.position = each.journal, each.resume
            self.detached = any(each.has_batch() for each in self.worklists)
        return backlog > 0

    def flush(self) -> None:
        """Copy what is unread, as the journals are about to be emptied."""
        first = self.worklists[0]
        if not self.complete and first.resume < len(first.journal):
            self.stale = True
        for worklist in self.worklists:
            if not self.stale:
                worklist.gather()
                self.stale = worklist.size() > self.g.size_limit
        for worklist in self.worklists:
            if self.stale:
                worklist.detach([])
            worklist.resume = 0
        self.detached = True

    def _pays(self, candidates: int, share: int) -> bool:
        return candidates > FREE_TRIES + self.g.size() // share

    def _rescan(self) -> None:
        self.stale, self.scanning, self.scan_waste, self.debt = False, True, 0, 0
        marks, (first, *others) = self.marks, self.worklists
        first.restart([node for node in self.g.nodes if node.mark in marks])
        for worklist in others:
            worklist.detach([])
