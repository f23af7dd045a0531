"""Runs textX on a program's pieces and its signature's lines, and reports syntax errors."""

import functools
import re
import threading
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, get_args

from ..diagnostics import Report, Source, Span
from ..limits import MAX_BRACKETS, MAX_CHARACTERS, MAX_RULES
from ..operators import Precedence, symbol_pattern
from ..signature import COMMENTS, LINE_START
from . import tree
from .builder import TreeBuilder
from .mistakes import explain_syntax_error
from .pieces import SPACE, cut_up, opens_locals

_BRACKET = re.compile(r'"[^"\n]*"|//.*|([(\[{])|([)\]}])|(=>)')
_MAX_SYNTAX_ERRORS = 20
_FORM = "a line is like `//@ input edges (weight: number) # red where weight > 0`"
_lock = threading.Lock()  # A textX metamodel parses one text at a time.


class Fault(NamedTuple):
    """A syntax error."""

    offset: int  # From the start of the piece.
    expected: frozenset[str]  # Tokens in backquotes, and the names of the grammar's patterns.


class Piece(NamedTuple):
    span: Span
    model: Any  # A Fault, or textX's model, whose offsets count from the start of the piece.
    # A procedure with local declarations did not parse, and was cut at each of them to find the
    # error. This piece is one of the parts.
    is_fragment: bool = False

    def declarations(self, report: Report) -> list[tree.Declaration]:
        builder = TreeBuilder(report, self.span.start)
        return [builder.declaration(each) for each in getattr(self.model, "declarations", ())]


def parse(report: Report) -> tuple[tree.Declaration, ...]:
    """Parse the report's source, or raise CompileError. Call this under `deep_recursion`."""
    pieces = read_pieces(report, parse_text)
    report.raise_errors()
    declarations = tuple(each for piece in pieces for each in piece.declarations(report))
    report.raise_errors()
    return declarations


def parse_text(text: str) -> Any:
    """Return a Fault, or textX's model, which is "" if the text has no declaration."""
    from textx import TextXSyntaxError  # Slow to import, and a cached program is not parsed.

    try:
        with _lock:
            return _metamodel().model_from_str(text)
    except TextXSyntaxError as error:
        failure: Any = error.__cause__
        expected = frozenset(map(_token_name, failure.rules)) - {"Comment", "SIGNATURE"}
        return Fault(failure.position, expected)


def read_pieces(report: Report, parse_text: Callable[[str], Any]) -> list[Piece]:
    """Parse each piece and report syntax errors. Only a text over the size limits raises."""
    check_size(report, [report.source])
    report.raise_errors()
    pieces: list[Piece] = []
    for span in cut_up(report.source.whole):
        whole = Piece(span, parse_text(span.text))
        if not isinstance(whole.model, Fault):
            pieces.append(whole)
            continue
        parts = [whole]
        if opens_locals(span):
            fragments = cut_up(span, at_locals=True)
            parts = [Piece(it, parse_text(it.text), is_fragment=True) for it in fragments]
        pieces += parts
        for piece in [each for each in parts if _is_at_fault(each)] or [whole]:
            if len(report.errors) < _MAX_SYNTAX_ERRORS:
                report.error(*explain_syntax_error(piece.span, *piece.model))
    return pieces


def _is_at_fault(piece: Piece) -> bool:
    """Does the piece have a real error? Cutting out a fragment leaves a missing or stray `]`."""
    if not (isinstance(piece.model, Fault) and piece.is_fragment):
        return isinstance(piece.model, Fault)
    at, expected = piece.span.start + piece.model.offset, piece.model.expected
    if at == piece.span.end:
        return not ("`]`" in expected and "NAME" in expected)
    return not (piece.span.source.text.startswith("]", at) and "EOF" in expected)


def signature_pieces(report: Report) -> Iterator[Piece]:
    """Each line of the signature that parses, from its `@` on. The others are reported."""
    source = report.source
    for found in COMMENTS.finditer(source.text if "//@" in source.text else ""):
        span = Span(source, found.start() + 2, found.end())
        if LINE_START.match(found[0]):
            model = parse_text("\r" + span.text[1:])  # See SIGNATURE in the grammar.
            if not isinstance(model, Fault):
                yield Piece(span, model)
                continue
            place, message, hint = explain_syntax_error(span, *model)
            message = message.replace("the next declaration", "the end of the line")
            report.error(place, message, hint if hint.startswith("did you") else _FORM)
        elif found[1]:
            hint = "a line of a signature starts with `//@ input` or `//@ output`"
            report.warn(span, "this comment is not part of the signature", hint)


def parse_signature(report: Report) -> list[tree.Kind | tree.Name]:
    """The kinds and the properties, in written order. Call this under `deep_recursion`."""
    pieces = signature_pieces(report)
    return [it for each in pieces for it in TreeBuilder(report, each.span.start).line(each.model)]


def _token_name(rule: Any) -> str:
    is_pattern = rule.rule_name.isupper() or rule.rule_name == "Comment"
    return str(rule.rule_name) if is_pattern else f"`{rule.to_match}`"


@functools.cache
def _metamodel() -> Any:
    from textx import metamodel_from_str

    grammar = Path(__file__).with_name("gp2.tx").read_text("utf-8")
    for precedence in get_args(Precedence):
        pattern = symbol_pattern(precedence).replace("/", r"\x2f")  # A `/` would end the pattern.
        grammar += f"{precedence.upper()}_OPERATOR: /{pattern}/;\n"
    return metamodel_from_str(grammar, autokwd=True, ws=SPACE)


def check_size(report: Report, sources: Iterable[Source]) -> None:
    """Check the limits that need no parse. The files' rules count together."""
    rules = 0
    for source in sources:
        text, depth = source.text, 0
        if len(text) > MAX_CHARACTERS:
            hint = "if it is a host graph, the program comes first" if text[0] == "[" else ""
            report.error(source.whole, f"a program has at most {MAX_CHARACTERS:,} characters", hint)
            return
        for found in _BRACKET.finditer(text):
            depth = max(0, depth + bool(found[1]) - bool(found[2]))
            if depth > MAX_BRACKETS:
                message = f"brackets nest at most {MAX_BRACKETS} deep"
                report.error(Span(source, *found.span()), message)
                return
            rules += bool(found[3])
            if rules > MAX_RULES:
                pieces = cut_up(source.whole, at_locals=True)
                last = next(it for it in pieces if it.end > found.start())
                hint = "those of all its files count" if source.import_path else ""
                report.error(last, f"a program has at most {MAX_RULES:,} rules", hint)
                return
