"""One program, with all that the fronts do to it. Each part is built when it is first needed.

The compiler and the verifier are slow to import, and a run of a cached program needs neither.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from contextlib import AbstractContextManager, closing
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from gp2_runtime._command.driver import require_fit
from gp2_runtime._core.labels import Label
from gp2_runtime._errors import Error
from gp2_runtime._graph import require_directed, require_graph, run_graph
from gp2c._compiler.loading import Loaded, cached_native, load_program
from gp2c._compiler.needs import Needs
from gp2c._compiler.options import Options
from gp2c._compiler.signature import ItemType
from gp2c._compiler.sources import Sources
from gp2c._extras import require_extra
from gp2c._graph import Graph
from gp2c._graphs.files.reading import Labeller
from gp2c._graphs.rows import rows_of

from .fitting.labelling import label_for
from .fitting.marks import Settings
from .fitting.refusals import reworded
from .suitability import directed_for, require_suitable

if TYPE_CHECKING:
    from gp2c._compiler.check.model import Program
    from gp2c._compiler.stages import Compilation
    from gp2c._prover.conflicts import Conflicts
    from gp2c._prover.subject import Subject
    from gp2c._prover.verdicts import Proof
    from gp2c._verifier.exploration import Explorer
    from gp2c._verifier.reasons.explanations import Explanation
    from gp2c._verifier.space.control import Control
    from gp2c._verifier.traces.events import Event


class Engine:
    def __init__(
        self, sources: Sources, options: Options, native: bool = False, cached: bool = False
    ) -> None:
        self.sources, self.options, self.native, self.cached = sources, options, native, cached

    @classmethod
    def of_checked(cls, program: Program, options: Options) -> Engine:
        """For a front that has parsed the program already."""
        from gp2c._compiler.check.needs import needs_of

        engine = cls(program.sources, options)
        engine.checked, engine.needs = program, needs_of(program)
        return engine

    def __reduce__(self) -> tuple[Any, ...]:
        return shared_engine, (self.sources, self.options, self.native)

    @functools.cached_property
    def loaded(self) -> Loaded:
        if "checked" in vars(self) and not self.native:
            return Loaded(self.compilation.execute()["State"], self.checked.warnings, self.needs)
        return load_program(self.sources, self.options, native=self.native, cached=self.cached)

    @functools.cached_property
    def needs(self) -> Needs:
        return self.loaded.needs

    @functools.cached_property
    def checked(self) -> Program:
        from gp2c._compiler.check import check_program

        return check_program(self.sources)

    @functools.cached_property
    def compilation(self) -> Compilation:
        return self._compile(self.options)

    @functools.cached_property
    def observed(self) -> Compilation:
        """The build that reports to the tracer and the profiler."""
        return self._compile(self.options, observed=True)

    @functools.cached_property
    def for_file(self) -> Compilation:
        """The build that `gp2c compile` writes."""
        return self._compile(replace(self.options, cites_lines=False))

    def _compile(self, options: Options, observed: bool = False) -> Compilation:
        from gp2c._compiler.stages import compile_checked

        return compile_checked(self.checked, options, observed=observed)

    @functools.cached_property
    def control(self) -> Control:
        from gp2c._verifier.matching.listers import Listers
        from gp2c._verifier.space.control import Control

        return Control(Listers(self.checked, self.options.reflect_roots))

    def take_native_build(self) -> bool:
        """From now on run native code, if the cache has a build that loads."""
        if loaded := cached_native(self.sources, self.options):
            self.native, self.loaded = True, loaded
        return self.native

    def admits(self, item: ItemType, label: Label, mark: int, root: bool) -> bool:
        """Can a host that fits the signature have such a node or edge?"""
        if self.needs.signature is None:
            return True
        # A native machine's fields cannot be reached from here.
        plain = shared_engine(self.sources, self.options, False) if self.native else self
        with closing(plain.loaded.machine()) as g:
            g.set_root(node := g.add_node(0, label, mark if item == "node" else 0), root)
            if item == "edge":
                g.add_edge(0, node, node, label, mark)
                g.nodes = []  # So that only the edge is checked.
            try:
                g.check_host()
            except ArithmeticError:
                return False
            except ValueError as error:
                return bool(error.args[3] < 0)  # The fault is the whole host's.
        return True

    def labeller(self, settings: Settings) -> Labeller:
        """What makes a host of a user's own graph, by the signature and the values of `--set`."""
        return functools.partial(label_for, self.needs, settings)

    def host(self, graph: Graph, is_for_run: bool = True) -> Graph:
        """The graph as the rules are to see it. For a run, one that cannot suit them is refused."""
        require_graph(graph)
        if not isinstance(graph, Graph):  # That of a generated module, which has no attributes.
            if self.needs.minds_direction:
                require_directed(graph)
            return graph
        rows, origin = graph._parts
        if origin.has_run:  # The outputs of an earlier program say nothing of this one's result.
            origin = origin.without_outputs()
        elif is_for_run and not origin.graph.is_encoded:
            require_suitable(self.needs, rows, origin)
        return graph._of(*directed_for(self.needs, rows, origin))

    def checked_host(self, graph: Graph) -> Graph:
        """The same for a tool that makes no ordinary run, which would check the signature."""
        host = self.host(graph)
        if self.needs.signature:
            with closing(self.loaded.machine()) as machine, self.refusing(host):
                machine.load(rows_of(host)[0].values(), rows_of(host)[1])
                require_fit(machine)
        return host

    def refusing(self, host: Graph | None) -> AbstractContextManager[None]:
        own = host if isinstance(host, Graph) else Graph()
        return reworded(self.needs.signature, *own._parts)

    def run(
        self,
        graph: Graph,
        seed: int = 0,
        max_steps: int | None = None,
        timeout: float | None = None,
    ) -> Graph:
        with self.refusing(host := self.host(graph)):
            return run_graph(self.loaded.machine(), host, seed, max_steps, timeout)

    def trace(
        self,
        graph: Graph,
        emit: Callable[[Event], None],
        seed: int,
        max_steps: int,
        max_items: int | None,
    ) -> Error | None:
        """Emit the events of a run, and return what stopped it, if anything."""
        from gp2c._tools.observe.tracer import Tracer

        tracer = Tracer(self.observed, emit, max_steps, max_items, gives_reasons=True)
        return tracer.run(self.checked_host(graph), seed)

    def explain_run(
        self, graph: Graph, seed: int, max_steps: int | None = None, timeout: float | None = None
    ) -> Explanation:
        from gp2c._tools.observe.failures import explain_run

        listers, host = self.control.listers, self.checked_host(graph)
        return explain_run(self.observed, listers, host, seed, max_steps, timeout)

    def explain_rule(self, graph: Graph, rule: str, max_matches: int) -> Explanation:
        from gp2c._verifier.reasons.explanations import explain_rule

        return explain_rule(
            self.control.listers, rule, self.host(graph, is_for_run=False), max_matches
        )

    def explorer(self, graph: Graph, max_states: int, never: str | None = None) -> Explorer:
        from gp2c._verifier.exploration import Explorer

        return Explorer(self.control, self.checked_host(graph), max_states, never=never)

    def prove(self, seconds: float) -> Proof:
        subject = self._subject()
        from gp2c._prover.proving import prove

        return prove(subject, self.compilation.plan, seconds)

    def conflicts(self, seconds: float) -> Conflicts:
        subject = self._subject()
        from gp2c._prover.conflicts import Conflicts

        return Conflicts(subject, seconds)

    def _subject(self) -> Subject:
        require_extra("prove", "the prover", "z3")
        from gp2c._prover.subject import Subject

        return Subject(self.checked, self.options.reflect_roots, self.explorer, self.admits)


@functools.lru_cache(maxsize=16)
def shared_engine(sources: Sources, options: Options, native: bool) -> Engine:
    """The engine for an unpickled program. A worker gets the same one with every graph."""
    return Engine(sources, options, native, cached=True)
