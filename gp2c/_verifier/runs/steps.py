"""Matches, steps and runs, as the Python interface gives them."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gp2_runtime._core.labels import Label
from gp2_runtime._graph import Graph, GraphEdge, _mark_name, _unpack
from gp2c._compiler.check.model import Rule
from gp2c._graphs.attributes.names import key_text
from gp2c._pictures.notebook import as_html

from ..space.control import Ending
from .events import Changes, Event, Host, parse_label
from .text import Narrator, shown

Value = int | str | Label


def as_label(value: Value) -> Label:
    return value if isinstance(value, tuple) else (value,)


def pairs(
    nodes: Mapping[str, Hashable], edges: Mapping[str, GraphEdge], variables: Mapping[str, Value]
) -> str:
    """Such as `node 1 -> a, edge e -> 7, x = 3`."""
    parts = [
        *(f"node {id} -> {key_text(key)}" for id, key in nodes.items()),
        *(f"edge {id} -> {key_text(edge.key)}" for id, edge in edges.items()),
        *(f"{name} = {shown(as_label(value))}" for name, value in variables.items()),
    ]
    return ", ".join(parts) or "the empty graph"


class Signature(NamedTuple):
    """What it takes to read the events of a rule. Unlike the rule, it pickles."""

    edges: tuple[str, ...]
    lists: frozenset[str]  # The variables of type list.

    @staticmethod
    def of(rule: Rule) -> Signature:
        lists = frozenset(name for name, kind in rule.types.items() if kind == "list")
        return Signature(tuple(edge.id for edge in rule.left.edges), lists)


@dataclass(frozen=True)
class Match:
    """A match of a rule. `nodes` and `edges` are by their identifiers in the rule."""

    rule: str
    nodes: dict[str, Hashable]  # The keys of the host's nodes.
    edges: dict[str, GraphEdge]
    variables: dict[str, Value]
    _graph: Graph = field(repr=False, compare=False)
    _apply: Callable[[int], Any] = field(repr=False, compare=False)

    def apply(self, *, seed: int = 0) -> Any:
        """The graph that the rule gives at this match. `seed` decides the values of `rand_int`."""
        return self._apply(seed)

    def __str__(self) -> str:
        return f"match of {self.rule}: {pairs(self.nodes, self.edges, self.variables)}"

    def _repr_html_(self) -> str:
        return as_html("report", self, self._graph, self)


@dataclass(frozen=True)
class Step:
    """A rule's application, with its match; or a rollback, for which `rule` is None."""

    rule: str | None
    nodes: dict[str, Hashable]
    edges: dict[str, GraphEdge]  # As they were before the step.
    variables: dict[str, Value]
    line: int
    _graph: Callable[[], Graph] = field(repr=False, compare=False)

    @functools.cached_property
    def graph(self) -> Any:
        """The graph after the step. It is built when it is asked for."""
        return self._graph()

    def _repr_html_(self) -> str:
        what = f"{self.rule} at {pairs(self.nodes, self.edges, self.variables)}"
        return as_html("report", f"after {what if self.rule else 'a rollback'}", self.graph)


def read_match(
    event: Event, signature: Signature, host: Host[Any], changes: Changes
) -> tuple[dict[str, Hashable], dict[str, GraphEdge], dict[str, Value]]:
    """The nodes, edges and variables of an event's match, in the host with some changes."""
    edges = {}
    for id, name in zip(signature.edges, event["edges"], strict=True):
        key, *ends, label, mark = host.edge_row(name, host.state(name, changes) or {})
        edges[id] = GraphEdge(_unpack(key).key, ends[0], ends[1], label, _mark_name(mark))
    labels = {name: parse_label(text) for name, text in event["variables"].items()}
    return (
        {id: host.key(name) for id, name in event["nodes"].items()},
        edges,
        {name: label if name in signature.lists else label[0] for name, label in labels.items()},
    )


def is_step(event: Event) -> bool:
    return event["event"] in ("apply", "rollback")


def steps_of(
    events: Iterable[Event], host: Host[Any], signatures: Mapping[str, Signature]
) -> Iterator[Step]:
    film = _Film(host)
    for event in filter(is_step, events):
        rule = event.get("rule")
        match = read_match(event, signatures[rule], host, film.total) if rule else ({}, {}, {})
        film.add(event["changes"])
        yield Step(rule, *match, event["line"], functools.partial(film.graph, len(film.steps)))


class _Film:
    """The changes of each step so far. Asking for the graphs in order adds each change once."""

    def __init__(self, host: Host[Any]) -> None:
        self.host = host
        self.steps: list[Changes] = []
        self.total: Changes = {}
        self._position = 0
        self._shown: Changes = {}

    def add(self, changes: Changes) -> None:
        self.steps.append(changes)
        merge(self.total, changes, self.host)

    def graph(self, position: int) -> Any:
        if position < self._position:
            self._position, self._shown = 0, {}
        for changes in self.steps[self._position : position]:
            merge(self._shown, changes, self.host)
        self._position = position
        return self.host.changed(self._shown)


def merge(total: Changes, changes: Changes, host: Host[Any]) -> None:
    """Add changes to earlier ones. An item that a rule has made and another has deleted goes."""
    for name, state in changes.items():
        if state is None and int(name[1:]) >= len(host.keys):
            total.pop(name, None)
        else:
            total[name] = state


class Trail:
    """The events of all the runs of a search. Runs that start alike share those events."""

    def __init__(self, host: Host[Any]) -> None:
        self.host = host
        self.signatures: dict[str, Signature] = {}
        self.events: list[Event] = [{}]
        self.parents = [0]

    def add(self, parent: int, event: Event) -> int:
        self.events.append(event)
        self.parents.append(parent)
        return len(self.events) - 1

    def up_to(self, last: int) -> list[Event]:
        events = []
        while last:
            events.append(self.events[last])
            last = self.parents[last]
        return events[::-1]


@dataclass(frozen=True, eq=False)
class Run:
    """A shortest run with some ending. `str` gives its steps as lines of text."""

    ending: Ending  # "result", "failure", "error", "loop", or "forbidden" for `never`.
    message: str  # Empty for a result.
    graph: Any  # The last one.
    cycle: int | None  # For a loop: the steps from this index on can be repeated for ever.
    _trail: Trail = field(repr=False)
    _last: int = field(repr=False)
    _place: Event = field(repr=False)
    _rules: tuple[str, ...] = field(repr=False)  # Those whose matches explain the ending.

    @property
    def steps(self) -> list[Step]:
        trail = self._trail
        return list(steps_of(trail.up_to(self._last), trail.host, trail.signatures))

    def _events(self) -> list[Event]:
        """The run as a trace."""
        end = {"outcome": self.ending, "message": self.message, **self._place}
        if self.ending == "result":
            end = {"outcome": "graph", "graph": str(self.graph), "ids": {}}
        events = self._trail.up_to(self._last)
        if self.cycle is not None:
            end["cycle"] = [0, *(at for at, it in enumerate(events, 1) if is_step(it))][self.cycle]
        events.append({"event": "end", **end})
        start = self._trail.host.start_event()
        return [start, *({"step": at, **event} for at, event in enumerate(events, 1))]

    def _summary(self) -> str:
        """What follows "a run that"."""
        if self.ending in ("result", "loop"):
            return "gives this result" if self.ending == "result" else "goes on for ever"
        verb = {"failure": "fails", "error": "ends in an error", "forbidden": "ends"}[self.ending]
        return f"{verb} as {self.message}"

    def _step_events(self) -> list[Event]:
        events = filter(is_step, self._trail.up_to(self._last))
        return [{"step": number, **event} for number, event in enumerate(events, 1)]

    def _repr_html_(self) -> str:
        return as_html("run", self)

    def __str__(self) -> str:
        narrator = Narrator()
        narrator.tell(self._trail.host.start_event())
        lines = list(map(narrator.tell, self._step_events()))
        if self.cycle is not None:
            rounds = "for ever:" if lines[self.cycle :] else "rounds that apply no rule"
            lines.insert(self.cycle, f"and then {rounds}" if self.cycle else rounds)
        return "\n".join(lines)
