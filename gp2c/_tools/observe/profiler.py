"""Counts and times the calls of each rule."""

from __future__ import annotations

import functools
import time
from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass
from typing import Any

from gp2_runtime._search.sampler import Sampler
from gp2_runtime._text.machine import TextMachine
from gp2c._compiler.check.model import Rule
from gp2c._compiler.stages import Compilation

from .observer import Observer

# A rule gets a note if its work exceeds these amounts, per left item and per application or host
# item.
_CANDIDATES = 10
_ATOMS = 200  # An atom is copied far faster than a candidate is tried.
_NOTICEABLE = 500  # Added to the applications and host items, so that small runs get no note.


@dataclass
class Cost:
    calls: int = 0
    applications: int = 0
    candidates: int = 0
    copied: int = 0
    seconds: float = 0.0


class Profiler(Observer):
    def __init__(self, compilation: Compilation) -> None:
        super().__init__(compilation)
        self.costs = {rule: Cost() for rule in compilation.plan.flow.called}
        self.size = 0  # The largest size that the graph has had.
        self.inside = False  # A call is being measured.
        self.wrap("Sampler", self._sampler)
        for function in compilation.plan.module.functions:
            if function.result == "key":  # An index, a pool or a worklist tests an item.
                self.wrap(function.name, self._examine)

    def match(self, rule: Rule, match: Callable[[TextMachine], Any], g: TextMachine) -> Any:
        return match(g) if self.inside else self._call(rule, match, g)

    def apply(self, rule: Rule, apply: Callable[[TextMachine], bool], g: TextMachine) -> bool:
        applied: bool = self._call(rule, apply, g)
        self.costs[rule].applications += applied
        return applied

    def miss(self, rule: Rule) -> None:
        self.costs[rule].calls += 1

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
        self.candidates, self.copied, self.inside = 0, 0, True
        start = time.perf_counter()
        try:
            return function(*arguments)
        finally:
            cost.seconds += time.perf_counter() - start
            cost.candidates += self.candidates
            cost.copied += self.copied
            self.inside = False

    def _examine(self, key_of: Callable[..., object], *arguments: object) -> object:
        self.candidates += 1
        return key_of(*arguments)

    def report(self) -> str:
        """A table, most costly rule first, or nothing if no rule was called."""
        costs = sorted(self.costs.items(), key=lambda each: -each[1].seconds)
        if not any(cost.calls for _, cost in costs):
            return ""
        rows = [["rule", "line", "calls", "applications", "candidates", "atoms copied", "seconds"]]
        for rule, cost in costs:
            counts = [f"{count:,}" for count in astuple(cost)[:4]]
            rows.append([rule.name, str(rule.span.line), *counts, f"{cost.seconds:.3f}"])
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        table = [
            name.ljust(first) + "".join(map(str.rjust, cells, [w + 2 for w in widths]))
            for name, *cells in rows
        ]
        return "\n".join([*table, *self._notes(costs), ""])

    def _notes(self, costs: list[tuple[Rule, Cost]]) -> Iterator[str]:
        """Note rules that did more than revisit each application and pass over the graph."""
        applications = sum(cost.applications for _, cost in costs)
        against = f"for {applications:,} applications on {self.size:,} nodes and edges"
        for rule, cost in costs:
            allowance = max(1, len(rule.left.items)) * (applications + self.size + _NOTICEABLE)
            place = f"note: rule {rule.name} (line {rule.span.line})"
            if cost.candidates > _CANDIDATES * allowance:
                tried = f"tried {cost.candidates:,} candidates"
                yield f"{place} {tried} {against}; `gp2c explain` gives the cause"
            if cost.copied > _ATOMS * allowance:
                copied = f"copied {cost.copied:,} atoms"
                yield f"{place} {copied} {against}; keep a long list as a path of nodes"
