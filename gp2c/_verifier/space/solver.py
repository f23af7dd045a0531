"""Solves a finite Markov decision process exactly, and tells whether its decisions matter.

Each point has options, of which a nondeterministic choice takes one. An option gives each successor
a weight, and the probabilities are in proportion to the weights. A successor that is not a point is
an end of the process. Weights are integers, as fractions would be reduced at every step, slowly.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

Weights = dict[int, int]
Process = Mapping[int, Sequence[Weights]]

NEVER = -1  # The "end" of a run that never terminates.
_START = -2  # An extra point before the start. After elimination, its row is the answer.


class TooMuchWork(Exception):
    """Solving would take more than `max_work` operations."""


class Solution:
    """`ends` has the weight of each end, if the first option is always taken."""

    def __init__(self, process: Process, start: int, max_work: int) -> None:
        self.process, self.work_left = process, max_work
        self.rows = {point: dict(options[0]) for point, options in process.items()}
        self.rows[_START] = {start: 1}
        self.eliminated: list[tuple[int, Weights]] = []
        self._has_decisions = any(options[1:] for options in process.values())
        self._eliminate_all()
        self.ends = self.rows[_START]

    def decisive_point(self) -> int | None:
        """A point at which the decision changes the chances of the ends, if there is one."""
        ends: dict[int, Weights] = {}
        for point, row in reversed(self.eliminated):
            ends[point] = self._mix(row, ends)
        # Try the latest first, as an earlier decision may seem to matter only due to a later one.
        deciding = [point for point in reversed(list(self.process)) if self.process[point][1:]]
        for point in deciding:
            if any(self._mix(option, ends) != ends[point] for option in self.process[point][1:]):
                return point
        # All options give the same chances, but a decision matters if it can loop for ever.
        endless = _endless({it: self.process[it] for it in ends if ends[it] != {NEVER: 1}})
        return next((point for point in deciding if point in endless), None)

    def _eliminate_all(self) -> None:
        """Gaussian elimination in Markowitz's order, which keeps the rows short."""
        rows = self.rows
        sources: dict[int, set[int]] = defaultdict(set)
        for point, row in rows.items():
            for target in row.keys() - {point}:
                sources[target].add(point)

        def fill(point: int) -> int:
            return len(sources[point]) * len(rows[point])

        heap = sorted((fill(point), point) for point in self.process)
        while heap:
            expected, point = heapq.heappop(heap)
            if point not in rows or expected != fill(point):
                continue
            row = rows.pop(point)
            row.pop(point, None)  # A loop at the point changes no chance, unless it has no exit.
            row = row or {NEVER: 1}
            total, its_sources = sum(row.values()), sources.pop(point)
            # Give up early: the remaining points will mostly cost at least as much as this one.
            if len(its_sources) * len(row) * _cost(total) * len(rows) > 4 * self.work_left:
                raise TooMuchWork
            for source in its_sources:
                self._substitute(rows[source], point, row, total)
            for target in row.keys() & rows.keys():
                sources[target] |= its_sources
                sources[target] -= {point, target}
            for other in (row.keys() & rows.keys() | its_sources) - {_START}:
                heapq.heappush(heap, (fill(other), other))
            if self._has_decisions:
                self.eliminated.append((point, row))

    def _substitute(self, into: Weights, point: int, row: Weights, total: int) -> None:
        weight = into.pop(point)
        common = math.gcd(weight, total)
        weight, scale = weight // common, total // common
        self._spend(len(row) + 3 * len(into) * (scale > 1), total * weight)
        if scale > 1:
            for target in into:
                into[target] *= scale
        for target, share in row.items():
            into[target] = into.get(target, 0) + weight * share
        if scale > 1:
            _reduce(into)

    def _mix(self, row: Weights, ends: Mapping[int, Weights]) -> Weights:
        """The weights of the ends for a row, given those for its points, in lowest terms."""
        parts = [(weight, ends.get(it) or {it: 1}) for it, weight in row.items()]
        if not parts[1:]:
            return parts[0][1]
        totals = [sum(part.values()) for _, part in parts]
        unit = math.lcm(*totals)
        mixed: Weights = {}
        for (weight, part), total in zip(parts, totals, strict=True):
            self._spend(len(part), unit)
            factor = weight * (unit // total)
            for end, share in part.items():
                mixed[end] = mixed.get(end, 0) + factor * share
        _reduce(mixed)
        return mixed

    def _spend(self, operations: int, size: int) -> None:
        self.work_left -= operations * _cost(size)
        if self.work_left < 0:
            raise TooMuchWork


def _cost(number: int) -> int:
    """The work of an operation on numbers of this size. For small ones it is 1."""
    return 1 + number.bit_length() ** 2 // 500_000


def _reduce(row: Weights) -> None:
    if (common := math.gcd(*row.values())) > 1:
        for target in row:
            row[target] //= common


def _endless(process: Process) -> set[int]:
    """The points from which some strategy keeps a run inside `process` with certainty."""
    options = {point: set(range(len(process[point]))) for point in process}
    entries: dict[int, list[tuple[int, int]]] = {}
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
