"""Turns a run into events. docs/reference/cli.md describes their fields."""

from __future__ import annotations

import functools
import io
import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from gp2_runtime._command.driver import drive, read_into
from gp2_runtime._core.items import NEW
from gp2_runtime._core.labels import DELETED, UNMARKED, format_label
from gp2_runtime._errors import Error, LimitExceeded, ProgramFailed
from gp2_runtime._graph import Graph
from gp2_runtime._long.values import plain_label
from gp2_runtime._text.machine import TextMachine
from gp2c._compiler.check.model import Rule
from gp2c._compiler.diagnostics import Span
from gp2c._compiler.plan.analysis.label_parts import Place, variable_places
from gp2c._compiler.stages import Compilation
from gp2c._verifier.runs.events import Event, item_state, start_event, where
from gp2c._verifier.runs.text import new_item_name

from .observer import Observer, host_items
from .reasons import Reasoner

DEFAULT_MAX_EVENTS = 50_000
DEFAULT_MAX_ITEMS = 2_000
# Events hold whole labels, so a label that keeps growing would make a page of gigabytes. Where
# items are capped, the characters of labels are too, in proportion to the cap on events.
_CHARACTERS_PER_EVENT, _LEAST_CHARACTERS = 800, 4_000_000
_OUTCOMES = {ProgramFailed: "failure", LimitExceeded: "limit"}

Item = Any  # A node or an edge, of the classes that the generated module defines.


class Tracer(Observer):
    def __init__(
        self,
        compilation: Compilation,
        emit: Callable[[Event], None],
        max_events: int,
        max_items: int | None,
        gives_reasons: bool = False,
    ) -> None:
        super().__init__(compilation)
        self.emit = emit
        self.max_events = max_events
        self.max_items = max_items
        self.max_characters = max(_CHARACTERS_PER_EVENT * max_events, _LEAST_CHARACTERS)
        self.events = self.characters = 0
        self.idle = 0  # Rounds of loops since the last event.
        self.keys: dict[Item, str] = {}
        self.states: dict[Item, Event | None] = {}
        self.touched: list[Item] = []
        self.found: Event | None = None  # The match of the rule being applied.
        self.applying = False
        self.reasoner = Reasoner(compilation.plan) if gives_reasons else None
        self.missed: list[Rule] = []  # The rules of the current call that have no match so far.
        for name in ("add_node", "add_edge"):
            setattr(self.machine, name, functools.partial(self._add, getattr(self.machine, name)))
        self.wrap("rollback", self._rollback)
        self.wrap("refuel", self._refuel)
        self.calls = {  # Where a call names each of its rules.
            (call.span, name.text): name.span
            for call in self.rule_calls.values()
            for name in call.names
        }

    def run(self, graph: Graph, seed: int) -> Error | None:
        """Emit all events, and return what stopped the run, if anything."""
        g = self.machine
        read_into(g, str(graph).encode(), "<host>")
        start = self._changes([*g.nodes, *g.edges])
        self.emit(start_event(start))
        try:
            drive(g, seed, None, math.inf)  # With a timeout, every step has to refuel.
        except Error as error:
            with suppress(LimitExceeded):
                self._record_misses({})
            fields = {"outcome": _OUTCOMES.get(type(error), "error"), "message": str(error)}
            is_fatal_call = isinstance(error, ProgramFailed) and self.place in self.rule_calls
            if is_fatal_call and (reasons := self._reasons(is_fatal=True)):
                fields["reason"] = ". ".join(reasons.values())
            self.emit(self._event("end", **fields, **where(self.place)))
            return error
        new = [item for item in self.keys if item.id == NEW and item.mark != DELETED]
        output = io.BytesIO()
        g.write(output.write)
        ids = {self.keys[item]: g.identifier(item.id) for item in new}
        self.emit(self._event("end", outcome="graph", graph=output.getvalue().decode(), ids=ids))
        return None

    def locate(self, event: str, file: str, start: int, end: int) -> None:
        self._record_misses({})
        super().locate(event, file, start, end)
        if event in ("fail", "break"):
            self._record(event, self.place)

    def match(self, rule: Rule, match: Callable[[TextMachine], Any], g: TextMachine) -> Any:
        found = match(g)
        if found is None:
            self.miss(rule)
            return None
        hosts = host_items(rule, found)
        self.touched = list(hosts.values())
        places = variable_places(rule.left.items, rule.types)
        self.found = {
            "rule": rule.name,
            "nodes": {node.id: self.keys[hosts[node]] for node in rule.left.nodes},
            "edges": [self.keys[hosts[edge]] for edge in rule.left.edges],
            "variables": {name: _value(hosts[at.item], at) for name, at in places.items()},
        }
        if not self.applying:
            self._record("match", self.calls[self.place, rule.name], **self.found)
        return found

    def apply(self, rule: Rule, apply: Callable[[TextMachine], bool], g: TextMachine) -> bool:
        self.applying = True
        applied = apply(g)
        self.applying = False
        if applied and self.found:
            place = self.calls[self.place, rule.name]
            self._record("apply", place, **self.found, changes=self._changes(self.touched))
        return applied

    def miss(self, rule: Rule) -> None:
        """A miss gets a reason only if the whole call fails, so it waits until that is known."""
        self.missed.append(rule)
        if len(self.missed) == len({name.text for name in self.rule_calls[self.place].names}):
            self._record_misses(self._reasons(is_fatal=False))

    def _record_misses(self, reasons: dict[str, str]) -> None:
        missed, self.missed = self.missed, []
        for name in (rule.name for rule in missed):
            reason = {"reason": reasons[name]} if reasons else {}
            self._record("no-match", self.calls[self.place, name], rule=name, **reason)

    def _reasons(self, is_fatal: bool) -> dict[str, str]:
        """Why each rule of the current call has no match."""
        if self.reasoner is None or not (is_fatal or self.reasoner.can_afford(len(self.keys))):
            return {}
        names = {
            item: state["id"] or new_item_name(self.keys[item])
            for item, state in self.states.items()
            if state
        }
        graph = Graph()
        for item, name in names.items():
            label = plain_label(item.label)
            if self._is_edge(item):
                graph._edges.append(
                    (name, names[item.source], names[item.target], label, item.mark)
                )
            else:
                graph._nodes[name] = name, label, item.mark, item.root
        return self.reasoner.reasons(self.rule_calls[self.place], graph)

    def _add(self, add: Callable[..., Item], *arguments: object) -> Item:
        self.touched.append(add(*arguments))
        return self.touched[-1]

    def _rollback(self, rollback: Callable[[TextMachine], None], g: TextMachine) -> None:
        logged = g.log[g.scopes[-1] :: 4]  # The first cell of each entry.
        rollback(g)
        if changes := self._changes(logged):
            self._record("rollback", self.place, changes=changes)

    def _refuel(
        self, refuel: Callable[[TextMachine, str], None], g: TextMachine, place: str
    ) -> None:
        """Stop a loop that goes round and round with nothing to show, such as `(skip)!`."""
        self.idle += 1
        if self.idle > self.max_events + 1:
            raise LimitExceeded(f"{place} went round {self.max_events} times (--max-steps)")
        refuel(g, place)

    def _record(self, kind: str, place: Span, **fields: object) -> None:
        self._record_misses({})
        if self.events >= self.max_events:
            raise LimitExceeded(f"the cap of {self.max_events} steps was reached (--max-steps)")
        if self.max_items is not None and self.characters > self.max_characters:
            cap = f"{self.max_characters} characters in labels"
            raise LimitExceeded(f"the cap of {cap} was reached (--max-steps)")
        self.emit(self._event(kind, **where(place), **fields))

    def _event(self, kind: str, **fields: object) -> Event:
        self.events += 1
        self.idle = 0
        return {"step": self.events, "event": kind, **fields}

    def _changes(self, items: Iterable[Item]) -> dict[str, Event | None]:
        """The new state of each of these items that has changed; None if it is gone."""
        changes = {}
        for item in items:
            if item not in self.keys:
                if self.max_items is not None and len(self.keys) >= self.max_items:
                    raise LimitExceeded(
                        f"the cap of {self.max_items} nodes and edges was reached (--max-items)"
                    )
                self.keys[item] = f"{'e' if self._is_edge(item) else 'n'}{len(self.keys)}"
            state = self._state(item)
            if state != self.states.get(item):
                changes[self.keys[item]] = self.states[item] = state
                self.characters += len(state["label"]) if state else 0
        return changes

    def _state(self, item: Item) -> Event | None:
        if item.mark == DELETED:
            return None
        id = None if item.id == NEW else self.machine.identifier(item.id)
        state = item_state(id, plain_label(item.label), item.mark)
        if self._is_edge(item):
            return state | {"source": self.keys[item.source], "target": self.keys[item.target]}
        return state | {"root": item.root}

    def _is_edge(self, item: Item) -> bool:
        return isinstance(item, self.namespace["Edge"])


def _value(item: Item, place: Place) -> str:
    label = plain_label(item.label)
    whole: Any = label if place.atom is None else label[place.atom]
    value = whole if place.cut is None else whole[place.cut[0] : place.cut[1] or None]
    return format_label(value if place.atom is None else (value,), UNMARKED)
