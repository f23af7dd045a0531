"""The steps of a compiled run, as an iterator."""

from collections.abc import Iterator

from gp2_runtime._errors import LimitExceeded
from gp2c._compiler.stages import Compilation
from gp2c._graph import Graph
from gp2c._verifier.runs.results import Step, steps_along
from gp2c._verifier.traces.events import Event
from gp2c._verifier.traces.host import Host
from gp2c._verifier.traces.trail import Trail

from .tracer import Tracer


def run_steps(compilation: Compilation, graph: Graph, seed: int) -> Iterator[Step]:
    trail = Trail(Host(graph))
    return steps_along(trail, _record(compilation, trail, seed))


def _record(compilation: Compilation, trail: Trail, seed: int) -> Iterator[int]:
    """Add the run's steps to the trail, and yield their positions.

    Compiled code cannot pause, so the run is repeated with a higher cap whenever more are needed.
    """
    max_events = 1000 + len(trail.host.states)
    while True:
        events: list[Event] = []
        error = Tracer(compilation, events.append, max_events, None).run(trail.host.graph, seed)
        for event in [it for it in events if it.is_step][len(trail.events) - 1 :]:
            yield trail.add(len(trail.events) - 1, event)
        if error is None:
            return
        if not isinstance(error, LimitExceeded):
            raise error
        max_events *= 3
