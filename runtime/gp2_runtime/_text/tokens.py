"""The tokens and labels of host text, which is UTF-8.

A fault is raised as ValueError(message, byte offset).
"""

from __future__ import annotations

from typing import Final

from .._core.labels import DASHED, MARK_NAMES, UNMARKED, Label, parse_int

# Unicode's white space, and the byte order mark.
_WIDE_SPACES: Final = tuple(
    [chr(code).encode() for code in (0xA0, *range(0x2000, 0x200C), 0x202F, 0x3000, 0xFEFF)]
)
_SPACES: Final = b" \t\n\r\f\v"
_WORD: Final = b"0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
_REAL: Final = b"0123456789+-.eE"
_CONTINUATION: Final = bytes(range(0x80, 0xC0))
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
        """Read the token at or after an offset: a word, a string or any other character."""
        data = self.data
        start = self._skip(offset, _SPACES)
        while data.startswith(b"//", start) or data.startswith(_WIDE_SPACES, start):
            if data.startswith(b"//", start):
                start = self._skip(self._find(start, b"\r\n"), _SPACES)
            else:
                start = self._skip(self._skip(start + 1, _CONTINUATION), _SPACES)
        end = self._skip(start, _WORD)
        if data.startswith(b'"', start):
            end = self._find(start + 1, b'"\r\n')
            end = end + 1 if data.startswith(b'"', end) else start + 1
        elif end == start < len(data):
            end = self._skip(start + 1, _CONTINUATION)
        self.token, self.start, self.end = data[start:end], start, end

    def _skip(self, at: int, wanted: bytes) -> int:
        while at < len(self.data) and self.data[at] in wanted:
            at += 1
        return at

    def _find(self, at: int, wanted: bytes) -> int:
        """The offset of the next of some bytes, or else of the end. A string can be very long."""
        width = 64
        while at < len(self.data):
            found = [self.data.find(byte, at, at + width) for byte in wanted]
            if max(found) >= 0:
                return min([each for each in found if each >= 0])
            at, width = at + width, 2 * width
        return len(self.data)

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
        elif text in ("#", "/"):
            found = f"`{text}`; a comment starts with `//`"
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
        start = self.start
        if not self.accept(b"<"):
            return False
        try:
            for following in (b",", b">"):
                end = self._skip(self.start, _REAL)
                float(self.data[self.start : end])
                self.seek(end)
                self.expect(following)
        except ValueError:
            raise ValueError("a position is two numbers, such as <10, 2.5>", start) from None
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
