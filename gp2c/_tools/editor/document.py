"""One version of a file in an editor, and its analysis. Positions are character offsets."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from gp2_runtime._errors import Diagnostic, GraphError
from gp2_runtime._graph import Graph
from gp2c._compiler.check import check_declarations
from gp2c._compiler.check.model import Program
from gp2c._compiler.diagnostics import CompileError, Report, Source, Span
from gp2c._compiler.options import Options
from gp2c._compiler.plan import SearchPlanner
from gp2c._compiler.sources import Sources
from gp2c._compiler.syntax import tree
from gp2c._compiler.syntax.drafts import Draft, DraftParser
from gp2c._recursion import deep_recursion

from ..explain import describe_call
from .symbols import Symbol, find_symbols

_TOKEN = re.compile(r'\w+|"[^"\n]*"|.?')
_HOST = re.compile(r"(?>\s|//.*+)*+\[")


def starts_like_a_host(text: str) -> bool:
    return _HOST.match(text) is not None


class Surroundings(NamedTuple):
    """All that a file's messages depend on, besides its text."""

    sources: Sources
    needs_main: bool


class Document:
    def __init__(
        self,
        source: Source,
        is_host: bool,
        parser: DraftParser,
        look_around: Callable[[Source], Surroundings],
    ) -> None:
        self.source, self.text = source, source.text
        self.is_host = is_host or starts_like_a_host(self.text)
        self.line_starts = [0, *(found.end() for found in re.finditer("\n", self.text))]
        alone = Surroundings(Sources.alone(source), needs_main=False)
        self.surroundings = alone if self.is_host else look_around(source)
        self.sources = self.surroundings.sources
        self._syntax = Report(source)
        self.draft = Draft([], [], has_scopes=False)
        if not self.is_host:
            with suppress(CompileError), deep_recursion():
                self.draft = parser.parse(self._syntax)

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        """The errors and warnings. While one declaration is unfinished, the others are checked."""
        if self.is_host:
            return self._host_diagnostics()
        found = [it for it in self._checked[1] if it.file == self.source.name]
        if self._syntax.errors:  # An unfinished declaration may yet use a name, or be `Main`.
            found = [it for it in found if it.severity == "error" and self._is_reliable(it)]
        return sorted([*self._syntax.errors, *found, *self._errors_in_imports()])

    @property
    def program(self) -> Program | None:
        """The checked program, if the text has no error."""
        return None if self._syntax.errors else self._checked[0]

    @cached_property
    def exports(self) -> dict[str, Symbol]:
        """The rules and procedures that an importer can call."""
        outer = (it for it in self.symbols if it.parent is None and it.kind != "module")
        return {each.name: each for each in outer}

    def import_at(self, offset: int) -> tree.Import | None:
        return next((it for it in self._imports if it.span.start <= offset <= it.span.end), None)

    def span_of(self, diagnostic: Diagnostic) -> Span:
        """The token at which a diagnostic points."""
        start = self.line_starts[diagnostic.line - 1] + diagnostic.column - 1
        token = _TOKEN.match(self.text, start)
        return Span(self.source, start, token.end() if token else start)

    @cached_property
    def symbols(self) -> list[Symbol]:
        with deep_recursion():
            return find_symbols(self.draft)

    def symbol_at(self, offset: int) -> tuple[Symbol, Span] | None:
        places = ((symbol, span) for symbol in self.symbols for span in symbol.places)
        return next((it for it in places if it[1].start <= offset <= it[1].end), None)

    def describe(self, symbol: Symbol, home: Document) -> str:
        """The hover text. `home` declares the symbol, and is this document or an imported one."""
        if symbol.kind == "variable":
            return f"{symbol.name}: {symbol.detail or 'not declared'}"
        lines = [f"{symbol.kind} {symbol.name}"]
        if declaration := symbol.declaration:
            comment = declaration.span.comment_above.text.splitlines()
            lines += (line.strip().removeprefix("//").strip() for line in comment)
        if isinstance(declaration, tree.Rule) and not home._is_unfinished(declaration.span.start):
            with deep_recursion():
                lines += self._costs(declaration)
        return "\n".join(lines)

    def _costs(self, rule: tree.Rule) -> list[str]:
        """A rule's cost in the program, or by itself if nothing calls it or there are errors."""
        if costs := self._planner and _costs_in(self._planner, rule.span):
            return [f"Cost of a call: {cost}" for cost in costs]
        main = tree.Procedure(tree.Name("Main"), (), tree.Loop(tree.RuleCall((rule.name,))))
        report, sources = Report(rule.span.source), Sources.alone(rule.span.source)
        try:
            program = check_declarations(report, sources, [main, rule], needs_main=True)
        except CompileError:
            return []
        costs = _costs_in(SearchPlanner(program, Options()), rule.span)
        return [f"Cost of a call in `Main = {rule.name.text}!`: {cost}" for cost in costs]

    @property
    def _imports(self) -> list[tree.Import]:
        return [each for each in self.draft.declarations if isinstance(each, tree.Import)]

    def _errors_in_imports(self) -> Iterator[Diagnostic]:
        """The first error that each import brings, placed on that import."""
        errors = [it for it in self._checked[1] if it.severity == "error"]
        for each in self._imports if errors else ():
            files = self.sources.reached_by(each.path.text)
            names = {it.name: it.import_path for it in files if it.import_path}
            if error := next((it for it in errors if it.file in names), None):
                message = f"{names[error.file]}:{error.line}:{error.column}: {error.message}"
                yield each.path.span.diagnose(message)

    def _host_diagnostics(self) -> list[Diagnostic]:
        try:
            Graph.parse(self.text, self.source.name)
        except GraphError as error:
            return list(error.args)
        return []

    def _is_unfinished(self, offset: int) -> bool:
        return any(span.start <= offset < span.end for span in self.draft.unfinished)

    def _is_reliable(self, error: Diagnostic) -> bool:
        """Would the error remain once the syntax is mended? "No `Main`", at offset 0, may not."""
        offset = self.span_of(error).start
        is_beside_one = any(each.line == error.line for each in self._syntax.errors)
        return offset > 0 and not self._is_unfinished(offset) and not is_beside_one

    @cached_property
    def _checked(self) -> tuple[Program | None, list[Diagnostic]]:
        if not self.draft.has_scopes:
            return None, []
        report, (sources, needs_main) = Report(self.source), self.surroundings
        try:
            with deep_recursion():
                program = check_declarations(report, sources, self.draft.declarations, needs_main)
        except CompileError as error:
            return None, list(error.diagnostics)
        return program, list(program.warnings)

    @cached_property
    def _planner(self) -> SearchPlanner | None:
        """The analysis of the whole program. A rule is planned only when its cost is asked for."""
        program, _ = self._checked
        if program is None or "Main" not in program.procedures:
            return None
        return SearchPlanner(program, Options())


def _costs_in(planner: SearchPlanner, span: Span) -> list[str]:
    """The costs of the rule that is declared at a span; none if `Main` does not reach it."""
    place = span.start, span.source.text  # Not the file's name, which an import spells otherwise.
    rules = (it for it in planner.flow.called if (it.span.start, it.span.source.text) == place)
    return [cost for rule in rules for cost in describe_call(planner, rule)]
