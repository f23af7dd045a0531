"""The steps of a compiled run, as an iterator."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from gp2_runtime._errors import LimitExceeded
from gp2c._compiler.stages import Compilation
from gp2c._verifier.runs.events import Event, Host
from gp2c._verifier.runs.steps import Signature, Step, is_step, steps_of

from .tracer import Tracer


def run_steps(compilation: Compilation, graph: Any, seed: int) -> Iterator[Step]:
    host, rules = Host(graph), compilation.plan.flow.called
    signatures = {rule.name: Signature.of(rule) for rule in rules}
    return steps_of(_events(compilation, host, seed), host, signatures)


def _events(compilation: Compilation, host: Host[Any], seed: int) -> Iterator[Event]:
    """Compiled code cannot pause. So the run is made again and again, each time further."""
    given, max_events = 0, 1000 + len(host.names)
    events: list[Event] = []

    def keep(event: Event) -> None:
        if is_step(event) and event["step"] > given:
            events.append(event)

    while True:
        error = Tracer(compilation, keep, max_events, None).run(host.graph, seed)
        yield from events
        if error is None:
            return
        if not isinstance(error, LimitExceeded):
            raise error
        given, max_events = max_events, 3 * max_events
        events.clear()
