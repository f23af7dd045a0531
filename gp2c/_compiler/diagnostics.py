"""Source texts, and the messages that the compiler reports about them."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from gp2_runtime._command.files import decode_text
from gp2_runtime._errors import Diagnostic, Error, diagnose

_MAX_MESSAGES = 100  # Of each severity.


class CompileError(Error):
    """A program is invalid. `diagnostics` holds its errors and warnings, in text order."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class Span(NamedTuple):
    start: int
    end: int


@dataclass(frozen=True)
class Source:
    """A program's text, with line feeds for line ends."""

    name: str
    text: str

    @staticmethod
    def of(text: str | bytes, name: str) -> Source:
        decoded = text if isinstance(text, str) else decode_text(text, name)
        if not isinstance(decoded, str):
            raise CompileError(decoded)
        return Source(
            name, decoded.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        )

    @staticmethod
    def read(path: str | os.PathLike[str]) -> Source:
        return Source.of(Path(path).read_bytes(), os.fspath(path))

    def excerpt(self, span: Span) -> str:
        return self.text[span.start : span.end]

    def flat(self, span: Span) -> str:
        """An excerpt on one line, without comments."""
        return re.sub(r'("[^"]*")|(?:\s|//.*)+', lambda m: m[1] or " ", self.excerpt(span)).strip()

    def line(self, span: Span) -> int:
        return self.text.count("\n", 0, span.start) + 1


class Report:
    """Collects messages, so that one run shows all that it can."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.errors: dict[Diagnostic, None] = {}
        self.warnings: dict[Diagnostic, None] = {}

    def error(self, span: Span, message: str, hint: str = "") -> None:
        if len(self.errors) < _MAX_MESSAGES:
            self.errors[self._place(span, message)._replace(hint=hint)] = None

    def warn(self, span: Span, message: str, hint: str = "") -> None:
        if len(self.warnings) < _MAX_MESSAGES:
            self.warnings[self._place(span, message)._replace(severity="warning", hint=hint)] = None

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

    def _place(self, span: Span, message: str) -> Diagnostic:
        return diagnose(self.source.name, self.source.text, span.start, message)
