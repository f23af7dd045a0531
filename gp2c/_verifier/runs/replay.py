"""Turns a path through the state space into a run on the host graph.

The search keeps one graph of each isomorphism class, so two steps of a path need not fit together.
A replay starts from the host, and at each step takes a match whose result is in the right class.
"""

from __future__ import annotations

from itertools import islice
from typing import Any, NamedTuple

from gp2_runtime._errors import RunError
from gp2c._compiler.diagnostics import Span

from ..matching.listers import Lister
from ..space.control import End, Jump
from ..space.cycles import Lasso
from ..space.search import Found, Search
from ..space.states import CUT_OFF
from .events import Event, where
from .scenes import Made, Stage, match_event
from .steps import Run, Signature, Trail, is_step


class _Position(NamedTuple):
    scenes: tuple[Any, ...]  # Laid out like a point, with a scene for each state.
    made: Made
    last: int  # In the trail.


class Replay:
    def __init__(self, search: Search, stage: Stage) -> None:
        self.search, self.stage, self.trail = search, stage, Trail(stage.host)
        self._places: dict[Span, Event] = {}
        start = _Position((stage.opening, None), Made(), 0)
        self._reached = {0: self._jump(start, search.opening)}

    def run_to(self, found: Found) -> Run:
        return self._run(found.end, self._reach(found.point), None)

    def run_around(self, lasso: Lasso) -> Run:
        position, point = self._reach(lasso.start), lasso.start
        stem = sum(map(is_step, self.trail.up_to(position.last)))
        for jump, target in lasso.cycle:
            position, point = self._move(position, point, target, jump), target
        message = (
            f"the loop `{_clipped(lasso.loop.flat)}`, on {lasso.loop.place}, can go on for ever"
        )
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
        search = self.search
        point, place = search.points[source], search.points[source][1]
        lister, jump, outcome, count = next(
            (lister, jump, outcome, len(outcomes))
            for lister, jump, outcomes in search.moves(point)
            if by in (None, jump)
            for outcome in outcomes
            if outcome != CUT_OFF and search.after(point, jump, outcome) == search.points[target]
        )
        if outcome < 0:
            return position
        calls = {name.text: name.span for name in place.command.names} if place.listers else {}
        if lister is not None:
            position = self._apply(position, lister, calls[lister.rule.name], outcome, count)
        else:
            for rule, span in calls.items():
                position = self._record(position, "no-match", span, rule=rule)
        return self._jump(position, jump)

    def _apply(
        self, position: _Position, lister: Lister, call: Span, outcome: int, count: int
    ) -> _Position:
        scene, view = position.scenes[0], self.stage.view
        view.load(scene.state)
        found, rewrite = next(
            (found, rewrite)
            for found in lister.matches(view)
            if not isinstance(found, RunError)
            # The search may have been cut off in a huge range of `rand_int`.
            for rewrite, _ in islice(lister.rewrites(view, found), count)
            if not isinstance(rewrite, RunError) and self.search.states.is_in(rewrite[0], outcome)
        )
        after, made, changes = self.stage.apply(scene, position.made, lister, found, rewrite)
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
