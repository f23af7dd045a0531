"""A compiled program as a Python object."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable
from concurrent.futures import Executor
from fractions import Fraction
from typing import Any

from gp2_runtime._errors import Diagnostic, Error, RunError
from gp2_runtime._graph import require_graph, run_graph
from gp2_runtime._text.machine import TextMachine
from gp2c import _semantics
from gp2c._compiler.check import check_program, model
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.loading import load_program
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources, StoredImports
from gp2c._graphs.isomorphism import Classes
from gp2c._semantics import DEFAULT_MAX_STATES, Distribution
from gp2c._semantics.tally import tally
from gp2c._tools.draw import notebook_program

from .graph import Graph
from .suitability import MarkAdvisor, notes_on_import
from .warnings import notes_as_warnings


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
        """The reference interpreter and pictures need the rules, which the cache does not hold."""
        return check_program(self._sources)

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

    def probabilities(
        self, graph: Graph, *, max_states: int = DEFAULT_MAX_STATES
    ) -> Distribution[Fraction]:
        """The exact probability of each result up to isomorphism, and of each other ending.

        Raises Error if these depend on the match that an ordinary call takes, and LimitExceeded
        if it takes more than `max_states` distinct graphs to tell.
        """
        self._check(graph)
        reflect_roots = self._options.reflect_roots
        return _semantics.probabilities(
            self._checked, graph, reflect_roots=reflect_roots, max_states=max_states
        )

    def explore(
        self, graph: Graph, *, max_states: int = DEFAULT_MAX_STATES
    ) -> _semantics.Exploration:
        """Find every result up to isomorphism, looking at up to `max_states` distinct graphs."""
        self._check(graph)
        reflect_roots = self._options.reflect_roots
        return _semantics.explore(
            self._checked, graph, reflect_roots=reflect_roots, max_states=max_states
        )

    def rewrites(self, rule_name: str, graph: Graph, *, every_match: bool = False) -> list[Graph]:
        """The results of one application of a rule: up to isomorphism, or one for every match.

        A rule that is local to a procedure is named like `Procedure.rule`, and an imported one
        like `Module.rule`.
        """
        self._check(graph)
        rules = self._checked.rules
        if rule_name not in rules:
            raise ValueError(f"there is no rule {rule_name!r}; the rules are {', '.join(rules)}")
        results: list[Graph] = []
        classes = Classes()
        for result in _semantics.rewrites(rules[rule_name], graph, self._options.reflect_roots):
            if isinstance(result, RunError):
                raise result
            if every_match or classes.number(result) == len(results):
                results.append(result)
        return results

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
        return notebook_program(self._checked)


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
