"""Finds the loops that can go round for ever, each with a short run that shows it."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from gp2c._compiler.diagnostics import Span

from .control import Jump
from .search import Search


class Lasso(NamedTuple):
    """An endless run: a round of `loop` begins at the point `start`, and `cycle` returns there."""

    loop: Span
    start: int
    cycle: list[tuple[Jump, int]]  # Each jump, and the point that it reaches.


def endless_loops(search: Search) -> Iterator[Lasso]:
    """A lasso for each loop that repeats on a cycle of points on which no enclosing loop does."""
    repetitions = {jump.repeats for edges in search.edges.values() for jump, _ in edges}
    among: Sequence[int] = list(search.edges)
    seen: set[Span] = set()
    for depth in sorted({each.depth for each in repetitions if each}):
        successors = {
            point: _targets([it for jump, it in search.edges[point] if _is_within(jump, depth)])
            for point in among
        }
        component = cyclic_components(successors)
        starts: dict[Span, int] = {}
        for point, its in component.items():
            for jump, targets in search.edges[point]:
                if jump.repeats and jump.repeats.depth == depth:
                    loop = jump.repeats.command.span
                    best = starts.get(loop)
                    for target in targets:
                        is_nearer = best is None or search.depths[target] < search.depths[best]
                        if is_nearer and component.get(target) == its:
                            best = starts[loop] = target
        for loop, start in starts.items():
            if loop not in seen:
                yield Lasso(loop, start, _way_back(search, start, component, depth))
        seen.update(starts)
        among = list(component)


def _targets(lists: list[list[int]]) -> list[int]:
    return lists[0] if len(lists) == 1 else [target for each in lists for target in each]


def _is_within(jump: Jump, depth: int) -> bool:
    return jump.repeats is None or jump.repeats.depth >= depth


def _way_back(
    search: Search, start: int, component: Mapping[int, int], depth: int
) -> list[tuple[Jump, int]]:
    """The cycle with the fewest rule applications that ends by repeating a loop of this depth."""
    arrivals: dict[int | None, tuple[int, Jump]] = {}
    waiting: deque[tuple[int | None, int, Jump]] = deque()  # None means `start`, reached again.
    point: int | None = start
    while point is not None:
        place = search.points[point][1]
        for jump, targets in search.edges[point]:
            add = waiting.append if place.listers and jump is place.success else waiting.appendleft
            closes = jump.repeats is not None and jump.repeats.depth == depth
            for target in targets if _is_within(jump, depth) else ():
                if component.get(target) == component[start] and (target != start or closes):
                    add((None if target == start else target, point, jump))
        while waiting[0][0] in arrivals:
            waiting.popleft()
        point, before, jump = waiting.popleft()
        arrivals[point] = before, jump
    cycle = []
    while point != start:
        before, jump = arrivals[point]
        cycle.append((jump, start if point is None else point))
        point = before
    return cycle[::-1]


def cyclic_components(successors: Mapping[int, Sequence[int]]) -> dict[int, int]:
    """For each point on a cycle, a representative of its strongly connected component.

    This is Tarjan's algorithm without recursion. It ignores successors that are not keys.
    """
    component: dict[int, int] = {}
    done = len(successors)  # The `low` of a point whose component is complete.
    low: dict[int, int] = {}
    open_points: list[int] = []
    for root in successors:
        if root in low:
            continue
        low[root] = 0
        open_points.append(root)
        path = [(root, 0, iter(successors[root]))]
        while path:
            point, position, others = path[-1]
            for other in others:
                reached = low.get(other)
                if reached is None:
                    if other in successors:
                        low[other] = len(open_points)
                        path.append((other, len(open_points), iter(successors[other])))
                        open_points.append(other)
                        break
                elif reached < low[point]:
                    low[point] = reached
            else:
                path.pop()
                if low[point] < position:
                    low[path[-1][0]] = min(low[path[-1][0]], low[point])
                    continue
                members = open_points[position:]
                del open_points[position:]
                low.update(dict.fromkeys(members, done))
                if members[1:] or point in successors[point]:
                    component.update(dict.fromkeys(members, point))
    return component
