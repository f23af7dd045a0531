"""Matches, steps and runs, as the Python interface gives them."""

import functools
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from gp2_runtime._graph import GraphEdge
from gp2c._graph import Graph
from gp2c._graphs.names import key_text
from gp2c._pictures.notebook import as_html

from ..space.control import Ending
from ..traces.events import Changes, Event, Location, Stop, Value
from ..traces.records import Record
from ..traces.text import event_text, shown
from ..traces.trail import Trail


@dataclass(frozen=True)
class Placed:
    """A rule's left side in a graph. Nodes, edges and variables go by their names in the rule."""

    rule: str | None
    nodes: dict[str, Hashable]  # The keys of the graph's nodes.
    edges: dict[str, GraphEdge]
    variables: dict[str, Value]

    @property
    def _pairs(self) -> str:
        """The placement as text, such as `node 1 -> a, edge e -> 7, x = 3`."""
        parts = [
            *(f"node {id} -> {key_text(key)}" for id, key in self.nodes.items()),
            *(f"edge {id} -> {key_text(edge.key)}" for id, edge in self.edges.items()),
            *(f"{name} = {shown(value)}" for name, value in self.variables.items()),
        ]
        return ", ".join(parts) or "the empty graph"


@dataclass(frozen=True)
class Match(Placed):
    """A match of a rule."""

    rule: str
    _graph: Graph = field(repr=False, compare=False)
    _apply: Callable[[int], Graph] = field(repr=False, compare=False)

    def apply(self, *, seed: int = 0) -> Graph:
        """The graph that the rule gives at this match. `seed` decides the values of `rand_int`."""
        return self._apply(seed)

    def __str__(self) -> str:
        return f"match of {self.rule}: {self._pairs}"

    def _repr_html_(self) -> str:
        return as_html("report", self, self._graph, self)


@dataclass(frozen=True)
class Step(Placed):
    """A rule's application, with its match before the step; or a rollback, with None for `rule`."""

    line: int
    _graph: Callable[[], Graph] = field(repr=False, compare=False)

    @functools.cached_property
    def graph(self) -> Graph:
        """The graph after the step. It is built on first use."""
        return self._graph()

    def _repr_html_(self) -> str:
        what = f"{self.rule} at {self._pairs}" if self.rule else "a rollback"
        return as_html("report", f"after {what}", self.graph)


def steps_along(trail: Trail, path: Iterable[int]) -> Iterator[Step]:
    host = trail.host
    total: Changes = {}
    for at in path:
        if (event := trail.events[at]).is_step:
            nodes = {id: host.key(name) for id, name in event.nodes.items()}
            edges = {id: host.edge(name, total) for id, name in event.edges.items()}
            host.merge(total, event.changes)
            line, graph = event.location["line"], functools.partial(trail.graph, at)
            yield Step(event.rule, nodes, edges, dict(event.variables), line, graph)


@dataclass(frozen=True, eq=False)
class Run:
    """A shortest run with some ending. `str` gives its steps as lines of text."""

    ending: Ending  # "result", "failure", "error", "loop", or "forbidden" for `never`.
    message: str  # Empty for a result.
    graph: Graph  # The graph in which the run ends.
    cycle: int | None  # For a loop: the steps from this index on can be repeated for ever.
    _trail: Trail = field(repr=False)
    _last: int = field(repr=False)  # The position of the run's last event in the trail.
    _place: Location = field(repr=False)  # The command at which it ends.
    _rules: tuple[str, ...] = field(repr=False)  # The rules whose matches explain the ending.

    @property
    def steps(self) -> list[Step]:
        return list(steps_along(self._trail, self._step_positions()))

    @property
    def _summary(self) -> str:
        """The words that follow "a run that"."""
        if self.ending == "loop":
            return "gets there" if self.cycle is None else "goes on for ever"
        how = {"failure": "fails", "error": "ends in an error"}.get(self.ending)
        return f"{how} as {self.message}" if how else "gives this result"

    def _step_positions(self) -> list[int]:
        return [at for at in self._trail.path(self._last) if self._trail.events[at].is_step]

    def _step_records(self) -> list[Record]:
        steps = enumerate(self._step_positions(), 1)
        return [{"step": number, **self._trail.records[at]} for number, at in steps]

    def _events(self) -> list[Event]:
        """The run as a trace."""
        trail = self._trail
        events = [Event("start", changes=trail.host.states)]
        events += (trail.events[at] for at in trail.path(self._last))
        if self.ending == "result":
            return [*events, Event("end", stop=Stop("graph", graph=str(self.graph)))]
        numbers = [0, *(at for at, event in enumerate(events) if event.is_step)]
        cycle = None if self.cycle is None else numbers[self.cycle]
        return [*events, Event("end", self._place, stop=Stop(self.ending, self.message, cycle))]

    def _repr_html_(self) -> str:
        return as_html("run", self)

    def __str__(self) -> str:
        steps = enumerate(self._step_positions(), 1)
        lines = [event_text(number, self._trail.events[at]) for number, at in steps]
        if self.cycle is not None:
            rounds = "for ever:" if lines[self.cycle :] else "rounds that apply no rule"
            lines.insert(self.cycle, f"and then {rounds}" if self.cycle else rounds)
        return "\n".join(lines)
