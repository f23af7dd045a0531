"""Turns a path through the state space into a run on the host graph.

The search keeps one graph of each isomorphism class, so two steps of a path need not fit together.
A replay starts from the host, and at each step takes a match whose result is in the right class.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import islice
from typing import Any, NamedTuple

from gp2_runtime._errors import RunError
from gp2c._compiler.diagnostics import Span
from gp2c._compiler.syntax import tree

from ..matching.listers import Found, Lister
from ..matching.view import Odometer, State
from ..space.control import End, Jump, Point
from ..space.cycles import Lasso
from ..space.search import Reached, Search
from ..space.states import CUT_OFF
from .events import Event, where
from .scenes import Made, Scene, Stage, match_event
from .steps import Run, Signature, Trail, is_step

_FEW = 8  # The ways on from a point are kept if they are more, as many runs may pass it.


class _Position(NamedTuple):
    scenes: tuple[Any, ...]  # Laid out like a point, with a scene for each state.
    made: Made
    last: int  # In the trail.


class _Way(NamedTuple):
    lister: Lister | None
    jump: Jump
    found: Found | None  # None if no rule is applied, or if it ends in an error.
    values: tuple[int, ...]  # For the Odometer.


class Replay:
    def __init__(self, search: Search, stage: Stage) -> None:
        self.search, self.stage, self.trail = search, stage, Trail(stage.host)
        self._places: dict[Span, Event] = {}
        self._ways: dict[tuple[int, State], dict[Point, list[_Way]]] = {}
        start = _Position((stage.opening, None), Made(), 0)
        self._reached = {0: self._jump(start, search.opening)}

    def run_to(self, found: Reached) -> Run:
        return self._run(found.end, self._reach(found.point), None)

    def run_around(self, lasso: Lasso) -> Run:
        position, point = self._reach(lasso.start), lasso.start
        stem = sum(map(is_step, self.trail.up_to(position.last)))
        for jump, target in lasso.cycle:
            position, point = self._move(position, point, target, jump), target
        loop = f"`{_clipped(lasso.loop.flat)}`, on {lasso.loop.place}"
        message = f"the loop {loop}, can go on for ever"
        return self._run(End("loop", message, lasso.loop), position, stem)

    def _run(self, end: End, position: _Position, cycle: int | None) -> Run:
        graph = self.stage.host.changed(position.scenes[0].changes)
        place = self._where(end.span) if end.span else {}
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
        scene = position.scenes[0]
        ways = self._ways.get((source, scene.state)) or self._list_ways(scene, point)
        if len(ways) > _FEW:
            self._ways[source, scene.state] = ways
        way = next(it for it in ways[self.search.points[target]] if by in (None, it.jump))
        calls = {name.text: name.span for name in tree.called_names(point[1].command)}
        if way.lister is None:
            for rule, span in calls.items() if point[1].listers else ():
                position = self._record(position, "no-match", span, rule=rule)
        elif way.found is None:
            return position
        else:
            position = self._apply(position, way, calls[way.lister.rule.name])
        return self._jump(position, way.jump)

    def _list_ways(self, scene: Scene, point: Point) -> dict[Point, list[_Way]]:
        """How a scene gets to each of the points that follow its own."""
        ways = defaultdict(list)
        for lister, jump, outcomes in self.search.moves(point):
            wanted = {outcome for outcome in outcomes if outcome >= 0}
            matches = self._matches(scene, lister, point[0], wanted) if lister and wanted else {}
            for outcome in sorted(set(outcomes) - {CUT_OFF}):
                way = _Way(lister, jump, *matches.get(outcome, (None, ())))
                ways[self.search.after(point, jump, outcome)].append(way)
        return ways

    def _matches(
        self, scene: Scene, lister: Lister, state: int, wanted: set[int]
    ) -> dict[int, tuple[Found, tuple[int, ...]]]:
        """A match and random values for each of some outcomes."""
        states, view = self.search.states, self.stage.view
        count = len(states.outcomes(lister, state))  # A huge range of `rand_int` was cut off here.
        matches: dict[int, tuple[Found, tuple[int, ...]]] = {}
        view.load(scene.state)
        for found in lister.matches(view):
            for rewrite, _ in islice(lister.rewrites(view, found), count):
                if not (isinstance(found, RunError) or isinstance(rewrite, RunError)):
                    outcome = states.find(rewrite[0])
                    if outcome is not None and outcome in wanted:
                        matches.setdefault(outcome, (found, tuple(view.dice.values)))
            if len(matches) == len(wanted):
                break
        return matches

    def _apply(self, position: _Position, way: _Way, call: Span) -> _Position:
        lister, _, found, values = way
        assert lister is not None and found is not None
        scene = position.scenes[0]
        after, made, changes = self.stage.apply(
            scene, position.made, lister, found, Odometer(values)
        )
        if lister.rule.name not in self.trail.signatures:
            self.trail.signatures[lister.rule.name] = Signature.of(lister.rule)
        position = _Position((after, *position.scenes[1:]), made, position.last)
        match = match_event(lister, found, scene)
        return self._record(position, "apply", call, **match, changes=changes)

    def _jump(self, position: _Position, jump: Jump) -> _Position:
        scenes, current = position.scenes, position.scenes[0]
        for note in jump.notes:
            if note.event != "rollback":
                position = self._record(position, note.event, note.span)
                continue
            if changes := self.stage.rollback(current, scenes[note.restores]):
                position = self._record(position, "rollback", note.span, changes=changes)
            current = scenes[note.restores]
        return position._replace(scenes=jump.pick(scenes))

    def _record(self, position: _Position, kind: str, span: Span, **fields: object) -> _Position:
        event = {"event": kind, **self._where(span), **fields}
        return position._replace(last=self.trail.add(position.last, event))

    def _where(self, span: Span) -> Event:
        return self._places.get(span) or self._places.setdefault(span, where(span))


def _clipped(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:40]}...{text[-15:]}"
