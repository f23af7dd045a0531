"""The tokens and labels of host text, which is UTF-8.

A fault is raised as ValueError(message, byte offset).
"""

from __future__ import annotations

import re
from typing import Final

from ._labels import DASHED, MARK_NAMES, UNMARKED, Label, parse_int

# White space, Unicode's too, and comments.
GAP: Final = rb"(?:\s++|//[^\r\n]*+|\xc2\xa0|\xe2\x80[\x80-\x8b\xaf]|\xe3\x80\x80|\xef\xbb\xbf)*+"
_TOKEN: Final = re.compile(GAP + rb'(\w+|"[^"\r\n]*"|[\x00-\xff][\x80-\xbf]*|)')
_REAL: Final = GAP + rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?" + GAP
_POSITION: Final = re.compile(rb"<" + _REAL + rb"," + _REAL + rb">")
CURLY_QUOTES: Final = "\u201c\u201d\u201e\u2018\u2019\u00ab\u00bb"


def unknown_mark(name: str) -> str:
    """Say what is wrong with a word that stands for a mark."""
    meant = name.lower().replace("gray", "grey")
    if meant in MARK_NAMES:
        return f"unknown mark `{name}`; did you mean `{meant}`?"
    return f"unknown mark `{name}`; the marks are red, green, blue, grey and dashed"


class Tokens:
    """A cursor over host text, with one token of lookahead."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.token = b""
        self.start = 0
        self.end = 0
        self.seek(0)

    def seek(self, offset: int) -> None:
        found = _TOKEN.match(self.data, offset)
        assert found is not None
        self.token = found.group(1)
        self.start, self.end = found.span(1)

    def take(self) -> bytes:
        token = self.token
        self.seek(self.end)
        return token

    def accept(self, token: bytes) -> bool:
        if self.token != token:
            return False
        self.seek(self.end)
        return True

    def expect(self, token: bytes, wanted: str = "") -> None:
        if not self.accept(token):
            raise self.unexpected(wanted or f"`{token.decode()}`")

    def unexpected(self, wanted: str) -> ValueError:
        text = self.token.decode("utf-8", "replace")
        if not text:
            found = "the end of the file"
        elif text == '"':
            found = 'a string with no closing " on its line'
        elif text in CURLY_QUOTES or text == "'":
            kind = "single" if text == "'" else "curly"
            found = f'the {kind} quote {text}; strings take straight quotes (")'
        elif text.isprintable():
            found = f"`{text[:40]}`"
        else:
            found = repr(text[:40])
        return ValueError(f"expected {wanted}, found {found}", self.start)

    def identifier(self) -> bytes:
        if not (self.token.isdigit() or self.token[:1].isalpha()):
            raise self.unexpected("an identifier (a number or a name)")
        return self.take()

    def skip_position(self) -> bool:
        """Pass over an editor's layout position, if there is one."""
        if self.token != b"<":
            return False
        found = _POSITION.match(self.data, self.start)
        if found is None:
            raise ValueError("a position is two numbers, such as <10, 2.5>", self.start)
        self.seek(found.end())
        return True

    def label(self, of_node: bool) -> tuple[Label, int]:
        atoms: list[int | str] = []
        while True:
            if not self.accept(b"empty"):
                atoms.append(self._atom())
            if not self.accept(b":"):
                return tuple(atoms), self._mark(of_node) if self.accept(b"#") else UNMARKED

    def _atom(self) -> int | str:
        if len(self.token) > 1 and self.token.startswith(b'"'):
            return self.take()[1:-1].decode("utf-8")
        sign = -1 if self.accept(b"-") else 1
        if self.token.isdigit():
            return sign * parse_int(self.take().decode("ascii"))
        raise self.unexpected("digits" if sign < 0 else 'an integer, a "quoted string" or `empty`')

    def _mark(self, of_node: bool) -> int:
        if not self.token[:1].isalpha():
            raise self.unexpected("a mark")
        name = self.token.decode("ascii")
        if name == "any":
            raise ValueError("the mark `any` is for rules, not for host graphs", self.start)
        if name not in MARK_NAMES:
            raise ValueError(unknown_mark(name), self.start)
        mark = MARK_NAMES.index(name)
        if of_node and mark == DASHED:
            raise ValueError("a node cannot be dashed; that mark is for edges", self.start)
        self.take()
        return mark
