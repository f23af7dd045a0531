"""A file as an editor sees it, with positions in the client's encoding."""

import os
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator

from lsprotocol import types as lsp
from pygls.uris import to_fs_path

from gp2c._compiler.diagnostics import Source, Span
from gp2c._compiler.syntax.drafts import DraftParser

from .document import Document, Surroundings

_ENCODINGS = {"utf-8": ("utf-8", 1), "utf-32": ("utf-32-le", 4)}


class File:
    def __init__(
        self,
        uri: str,
        text: str,
        language: str,
        encoding: str | None,
        look_around: Callable[[Source], Surroundings],
    ) -> None:
        self.uri, self.text = uri, text
        # A `git:` URI has a query after its extension.
        self.name = to_fs_path(uri) or re.split("[?#]", uri)[0]
        self.real = os.path.realpath(self.name)
        self.is_host = language == "gp2-host" or self.name.lower().endswith(".host")
        self._codec, self._unit = _ENCODINGS.get(encoding or "", ("utf-16-le", 2))
        self._look_around = look_around
        self._parser = DraftParser()
        self._document: Document | None = None

    def change(self, text: str) -> None:
        self.text, self._document = text, None

    def refresh(self) -> bool:
        """Drop the document if a change in other files has made it stale, and return whether so."""
        old = self._document
        if old is None or old.is_host or old.surroundings == self._look_around(old.source):
            return False
        self._document = None
        return True

    @property
    def document(self) -> Document:
        """The text is parsed on demand, so a version that is soon replaced costs nothing."""
        if self._document is None:
            # `Source` drops a byte order mark, but the editor counts it. A zero-width space in its
            # place keeps the columns right.
            source = Source.of(re.sub("^\ufeff", "\u200b", self.text), self.name)
            self._document = Document(source, self.is_host, self._parser, self._look_around)
        return self._document

    def location(self, span: Span) -> lsp.Location:
        return lsp.Location(self.uri, self.range(span))

    def range(self, span: Span) -> lsp.Range:
        return lsp.Range(self._position(span.start), self._position(span.end))

    def steps(self, spans: Iterable[Span]) -> Iterator[tuple[int, int, int]]:
        """Encode spans as semantic tokens: line and column relative to the last, and width."""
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
