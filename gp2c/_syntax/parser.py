"""Runs textX, and goes on at the next declaration after a syntax error."""

from __future__ import annotations

import functools
import re
import threading
from pathlib import Path
from typing import Any

from textx import TextXSyntaxError, metamodel_from_str

from .._diagnostics import Report, Span
from .._limits import MAX_BRACKETS, MAX_CHARACTERS
from . import tree
from .builder import TreeBuilder
from .mistakes import explain_syntax_error

# The same white space as in host graphs.
_SPACE = " \t\n\v\f\xa0\u202f\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x200C)))
_BRACKET = re.compile(r'"[^"\n]*"|//.*|([(\[{])|([)\]}])')
DECLARATION = re.compile(
    r"^[ \t]*(?:[A-Z]\w*\s*=|(?!(?:int|char|string|atom|edge|length|indeg|outdeg|not|where)\b)"
    r"\w+\s*\([\w\s,;:]*\)\s*\[)",
    re.MULTILINE,
)
_MAX_SYNTAX_ERRORS = 20
_lock = threading.Lock()  # A textX metamodel parses one text at a time.


def parse(report: Report) -> tuple[tree.Declaration, ...]:
    """Parse the report's source, or raise CompileError. Call it under `deep_recursion`."""
    model = parse_model(report)
    declarations = tuple(map(TreeBuilder(report).declaration, getattr(model, "declarations", ())))
    report.raise_errors()
    return declarations


def parse_model(report: Report) -> Any:
    """textX's model, or an empty string for a text without declarations."""
    text = report.source.text
    _check_size(report)
    report.raise_errors()
    with _lock:
        metamodel = _metamodel()
    start = 0
    while len(report.errors) < _MAX_SYNTAX_ERRORS:
        try:
            with _lock:
                model = metamodel.model_from_str(text[start:])
            break
        except TextXSyntaxError as error:
            failure: Any = error.__cause__
            at = start + failure.position
            # After a restart among local declarations, their `]` comes as a surprise.
            if start == 0 or not text.startswith("]", at):
                report.error(Span(at, at), *explain_syntax_error(text, at, failure.rules))
            following = DECLARATION.search(text, at + 1)
            if following is None:
                break
            start = following.start()
    report.raise_errors()
    return model


@functools.cache
def _metamodel() -> Any:
    grammar = Path(__file__).with_name("gp2.tx").read_text("utf-8")
    return metamodel_from_str(grammar, autokwd=True, ws=_SPACE)


def _check_size(report: Report) -> None:
    text = report.source.text
    if len(text) > MAX_CHARACTERS:
        hint = "if it is a host graph, the program comes first" if text[0] == "[" else ""
        report.error(Span(0, 0), f"a program has at most {MAX_CHARACTERS:,} characters", hint)
        return
    depth = 0
    for found in _BRACKET.finditer(text):
        depth = max(0, depth + bool(found[1]) - bool(found[2]))
        if depth > MAX_BRACKETS:
            report.error(Span(*found.span()), f"brackets nest at most {MAX_BRACKETS} deep")
            return
