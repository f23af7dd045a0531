"""Visits every point that a run can reach, those with the fewest rule applications first."""

from collections.abc import Callable, Iterator
from operator import itemgetter
from typing import Literal, NamedTuple

from ..matching.listers import Lister
from ..matching.view import State
from .control import Control, End, Jump, Place, Point
from .states import CUT_OFF, States

# One state can be met at many places and with many saved states, so points are limited too.
_POINTS_ALLOWED, _POINTS_PER_STATE = 500_000, 15
_PROGRESS_EVERY = 512  # Report progress each time that this many points have been visited.

# A way to leave a point: the rule applied or None, the jump that follows, and the rule's outcomes.
Move = tuple[Lister | None, Jump, tuple[int, ...]]
Progress = Callable[["Search"], object]


class Reached(NamedTuple):
    """An ending, and the point at which the search has first met it."""

    end: End
    point: int


class Search:
    """A breadth-first search, which numbers the points in the order in which it meets them.

    With `in_order`, a set takes its first matching rule. With `never`, a run can also end in each
    graph in which that rule has a match.
    """

    def __init__(
        self, control: Control, states: States, start: State, in_order: bool, never: Lister | None
    ) -> None:
        self.states, self.in_order, self.never = states, in_order, never
        self._matched: dict[int, bool] = {}
        self._alarm = control.start
        if never:
            name = never.rule.name
            end = End("forbidden", f"rule {name} has a match", never.rule.span, (name,))
            self._alarm = Jump(end, itemgetter(0, 1))
        state = states.number(start)
        self.opening = self._alarm if self._is_forbidden(state) else control.start
        self.points: list[Point] = [self.opening.pick((state, self.opening.place))]
        self.numbers = {self.points[0]: 0}
        self.depths = [0]  # The fewest rule applications that lead to each point.
        self.parents = [0]  # Each point's predecessor on such a shortest run.
        self.edges: dict[int, list[tuple[Jump, list[int]]]] = {}  # Each visited point's successors.
        self._is_cut_off = False

    @property
    def limit_reached(self) -> Literal["states", "work"] | None:
        """The limit that has cut the search off, if one has. The limit on points counts as work."""
        if not self._is_cut_off:
            return None
        return "states" if len(self.states) >= self.states.max_states else "work"

    def run(self, progress: Progress | None = None) -> Iterator[Reached]:
        """Yield the first point of each distinct result, failure, error or forbidden match."""
        points, edges = self.points, self.edges
        seen: set[object] = set()
        level = [0]
        while level:
            deeper: list[int] = []
            for number in level:  # `_visit` appends the points reached without applying a rule.
                state, place = points[number][:2]
                if number in edges:
                    continue
                if isinstance(place, End):
                    edges[number] = []
                    if (identity := place.identity(state)) not in seen:
                        seen.add(identity)
                        yield Reached(place, number)
                else:
                    self._visit(number, level, deeper)
                    if progress and len(edges) % _PROGRESS_EVERY == 0:
                        progress(self)
            level = deeper

    def moves(self, point: Point) -> list[Move]:
        place: Place = point[1]
        state = point[0]
        if not place.listers:
            return [(None, jump, (state,)) for jump in place.branches]
        # A probabilistic call tests every match, so an error at any of them ends the run.
        if place.draws and (error := self.states.condition_error(place.listers, state)):
            return [(error[0], place.success, (error[1],))]
        moves: list[Move] = []
        for lister in place.listers:
            if outcomes := self.states.outcomes(lister, state):
                if self.never and (forbidden := tuple(filter(self._is_forbidden, outcomes))):
                    moves.append((lister, self._alarm, forbidden))
                moves.append((lister, place.success, outcomes))
                if self.in_order and not place.draws:
                    break
        return moves or [(None, place.failure, (state,))]

    def after(self, point: Point, jump: Jump, outcome: int) -> Point:
        if outcome >= 0:
            return jump.pick((outcome, jump.place, *point[2:]))
        return point[0], End("error", self.states.error(outcome), point[1].command.span)

    def _is_forbidden(self, outcome: int) -> bool:
        if self.never is None or outcome < 0:
            return False
        if outcome not in self._matched:
            states = self.states
            self._matched[outcome] = self.never.has_match(states.view, states.members[outcome])
        return self._matched[outcome]

    def _visit(self, number: int, level: list[int], deeper: list[int]) -> None:
        points, numbers, depths = self.points, self.numbers, self.depths
        point = points[number]
        edges = self.edges[number] = []
        room = _POINTS_ALLOWED + _POINTS_PER_STATE * self.states.max_states
        for lister, jump, outcomes in self.moves(point):
            if not edges or edges[-1][0] is not jump:
                edges.append((jump, []))
            targets, rest = edges[-1][1], (jump.place, *point[2:])
            for outcome in outcomes:
                if outcome >= 0:
                    reached = jump.pick((outcome, *rest))
                elif outcome == CUT_OFF:
                    self._is_cut_off = True
                    continue
                else:
                    reached = self.after(point, jump, outcome)
                applies = lister is not None and outcome >= 0
                depth, target = depths[number] + applies, numbers.get(reached)
                if target is None:
                    if len(points) > room:
                        self._is_cut_off = True
                        continue
                    target = numbers[reached] = len(points)
                    points.append(reached)
                    depths.append(depth + 1)
                    self.parents.append(number)
                if depth < depths[target]:
                    depths[target], self.parents[target] = depth, number
                    (deeper if applies else level).append(target)
                targets.append(target)
