"""Puts a program's tokens and comments on lines."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from gp2c._compiler.diagnostics import Report, Source
from gp2c._compiler.syntax.tokens import Phrase, Token, read_tokens, signature_tokens
from gp2c._recursion import deep_recursion

from .gaps import FIRST, Gap, find_sequences, gap_between, signature_line

WIDTH = 100
_INDENT = 2
_MAX_INDENT = 40
_COMMENT = re.compile(r"//.*")


class _Word(NamedTuple):
    written: str  # The white space and the comments before it.
    gap: Gap
    token: Token


def format_program(source: Source) -> str:
    """The formatted text. A source that does not parse raises CompileError."""
    with deep_recursion():
        for line in reversed(list(signature_tokens(Report(source)))):
            start, end = source.text.rindex("//@", 0, line[0].start), line[-1].end
            text = source.text[:start] + signature_line(line) + source.text[end:]
            source = source._replace(text=text)
        tokens = read_tokens(Report(source))
    page = _Page(list(_words(source.text, tokens)))
    page.add_words()
    page.add_comments(source.text[tokens[-1].end if tokens else 0 :], 0, wants_blank=False)
    return "".join(f"{line}\n" for line in page.lines)


def _words(text: str, tokens: list[Token]) -> Iterator[_Word]:
    sequences = find_sequences(tokens)
    yield from (_Word(text[: first.start], FIRST, first) for first in tokens[:1])
    for before, token in pairwise(tokens):
        written = text[before.end : token.start]
        is_apart = _has_blank_line(written.partition("//")[0])
        yield _Word(written, gap_between(before, token, is_apart, sequences), token)


def _has_blank_line(space: str) -> bool:
    return space.count("\n") > 1


class _Page:
    def __init__(self, words: list[_Word]) -> None:
        self.words = words
        self.lines: list[str] = []
        self.indent = 0  # The indentation of the last line.
        self.indents = {FIRST.base: 0}  # The indentation of each token's line, by its offset.
        self.is_broken: dict[Phrase | None, bool] = {}  # Whether each sequence is split up.

    def add_words(self) -> None:
        for at, (written, gap, token) in enumerate(self.words):
            breaks = self._breaks(at)
            indent = min(self.indents[gap.base] + _INDENT * gap.levels, _MAX_INDENT)
            inner = indent + _INDENT if gap.closes else indent
            if self.add_comments(written, inner, wants_blank=gap.kind == "blank"):
                self._start_line(indent, blank=_has_blank_line(written.rpartition("//")[2]))
            elif breaks:
                self._start_line(indent, blank=gap.kind == "blank")
            else:
                self.lines[-1] += gap.space
            self.lines[-1] += token.text
            self.indents[token.start] = self.indent

    def add_comments(self, text: str, indent: int, wants_blank: bool) -> bool:
        """Add the comments of a gap, and return whether the next token must start a new line.

        Each comment stays at the end of its line, or on a line of its own. With `wants_blank`, a
        blank line goes before the first comment that has its own line.
        """
        start = 0
        for comment in _COMMENT.finditer(text):
            space, start = text[start : comment.start()], comment.end()
            words = comment[0].rstrip(" \t")
            if "\n" in space or not self.lines:
                self._start_line(indent, blank=wants_blank or _has_blank_line(space))
                self.lines[-1] += words
                wants_blank = False
            else:
                self.lines[-1] += f"  {words}"
        return start > 0 and not wants_blank

    def _start_line(self, indent: int, blank: bool) -> None:
        if blank and self.lines:
            self.lines.append("")
        self.lines.append(" " * indent)
        self.indent = indent

    def _breaks(self, at: int) -> bool:
        gap = self.words[at].gap
        if gap.kind == "joint":
            if gap.sequence not in self.is_broken:
                self.is_broken[gap.sequence] = self._has_comment(at) or not self._fits(at)
            return self.is_broken[gap.sequence]
        return not self._fits(at) if gap.kind == "soft" else gap.kind != "fixed"

    def _has_comment(self, start: int) -> bool:
        """Is there a comment in the sequence that starts at this word?"""
        sequence = self.words[start].gap.sequence
        for at in range(start + 1, len(self.words)):
            written, gap, token = self.words[at]
            if sequence not in token.path and gap.sequence != sequence:
                break
            if "//" in written:
                return True
        return "//" in self.words[start].written

    def _fits(self, start: int) -> bool:
        """Do the words fit on this line, up to the next breakable gap that is no deeper?"""
        first, column = self.words[start].gap, len(self.lines[-1])
        for at in range(start, len(self.words)):
            written, gap, token = self.words[at]
            is_own = gap.kind == "joint" and gap.sequence == first.sequence
            is_outer = gap.kind != "fixed" and gap.depth <= first.depth and not is_own
            if column > WIDTH or (at > start and (is_outer or "//" in written)):
                break
            column += len(gap.space) + len(token.text)
        return column <= WIDTH
