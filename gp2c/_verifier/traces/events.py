"""The events of a trace. docs/reference/cli.md says what each kind means."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, TypedDict

from gp2_runtime._core.labels import Label
from gp2c._compiler.check.model import Rule
from gp2c._compiler.diagnostics import Span

Value = int | str | Label  # A variable's value. Only a variable of type list holds a tuple.
Outcome = Literal["graph", "failure", "error", "limit", "loop", "forbidden"]
_EMPTY: Mapping[Any, Any] = MappingProxyType({})


class Name(NamedTuple):
    """Identifies a node or an edge throughout a run.

    The host's nodes and then its edges are numbered from 0, and new items get higher numbers.
    """

    is_edge: bool
    number: int
    id: str | None  # In host syntax. A compiled run gives a new item one only in its result.

    @property
    def tag(self) -> str:
        """The item's key in JSON, such as "n0" or "e7"."""
        return f"{'e' if self.is_edge else 'n'}{self.number}"

    def __str__(self) -> str:
        return self.id or f"new{self.number}"


class NodeState(NamedTuple):
    label: Label
    mark: int
    root: bool


class EdgeState(NamedTuple):
    label: Label
    mark: int
    source: Name
    target: Name


ItemState = NodeState | EdgeState
States = Mapping[Name, ItemState | None]  # A graph, or changes to one. A deleted item has None.
Changes = dict[Name, ItemState | None]


class Location(TypedDict, total=False):
    """A place in the program. Unlike a Span, it does not hold the program's text."""

    file: str  # Only for an imported file.
    line: int
    span: list[int]


@functools.lru_cache(maxsize=1024)  # Finding the line takes a pass over the text.
def location_of(span: Span) -> Location:
    file: Location = {"file": span.source.import_path} if span.source.import_path else {}
    return file | {"line": span.line, "span": [span.start, span.end]}


class Stop(NamedTuple):
    """Why a run has stopped."""

    outcome: Outcome
    message: str = ""
    cycle: int | None = None  # For a loop: the number of the event whose graph has come back.
    graph: str = ""  # The result, in host syntax.
    ids: Mapping[Name, str] = _EMPTY  # The identifiers that new items have in the result.


class Event(NamedTuple):
    kind: Literal["start", "apply", "match", "no-match", "rollback", "break", "fail", "end"]
    location: Location = Location()
    rule: str | None = None
    # The match, by the names in the rule.
    nodes: Mapping[str, Name] = _EMPTY
    edges: Mapping[str, Name] = _EMPTY
    variables: Mapping[str, Value] = _EMPTY
    changes: States = _EMPTY
    reason: str = ""  # Why the rule has no match, or the call that has ended the run.
    stop: Stop | None = None  # Only at the end.

    @staticmethod
    def of_match(
        call: Span, rule: Rule, items: Sequence[Name], variables: Mapping[str, Value]
    ) -> Event:
        """`items` are the matched nodes and then edges, in the order of the rule's left side."""
        names = iter(items)
        nodes = {node.id: next(names) for node in rule.left.nodes}
        edges = {edge.id: next(names) for edge in rule.left.edges}
        return Event("match", location_of(call), rule.name, nodes, edges, variables)

    @property
    def is_step(self) -> bool:
        return self.kind in ("apply", "rollback")
