"""The playground's Python side. It runs in a worker, and answers the page's requests with gp2c.

A request is a JSON object with the `work` on the page, the `method` of Session to call, and that
method's `arguments`. Pictures go back as URLs of images, and all else as plain text.
"""

from __future__ import annotations

import base64
import contextlib
import functools
import json
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from by_hand import Derivation
from own_graph import OwnGraph, spell

from gp2_runtime._command.command import describe_error
from gp2_runtime._command.driver import drive, holds_remarks
from gp2_runtime._errors import Error, GraphError, LimitExceeded, ProgramFailed, RunError
from gp2c._compiler.check import check_program
from gp2c._compiler.check.bounds.paths import commands_in, rules_in
from gp2c._compiler.check.model import Program
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources
from gp2c._compiler.syntax import tree
from gp2c._compiler.syntax.drafts import DraftParser
from gp2c._core.engine import Engine
from gp2c._core.suitability import lack_of_marks
from gp2c._graph import Graph
from gp2c._graphs.rows import rows_of
from gp2c._messages import error_text, spelt
from gp2c._pictures import graphviz
from gp2c._pictures.notebook import graph_url
from gp2c._pictures.rules import draw_rules
from gp2c._recursion import deep_recursion
from gp2c._tools.editor.document import Document, Surroundings
from gp2c._tools.explain import explain_costs, explain_plans
from gp2c._tools.formatter import format_program
from gp2c._tools.observe.page import trace_page
from gp2c._tools.observe.profiler import Profiler
from gp2c._tools.observe.tracer import DEFAULT_MAX_ITEMS
from gp2c._verifier.chances import probabilities
from gp2c._verifier.exploration import Exploration, Explorer
from gp2c._verifier.traces.events import Event

Answer = dict[str, Any]

# A browser runs Python at about half its speed, and these views should come within seconds.
_MAX_EVENTS, _MAX_STATES, _MAX_SOLVER_WORK = 5_000, 2_000, 2_000_000
_MOST_RESULTS, _MOST_RULES, _MOST_MATCHES = 24, 60, 50
_PROFILE_SECONDS = 2

_parser = DraftParser()  # It parses again only the declarations that have changed.


class Work(NamedTuple):
    program: str
    host: str
    seed: int
    reflectRoots: bool
    own: dict[str, Any] | None  # The graph file that takes the place of the host.
    hand: dict[str, Any] | None  # The steps of rewriting by hand, and how many are taken.


def start(render: Callable[[str, str], str]) -> None:
    """`render` is Graphviz, from DOT and a format to text."""
    remembered = functools.lru_cache(maxsize=256)(render)  # An edit changes few of the pictures.
    graphviz.supplied_engine = lambda graphs, format: b"".join(
        remembered(dot, format).encode() for dot in graphs
    )


def answer(request: str) -> str:
    fields = json.loads(request)
    try:
        session = _session(json.dumps([fields["work"].get(it) for it in Work._fields]))
        return json.dumps(getattr(session, fields["method"])(**fields["arguments"]))
    except (Error, OSError, MemoryError) as error:
        # Only a graph file has fields for options, so other advice on them is left out.
        return json.dumps({"error": error_text(error, spell if "own" in fields["work"] else None)})


@functools.lru_cache(maxsize=1)
def _session(work: str) -> Session:
    """The work comes in JSON, as the key of a cache must be hashable."""
    return Session(Work(*json.loads(work)))


@functools.lru_cache(maxsize=2)  # So that an edit of one text does not check the other again.
def _document(name: str, text: str) -> Document:
    def look_around(source: Source) -> Surroundings:
        return Surroundings(Sources.gather(source), needs_main=True)

    return Document(Source.of(text, name), name == "host", _parser, look_around)


@functools.lru_cache(maxsize=2)
def _engine(document: Document, reflect_roots: bool) -> Engine:
    program = document.program or check_program(document.sources)  # The second raises the errors.
    return Engine.of_checked(program, Options(reflect_roots=reflect_roots))


class Session:
    def __init__(self, work: Work) -> None:
        self.work = work
        self.document = _document("program", work.program)
        self.host_document = _document("host", work.host)

    @functools.cached_property
    def _own(self) -> OwnGraph | None:
        return OwnGraph(self.work.own, self._engine) if self.work.own else None

    @functools.cached_property
    def _graph(self) -> Graph:
        return self._own.read() if self._own else Graph.parse(self.work.host, "host")

    @property
    def _engine(self) -> Engine:
        return _engine(self.document, self.work.reflectRoots)

    @functools.cached_property
    def _explored(self) -> tuple[Explorer, Exploration]:
        explorer = self._engine.explorer(self._graph, _MAX_STATES)
        return explorer, explorer.explore()

    def check(self) -> Answer:
        """How a graph file is read depends on the program, so that has to be right first."""
        host = [] if self.work.own else _problems(self.host_document)
        answer: Answer = {"program": _problems(self.document), "host": host}
        if self.document.program and self._own:
            error = None
            try:
                self._graph  # noqa: B018 (this reads it)
            except Error as refusal:
                error = spelt(refusal, spell)
            notes = [spelt(note, spell) for note in self._own.notes]
            answer["own"] = {"fields": self._own.fields(), "notes": notes, "error": error}
        return answer

    def format(self) -> Answer:
        """A host is left as it is if printing it would lose a comment or a position."""
        comments = re.match(r"(?:\s*//.*\n)*", self.work.host)
        heading, host = comments[0] if comments else "", self.work.host
        if not (self.work.own or holds_remarks(host[len(heading) :].encode(errors="replace"))):
            with contextlib.suppress(Error):
                host = heading + str(self._graph)
        return {"program": format_program(self.document.source), "host": host}

    def host(self) -> Answer:
        return _shown(self._graph)

    def rules(self) -> Answer:
        program = self._engine.checked
        pictures = [
            {"text": rule.span.text, "picture": graphviz.image_url(draw_rules([rule]))}
            for rule in program.relevant_rules[:_MOST_RULES]
        ]
        return {"rules": pictures, "more": len(program.relevant_rules) - len(pictures)}

    def run(self, timeout: float | None) -> Answer:
        try:
            result = self._engine.run(self._graph, self.work.seed, None, timeout)
        except ProgramFailed:
            why = self._engine.explain_run(self._graph, self.work.seed)
            picture = graph_url(why.graph, why._first)
            text, _, reason = f"No output graph: {why}".partition("\n")
            return {"outcome": "failure", "text": text, "reason": reason, "picture": picture}
        except RunError as error:
            outcome = "limit" if isinstance(error, LimitExceeded) else "error"
            return {"outcome": outcome, "text": describe_error(error)}
        kinds = (node[2:] for node in rows_of(self._graph)[0].values())
        note = lack_of_marks(self._engine.needs, kinds)
        own = self._own.answer(result) if self._own else {"files": {"result.host": str(result)}}
        return {"outcome": "graph", "note": note, **_shown(result), **own}

    def trace(self, run: int | None = None, title: str = "") -> Answer:
        """The ordinary run, or the one of this number among all results."""
        events: list[Event] = []
        if run is None:
            self._engine.trace(
                self._graph, events.append, self.work.seed, _MAX_EVENTS, DEFAULT_MAX_ITEMS
            )
        else:
            events = self._explored[1].runs[run]._events()
        return {"page": trace_page(self._engine.checked, events), "title": title}

    def hand(self, rule: str | None = None, most: int = _MOST_MATCHES) -> Answer:
        if sum(map(len, rows_of(self._graph))) > DEFAULT_MAX_ITEMS:
            raise GraphError(f"rewriting by hand takes up to {DEFAULT_MAX_ITEMS:,} nodes and edges")
        return self._derivation.choices(rule, most)

    def figure(self, format: str) -> Answer:
        return {"text": self._derivation.figure(format)}

    @functools.cached_property
    def _derivation(self) -> Derivation:
        hand = self.work.hand
        steps = hand["steps"][: hand["taken"]] if hand else []
        return Derivation(self._engine, self._graph, steps, self.work.seed)

    def results(self, most: int = _MOST_RESULTS) -> Answer:
        """The first results, which are the likeliest if chance decides, and the other endings."""
        found, (chances, note) = self._explored[1], self._chances
        numbers = sorted(range(len(found.results)), key=lambda it: -chances.get(it, 0))[:most]
        runs = [
            {"number": it, "ending": run.ending, "message": run.message, **_shown(run.graph)}
            | {"steps": len(run.steps), "chance": _short(chances[it]) if chances else None}
            for it in (*numbers, *range(len(found.results), len(found.runs)))
            for run in [found.runs[it]]
        ]
        counts = {"results": len(found.results), "states": found.states}
        counts |= {"transitions": found.transitions, "complete": found.complete}
        return {"runs": runs, "note": note, **counts}

    @functools.cached_property
    def _chances(self) -> tuple[dict[int, Fraction], str]:
        """The probability of each run's ending by its number, if there is chance; and a note."""
        explorer, found = self._explored
        if not (found.complete and found.runs[1:] and _is_random(self._engine.checked)):
            return {}, ""
        try:
            exact = probabilities(explorer, _MAX_SOLVER_WORK)
        except Error as error:
            return {}, f"There are no probabilities, as {spelt(error, None)}."
        shares: dict[object, Fraction] = {"failure": exact.failure, "loop": exact.divergence}
        shares |= {_state_of(explorer, graph): chance for graph, chance in exact.results}
        shares |= exact.errors.items()
        keys = [
            (
                _state_of(explorer, it.graph)
                if it.ending == "result"
                else it.message if it.ending == "error" else it.ending
            )
            for it in found.runs
        ]
        chances = {number: shares.get(key, Fraction(0)) for number, key in enumerate(keys)}
        notes = ["Failures share one probability, and so do endless runs."] * (
            len({*keys}) < len(keys)
        )
        notes += [
            "A compiled set takes its first rule that has a match, so some endings have none."
        ] * (0 in chances.values())
        return chances, " ".join(notes)

    def costs(self) -> Answer:
        profiler = Profiler(self._engine.observed)
        nodes, edges = rows_of(self._graph)
        profiler.machine.load(nodes.values(), edges)
        with contextlib.suppress(GraphError, ProgramFailed, RunError):
            drive(profiler.machine, self.work.seed, None, _PROFILE_SECONDS)
        plan = self._engine.compilation.plan
        with deep_recursion():
            bounds, plans = explain_costs(plan, last_line=""), explain_plans(plan)
        return {"bounds": bounds, "plans": plans, "profile": profiler.report()}

    def python(self) -> Answer:
        seed = f" --seed {self.work.seed}" * bool(self.work.seed)
        text = self._engine.for_file.module("static")
        return {"text": text, "command": f"python program.py HOST{seed}"}

    def decode(self, name: str, data: str) -> Answer:
        """The text of a dropped program or host, which comes in base 64."""
        return {"text": Source.of(base64.b64decode(data), name).text}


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


def _is_random(program: Program) -> bool:
    commands = commands_in(program, program.procedures["Main"].body)
    items = (item for rule in rules_in(program, *commands) for item in rule.right.items)
    draws = (isinstance(it, tree.Choice) or getattr(it, "draws", None) for it in commands)
    return any(draws) or any(tree.random_values(*item.label) for item in items)


def _short(chance: Fraction) -> str:
    return str(chance) if chance.denominator < 1_000_000 else f"{float(chance):.4g}"
