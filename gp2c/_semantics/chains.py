"""Solves a finite decision process exactly, and tells whether its decisions matter.

Each point has options, of which a nondeterministic choice takes one. An option is a probability
distribution over successors. A successor that is not a point is an end of the process.
"""

from __future__ import annotations

import heapq
from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction

from .states import CutOff

Chances = Mapping[Hashable, Fraction]
Process = Mapping[Hashable, Sequence[Chances]]  # Its first point is the start.

NEVER = "never"  # The "end" of a run that never terminates.


class Solution:
    """`ends` gives, from each point, the chance of each end if the first option is always taken."""

    def __init__(self, process: Process, max_work: int) -> None:
        self.process = process
        self.work_left = max_work
        self.order = list(_successors_first(process))
        self.ends: dict[Hashable, Chances] = {}
        self._eliminate()

    def decisive_point(self) -> Hashable | None:
        """A point at which the decision changes the chances of the ends, if there is one."""
        for point in self.order:
            for option in self.process[point][1:]:
                if self._mix(option) != self.ends[point]:
                    return point
        # Each option is as good as the first, but some may be taken for ever.
        endless = _endless({p: self.process[p] for p in self.order if self.ends[p] != {NEVER: 1}})
        return next((p for p in self.order if p in endless and self.process[p][1:]), None)

    def _eliminate(self) -> None:
        """Gaussian elimination, successors first, so that without cycles one pass solves it."""
        numbers = {point: number for number, point in enumerate(self.order)}
        rows: list[Chances] = []
        for point in self.order:
            row = dict(self.process[point][0])
            earlier = sorted(numbers[it] for it in row if numbers.get(it, len(rows)) < len(rows))
            while earlier:
                number = heapq.heappop(earlier)
                for it in rows[number]:
                    if it not in row and numbers.get(it, len(rows)) < len(rows):
                        heapq.heappush(earlier, numbers[it])
                self._add(row, row.pop(self.order[number]), rows[number])
            again = row.pop(point, 0)
            if again:
                row = {it: chance / (1 - again) for it, chance in row.items()}
            rows.append(row or {NEVER: Fraction(1)})
        for point in reversed(self.order):
            self.ends[point] = self._mix(rows.pop())

    def _mix(self, chances: Chances) -> Chances:
        """Replace each point in a distribution by its own distribution over ends."""
        if self.process.keys().isdisjoint(chances):
            return chances
        total: dict[Hashable, Fraction] = {}
        for it, chance in chances.items():
            self._add(total, chance, self.ends.get(it) or {it: Fraction(1)})
        return total

    def _add(self, total: dict[Hashable, Fraction], factor: Fraction, chances: Chances) -> None:
        is_copy = factor == 1 and not total
        size = 1 + factor.denominator.bit_length() // 512
        self.work_left -= 1 if is_copy else len(chances) * size
        if self.work_left < 0:
            raise CutOff
        if is_copy:
            total.update(chances)
            return
        for it, chance in chances.items():
            total[it] = total.get(it, 0) + factor * chance


def _successors_first(process: Process) -> Iterator[Hashable]:
    """The reachable points in depth-first postorder, found without recursion."""

    def successors(point: Hashable) -> Iterator[Hashable]:
        return (it for option in process[point] for it in option if it in process)

    start = next(iter(process))
    seen, stack = {start}, [(start, successors(start))]
    while stack:
        following = next((it for it in stack[-1][1] if it not in seen), None)
        if following is None:
            yield stack.pop()[0]
        else:
            seen.add(following)
            stack.append((following, successors(following)))


def _endless(process: Process) -> set[Hashable]:
    """The points from which some decisions surely keep a run among these points for ever."""
    options = {point: set(range(len(process[point]))) for point in process}
    entries: dict[Hashable, list[tuple[Hashable, int]]] = {}
    for point in process:
        for number, option in enumerate(process[point]):
            for it in option:
                entries.setdefault(it, []).append((point, number))
    exits = [it for it in entries if it not in process]
    for it in exits:
        for point, number in entries.get(it, ()):
            if options[point] == {number}:
                exits.append(point)
            options[point].discard(number)
    return {point for point, left in options.items() if left}
