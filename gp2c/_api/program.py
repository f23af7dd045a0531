"""A compiled program as a Python object."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from fractions import Fraction
from typing import Any

from gp2_runtime._errors import Diagnostic, Error
from gp2_runtime._graph import LabelLike, require_graph, run_graph
from gp2_runtime._text.machine import TextMachine
from gp2c._compiler.check import check_program, model
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.loading import load_program
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources, StoredImports
from gp2c._compiler.stages import Compilation, compile_checked
from gp2c._graph import Graph
from gp2c._pictures.notebook import program_svg
from gp2c._tools.observe import DEFAULT_MAX_ITEMS, Tracer
from gp2c._tools.observe.failures import explain_run
from gp2c._tools.observe.stepping import run_steps
from gp2c._tools.observe.traces import Trace
from gp2c._verifier.chances import DEFAULT_MAX_WORK, Distribution, probabilities
from gp2c._verifier.exploration import Exploration, Explorer
from gp2c._verifier.matching.canonical import canonical_form
from gp2c._verifier.matching.listers import Listers
from gp2c._verifier.matching.view import View
from gp2c._verifier.reasons.explanations import DEFAULT_MAX_MATCHES, Explanation, explain_rule
from gp2c._verifier.runs.results import Match, Run, Step
from gp2c._verifier.runs.scenes import Matches, Stage
from gp2c._verifier.scope.claims import Claim
from gp2c._verifier.scope.hosts import Scope
from gp2c._verifier.scope.verification import (
    DEFAULT_MAX_HOSTS,
    DEFAULT_STATES_PER_HOST,
    Verification,
    count_hosts,
    verify,
)
from gp2c._verifier.space.control import Control
from gp2c._verifier.space.states import DEFAULT_MAX_STATES
from gp2c._verifier.tally import tally
from gp2c._verifier.traces.events import Event
from gp2c._warnings import notes_as_warnings

from .suitability import MarkAdvisor, notes_on_import


def compile(
    text: str | bytes,
    *,
    name: str = "<program>",
    reflect_roots: bool = False,
    optimize: bool = True,
    native: bool = False,
) -> Program:
    """Compile a program's text, or raise CompileError.

    `name` is the file name for messages, and imports are relative to its folder.
    """
    sources = Sources.gather(Source.of(text, name))
    return Program(sources, Options(bool(optimize), reflect_roots), native)


def load(
    path: str | os.PathLike[str],
    *,
    reflect_roots: bool = False,
    optimize: bool = True,
    native: bool = False,
) -> Program:
    """Compile a file or `lib:NAME`, or raise CompileError. The result is kept in the cache."""
    sources = Sources.gather(Source.read(path))
    return Program(sources, Options(bool(optimize), reflect_roots), native, cached=True)


class Program:
    """A GP 2 program, made by `load` or `compile`. Threads may share it, and it pickles."""

    def __init__(
        self, sources: Sources, options: Options, native: bool, cached: bool = False
    ) -> None:
        self._sources = sources
        self._options = options
        self._native = native
        self._loaded = load_program(sources, options, native=native, cached=cached)
        self._machine = self._loaded.machine
        self._advisor = MarkAdvisor(self._loaded.needs)

    @functools.cached_property
    def _checked(self) -> model.Program:
        """The verifier and pictures need the rules, which the cache does not hold."""
        return check_program(self._sources)

    @functools.cached_property
    def _control(self) -> Control:
        return Control(Listers(self._checked, self._options.reflect_roots))

    @functools.cached_property
    def _observed(self) -> Compilation:
        return compile_checked(self._checked, self._options, observed=True)

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self._loaded.warnings

    def run(
        self,
        graph: Graph,
        *,
        seed: int = 0,
        max_steps: int | None = None,
        timeout: float | None = None,
    ) -> Graph:
        """Return the result for a graph, which stays as it is.

        Raises ProgramFailed, or RunError, which is LimitExceeded after `max_steps` rule
        applications or `timeout` seconds. `seed` decides `or` and all that is random.
        """
        self._check(graph)
        return run_graph(self._machine(), graph, seed, max_steps, timeout)

    def map(
        self,
        graphs: Iterable[Graph],
        executor: Executor | None = None,
        *,
        seed: int = 0,
        max_steps: int | None = None,
        timeout: float | None = None,
    ) -> list[Graph | Error]:
        """Run on each graph. The list holds, in order, each result or the error in its place."""
        attempt = functools.partial(_attempt, self, seed=seed, max_steps=max_steps, timeout=timeout)
        # Dask's executor asks for the length of what it maps, which a generator lacks.
        return list(executor.map(attempt, list(graphs)) if executor else map(attempt, graphs))

    def tally(
        self,
        graph: Graph,
        runs: int,
        executor: Executor | None = None,
        *,
        seed: int = 0,
        max_steps: int | None = None,
        timeout: float | None = None,
    ) -> Distribution[int]:
        """Run many times, and count the results up to isomorphism. The limits are for each run."""
        self._check(graph)
        run = functools.partial(self.run, graph, max_steps=max_steps, timeout=timeout)
        return tally(run, runs, seed, executor.map if executor else map)

    def steps(self, graph: Graph, *, seed: int = 0) -> Iterator[Step]:
        """The rule applications and rollbacks of the run that `run` makes.

        After the last one, it raises what `run` would. The run need not end.
        """
        self._check(graph)
        return run_steps(self._observed, graph, seed)

    def trace(
        self,
        graph: Graph | Run,
        *,
        seed: int = 0,
        max_steps: int = 5_000,
        max_items: int | None = DEFAULT_MAX_ITEMS,
    ) -> Trace:
        """Record the run that `run` makes, however it ends; or a run that `explore` has found.

        It stops after `max_steps` events, or once `max_items` nodes and edges have existed.
        """
        if isinstance(graph, Run):
            return Trace(self._checked, graph._events())
        self._check(graph)
        events: list[Event] = []
        tracer = Tracer(self._observed, events.append, max_steps, max_items, gives_reasons=True)
        tracer.run(graph, seed)
        return Trace(self._checked, events)

    def matches(self, rule: str, graph: Graph) -> Iterator[Match]:
        """Every match of a rule, each found when it is asked for.

        A rule that is local to a procedure is named like `Procedure.rule`, and an imported one
        like `Module.rule`.
        """
        self._check(graph)
        return Matches(Stage(graph, View()), self._control.listers[rule])

    def rewrites(self, rule_name: str, graph: Graph, *, every_match: bool = False) -> list[Graph]:
        """The results of one application of a rule: up to isomorphism, or one for every match."""
        self._check(graph)
        stage = Stage(graph, View())
        results: dict[object, Graph] = {}
        for scene in stage.results(self._control.listers[rule_name]):
            identity = len(results) if every_match else canonical_form(stage.view, scene.state)
            if identity not in results:
                results[identity] = stage.host.changed(scene.changes)
        return list(results.values())

    def why(
        self,
        graph: Graph,
        rule: str | None = None,
        *,
        seed: int = 0,
        max_steps: int | None = None,
        timeout: float | None = None,
    ) -> Explanation:
        """Run the program, and explain the call that makes it fail.

        With `rule`, there is no run: it gives that rule's first matches, or says why it has none.
        """
        self._check(graph)
        listers = self._control.listers
        if rule is not None:
            return explain_rule(listers, rule, graph, DEFAULT_MAX_MATCHES)
        return explain_run(self._observed, listers, graph, seed, max_steps, timeout)

    def explore(
        self, graph: Graph, *, max_states: int = DEFAULT_MAX_STATES, never: str | None = None
    ) -> Exploration:
        """Follow every run, looking at up to `max_states` graphs that are not isomorphic.

        With `never`, the search stops at the first graph in which that rule has a match.
        """
        self._check(graph)
        return Explorer(self._control, graph, max_states, never=never).explore()

    def probabilities(
        self,
        graph: Graph,
        *,
        max_states: int = DEFAULT_MAX_STATES,
        max_work: int = DEFAULT_MAX_WORK,
    ) -> Distribution[Fraction]:
        """The exact probability of each result up to isomorphism, and of each other ending.

        Raises Error if these depend on the match that an ordinary call takes, and LimitExceeded
        if it takes more than `max_states` distinct graphs or `max_work` operations to tell.
        """
        self._check(graph)
        return probabilities(Explorer(self._control, graph, max_states), max_work)

    def verify(
        self,
        nodes: int,
        executor: Executor | None = None,
        *,
        assume: Program | Callable[[Graph], object] | None = None,
        ensure: Program | Callable[[Graph, Graph], object] | None = None,
        same_verdict: Program | Callable[[Graph], object] | None = None,
        unique: bool = False,
        marks: Iterable[str | None] = (None,),
        labels: Iterable[LabelLike] = ((),),
        roots: bool = False,
        edge_marks: Iterable[str | None] = (None,),
        edge_labels: Iterable[LabelLike] = ((),),
        loops: bool = True,
        parallel: int = 1,
        max_edges: int | None = None,
        max_hosts: int = DEFAULT_MAX_HOSTS,
        max_states: int = DEFAULT_STATES_PER_HOST,
    ) -> Verification:
        """Follow every run on every graph of 1 to `nodes` nodes, up to the first counterexample.

        No run may go on for ever or end in an error. A function stands for a program as
        `assume(host)`, `ensure(host, result)` or `same_verdict(host)`.
        """
        kinds = marks, labels, roots, edge_marks, edge_labels
        scope = Scope(nodes, *kinds, loops, parallel, max_edges)
        count_hosts(scope, max_hosts)
        claim = Claim(self, assume, ensure, same_verdict, unique, max_states)
        return verify(claim, scope, executor.map if executor else map)

    def _check(self, graph: Graph) -> None:
        """Warn of an imported graph that does not suit the rules, as the command line would."""
        require_graph(graph)
        if origin := getattr(graph, "_origin", None):
            with notes_as_warnings(depth=2) as notify:
                for each in notes_on_import(self._loaded.needs, True, origin):
                    notify(f"the graph {each}")
                kinds = (row[2:] for row in graph._nodes.values())
                if note := self._advisor.unmatched(kinds, "the graph"):
                    notify(note)

    def __repr__(self) -> str:
        return f"<Program {self._sources.main.name} with {len(self._loaded.needs.rules)} rules>"

    def __reduce__(self) -> tuple[Any, ...]:
        source, options = self._sources.main, self._options
        flags = options.reflect_roots, options.optimise, self._native
        return _unpickle, (source.text, source.name, *flags, self._sources.store())

    def _repr_svg_(self) -> str | None:
        """Show the rules in Jupyter, where Graphviz is installed."""
        return program_svg(self._checked)


def _unpickle(
    text: str,
    name: str,
    reflect_roots: bool,
    optimize: bool,
    native: bool,
    imports: StoredImports | None = None,
) -> Program:
    """Stored pickles call this function, so it keeps its name and its parameters."""
    sources = Sources.restore(Source.of(text, name), imports)
    return _restored(sources, Options(optimize, reflect_roots), native)


@functools.lru_cache(maxsize=16)  # A worker gets the same program with every graph.
def _restored(sources: Sources, options: Options, native: bool) -> Program:
    return Program(sources, options, native, cached=True)


def _recompile(
    text: str, *, optimize: bool, reflect_roots: bool, imports: StoredImports | None = None
) -> type[TextMachine]:
    """Modules that other releases linked with `--link shared` call this as `gp2c._recompile`."""
    return _unpickle(text, "<program>", reflect_roots, optimize, False, imports)._machine


def _attempt(program: Program, graph: Graph, **limits: Any) -> Graph | Error:
    try:
        return program.run(graph, **limits)
    except Error as error:
        return error.with_traceback(None)
