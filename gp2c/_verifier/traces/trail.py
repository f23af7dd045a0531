"""The events of several runs from one host, as a tree."""

from __future__ import annotations

import functools
from collections.abc import Callable

from gp2c._graph import Graph

from .events import Event, States
from .host import Host
from .records import VERSION, Record, RuleShapes, as_record, read_records


class Trail:
    """Runs that start alike share those events. Position 0 is the start of them all."""

    def __init__(self, host: Host) -> None:
        self.host = host
        self.events = [Event("start")]
        self.parents = [0]
        self._latest: tuple[int, States] = 0, {}  # The last position asked for, with its changes.

    def add(self, parent: int, event: Event) -> int:
        self.events.append(event)
        self.parents.append(parent)
        return len(self.events) - 1

    def path(self, last: int, since: int = 0) -> list[int]:
        """The positions after `since` that lead to `last`."""
        positions = []
        while last > since:
            positions.append(last)
            last = self.parents[last]
        return positions[::-1]

    def graph(self, last: int) -> Graph:
        """The graph after an event. Asking for a run's graphs in order applies each change once."""
        since, known = self._latest
        path = self.path(last, since)
        if not (path and self.parents[path[0]] == since):
            path, known = self.path(last), {}
        total = dict(known)
        for at in path:
            self.host.merge(total, self.events[at].changes)
        self._latest = last, total
        return self.host.changed(total)

    @functools.cached_property
    def records(self) -> list[Record]:
        """The events as JSON, converted once for all runs. No event may be added after this."""
        return list(map(as_record, self.events))

    def __reduce__(self) -> tuple[Callable[..., Trail], tuple[object, ...]]:
        """A pickle holds plain data, so that it does not depend on the classes of events."""
        shapes = {
            it.rule: ([*it.edges], [x for x, value in it.variables.items() if type(value) is tuple])
            for it in self.events
            if it.kind == "apply"
        }
        records = list(map(as_record, self.events[1:]))
        return load_trail, (VERSION, self.host.graph, records, self.parents, shapes)


def load_trail(
    version: int, graph: Graph, records: list[Record], parents: list[int], shapes: RuleShapes
) -> Trail:
    """Stored pickles call this function, so it keeps its name and its parameters."""
    if version > VERSION:
        raise ValueError(f"this run has format version {version}, which needs a later gp2c")
    trail = Trail(Host(graph))
    trail.events += read_records(records, shapes, trail.host.states)
    trail.parents = parents
    return trail
