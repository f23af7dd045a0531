"""A compiled program as a Python object."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from fractions import Fraction
from typing import Any, TypeVar, cast

from gp2_runtime._errors import Diagnostic, Error, GraphError
from gp2_runtime._graph import LabelLike
from gp2_runtime._text.machine import TextMachine
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources, StoredImports
from gp2c._core.engine import Engine, shared_engine
from gp2c._graph import Graph
from gp2c._messages import notes_as_warnings, spelt
from gp2c._pictures.notebook import program_svg
from gp2c._prover.verdicts import DEFAULT_SECONDS, Proof
from gp2c._prover.verdicts import Verdict as Verdict
from gp2c._tools.observe.stepping import run_steps
from gp2c._tools.observe.tracer import DEFAULT_MAX_ITEMS
from gp2c._tools.observe.traces import Trace
from gp2c._verifier.chances import DEFAULT_MAX_WORK, Distribution, probabilities
from gp2c._verifier.exploration import Exploration
from gp2c._verifier.matching.canonical import canonical_form
from gp2c._verifier.matching.view import View
from gp2c._verifier.reasons.explanations import DEFAULT_MAX_MATCHES, Explanation
from gp2c._verifier.runs.results import Match, Run, Step
from gp2c._verifier.runs.scenes import Matches, Stage
from gp2c._verifier.scope.claims import Claim
from gp2c._verifier.scope.hosts import GivenHosts, Scope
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

from .calls import call

_Own = TypeVar("_Own")


def compile(
    text: str | bytes,
    *,
    name: str = "<program>",
    reflect_roots: bool = False,
    optimize: bool = True,
    native: bool = False,
    ignore_signature: bool = False,
) -> Program:
    """Compile a program's text, or raise CompileError.

    `name` is the file name for messages, and imports are relative to its folder.
    """
    sources = Sources.gather(Source.of(text, name), ignore_signature=ignore_signature)
    return Program(Engine(sources, Options(bool(optimize), reflect_roots), native))


def load(
    path: str | os.PathLike[str],
    *,
    reflect_roots: bool = False,
    optimize: bool = True,
    native: bool = False,
    ignore_signature: bool = False,
) -> Program:
    """Compile a file or `lib:NAME`, or raise CompileError. The result is kept in the cache."""
    sources = Sources.gather(Source.read(path), ignore_signature=ignore_signature)
    return Program(Engine(sources, Options(bool(optimize), reflect_roots), native, cached=True))


class Program:
    """A GP 2 program, made by `load` or `compile`. Threads may share it, and it pickles."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self.warnings: tuple[Diagnostic, ...] = engine.loaded.warnings

    @property
    def _control(self) -> Control:
        return self._engine.control

    def _misfit(self, graph: Graph) -> str:
        """Why a graph does not fit the signature, if it does not."""
        try:
            self._engine.checked_host(graph)
        except GraphError as error:
            return spelt(error, None)
        return ""

    def __call__(self, graph: _Own, /, **settings: object) -> _Own:
        """Run on a NetworkX graph, a data frame of edges or a Graph, and give the same kind back.

        The graph is made to fit the signature. A keyword sets one of the signature's names, as in
        `source="home"` or `weight="km"`; or else it is one of `run`'s.
        """
        with notes_as_warnings() as notify:
            return cast(_Own, call(self._engine, graph, settings, notify))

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
        return self._engine.run(graph, seed, max_steps, timeout)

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
        run = functools.partial(
            self.run, self._engine.checked_host(graph), max_steps=max_steps, timeout=timeout
        )
        return tally(run, runs, seed, executor.map if executor else map)

    def steps(self, graph: Graph, *, seed: int = 0) -> Iterator[Step]:
        """The rule applications and rollbacks of the run that `run` makes.

        After the last one, it raises what `run` would. The run need not end.
        """
        return run_steps(self._engine.observed, self._engine.checked_host(graph), seed)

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
            return Trace(self._engine.checked, graph._events())
        events: list[Event] = []
        self._engine.trace(graph, events.append, seed, max_steps, max_items)
        return Trace(self._engine.checked, events)

    def matches(self, rule: str, graph: Graph) -> Iterator[Match]:
        """Every match of a rule, each found when it is asked for.

        A rule that is local to a procedure is named like `Procedure.rule`, and an imported one
        like `Module.rule`.
        """
        return Matches(
            Stage(self._engine.host(graph, is_for_run=False), View()), self._control.listers[rule]
        )

    def rewrites(self, rule_name: str, graph: Graph, *, every_match: bool = False) -> list[Graph]:
        """The results of one application of a rule: up to isomorphism, or one for every match."""
        stage = Stage(self._engine.host(graph, is_for_run=False), View())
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
        if rule is not None:
            return self._engine.explain_rule(graph, rule, DEFAULT_MAX_MATCHES)
        return self._engine.explain_run(graph, seed, max_steps, timeout)

    def explore(
        self, graph: Graph, *, max_states: int = DEFAULT_MAX_STATES, never: str | None = None
    ) -> Exploration:
        """Follow every run, looking at up to `max_states` graphs that are not isomorphic.

        With `never`, the search stops at the first graph in which that rule has a match.
        """
        return self._engine.explorer(graph, max_states, never).explore()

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
        return probabilities(self._engine.explorer(graph, max_states), max_work)

    def verify(
        self,
        nodes: int | None = None,
        executor: Executor | None = None,
        *,
        hosts: Iterable[Graph] | None = None,
        assume: Program | Callable[[Graph], object] | None = None,
        ensure: Program | Callable[[Graph, Graph], object] | None = None,
        same_verdict: Program | Callable[[Graph], object] | None = None,
        unique: bool = False,
        marks: Iterable[str | None] | None = None,
        labels: Iterable[LabelLike] | None = None,
        roots: bool = False,
        edge_marks: Iterable[str | None] | None = None,
        edge_labels: Iterable[LabelLike] | None = None,
        loops: bool = True,
        parallel: int = 1,
        max_edges: int | None = None,
        max_hosts: int = DEFAULT_MAX_HOSTS,
        max_states: int = DEFAULT_STATES_PER_HOST,
    ) -> Verification:
        """Follow every run on every graph of 1 to `nodes` nodes, up to the first counterexample.

        No run may go on for ever or end in an error. A function stands for a program as
        `assume(host)`, `ensure(host, result)` or `same_verdict(host)`. The graphs fit the
        signature, which also gives the default marks and labels. `hosts` takes their place.
        """
        scope: Scope | GivenHosts
        if hosts is not None and nodes is None:
            scope = GivenHosts(map(self._engine.checked_host, hosts))
        elif nodes is not None and hosts is None:
            kinds = marks, labels, roots, edge_marks, edge_labels
            limits = self._engine.needs.signature, self._engine.admits
            scope = Scope(nodes, *kinds, loops, parallel, max_edges, *limits)
            count_hosts(scope, max_hosts)
        else:
            raise TypeError("verify takes either `nodes` or `hosts`")
        claim = Claim(self, assume, ensure, same_verdict, unique, max_states)
        return verify(claim, scope, executor.map if executor else map)

    def prove(self, *, timeout: float = DEFAULT_SECONDS) -> Proof:
        """Decide for every host: do all runs end, in linear time, and with one result?

        A claim is unknown after `timeout` seconds. This needs the extra gp2c[prove].
        """
        return self._engine.prove(timeout)

    def __str__(self) -> str:
        """What the program takes and gives."""
        return f"{self!r}\n{self._engine.needs.signature or ''}".rstrip()

    def __repr__(self) -> str:
        return (
            f"<Program {self._engine.sources.main.name} with {len(self._engine.needs.rules)} rules>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        sources, options = self._engine.sources, self._engine.options
        flags = options.reflect_roots, options.optimise, self._engine.native
        return _unpickle, (sources.main.text, sources.main.name, *flags, sources.store())

    def _repr_svg_(self) -> str | None:
        """Show the rules in Jupyter, where Graphviz is installed."""
        return program_svg(self._engine.checked)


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
    return Program(shared_engine(sources, Options(optimize, reflect_roots), native))


def _recompile(
    text: str, *, optimize: bool, reflect_roots: bool, imports: StoredImports | None = None
) -> type[TextMachine]:
    """Modules that other releases linked with `--link shared` call this as `gp2c._recompile`."""
    return _unpickle(
        text, "<program>", reflect_roots, optimize, False, imports
    )._engine.loaded.machine


def _attempt(program: Program, graph: Graph, **limits: Any) -> Graph | Error:
    try:
        return program.run(graph, **limits)
    except Error as error:
        return error.with_traceback(None)
