"""Counts and times the calls of each rule."""

import functools
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from gp2_runtime._core.undo import begin, renew, rollback
from gp2_runtime._search.sampler import Sampler
from gp2_runtime._text.machine import TextMachine
from gp2c._compiler.check.model import Rule
from gp2c._compiler.stages import Compilation

from .observer import Observer

# A rule gets a note if it does more work than this per host item or application not rolled back.
_CANDIDATES = 10  # Candidates tried, for each item of the rule's left side.
_REFILED = 5  # Candidates tested by its indexes.
_UNDONE = 5  # Applications rolled back.
_ATOMS = 1000  # Atoms copied. Even a rope copies hundreds, which costs only a few candidates.
_CHARACTERS = 16 * _ATOMS
_NOTICEABLE = 500  # Added to the applications and host items, so that small runs get no note.

_COLUMNS = {
    "calls": "calls",
    "applications": "applications",
    "undone": "undone",
    "candidates": "candidates",
    "atoms": "atoms copied",
    "characters": "characters copied",
}
_ALWAYS_SHOWN = ("calls", "applications", "candidates")


@dataclass
class Cost:
    calls: int = 0
    applications: int = 0
    undone: int = 0  # The applications that were rolled back.
    candidates: int = 0
    tested: int = 0  # The candidates that an index or a worklist has tested.
    atoms: int = 0
    characters: int = 0
    seconds: float = 0.0


class Profiler(Observer):
    def __init__(self, compilation: Compilation) -> None:
        super().__init__(compilation)
        self.costs = {rule: Cost() for rule in compilation.plan.flow.called}
        self.size = 0  # The largest size that the graph has had.
        self.inside = False  # True while a call is being measured.
        self.scopes: list[Counter[Rule]] = [Counter()]  # The applications in each open scope.
        for name in ("begin", "commit", "renew", "rollback"):
            self.wrap(name, self._scope)
        self.wrap("Sampler", self._sampler)
        for function in compilation.plan.module.functions:
            if function.result == "key":  # An index, a pool or a worklist tests an item.
                rule = self.program.rules[function.rule]
                self.wrap(function.name, functools.partial(self._examine, self.costs[rule]))

    def match(self, rule: Rule, match: Callable[[TextMachine], Any], g: TextMachine) -> Any:
        return match(g) if self.inside else self._call(rule, match, g)

    def apply(self, rule: Rule, apply: Callable[[TextMachine], bool], g: TextMachine) -> bool:
        applied: bool = self._call(rule, apply, g)
        self.costs[rule].applications += applied
        self.scopes[-1][rule] += applied
        return applied

    def miss(self, rule: Rule) -> None:
        self.costs[rule].calls += 1

    def _scope(self, operation: Callable[[TextMachine], None], g: TextMachine) -> None:
        if operation is rollback:
            for rule, count in self.scopes.pop().items():
                self.costs[rule].undone += count
        elif operation is not begin:
            closed = self.scopes.pop()
            self.scopes[-1].update(closed)
        if operation in (begin, renew):
            self.scopes.append(Counter())
        operation(g)

    def _sampler(
        self, sampler_class: Callable[..., Sampler], *arguments: Any, **more: Any
    ) -> Sampler:
        """Make a sampler whose trials and listings are charged to its rule."""
        sampler = sampler_class(*arguments, **more)
        cost = self.costs[self.sampled[sampler.place]]
        for name in ("start", "space", "trial"):
            setattr(sampler, name, functools.partial(self._measure, cost, getattr(sampler, name)))
        return sampler

    def _call(self, rule: Rule, function: Callable[[TextMachine], Any], g: TextMachine) -> Any:
        self.costs[rule].calls += 1
        return self._measure(self.costs[rule], function, g)

    def _measure(self, cost: Cost, function: Callable[..., Any], *arguments: object) -> Any:
        self.size = max(self.size, self.machine.size())
        self.candidates, self.atoms, self.characters, self.inside = 0, 0, 0, True
        start = time.perf_counter()
        try:
            return function(*arguments)
        finally:
            cost.seconds += time.perf_counter() - start
            cost.candidates += self.candidates
            cost.atoms += self.atoms
            cost.characters += self.characters
            self.inside = False

    def _examine(self, cost: Cost, key_of: Callable[..., object], *arguments: object) -> object:
        """Charge an index's test to the rule that owns the index, even during another's call."""
        cost.candidates += 1
        cost.tested += 1
        return key_of(*arguments)

    def report(self) -> str:
        """A table, most costly rule first, or nothing if no rule was called."""
        costs = sorted(self.costs.items(), key=lambda each: -each[1].seconds)
        if not any(cost.calls for _, cost in costs):
            return ""
        shown = [
            field
            for field in _COLUMNS
            if field in _ALWAYS_SHOWN or any(getattr(cost, field) for _, cost in costs)
        ]
        rows = [["rule", "line", *(_COLUMNS[field] for field in shown), "seconds"]]
        for rule, cost in costs:
            counts = [f"{getattr(cost, field):,}" for field in shown]
            rows.append([rule.name, rule.span.short_place, *counts, f"{cost.seconds:.3f}"])
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        table = [
            name.ljust(first) + "".join(map(str.rjust, cells, [w + 2 for w in widths]))
            for name, *cells in rows
        ]
        return "\n".join([*table, *self._notes(costs), ""])

    def _notes(self, costs: list[tuple[Rule, Cost]]) -> Iterator[str]:
        """A note for each rule whose work was more than linear in applications and graph size."""
        applications = sum(cost.applications - cost.undone for _, cost in costs)
        allowance = applications + self.size + _NOTICEABLE
        for rule, cost in costs:
            against = f"for {cost.applications:,} applications on {self.size:,} nodes and edges"
            for work, advice in _excesses(rule, cost, allowance):
                yield f"note: rule {rule.name} ({rule.span.place}) {work} {against}; {advice}"


def _excesses(rule: Rule, cost: Cost, allowance: int) -> Iterator[tuple[str, str]]:
    """The kinds of work of which a rule did too much, each with a way to do less."""
    if cost.undone > _UNDONE * allowance:
        yield f"was undone {cost.undone:,} times", "test first, so that less is rolled back"
    elif cost.tested > max(_REFILED * allowance, cost.candidates // 2):
        advice = "it tests the label or degree of a hub that keeps changing"
        yield f"filed {cost.tested:,} candidates in its indexes", advice
    elif cost.candidates > _CANDIDATES * max(1, len(rule.left.items)) * allowance:
        yield f"tried {cost.candidates:,} candidates", "`gp2c explain` gives the cause"
    advice = "a program whose patterns read so much of a label gets no ropes"
    if cost.atoms > _ATOMS * allowance:
        yield f"copied {cost.atoms:,} atoms", advice
    if cost.characters > _CHARACTERS * allowance:
        yield f"copied {cost.characters:,} characters", advice
