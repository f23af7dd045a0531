"""Turns a path through the state space into a run on the host graph.

The search keeps one graph of each isomorphism class, so two steps of a path need not fit together.
A replay starts from the host, and at each step takes a match whose result is in the right class.
"""

from collections import defaultdict
from itertools import islice
from typing import Any, NamedTuple

from gp2_runtime._errors import RunError
from gp2c._compiler.syntax import tree

from ..matching.listers import Found, Lister, Rewrite
from ..matching.view import State
from ..space.control import End, Jump, Point
from ..space.cycles import Lasso
from ..space.search import Reached, Search
from ..space.states import CUT_OFF
from ..traces.events import Event, location_of
from ..traces.trail import Trail
from .results import Run
from .scenes import Scene, Stage

_FEW = 8  # Cache a point's successors when it has more than this many, as many runs may pass it.

_Application = tuple[Found, Rewrite]


class _Position(NamedTuple):
    """How far a replay has come."""

    scenes: tuple[Any, ...]  # Laid out like a point, with a scene in the place of each state.
    last: int  # The position of the latest event in the trail.


class _Way(NamedTuple):
    """One way to get from a point to a successor."""

    lister: Lister | None
    jump: Jump
    application: _Application | None  # None if no rule is applied, or if it ends in an error.


class Replay:
    def __init__(self, search: Search, stage: Stage) -> None:
        self.search, self.stage, self.trail = search, stage, Trail(stage.host)
        self._ways: dict[tuple[int, State], dict[Point, list[_Way]]] = {}
        self._reached = {0: self._jump((stage.opening, None), 0, search.opening)}

    def run_to(self, found: Reached) -> Run:
        return self._run(found.end, self._reach(found.point), None)

    def run_around(self, lasso: Lasso) -> Run:
        position, point = self._reach(lasso.start), lasso.start
        stem = sum(self.trail.events[at].is_step for at in self.trail.path(position.last))
        for jump, target in lasso.cycle:
            position, point = self._move(position, point, target, jump), target
        loop = f"`{_clipped(lasso.loop.flat)}`, on {lasso.loop.place}"
        message = f"the loop {loop}, can go on for ever"
        return self._run(End("loop", message, lasso.loop), position, stem)

    def _run(self, end: End, position: _Position, cycle: int | None) -> Run:
        graph = self.stage.host.changed(position.scenes[0].changes)
        place = location_of(end.span) if end.span else {}
        return Run(
            end.ending, end.message, graph, cycle, self.trail, position.last, place, end.rules
        )

    def _reach(self, point: int) -> _Position:
        path = [point]
        while path[-1] not in self._reached:
            path.append(self.search.parents[path[-1]])
        while path[1:]:
            source = path.pop()
            self._reached[path[-1]] = self._move(self._reached[source], source, path[-1], None)
        return self._reached[point]

    def _move(self, position: _Position, source: int, target: int, by: Jump | None) -> _Position:
        point = self.search.points[source]
        (scene, *saved), last = position
        ways = self._ways.get((source, scene.state)) or self._list_ways(scene, point)
        if len(ways) > _FEW:
            self._ways[source, scene.state] = ways
        choices = ways[self.search.points[target]]
        lister, jump, application = next(it for it in choices if by in (None, it.jump))
        calls = {name.text: name.span for name in tree.called_names(point[1].command)}
        if lister is None:
            for rule, span in calls.items() if point[1].listers else ():
                last = self.trail.add(last, Event("no-match", location_of(span), rule))
        elif application is None:
            return position
        else:
            found, called = application[0], lister.rule
            items = [scene.names[item] for item in found[: len(called.left.items)]]
            match = Event.of_match(calls[called.name], called, items, lister.values(found))
            scene, changes = self.stage.apply(scene, lister, *application)
            last = self.trail.add(last, match._replace(kind="apply", changes=changes))
        return self._jump((scene, *saved), last, jump)

    def _list_ways(self, scene: Scene, point: Point) -> dict[Point, list[_Way]]:
        """For each successor of the scene's point, the ways to get there."""
        ways = defaultdict(list)
        for lister, jump, outcomes in self.search.moves(point):
            wanted = {outcome for outcome in outcomes if outcome >= 0}
            found = self._applications(scene, lister, point[0], wanted) if lister and wanted else {}
            for outcome in sorted(set(outcomes) - {CUT_OFF}):
                way = _Way(lister, jump, found.get(outcome))
                ways[self.search.after(point, jump, outcome)].append(way)
        return ways

    def _applications(
        self, scene: Scene, lister: Lister, state: int, wanted: set[int]
    ) -> dict[int, _Application]:
        """For each wanted outcome, an application of the rule in the scene that leads to it."""
        states, view = self.search.states, self.stage.view
        # Try no more values of `rand_int` than the search did, since a range can be huge.
        count = len(states.outcomes(lister, state))
        applications: dict[int, _Application] = {}
        view.load(scene.state)
        for found in lister.matches(view):
            for rewrite, _ in islice(lister.rewrites(view, found), count):
                if not (isinstance(found, RunError) or isinstance(rewrite, RunError)):
                    outcome = states.find(rewrite[0])
                    if outcome is not None and outcome in wanted:
                        applications.setdefault(outcome, (found, rewrite))
            if len(applications) == len(wanted):
                break
        return applications

    def _jump(self, scenes: tuple[Any, ...], last: int, jump: Jump) -> _Position:
        current = scenes[0]
        for kind, span, restores in jump.notes:
            event = Event(kind, location_of(span))
            if kind == "rollback":
                event = event._replace(changes=self.stage.rollback(current, scenes[restores]))
                current = scenes[restores]
            if event.changes or kind != "rollback":
                last = self.trail.add(last, event)
        scene, *saved = jump.pick(scenes)
        return _Position((scene._replace(made=scenes[0].made), *saved), last)


def _clipped(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:40]}...{text[-15:]}"
