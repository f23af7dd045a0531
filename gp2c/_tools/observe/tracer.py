"""Records a compiled run as events."""

import functools
import io
import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from gp2_runtime._command.driver import drive
from gp2_runtime._core.labels import DELETED, Label
from gp2_runtime._errors import Error, LimitExceeded, ProgramFailed
from gp2_runtime._long.values import plain_label
from gp2_runtime._text.machine import TextMachine
from gp2c._compiler.check.model import Rule
from gp2c._compiler.plan.analysis.label_parts import Place, variable_places
from gp2c._compiler.stages import Compilation
from gp2c._graph import Graph
from gp2c._graphs.rows import with_rows
from gp2c._messages import Message, Option, spelt
from gp2c._verifier.matching.listers import Listers
from gp2c._verifier.reasons.explanations import explain_call
from gp2c._verifier.traces.events import (
    Changes,
    EdgeState,
    Event,
    ItemState,
    Name,
    NodeState,
    States,
    Stop,
    location_of,
)
from gp2c._verifier.traces.host import Host, as_rows

from .observer import Observer, host_items

DEFAULT_MAX_EVENTS = 50_000
DEFAULT_MAX_ITEMS = 2_000
# Events hold whole labels, so a label that keeps growing would make a page of gigabytes. Where
# items are capped, the characters of labels are too, in proportion to the cap on events. Elsewhere
# that cap holds for each step alone.
_CHARACTERS_PER_EVENT, _LEAST_CHARACTERS = 800, 4_000_000
# A reason takes a pass over the graph, and a long run has many failed calls. So only the earlier
# ones get reasons: until this many items have been looked at, which takes a second or two.
_WORK_FOR_REASONS, _WORK_PER_RULE = 300_000, 30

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
        self.max_characters: float = max(_CHARACTERS_PER_EVENT * max_events, _LEAST_CHARACTERS)
        self.events = self.characters = 0
        self.idle = 0  # The rounds that loops have made since the last event.
        self.names: dict[Item, Name] = {}
        self.states: Changes = {}  # The graph as the events so far show it.
        self.touched: list[Item] = []  # The items that the current rule has matched or made.
        self.found: Event | None = None  # The match of the rule being applied.
        self.applying = False
        self.listers = Listers(self.program, compilation.plan.options.reflect_roots)
        self.gives_reasons, self.work_left = gives_reasons, _WORK_FOR_REASONS
        if gives_reasons:
            self.limit_searches()
        else:  # The events are not printed, and so need no cap on their text.
            self.max_characters = math.inf
        self.missed: list[Rule] = []  # The rules of the current call that have no match so far.
        self.wrap("rollback", self._rollback)
        self.wrap("refuel", self._refuel)
        rules = compilation.plan.flow.called
        self.variables = {it: variable_places(it.left.items, it.types) for it in rules}
        self.calls = {  # The place of each rule's name within each call.
            (call.span, name.text): name.span
            for call in self.rule_calls.values()
            for name in call.names
        }

    def run(self, graph: Graph, seed: int) -> Error | None:
        """Emit all events, and return what stopped the run, if anything."""
        g, host = self.machine, Host(graph)
        nodes, edges = as_rows(host.states, lambda name: host.identifiers[name.number])
        g.load(nodes.values(), edges.values())
        self.names = dict(zip([*g.nodes, *g.edges], host.states, strict=True))
        for name in ("add_node", "add_edge"):
            setattr(g, name, functools.partial(self._add, getattr(g, name)))
        self.emit(Event("start", changes=self._accept(host.states)))
        try:
            drive(g, seed, None, math.inf)  # A timeout makes each step call `refuel`.
        except Error as error:
            with suppress(LimitExceeded):
                self._record_misses({})
            self.emit(self._end_with(error))
            return error
        output = io.BytesIO()
        g.write(output.write)  # This numbers the new items.
        new = ((item, name) for item, name in self.names.items() if name.id is None)
        ids = {name: g.identifier(item.id) for item, name in new if item.mark != DELETED}
        self.emit(Event("end", stop=Stop("graph", graph=output.getvalue().decode(), ids=ids)))
        return None

    def _end_with(self, error: Error) -> Event:
        location, cause = location_of(self.place), spelt(error, None)
        if isinstance(error, ProgramFailed):
            reasons = self._reasons(is_fatal=True) if self.place in self.rule_calls else {}
            reason = ". ".join(reasons.values())
            return Event("end", location, reason=reason, stop=Stop("failure", cause))
        is_limit = isinstance(error, LimitExceeded)
        return Event("end", location, stop=Stop("limit" if is_limit else "error", cause))

    def locate(self, event: str, file: str, start: int, end: int) -> None:
        self._record_misses({})
        super().locate(event, file, start, end)
        if event in ("fail", "break"):
            self._record(Event("fail" if event == "fail" else "break", location_of(self.place)))

    def match(self, rule: Rule, match: Callable[[TextMachine], Any], g: TextMachine) -> Any:
        found = match(g)
        if found is None:
            self.miss(rule)
            return None
        hosts = host_items(rule, found)
        self.touched = list(hosts.values())
        values = {name: _value(hosts[at.item], at) for name, at in self.variables[rule].items()}
        items = [self.names[item] for item in self.touched]
        self.found = Event.of_match(self.calls[self.place, rule.name], rule, items, values)
        if not self.applying:
            self._record(self.found)
        return found

    def apply(self, rule: Rule, apply: Callable[[TextMachine], bool], g: TextMachine) -> bool:
        self.applying = True
        applied = apply(g)
        self.applying = False
        if applied and self.found:
            self._record(self.found._replace(kind="apply", changes=self._changes(self.touched)))
        return applied

    def miss(self, rule: Rule) -> None:
        """Hold the event back, as a miss gets a reason only if the whole call fails."""
        self.missed.append(rule)
        if len(self.missed) == len({name.text for name in self.rule_calls[self.place].names}):
            self._record_misses(self._reasons(is_fatal=False))

    def _record_misses(self, reasons: dict[str, str]) -> None:
        missed, self.missed = self.missed, []
        for name in (rule.name for rule in missed):
            location = location_of(self.calls[self.place, name])
            self._record(Event("no-match", location, name, reason=reasons.get(name, "")))

    def _reasons(self, is_fatal: bool) -> dict[str, str]:
        """Why each rule of the failed call has no match. A fatal call is explained at any cost."""
        if not self.gives_reasons or (len(self.states) > self.work_left and not is_fatal):
            return {}
        nodes, edges = as_rows(self.states, str)
        names = (name.text for name in self.rule_calls[self.place].names)
        graph = with_rows(Graph(), nodes, list(edges.values()))
        _, misses = explain_call(self.listers, names, graph, 1)
        self.work_left -= len(nodes) + len(edges) + sum(_WORK_PER_RULE + it._work for it in misses)
        return {miss.rule: miss.reason for miss in misses}

    def _add(self, add: Callable[..., Item], *arguments: object) -> Item:
        self.touched.append(item := add(*arguments))
        self.names[item] = Name(isinstance(item, self.namespace["Edge"]), len(self.names), None)
        return item

    def _rollback(self, rollback: Callable[[TextMachine], None], g: TextMachine) -> None:
        logged = g.log[g.scopes[-1] :: 4]  # An entry of the undo log is an item and three fields.
        rollback(g)
        if changes := self._changes(logged):
            self._record(Event("rollback", location_of(self.place), changes=changes))

    def _refuel(
        self, refuel: Callable[[TextMachine, str], None], g: TextMachine, place: str
    ) -> None:
        """Stop a loop whose rounds make no events, such as `(skip)!`."""
        self.idle += 1
        if self.idle > self.max_events + 1:
            cause = f"{place} went round {self.max_events} times"
            raise LimitExceeded(Message(cause, "raise {}", Option("max_steps")))
        refuel(g, place)

    def _record(self, event: Event) -> None:
        self._record_misses({})
        if self.events >= self.max_events:
            raise _cap(f"{self.max_events} steps", "max_steps")
        if self.characters > self.max_characters:
            raise _cap(f"{self.max_characters} characters in labels", "max_steps")
        self.events, self.idle = self.events + 1, 0
        self.emit(event)

    def _changes(self, items: Iterable[Item]) -> States:
        """The new states of those of the items that have changed."""
        states = ((self.names[item], self._state(item)) for item in items)
        return self._accept({name: new for name, new in states if new != self.states.get(name)})

    def _accept(self, changes: States) -> States:
        """Apply changes to `states`, and count them against the caps."""
        if self.max_items is not None and len(self.names) > self.max_items:
            raise _cap(f"{self.max_items} nodes and edges", "max_items")
        width = sum(_width(it.label) for it in changes.values() if it)
        self.characters = (
            width * bool(self.states) if self.max_items is None else self.characters + width
        )
        self.states.update(changes)
        return changes

    def _state(self, item: Item) -> ItemState | None:
        if item.mark == DELETED:
            return None
        label = plain_label(item.label)
        if self.names[item].is_edge:
            return EdgeState(label, item.mark, self.names[item.source], self.names[item.target])
        return NodeState(label, item.mark, item.root)


def _width(label: Label) -> int:
    """About the characters of a label. A long number counts for more, as it is slow to print."""
    digits = (atom.bit_length() // 3 for atom in label if isinstance(atom, int))
    texts = (len(atom) for atom in label if isinstance(atom, str))
    return 2 * len(label) + sum(texts) + sum(it + it * it // 1000 for it in digits)


def _cap(amount: str, option: str) -> LimitExceeded:
    return LimitExceeded(Message(f"the cap of {amount} was reached", "raise {}", Option(option)))


def _value(item: Item, place: Place) -> Any:
    """The value of the variable that lies at a place in the item's label."""
    label = plain_label(item.label)
    whole: Any = label if place.atom is None else label[place.atom]
    return whole if place.cut is None else whole[place.cut[0] : place.cut[1] or None]
