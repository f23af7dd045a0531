"""`--time` and `--profile` for each of several hosts, as text or as the rows of a table."""

from __future__ import annotations

import argparse
import csv
import io
import time
from dataclasses import asdict
from itertools import pairwise

from gp2c._core.engine import Engine
from gp2c._graphs.formulas import guarded

Row = dict[str, object]
_PHASES = "read", "rules", "write"


class Meter:
    """Call `lap` after each phase of a run on `machine`."""

    def __init__(self, engine: Engine, args: argparse.Namespace) -> None:
        self.args, self.profiler = args, None
        if args.profile:
            from gp2c._tools.observe import Profiler  # Slow to import.

            self.profiler = Profiler(engine.observed)
        self.machine = self.profiler.machine if self.profiler else engine.loaded.machine()
        self.size: Row = {}
        self.clock = [time.perf_counter()]

    def lap(self) -> None:
        self.clock.append(time.perf_counter())
        self.size = self.size or {
            "nodes": len(self.machine.nodes),
            "edges": len(self.machine.edges),
        }

    def rows(self, host: str, status: int) -> list[Row]:
        """A row for the run, or one for each rule of a profile. An unread host has none."""
        run = {"host": guarded(host, "."), **self.size, "status": status}
        if self.args.time:
            run |= {"steps": self.machine.granted - self.machine.fuel, **self._seconds()}
        costs = self.profiler.costs.items() if self.profiler else ()
        rules = [
            {"rule": it.name, "line": it.span.short_place, **asdict(cost)} for it, cost in costs
        ]
        return [run | each for each in rules or [{}] if self.size]

    def report(self, host: str) -> str:
        times = ", ".join(f"{name} {it:.3f} s" for name, it in self._seconds().items())
        profile = self.profiler.report() if self.profiler else ""
        return f"{host}:{f' {times}' * self.args.time}\n{profile}" if self.size else ""

    def _seconds(self) -> dict[str, float]:
        laps = [end - start for start, end in pairwise(self.clock)]
        return dict(zip(_PHASES, [*laps, 0, 0, 0], strict=False))


def table(rows: list[Row]) -> bytes:
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerows(rows[:1])  # The first row's keys are the header.
    writer.writerows(
        [f"{it:.6f}" if isinstance(it, float) else it for it in row.values()] for row in rows
    )
    return text.getvalue().encode(errors="surrogateescape")
