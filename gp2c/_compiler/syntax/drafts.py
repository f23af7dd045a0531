"""Parses a program that is being edited, and recovers what it can around syntax errors."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..diagnostics import Report, Span
from . import tree
from .parser import Fault, Piece, parse_text, read_pieces
from .pieces import end_of_code

_NAMED_LINE = re.compile(r"^[ \t]*(?!(?:where|and|or|not|then|else)\b)([A-Za-z]\w*)", re.MULTILINE)
_MAX_CUTS = 8  # How many prefixes of a piece with an error are parsed in search of a valid one.


class Draft(NamedTuple):
    declarations: list[tree.Declaration]  # An unfinished one is a stub with just a name and a span.
    unfinished: list[Span]
    has_scopes: bool  # False if an error has flattened local declarations into the outer list.


class DraftParser:
    """Parses successive versions of one file, and reuses the models of unchanged pieces."""

    def __init__(self) -> None:
        self._models: dict[str, Any] = {}
        self._earlier: dict[str, Any] = {}

    def parse(self, report: Report) -> Draft:
        """Parse the report's source and report syntax errors. Call under `deep_recursion`."""
        self._earlier, self._models = self._models, {}
        pieces = read_pieces(report, self._parse_text)
        draft = Draft([], [], not any(piece.is_fragment for piece in pieces))
        for piece in pieces:
            if isinstance(piece.model, Fault):
                prefix = self._valid_prefix(piece)
                rest = Span(report.source, prefix.span.end, end_of_code(piece.span))
                draft.declarations.extend([*prefix.declarations(report), *_stub(rest)])
                draft.unfinished.append(rest)
            else:
                draft.declarations.extend(piece.declarations(report))
        return draft

    def _parse_text(self, text: str) -> Any:
        if text not in self._models:
            self._models[text] = self._earlier[text] if text in self._earlier else parse_text(text)
        return self._models[text]

    def _valid_prefix(self, piece: Piece) -> Piece:
        """The longest prefix of a piece that parses, if one of the last few cuts gives any.

        A half-typed heading starts no piece, so it spoils the complete declaration before it.
        """
        text = piece.span.source.text
        start, fault = piece.span.start, piece.span.start + piece.model.offset
        cuts = [found.start() for found in _NAMED_LINE.finditer(text, start, fault + 1)]
        if piece.is_fragment and text.startswith("]", fault):
            cuts.append(fault)
        for cut in reversed(cuts[-_MAX_CUTS:]):
            if not isinstance(model := self._parse_text(text[start:cut]), Fault):
                return Piece(piece.span._replace(end=cut), model)
        return Piece(piece.span._replace(end=start), None)


def _stub(span: Span) -> Iterator[tree.Declaration]:
    """A declaration that does nothing, if the span starts with a name."""
    found = _NAMED_LINE.match(span.source.text, span.start, span.end)
    if found and found[1] != "import":  # A half-typed import declares nothing yet.
        name = tree.Name(found[1], span=Span(span.source, *found.span(1)))
        whole = span._replace(start=name.span.start)
        if name.text[0].isupper():
            yield tree.Procedure(name, (), tree.Simple("skip", span=whole), span=whole)
        else:
            nothing = tree.Graph((), (), span=whole)
            yield tree.Rule(name, (), nothing, nothing, (), None, whole, None, span=whole)
