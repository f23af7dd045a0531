"""One version of a file in an editor, and all that is known of it. Places are offsets."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from gp2_runtime._errors import Diagnostic, GraphError
from gp2_runtime._graph import Graph

from .._check import check_program, check_rules
from .._check.model import MARKS
from .._diagnostics import CompileError, Report, Source, Span
from .._explain import describe_costs
from .._limits import deep_recursion
from .._plan import plan_program
from .._syntax import DECLARATION, parse
from .symbols import Symbol, find_symbols

_COMMANDS = ["if", "then", "else", "try", "or", "skip", "fail", "break", "g_uniform"]
_TYPES = ["int", "char", "string", "atom", "list"]
_IN_RULES = [*_TYPES, "interface", "where", "empty", "and", "or", "not", "edge", "path"]
_IN_RULES += ["indeg", "outdeg", "length", "rand_int", "bound"]
_HEADING = re.compile(r"(?m)^[ \t]*(\w+)\s*(?:=(?!>)|\(([\w\s,;:]*))")
_SPELLINGS = {"procedure": r"[A-Z]\w*", "node": r"[A-Za-z]\w*|\d+", "edge": r"[A-Za-z]\w*|\d+"}
_MAX_BROKEN = 5


class _Mended(NamedTuple):
    """The text with blanks for each declaration that does not parse, and stubs for them last."""

    text: str
    broken: list[Span]
    symbols: list[Symbol]


class Document:
    def __init__(self, text: str, name: str, is_host: bool) -> None:
        self.source = Source.of(text, name)
        self.text = self.source.text
        self.is_host = is_host
        self.line_starts = [0, *(found.end() for found in re.finditer("\n", self.text))]

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        try:
            if self.is_host:
                Graph.parse(self.text, self.source.name)
                return []
            check = check_rules if self.source.name.endswith(".rule") else check_program
            return list(check(self.source).warnings)
        except (CompileError, GraphError) as error:
            return list(error.args)

    def span_of(self, diagnostic: Diagnostic) -> Span:
        """The token at which it points."""
        start = self.line_starts[diagnostic.line - 1] + diagnostic.column - 1
        token = re.compile(r'\w+|"[^"\n]*"|.?').match(self.text, start)
        return Span(start, token.end() if token else start)

    @property
    def symbols(self) -> list[Symbol]:
        return self._mended.symbols

    def symbol_at(self, offset: int) -> tuple[Symbol, Span] | None:
        places = ((symbol, span) for symbol in self.symbols for span in symbol.places)
        return next((it for it in places if it[1].start <= offset <= it[1].end), None)

    def describe(self, symbol: Symbol) -> str:
        if symbol.kind == "variable":
            return f"{symbol.name}: {symbol.detail or 'not declared'}"
        is_broken = any(
            span.start <= symbol.places[0].start < span.end for span in self._mended.broken
        )
        costs = (
            []
            if is_broken
            else [cost for name, cost in self._costs if name.strip("[]") == symbol.qualified]
        )
        return "\n".join(
            [f"{symbol.kind} {symbol.name}", *(f"Cost of a call: {it}" for it in costs)]
        )

    def obstacle_to_renaming(self, symbol: Symbol, name: str) -> str:
        """Why a symbol cannot get this name, if there is a reason."""
        is_id = symbol.kind in ("node", "edge")
        is_reserved = name in [*_COMMANDS[:-1], "where", "empty", "not", "and"] and not is_id
        if is_reserved or not re.fullmatch(
            _SPELLINGS.get(symbol.kind, r"[a-z]\w*"), name, re.ASCII
        ):
            return f"`{name}` cannot name a {symbol.kind}"
        if symbol.name == "Main" and symbol.extent:
            return "a program starts at `Main`"
        rivals = (it for it in self.symbols if it.name == name and it.kind == symbol.kind)
        if any(it is not symbol and (symbol.extent or it.parent is symbol.parent) for it in rivals):
            return f"there is a {symbol.kind} `{name}` already"
        for span in self._mended.broken if symbol.extent else ():
            for word in re.compile(rf"\b{symbol.name}\b").finditer(self.text, *span):
                if Span(*word.span()) not in symbol.places:
                    return f"mend the syntax error near line {self.source.line(span)} first"
        return ""

    def completions(self, offset: int) -> list[tuple[str, str]]:
        """Words that can stand here, with their kinds. The declaration may be half typed."""
        line = self.text[self.text.rfind("\n", 0, offset) + 1 : offset]
        outside = re.sub(r'"[^"]*"', "", line)
        if '"' in outside or "//" in outside:
            return []
        if re.search(r"#\s*\w*$", outside):
            return [(mark, "mark") for mark in MARKS if not (self.is_host and mark == "any")]
        if self.is_host:
            return [("empty", "keyword")]
        headings = _HEADING.finditer(self.text, 0, offset)
        starts = [
            it
            for it in headings
            if it[1] not in _IN_RULES and (it[2] is not None or it[1][0].isupper())
        ]
        if starts and starts[-1][2] is not None:
            variables = [it for it in re.findall(r"\w+", starts[-1][2]) if it not in _TYPES]
            return [(it, "variable") for it in variables] + [(it, "keyword") for it in _IN_RULES]
        visible = [
            (it.name, str(it.kind))
            for it in self.symbols
            if it.extent and it.name != "Main"
            if not (it.parent and it.parent.extent)
            or it.parent.extent.start <= offset <= it.parent.extent.end
        ]
        return visible + [(word, "keyword") for word in _COMMANDS]

    @cached_property
    def _costs(self) -> list[tuple[str, str]]:
        with suppress(CompileError), deep_recursion():
            program = check_program(Source(self.source.name, self._mended.text))
            plan = plan_program(program, optimise=True, reflect_roots=False)
            return [(name, cost) for _, name, cost in describe_costs(plan)]
        return []

    @cached_property
    def _mended(self) -> _Mended:
        text, broken = self.text, []
        headings: dict[str, tuple[Span, Span]] = {}  # The place and the extent of each broken one.
        for _ in range(0 if self.is_host else _MAX_BROKEN):
            stubs = "".join(f"\n{name}{_stub(name)}" for name in headings)
            try:
                with deep_recursion():
                    symbols = find_symbols(parse(Report(Source(self.source.name, text + stubs))))
            except CompileError as error:
                first = error.diagnostics[0]
                at = self.span_of(first).start if first.line <= len(self.line_starts) else len(text)
                start, end = span = _declaration_around(text, min(at, len(text)))
                if heading := _HEADING.match(text, start):
                    headings[heading[1]] = Span(*heading.span(1)), span
                text = text[:start] + re.sub(r".", " ", text[start:end]) + text[end:]
                broken.append(span)
                continue
            for symbol in symbols:
                if symbol.places[0].start >= len(text):
                    symbol.places[0], symbol.extent = headings[symbol.name]
            return _Mended(text + stubs, broken, symbols)
        return _Mended(self.text, broken, [])


def _stub(name: str) -> str:
    return " = skip" if name[0].isupper() else "() [ | ] => [ | ] interface = {}"


def _declaration_around(text: str, fault: int) -> Span:
    """A fault just at the start of one, or in its name, is that the one before is unfinished."""
    starts = [0, *(found.start() for found in DECLARATION.finditer(text)), len(text)]
    starts += [
        it.start() for it in _HEADING.finditer(text) if it[2] is not None and it[1] not in _IN_RULES
    ]
    start = max(
        it for it in starts if it == 0 or re.search(r"[(=]", text[it : min(fault, it + 200)])
    )
    return Span(start, min((it for it in starts if it > start), default=len(text)))
