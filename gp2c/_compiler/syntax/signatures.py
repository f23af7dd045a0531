"""Parses the lines of a signature."""

from __future__ import annotations

from collections.abc import Iterator

from ..diagnostics import Report, Span
from ..signature import COMMENTS, LINE_START
from . import tree
from .builder import TreeBuilder
from .mistakes import explain_syntax_error
from .parser import Fault, Piece, parse_text

_FORM = "a line is like `//@ input edges (weight: number) # red where weight > 0`"


def signature_pieces(report: Report) -> Iterator[Piece]:
    """Each line that parses, from its `@` on. The others are reported."""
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
