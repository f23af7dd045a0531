"""The host reader's fast path, as a loop over bytes, and its table of nodes by identifier."""

from __future__ import annotations

from typing import Any, Final

from mypy_extensions import i64

from .._core.items import Node
from .._core.labels import Label
from .._text.builder import ID_DIGITS, Builder

_CHUNK: Final = 1 << 20
_NO_ID: Final = -1


def _prefixed(number: int, tail: Label) -> Label:
    head: Label = (number,)
    return head + tail


class Scanner:
    def __init__(self, builder: Builder, data: bytes) -> None:
        self.builder = builder
        self.data = data
        self.size: i64 = len(data)
        self.at: i64 = 0
        self.text = b""  # The last label's text and its `)`. A repeat of it is not parsed again.
        self.is_tail = False  # `text` omits the long number that its label started with.
        self.parsed: Label = ()  # The atoms in `text`.
        self.label: Label = ()
        self.mark = 0
        # A node with a small id is at that index of `dense`, and any other is in `sparse`. As long
        # as the ids are 0, 1, 2 and so on, `dense` is the graph's own list of nodes.
        self.dense: list[Any] = builder.g.nodes
        self.sparse: dict[int, Node] = {}

    def find(self, id: int) -> Node | None:
        if 0 <= id < len(self.dense):
            node: Node | None = self.dense[id]
            return node
        return self.sparse.get(id) if self.sparse else None

    def declare(self, node: Node) -> None:
        id = node.id
        if self.dense is self.builder.g.nodes:
            if id == len(self.dense) - 1:
                return
            self.dense = self.dense[:-1]
        # Comparing with `self.size`, an i64, would convert `id` to one, and it may not fit.
        if 0 <= id < len(self.dense) or 0 <= id < len(self.data) // 8:
            while len(self.dense) <= id:
                self.dense.append(None)
            self.dense[id] = node
        else:
            self.sparse[id] = node

    def scan(self, start: int) -> int:
        """Read items up to the first that needs the full reader, and return its offset."""
        g, of_node = self.builder.g, self.builder.of_node
        self.text = b""
        self.at = start
        largest: i64 = -1
        end = start + _CHUNK
        while start < end and self._open():
            id = self._identifier()
            if id == _NO_ID:
                break
            if of_node:
                if self.find(id) is not None or not self._label():
                    break
                self.declare(g.add_node(id, self.label, self.mark))
            else:
                source = self.find(self._identifier())
                target = None if source is None else self.find(self._identifier())
                if source is None or target is None or not self._label():
                    break
                g.add_edge(id, source, target, self.label, self.mark)
            if id > largest:
                largest = id
            start = self.at
        self.builder.note_id(largest)
        return start

    def _open(self) -> bool:
        data, at = self.data, self.at
        while at < self.size:
            byte: i64 = data[at]
            at += 1
            if byte != ord(" ") and not 9 <= byte <= 13:
                self.at = at
                return byte == ord("(")
        return False

    def _identifier(self) -> i64:
        """Read an identifier and its comma. Long numbers and leading zeros give _NO_ID."""
        data, at, size = self.data, self.at, self.size
        start = at
        number: i64 = 0
        while at < size and at < start + 18:
            byte: i64 = data[at]
            at += 1
            if ord("0") <= byte <= ord("9"):
                if number == 0 and at > start + 1:
                    break
                number = number * 10 + byte - ord("0")
            elif at > start + 1:
                self.at = at
                return number if byte == ord(",") else _NO_ID
            elif byte == ord(" "):
                start = at
            else:
                return self._name(start)
        return _NO_ID

    def _name(self, start: i64) -> i64:
        end = start
        while end < self.size and self.data[end] != ord(","):
            end += 1
        name = self.data[start:end]
        if not (name[:1].isalpha() and name.replace(b"_", b"").isalnum()):
            return _NO_ID
        self.at = end + 1
        return self.builder.identify(name)

    def _label(self) -> bool:
        data, start = self.data, self.at
        if start < self.size and data[start] == ord(" "):
            start += 1
        at = start
        number: i64 = 0
        while at < self.size and at <= start + 18 and ord("0") <= data[at] <= ord("9"):
            number = number * 10 + i64(data[at]) - ord("0") if at < start + 18 else 0
            at += 1
        is_tail = ID_DIGITS <= at - start <= 18
        if not self._parse(at if is_tail else start, is_tail):
            return False
        self.label = _prefixed(number, self.parsed) if is_tail else self.parsed
        return True

    def _parse(self, start: i64, is_tail: bool) -> bool:
        data, text = self.data, self.text
        length: i64 = len(text)
        if 0 < length <= self.size - start and is_tail == self.is_tail:
            same: i64 = 0
            while same < length and data[start + same] == text[same]:
                same += 1
            if same == length:
                self.at = start + same
                return True
        quoted = False
        for at in range(start, self.size):
            byte: i64 = data[at]
            if byte == ord('"'):
                quoted = not quoted
            elif quoted:
                if byte == ord("\n") or byte == ord("\r"):
                    break
            elif byte == ord(")"):
                try:
                    text, builder = data[start:at], self.builder
                    self.parsed, self.mark = builder.tail(text) if is_tail else builder.label(text)
                except ValueError:
                    break  # The full reader will meet the error again, and give its position.
                self.at = at + 1
                self.text, self.is_tail = data[start : self.at], is_tail
                return True
            elif byte == ord("(") or byte == ord("/"):
                break
        return False
