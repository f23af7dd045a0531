"""Source texts, and the messages that the compiler reports about them."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from gp2_runtime._command.files import decode_text
from gp2_runtime._errors import Diagnostic, Error, diagnose

from .shipped import locate

_MAX_MESSAGES = 100  # The most errors that are reported, and the most warnings.


class CompileError(Error):
    """A program is invalid. `diagnostics` holds its errors and warnings, by file and place."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class Source(NamedTuple):
    """A file's name and its text, with line feeds for line ends."""

    name: str
    text: str
    # For an imported file: `lib:NAME`, or its path from the main file's folder. Generated code
    # uses this and not the name, which depends on the working folder.
    import_path: str = ""

    @staticmethod
    def of(text: str | bytes, name: str) -> Source:
        decoded = text if isinstance(text, str) else decode_text(text, name)
        if not isinstance(decoded, str):
            raise CompileError(decoded)
        return Source(name, re.sub("\r\n?", "\n", decoded.removeprefix("\ufeff")))

    @staticmethod
    def read(path: str | os.PathLike[str]) -> Source:
        return Source.of(Path(locate(name := os.fspath(path))).read_bytes(), name)

    @property
    def whole(self) -> Span:
        return Span(self, 0, len(self.text))


class Span(NamedTuple):
    """A stretch of a source, from the offset `start` up to `end`."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def flat(self) -> str:
        """The text on one line, without comments."""
        return re.sub(r'("[^"]*")|(?:\s|//.*)+', lambda m: m[1] or " ", self.text).strip()

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def place(self) -> str:
        """Such as "line 3 of a.gp2". The file is named only if it is imported."""
        path = self.source.import_path
        return f"line {self.line} of {path}" if path else f"line {self.line}"

    @property
    def short_place(self) -> str:
        """Such as "3", or "a.gp2:3" in an imported file."""
        path = self.source.import_path
        return f"{path}:{self.line}" if path else str(self.line)

    @property
    def order(self) -> tuple[str, int]:
        """A key that sorts by file, the main one first, and then as written."""
        return self.source.import_path, self.start

    @property
    def comment_above(self) -> Span:
        """The lines of comment that end right above the span, if it starts its own line."""
        text = self.source.text
        start = end = text.rfind("\n", 0, self.start) + 1
        while start and not text[end : self.start].strip():
            above = text.rfind("\n", 0, start - 1) + 1
            if not text[above:start].lstrip().startswith("//"):
                break
            start = above
        return Span(self.source, start, end)

    def find(self, pattern: re.Pattern[str]) -> Iterator[re.Match[str]]:
        """The matches inside the span. Their offsets count from the start of the source."""
        return pattern.finditer(self.source.text, self.start, self.end)

    def diagnose(self, message: str) -> Diagnostic:
        return diagnose(self.source.name, self.source.text, self.start, message)


NOWHERE = Span(Source("", ""), 0, 0)  # The span of a term that the compiler has synthesised.


class Report:
    """Collects messages, so that one compilation reports as many faults as it can."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.errors: dict[Diagnostic, None] = {}
        self.warnings: dict[Diagnostic, None] = {}

    def error(self, span: Span, message: str, hint: str = "") -> None:
        if len(self.errors) < _MAX_MESSAGES:
            self.errors[span.diagnose(message)._replace(hint=hint)] = None

    def warn(self, span: Span, message: str, hint: str = "") -> None:
        if len(self.warnings) < _MAX_MESSAGES:
            self.warnings[span.diagnose(message)._replace(severity="warning", hint=hint)] = None

    def include(self, messages: Iterable[Diagnostic]) -> None:
        for each in messages:
            found = self.errors if each.severity == "error" else self.warnings
            if len(found) < _MAX_MESSAGES:
                found[each] = None

    def suggest(self, name: str, known: Iterable[str]) -> str:
        """A hint that names the closest of the known names, if one is close."""
        if len(self.errors) >= _MAX_MESSAGES:
            return ""
        by_lower_case = {each.lower(): each for each in known}
        close = difflib.get_close_matches(name.lower()[:80], by_lower_case, n=1)
        return f"did you mean `{by_lower_case[close[0]]}`?" if close else ""

    def messages(self) -> tuple[Diagnostic, ...]:
        return tuple(sorted([*self.errors, *self.warnings]))

    def raise_errors(self) -> None:
        if self.errors:
            raise CompileError(*self.messages())
