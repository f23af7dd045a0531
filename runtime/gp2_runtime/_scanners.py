"""Fast paths of the host reader.

A scanner reads up to a chunk of plainly written items and returns the offset at which it stopped.
It never passes over anything else: that is left to the exact reader. Patterns are fastest
under the interpreter, and a loop over bytes is fastest in a native build.
"""

from __future__ import annotations

import json
import re
from typing import TYPE_CHECKING, Final

from ._builder import Builder
from ._edits import set_root
from ._host import Edge, Node
from ._labels import Label
from ._tokens import GAP

if TYPE_CHECKING:  # A machine word in a native build. It stands in annotations only.
    from mypy_extensions import i64

_CHUNK: Final = 1 << 15
_NUMBER: Final = rb"(?:[1-9]\d{0,17}+|0),"
_WORD: Final = rb"\s*+(?:[A-Za-z]\w*+|\d++)\s*+"
_LABEL: Final = rb'([^()"/]*+(?:"[^"\r\n]*+"[^()"/]*+)*+)\)'


class PatternScanner:
    """Splits a chunk into columns, so that the work for each item is done in C."""

    def __init__(self, node: bytes, edge: bytes, numbered: bool) -> None:
        # The last group takes all that is left, so that the split cannot skip anything.
        self.node = re.compile(node + _LABEL + rb"|(.+)", re.DOTALL)
        self.edge = re.compile(edge + _LABEL + rb"|(.+)", re.DOTALL)
        self.numbered = numbered

    def scan(self, builder: Builder, data: bytes, start: int) -> int:
        chunk = data[start : start + _CHUNK]
        # Four cells for each item: nothing, its identifiers, its label, and None.
        cells = (self.node if builder.of_node else self.edge).split(chunk)
        end = start + len(chunk)
        if cells[-2] is not None:
            end -= len(cells[-2])
            del cells[-4:]
        if end == start:
            return end
        heads, texts = cells[1::4], cells[2::4]
        joined = b"".join(heads)[:-1]
        if self.numbered:
            ids: list[int] = json.loads(b"[" + joined + b"]")
        else:
            ids = [builder.identify(id.strip()) for id in joined.replace(b"(R)", b"").split(b",")]
        parsed = {text: builder.label(text) for text in set(texts)}
        labels, marks = zip(*map(parsed.__getitem__, texts), strict=True)
        if builder.of_node:
            nodes = list(map(Node, ids, labels, marks))
            builder.add_nodes(nodes)
            if not self.numbered:
                for node, head in zip(nodes, heads, strict=True):
                    if b"(R)" in head:
                        set_root(builder.g, node)
        else:
            sources, targets = builder.find_all(ids[1::3]), builder.find_all(ids[2::3])
            builder.add_edges(
                list(map(Edge, ids[::3], sources, targets, labels, marks)), max(ids[::3])
            )
        return end


NUMBERED: Final = PatternScanner(
    rb"\s*+\((%b)" % _NUMBER, rb"\s*+\((%b ?+%b ?+%b)" % (_NUMBER, _NUMBER, _NUMBER), True
)
GENERAL: Final = PatternScanner(
    GAP + rb"\((%b(?:\(R\))?,)" % _WORD, GAP + rb"\((%b,%b,%b,)" % (_WORD, _WORD, _WORD), False
)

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
        self.size: i64 = len(data)
        self.at: i64 = 0
        self.text = b""  # The last label, with its closing parenthesis.
        self.label: Label = ()
        self.mark = 0

    def scan(self, start: int) -> int:
        builder = self.builder
        self.text = b""
        self.at = start
        nodes: list[Node] = []
        edges: list[Edge] = []
        largest: i64 = -1
        end = start + _CHUNK
        while start < end and self._open():
            id = self._number()
            if builder.of_node:
                if id < 0 or not self._label():
                    break
                nodes.append(Node(id, self.label, self.mark))
            else:
                source = self._number()
                target = self._number()
                if id < 0 or source < 0 or target < 0 or not self._label():
                    break
                edges.append(
                    Edge(id, builder.find(source), builder.find(target), self.label, self.mark)
                )
                largest = max(largest, id)
            start = self.at
        builder.add_nodes(nodes)
        builder.add_edges(edges, largest)
        return start

    def _open(self) -> bool:
        data, at = self.data, self.at
        while at < self.size:
            byte: i64 = data[at]
            at += 1
            if byte != _SPACE and not 9 <= byte <= 13:
                self.at = at
                return byte == _OPEN
        return False

    def _number(self) -> i64:
        """Read a number of up to 18 digits, without leading zeros, and its comma; else -1."""
        data, at, size = self.data, self.at, self.size
        if at < size and data[at] == _SPACE:
            at += 1
        start = at
        number: i64 = 0
        while at < size and at < start + 18:
            byte: i64 = data[at]
            if not _ZERO <= byte <= _ZERO + 9:
                self.at = at + 1
                plain = at == start + 1 or (at > start and data[start] != _ZERO)
                return number if plain and byte == _COMMA else -1
            number = number * 10 + byte - _ZERO
            at += 1
        return -1

    def _label(self) -> bool:
        data, start, text = self.data, self.at, self.text
        length: i64 = len(text)
        if 0 < length <= self.size - start:
            same: i64 = 0
            while same < length and data[start + same] == text[same]:
                same += 1
            if same == length:
                self.at = start + same
                return True
        quoted = False
        for at in range(start, self.size):
            byte: i64 = data[at]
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
