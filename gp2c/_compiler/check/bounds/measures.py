"""Finds a lexicographic order of measures for the rounds of some loops.

    (pick; reach!; settle)!     reach: unmarked to grey     pick: grey to red     settle: to blue

No round adds an unmarked node, and `reach` uses one up, so only finitely many rounds apply it. It
is then banned. The other rounds add no grey node, and `pick` uses one up. No round is left.

If all measures count items, and all inner loops are among the loops, the bound is linear: each
banned rule is applied a linear number of times, and adds only a constant to the later measures.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import combinations, product
from typing import NamedTuple

from ...syntax import tree
from ..facts import Facts
from ..model import Program, Rule
from .kinds import Count, Kinds
from .paths import Gain, Paths

Measure = Mapping[Count, int]  # The weight of each count.
_SCALE = 2**20  # A round lowers a measure if it would not raise it with 1 / _SCALE added.


class Rounds:
    """The rounds of some loops that succeed, and keep no application of a banned rule."""

    def __init__(
        self,
        program: Program,
        facts: Facts,
        loops: Iterable[tree.Loop],
        banned: frozenset[Rule] = frozenset(),
    ) -> None:
        self.program, self.facts, self.banned = program, facts, banned
        paths = Paths(program, facts, lambda rule: None if rule in banned else 0)
        self.loops = [loop for loop in loops if paths.round_of(loop).gain is not None]
        rounds = list(map(paths.round_of, self.loops))
        self.inner = frozenset[int]().union(*(it.loops for it in rounds))
        used = frozenset[Rule]().union(*(it.rules for it in rounds))
        self.rules = [rule for rule in program.rules.values() if rule in used]

    def gains(
        self, gain: Callable[[Rule], Gain], most: Callable[[Gain, Gain], Gain] = max
    ) -> list[Gain]:
        """The most that a round adds to a measure: for each loop, and then each inner loop."""
        gains = {rule: gain(rule) for rule in self.rules}
        paths = Paths(self.program, self.facts, gains.get, most)
        own = [paths.round_of(loop).gain for loop in self.loops]
        return own + [paths.rounds[loop].gain for loop in self.inner]

    def lowering(self, measure: Measure) -> list[Rule]:
        """The rules whose rounds all lower a measure. There are none if a round can raise it.

        This checks a measure, whoever has found it.
        """
        gains = self.gains_of(measure)
        if gains is None or min(gains.values(), default=0) >= 0:
            return []
        if max(gains.values()) <= 0:
            return [rule for rule in self.rules if gains[rule] < 0]

        def holds(charged: Rule | None) -> bool:
            return bool(max(self.gains(lambda it: _SCALE * gains[it] + (it is charged))) <= 0)

        return list(filter(holds, self.rules)) if holds(None) else []

    def all_lower(self, measure: Measure) -> bool:
        """Checks that every round lowers a measure."""
        gains = self.gains_of(measure)
        return gains is not None and max(self.gains(gains.__getitem__)) < 0

    def can_idle(self) -> bool:
        """Can a round succeed that keeps no change?"""
        changing = frozenset(rule for rule in self.rules if not rule.changes_nothing)
        return bool(Rounds(self.program, self.facts, self.loops, self.banned | changing).loops)

    def gains_of(self, measure: Measure) -> dict[Rule, int] | None:
        """The most that each rule adds to a measure. None if that, or the measure, has no bound."""
        gains = dict.fromkeys(self.rules, 0)
        for (count, weight), rule in product(measure.items(), self.rules):
            if weight < 0 or (gain := count.gain(rule)) is None:
                return None
            gains[rule] += weight * gain
        return gains


class Rank(NamedTuple):
    measure: Measure
    rules: list[Rule]  # A round that applies one of these lowers it.


Finder = Callable[[Rounds], Iterable[Measure]]  # It proposes measures, which need not be right.


def plain_sums(kinds: Kinds) -> Finder:
    """A finder without a solver. It proposes each count, and then the items of several marks."""

    def find(rounds: Rounds) -> Iterator[Measure]:
        yield from ({count: 1} for count in kinds.used_by(rounds.rules))
        for counts in kinds.by_mark(rounds.rules):
            some = (it for size in range(2, len(counts)) for it in combinations(counts, size))
            yield from (dict.fromkeys(it, 1) for it in some)

    return find


def find_ranks(rounds: Rounds, *finders: Finder) -> tuple[list[Rank], Rounds]:
    """The measures in order, and the rounds that none of them bounds."""
    ranks = []
    while rounds.loops:
        proposals = (Rank(it, rounds.lowering(it)) for find in finders for it in find(rounds))
        if (rank := next((it for it in proposals if it.rules), None)) is None:
            break
        ranks.append(rank)
        rounds = Rounds(rounds.program, rounds.facts, rounds.loops, rounds.banned | {*rank.rules})
    return ranks, rounds
