"""The files that an editor has open, with places in the editor's units."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator

from lsprotocol import types as lsp

from gp2c._compiler.diagnostics import Source, Span
from gp2c._compiler.syntax import DraftParser

from .document import Document

_ENCODINGS = {"utf-8": ("utf-8", 1), "utf-32": ("utf-32-le", 4)}


class File:
    def __init__(self, item: lsp.TextDocumentItem, encoding: str | None) -> None:
        self.uri, self._text = item.uri, item.text
        self._name = re.split("[?#]", item.uri)[0]  # A `git:` URI has a query after its extension.
        self._is_host = item.language_id == "gp2-host" or self._name.lower().endswith(".host")
        self._codec, self._unit = _ENCODINGS.get(encoding or "", ("utf-16-le", 2))
        self._parser = DraftParser()
        self._document: Document | None = None

    def change(self, text: str) -> None:
        self._text, self._document = text, None

    @property
    def document(self) -> Document:
        """The text is parsed on demand, so a version that is soon replaced costs nothing."""
        if self._document is None:
            # `Source` drops a byte order mark, but the editor counts it. A zero-width space in its
            # place keeps the columns right.
            text = re.sub("^\ufeff", "\u200b", self._text)
            self._document = Document(Source.of(text, self._name), self._is_host, self._parser)
        return self._document

    def range(self, span: Span) -> lsp.Range:
        return lsp.Range(self._position(span.start), self._position(span.end))

    def steps(self, spans: Iterable[Span]) -> Iterator[tuple[int, int, int]]:
        """Each span as semantic tokens give it: line and column relative to the last, and width."""
        text, last = self.document.text, 0
        for _, start, end in spans:
            left = max(last, text.rfind("\n", last, start) + 1)
            yield text.count("\n", last, start), self._width(left, start), self._width(start, end)
            last = start

    def offset(self, position: lsp.Position) -> int:
        text, starts = self.document.text, self.document.line_starts
        if position.line >= len(starts):
            return len(text)
        start = starts[position.line]
        line = text[start : start + position.character].partition("\n")[0]
        before = line.encode(self._codec, "replace")[: position.character * self._unit]
        return start + len(before.decode(self._codec, "ignore"))

    def _position(self, offset: int) -> lsp.Position:
        line = bisect_right(self.document.line_starts, offset) - 1
        return lsp.Position(line, self._width(self.document.line_starts[line], offset))

    def _width(self, start: int, end: int) -> int:
        return len(self.document.text[start:end].encode(self._codec, "replace")) // self._unit
