"""The playground's Python side. It runs in a worker, and answers the page's requests with gp2c.

A request is a JSON object with the `work` on the page, the `method` of Session to call, and that
method's `arguments`. Pictures go back as URLs of images, and all else as plain text.
"""

from __future__ import annotations

import argparse
import base64
import contextlib
import functools
import io
import json
import re
import shlex
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

from gp2_runtime._command.command import describe_error
from gp2_runtime._command.driver import drive, read_into
from gp2_runtime._errors import Error, LimitExceeded, ProgramFailed, RunError
from gp2_runtime._graph import run_graph
from gp2c._api.suitability import MarkAdvisor
from gp2c._cli import graph_options
from gp2c._cli.common import notify
from gp2c._compiler.check import check_program, model
from gp2c._compiler.check.needs import needs_of
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.emit import link_module
from gp2c._compiler.needs import Needs
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources
from gp2c._compiler.stages import Compilation, compile_checked
from gp2c._compiler.syntax import DraftParser
from gp2c._graph import Graph
from gp2c._graphs.formats import Destination, InputFile
from gp2c._pictures import draw_rules, graphviz
from gp2c._pictures.notebook import graph_url
from gp2c._recursion import deep_recursion
from gp2c._tools.editor.document import Document, Surroundings
from gp2c._tools.explain import explain_costs, explain_plans
from gp2c._tools.formatter import format_program
from gp2c._tools.observe import DEFAULT_MAX_ITEMS, Profiler, Tracer
from gp2c._tools.observe.failures import explain_run
from gp2c._tools.observe.page import trace_page
from gp2c._verifier.chances import probabilities
from gp2c._verifier.exploration import Exploration, Explorer
from gp2c._verifier.matching.listers import Listers
from gp2c._verifier.space.control import Control
from gp2c._verifier.traces.events import Event

Answer = dict[str, Any]

# A browser runs Python at about half its speed, and these views should come within seconds.
_MAX_EVENTS, _MAX_STATES, _MAX_SOLVER_WORK = 5_000, 2_000, 2_000_000
_MOST_RESULTS, _MOST_RULES = 24, 60
_PROFILE_SECONDS = 2

_parser = DraftParser()  # It parses again only the declarations that have changed.


class Work(NamedTuple):
    program: str
    host: str
    seed: int
    reflectRoots: bool


def start(render: Callable[[str, str], str]) -> None:
    """`render` is Graphviz, from DOT and a format to text."""
    remembered = functools.lru_cache(maxsize=256)(render)  # An edit changes few of the pictures.
    graphviz.supplied_engine = lambda graphs, format: b"".join(
        remembered(dot, format).encode() for dot in graphs
    )


def answer(request: str) -> str:
    fields = json.loads(request)
    try:
        method = getattr(_session(Work(**fields["work"])), fields["method"])
        return json.dumps(method(**fields["arguments"]))
    except (Error, OSError, MemoryError) as error:
        return json.dumps({"error": _without_option(describe_error(error))})


@functools.lru_cache(maxsize=1)
def _session(work: Work) -> Session:
    return Session(work)


@functools.lru_cache(maxsize=2)  # So that an edit of one text does not check the other again.
def _document(name: str, text: str) -> Document:
    def look_around(source: Source) -> Surroundings:
        return Surroundings(Sources.gather(source), needs_main=True)

    return Document(Source.of(text, name), name == "host", _parser, look_around)


@functools.lru_cache(maxsize=2)
def _compiled(document: Document, options: Options, observed: bool) -> Compilation:
    return compile_checked(_checked(document), options, observed=observed)


def _checked(document: Document) -> model.Program:
    return document.program or check_program(document.sources)  # The second raises the errors.


class Session:
    def __init__(self, work: Work) -> None:
        self.work, self.options = work, Options(reflect_roots=work.reflectRoots)
        self.document = _document("program", work.program)
        self.host_document = _document("host", work.host)

    @functools.cached_property
    def _graph(self) -> Graph:
        return Graph.parse(self.work.host, "host")

    @functools.cached_property
    def _listers(self) -> Listers:
        return Listers(_checked(self.document), self.work.reflectRoots)

    @functools.cached_property
    def _explored(self) -> tuple[Explorer, Exploration]:
        explorer = Explorer(Control(self._listers), self._graph, _MAX_STATES)
        return explorer, explorer.explore()

    def _compilation(self, *, observed: bool = False) -> Compilation:
        return _compiled(self.document, self.options, observed)

    def check(self) -> Answer:
        return {"program": _problems(self.document), "host": _problems(self.host_document)}

    def format(self) -> Answer:
        """A host is left as it is if printing it would lose a comment or a position."""
        comments = re.match(r"(?:\s*//.*\n)*", self.work.host)
        heading, host = comments[0] if comments else "", self.work.host
        if not re.search("//|<", re.sub('"[^"\n]*"', "", host[len(heading) :])):
            with contextlib.suppress(Error):
                host = heading + str(self._graph)
        return {"program": format_program(self.document.source), "host": host}

    def host(self) -> Answer:
        return _shown(self._graph)

    def rules(self) -> Answer:
        program = _checked(self.document)
        pictures = [
            {"text": rule.span.text, "picture": graphviz.image_url(draw_rules(program, [rule]))}
            for rule in program.relevant_rules[:_MOST_RULES]
        ]
        return {"rules": pictures, "more": len(program.relevant_rules) - len(pictures)}

    def run(self, timeout: float | None) -> Answer:
        machine = self._compilation().execute()["State"]()
        try:
            result = run_graph(machine, self._graph, self.work.seed, None, timeout)
        except ProgramFailed:
            observed, seed = self._compilation(observed=True), self.work.seed
            why = explain_run(observed, self._listers, self._graph, seed, None, None)
            picture = graph_url(why.graph, why._first)
            text, _, reason = f"No output graph: {why}".partition("\n")
            return {"outcome": "failure", "text": text, "reason": reason, "picture": picture}
        except RunError as error:
            outcome = "limit" if isinstance(error, LimitExceeded) else "error"
            return {"outcome": outcome, "text": describe_error(error)}
        kinds = (row[2:] for row in self._graph._nodes.values())
        note = MarkAdvisor(needs_of(_checked(self.document))).unmatched(kinds, "the host")
        # What follows the semicolon is advice on the command's options.
        return {"outcome": "graph", "note": note and note.partition(";")[0], **_shown(result)}

    def trace(self, run: int | None) -> Answer:
        """The ordinary run, or the one of this number among all results."""
        events: list[Event] = []
        if run is None:
            observed = self._compilation(observed=True)
            tracer = Tracer(observed, events.append, _MAX_EVENTS, DEFAULT_MAX_ITEMS, True)
            tracer.run(self._graph, self.work.seed)
        else:
            events = self._explored[1].runs[run]._events()
        return {"page": trace_page(_checked(self.document), events)}

    def results(self) -> Answer:
        explorer, found = self._explored
        chances = _chances(explorer) if found.complete and found.runs[1:] else {}
        runs = [
            {"number": number, "ending": run.ending, "message": run.message, **_shown(run.graph)}
            | {"steps": len(run.steps), "chance": chances.get(_state_of(explorer, run.graph))}
            for number, run in enumerate(found.runs)
            if number < _MOST_RESULTS or run.ending != "result"
        ]
        counts = {"states": found.states, "transitions": found.transitions}
        return {"runs": runs, "results": len(found.results), "complete": found.complete, **counts}

    def costs(self) -> Answer:
        profiler = Profiler(self._compilation(observed=True))
        read_into(profiler.machine, self.work.host.encode(), "host")
        with contextlib.suppress(ProgramFailed, RunError):
            drive(profiler.machine, self.work.seed, None, _PROFILE_SECONDS)
        plan = self._compilation().plan
        with deep_recursion():
            bounds, plans = explain_costs(plan, last_line=""), explain_plans(plan)
        return {"bounds": bounds, "plans": plans, "profile": profiler.report()}

    def python(self) -> Answer:
        compilation = self._compilation()
        with deep_recursion():
            return {"text": link_module(compilation.code, compilation.plan, "static")}

    def read(self, name: str, data: str, options: str) -> Answer:
        """A dropped file, in base 64: a program, or a graph with the options of `gp2c convert`."""
        content, program = base64.b64decode(data), self.document.program
        if name.lower().endswith((".gp2", ".rule")):
            return {"program": Source.of(content, name).text}
        parser = _OptionParser(add_help=False)
        graph_options.add_input(parser)
        try:
            args = parser.parse_args(shlex.split(options))
        except ValueError as error:
            raise Error(error) from None
        with contextlib.redirect_stderr(io.StringIO()) as notes, io.BytesIO() as host:
            needs = needs_of(program) if program else Needs()
            graph = graph_options.graph_file(InputFile(content, name), args, needs).graph()
            Destination(None, "host", notify).write_graph(graph, host.write)
            kinds = (row[2:] for row in graph._nodes.values())
            if advice := MarkAdvisor(needs).unmatched(kinds, name):
                notify(advice)
            listed = re.sub(rf"(?m)^note: ({re.escape(name)}: )?", "• ", notes.getvalue())
            listed = re.sub(", and --plain .*", "", listed)  # The page has only host syntax.
            return {"host": host.getvalue().decode(), "notes": listed}


class _OptionParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def _without_option(message: str) -> str:
    """A limit's message ends with the command's option to raise it, which the page lacks."""
    return re.sub(r" \(--[a-z-]+\)$", "", message)


def _shown(graph: Graph) -> Answer:
    return {"text": str(graph), "picture": graph_url(graph)}


def _problems(document: Document) -> list[Answer]:
    def offset(characters: int) -> int:
        """JavaScript counts in UTF-16."""
        return len(document.text[:characters].encode("utf-16-le")) // 2

    problems = []
    for each in document.diagnostics:
        span, message = document.span_of(each), "; ".join(filter(None, [each.message, each.hint]))
        place = {"line": each.line, "from": offset(span.start), "to": offset(span.end)}
        problems.append({"severity": each.severity, "message": message, **place})
    return problems


def _state_of(explorer: Explorer, graph: Graph) -> int | None:
    return explorer.states.find(explorer.states.view.read(graph)[0])


def _chances(explorer: Explorer) -> dict[int | None, str]:
    """The probability of each result by its state, if chance alone decides between them."""
    try:
        results = probabilities(explorer, _MAX_SOLVER_WORK).results
    except Error:
        return {}
    return {_state_of(explorer, graph): _short(chance) for graph, chance in results}


def _short(chance: Fraction) -> str:
    return str(chance) if chance.denominator < 1_000_000 else f"{float(chance):.4g}"
