"""Runs a program, and explains the rule call that makes it fail."""

from contextlib import suppress

from gp2_runtime._command.driver import drive
from gp2_runtime._errors import ProgramFailed
from gp2c._compiler.diagnostics import Span
from gp2c._compiler.stages import Compilation
from gp2c._graph import Graph
from gp2c._graphs.rows import rows_of, with_rows
from gp2c._verifier.matching.listers import Listers
from gp2c._verifier.reasons.explanations import Explanation, explain_call

from .observer import Observer


class _Stop(Exception):
    """Ends a run before the call `stop_at`."""


class _CallCounter(Observer):
    """Counts the rule calls of a run, and can stop it before one of them."""

    def __init__(self, compilation: Compilation, graph: Graph, stop_at: int | None = None) -> None:
        super().__init__(compilation)
        self.host, self.stop_at = graph, stop_at
        self.calls = 0
        self.last_call: Span | None = None
        nodes, edges = rows_of(graph)
        self.machine.load(nodes.values(), edges)

    def locate(self, event: str, file: str, start: int, end: int) -> None:
        super().locate(event, file, start, end)
        if event == "call":
            self.calls, self.last_call = self.calls + 1, self.place
            if self.calls == self.stop_at:
                raise _Stop

    def graph(self) -> Graph:
        return with_rows(self.host, *self.machine.dump())


def explain_run(
    compilation: Compilation,
    listers: Listers,
    graph: Graph,
    seed: int,
    max_steps: int | None,
    timeout: float | None,
) -> Explanation:
    """Run the program and explain its failure. For `fail`, explain the last call before it."""
    run = _CallCounter(compilation, graph)
    if timeout is None:
        run.limit_searches()
    try:
        drive(run.machine, seed, max_steps, timeout)
        return Explanation("the program succeeds", run.graph(), [], [], _is_success=True)
    except ProgramFailed as error:
        message = str(error)
    call = run.last_call
    if call is None:
        return Explanation(message, run.graph(), [], [])
    if call != run.place:  # A rollback may have changed the graph, so run again up to the call.
        message += f", after the call `{call.flat}` on {call.place}"
        run = _CallCounter(compilation, graph, run.calls)
        with suppress(_Stop):
            drive(run.machine, seed, max_steps, None)
    graph, names = run.graph(), [name.text for name in run.rule_calls[call].names]
    return Explanation(message, graph, *explain_call(listers, names, graph, 1))
