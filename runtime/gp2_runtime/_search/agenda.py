"""Worklists, which let a rule search only from the items that have changed (semi-naive search).

A new match must contain a changed item. So for each item of a rule that a change can enable, the
rule has a worklist of changed host items, and a search that starts from one of them. The rule's
agenda switches these worklists on, and keeps them supplied.
"""

from __future__ import annotations

from typing import Any, Final

from .machine import FREE_TRIES, IncrementalMachine

_SWITCH_ON_SHARE: Final = 32  # Waste of 1/32 of the graph's size switches the worklists on.
_RESCAN_SHARE: Final = 8  # With changes to 1/8 of the graph, a rescan is cheaper than the journals.
_WASTE_PER_STEP: Final = 2  # Each step excuses this much waste, which is cheap beside it.


class Worklist:
    """The host items from which one search has still to start: `items`, from `position` on.

    Usually `items` is the journal itself, so a change needs no copying. When it is a separate
    list, called a batch, the journal's unread part starts at `resume`.
    """

    def __init__(self, journal: list[Any]) -> None:
        self.journal = journal
        self.items: list[Any] = []
        self.position = 0
        self.resume = 0

    def detach(self, batch: list[Any]) -> None:
        """Switch to a batch, which replaces all that the journal holds so far."""
        self.items, self.position, self.resume = batch, 0, len(self.journal)

    def restart(self, nodes: list[Any]) -> None:
        """Start again from the nodes of a rescan."""
        self.detach(nodes)

    def gather(self) -> None:
        """Make one batch of all unread items, without the journal's repetitions."""
        attached = self.items is self.journal
        later = self.journal[self.position if attached else self.resume :]
        self.detach(([] if attached else self.items[self.position :]) + list(dict.fromkeys(later)))

    def has_batch(self) -> bool:
        return self.items is not self.journal

    def size(self) -> int:
        return len(self.items)


class Agenda:
    """A rule's worklists. They stay unused until the rule's plain search has wasted enough.

    They start with a rescan: the first worklist gets every node with one of `marks`, which covers
    all matches. A very large rule has only that worklist, so its agenda is not `complete`, and
    answers every change with a rescan.
    """

    def __init__(
        self,
        g: IncrementalMachine,
        place: str,
        marks: tuple[int, ...],
        worklists: list[Worklist],
        complete: bool = True,
    ) -> None:
        self.g = g
        self.place = place  # Such as "rule r", for the time limit's message.
        self.marks = marks
        self.worklists = worklists
        self.complete = complete
        self.active = False  # The rule searches from its worklists.
        self.detached = False  # Some worklist has a batch, so `refill` has work to do.
        self.stale = False  # A rescan is due.
        self.wasted = 0
        self.steps = 0  # The steps that the run had taken at the last charge.
        g.flushes.append(self.flush)
        # A ranked worklist saves steps, which the machine's account of candidates does not show.
        self.is_ranked = type(worklists[0]) is not Worklist
        if not self.is_ranked:
            g.stops.append(self.stop)

    def charge(self) -> int:
        """Count a loop's report of waste. Return how many free tries the loop gets next."""
        g = self.g
        may_start = g.report_waste(self.place, is_plain=True)  # An index has counted its own.
        if self.active:  # Searches are costly, so drop the worklists' repeated items.
            for worklist in self.worklists:
                if worklist.items is worklist.journal and worklist.position + 1 < worklist.size():
                    worklist.gather()
                    self.detached = True
            return FREE_TRIES
        excused, self.steps = _WASTE_PER_STEP * (g.steps() - self.steps), g.steps()
        self.wasted = max(0, self.wasted - excused) + FREE_TRIES + 1
        if (may_start or self.is_ranked) and self._exceeds(self.wasted, _SWITCH_ON_SHARE):
            g.switch_on()
            self.active = self.detached = self.stale = True
        return FREE_TRIES

    def refill(self) -> bool:
        """Send the worklists that have finished a batch back to their journals, or else rescan.

        Return whether there is anything new to search from.
        """
        finished = [it for it in self.worklists if it.position == len(it.items) and it.has_batch()]
        backlog = sum([len(each.journal) - each.resume for each in finished])
        if self.stale or (backlog and not self.complete) or self._exceeds(backlog, _RESCAN_SHARE):
            self._rescan()
            return True
        if self.complete:
            for each in finished:
                each.items, each.position = each.journal, each.resume
            self.detached = any(each.has_batch() for each in self.worklists)
        return backlog > 0

    def flush(self) -> None:
        """Copy the unread changes to the worklists, as the journals are about to be emptied.

        If a worklist would then outgrow the graph, drop them all and rescan later.
        """
        if not self.active:
            return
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

    def stop(self) -> None:
        self.active, self.wasted = False, 0
        for worklist in self.worklists:
            worklist.detach([])

    def _exceeds(self, count: int, share: int) -> bool:
        return count > FREE_TRIES + self.g.size() // share

    def _rescan(self) -> None:
        self.stale = False
        marks, (first, *others) = self.marks, self.worklists
        first.restart([node for node in self.g.nodes if node.mark in marks])
        for worklist in others:
            worklist.detach([])
