"""Counts and times the calls of each rule."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from gp2_runtime._run.machine import Machine

from .._check.model import Rule
from .._compiler import Compilation
from .observer import Observer

_HIGH = 20  # Candidates per call, for each item on the left side.


@dataclass
class Cost:
    calls: int = 0
    applications: int = 0
    candidates: int = 0
    seconds: float = 0.0


class Profiler(Observer):
    def __init__(self, compilation: Compilation) -> None:
        super().__init__(compilation)
        self.costs = {rule: Cost() for rule in compilation.plan.flow.called}

    def match(self, rule: Rule, match: Callable[[Machine], Any], g: Machine) -> Any:
        cost = self.costs[rule]
        cost.calls += 1
        self.candidates = 0
        start = time.perf_counter()
        try:
            return match(g)
        finally:
            cost.seconds += time.perf_counter() - start
            cost.candidates += self.candidates

    def apply(self, rule: Rule, apply: Callable[[Machine], bool], g: Machine) -> bool:
        cost = self.costs[rule]
        start = time.perf_counter() - cost.seconds
        applied = apply(g)
        cost.seconds = time.perf_counter() - start  # This covers the time of the match.
        cost.applications += applied
        return applied

    def report(self) -> str:
        """A table, most costly rule first, or nothing if no rule was called."""
        costs = sorted(self.costs.items(), key=lambda each: -each[1].seconds)
        if not any(cost.calls for _, cost in costs):
            return ""
        rows: list[tuple[str, ...]] = [
            ("rule", "line", "calls", "applications", "candidates", "per call", "seconds")
        ]
        notes = []
        for rule, cost in costs:
            line = self.program.source.line(rule.span)
            per_call = cost.candidates / max(cost.calls, 1)
            counts = (f"{count:,}" for count in (cost.calls, cost.applications, cost.candidates))
            rows.append((rule.name, str(line), *counts, f"{per_call:,.1f}", f"{cost.seconds:.3f}"))
            if per_call > _HIGH * len(rule.left.items):
                notes.append(
                    f"note: rule {rule.name} (line {line}) examines {per_call:,.0f} candidates per"
                    " call; `gp2c explain` shows what it scans"
                )
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        table = [
            name.ljust(first) + "".join(map(str.rjust, cells, [w + 2 for w in widths]))
            for name, *cells in rows
        ]
        return "\n".join([*table, *notes, ""])
