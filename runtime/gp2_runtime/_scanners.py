"""Fast paths of the host reader.

A scanner reads a run of plainly written items and returns the offset at which it stopped.
It never passes over anything else: that is left to the exact reader. Patterns are fastest
under the interpreter, and a loop over bytes is fastest in a native build.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Final

from ._builder import Builder
from ._labels import Label
from ._tokens import GAP

_CHUNK: Final = 1 << 15
_NUMBER: Final = rb"((?:[1-9]\d{0,17}+|0))"
_WORD: Final = rb"\s*+([A-Za-z]\w*+|\d++)\s*+"
_LABEL: Final = rb'([^()"/]*+(?:"[^"\r\n]*+"[^()"/]*+)*+)\)'


class PatternScanner:
    def __init__(self, gap: bytes, id: bytes, comma: bytes) -> None:
        # The last group takes all that is left, so that findall cannot skip anything.
        node = gap + rb"\(" + id + rb"(\(R\))?," + _LABEL
        edge = gap + rb"\(" + id + comma + id + comma + id + rb"," + _LABEL
        self.node = re.compile(node + rb"|(.+)", re.DOTALL)
        self.edge = re.compile(edge + rb"|(.+)", re.DOTALL)

    def scan(
        self, builder: Builder, data: bytes, start: int, identify: Callable[[bytes], int]
    ) -> int:
        """Read at most one chunk."""
        end = min(start + _CHUNK, len(data))
        rows = (self.node if builder.of_node else self.edge).findall(data, start, end)
        if rows and rows[-1][-1]:
            end -= len(rows.pop()[-1])
        last = None
        label: Label = ()
        mark = 0
        if builder.of_node:
            for id, root, text, _ in rows:
                if text != last:
                    last = text
                    label, mark = builder.label(text)
                builder.node(identify(id), root != b"", label, mark)
        else:
            find = builder.find
            for id, source, target, text, _ in rows:
                if text != last:
                    last = text
                    label, mark = builder.label(text)
                builder.edge(
                    identify(id), find(identify(source)), find(identify(target)), label, mark
                )
        return end


NUMBERED: Final = PatternScanner(rb"\s*+", _NUMBER, rb", ?+")
GENERAL: Final = PatternScanner(GAP, _WORD, rb",")

_SPACE: Final = 32
_QUOTE: Final = 34
_OPEN: Final = 40
_CLOSE: Final = 41
_COMMA: Final = 44
_SLASH: Final = 47
_ZERO: Final = 48


class ByteScanner:
    """Reads items with numbers for identifiers, but no roots."""

    def __init__(self, builder: Builder, data: bytes) -> None:
        self.builder = builder
        self.data = data
        self.size = len(data)
        self.at = 0
        self.text = b""  # The last label, with its closing parenthesis.
        self.label: Label = ()
        self.mark = 0

    def scan(self, start: int) -> int:
        builder = self.builder
        self.text = b""
        self.at = start
        while self._open():
            id = self._number()
            if builder.of_node:
                if id < 0 or not self._label():
                    break
                builder.node(id, False, self.label, self.mark)
            else:
                source = self._number()
                target = self._number()
                if id < 0 or source < 0 or target < 0 or not self._label():
                    break
                builder.edge(id, builder.find(source), builder.find(target), self.label, self.mark)
            start = self.at
        return start

    def _open(self) -> bool:
        data, at = self.data, self.at
        while at < self.size:
            byte = data[at]
            at += 1
            if byte != _SPACE and not 9 <= byte <= 13:
                self.at = at
                return byte == _OPEN
        return False

    def _number(self) -> int:
        """Read a number without leading zeros and its comma, or return -1."""
        data, at = self.data, self.at
        if at < self.size and data[at] == _SPACE:
            at += 1
        start, end = at, min(at + 18, self.size)
        number = 0
        while at < end:
            digit = data[at] - _ZERO
            if not 0 <= digit <= 9:
                self.at = at + 1
                plain = at == start + 1 or (at > start and data[start] != _ZERO)
                return number if plain and digit == _COMMA - _ZERO else -1
            number = (number << 3) + (number << 1) + digit
            at += 1
        return -1

    def _label(self) -> bool:
        data, start, text = self.data, self.at, self.text
        same = 0
        limit = min(len(text), self.size - start)
        while same < limit and data[start + same] == text[same]:
            same += 1
        if same > 0 and same == len(text):
            self.at = start + same
            return True
        quoted = False
        for at in range(start, self.size):
            byte = data[at]
            if byte == _QUOTE:
                quoted = not quoted
            elif not quoted and byte == _CLOSE:
                self.at = at + 1
                self.text = data[start : self.at]
                self.label, self.mark = self.builder.label(data[start:at])
                return True
            elif not quoted and byte in (_OPEN, _SLASH):
                break
        return False
