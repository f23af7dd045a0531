"""The host writer, byte by byte."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from librt.strings import BytesWriter
from mypy_extensions import i64, u8

from .._host.host import Host
from .._host.items import NEW
from .._host.labels import DELETED, Label, format_atom, format_label

_BYTES_PER_WRITE: Final = 1 << 16
_WORD_LIMIT: Final = 1 << 60


def write_host(g: Host, write: Callable[[bytes], object]) -> None:
    """Write the graph as UTF-8, one item to a line. New items are numbered on the way."""
    writer = _Writer(g, write)
    out = writer.out
    out.write(b"[\n")
    for node in g.nodes:
        if node.mark != DELETED:
            if node.id == NEW:
                node.id = g.unused_node_id
                g.unused_node_id += 1
            writer.begin_line(node.id)
            if node.root:
                out.write(b"(R)")
            writer.end_line(node.label, node.mark)
    out.write(b"|\n")
    for edge in g.edges:
        if edge.mark != DELETED:
            if edge.id == NEW:
                edge.id = g.unused_edge_id
                g.unused_edge_id += 1
            writer.begin_line(edge.id)
            writer.comma()
            writer.identifier(edge.source.id)
            writer.comma()
            writer.identifier(edge.target.id)
            writer.end_line(edge.label, edge.mark)
    out.write(b"]\n")
    write(out.getvalue())


class _Writer:
    def __init__(self, g: Host, write: Callable[[bytes], object]) -> None:
        self.g = g
        self.write = write
        self.out = BytesWriter()
        texts = [format_label((), mark).encode() + b")\n" for mark in range(DELETED)]
        self.empty_endings = texts
        self.endings = [text[len(b"empty") :] for text in texts]

    def begin_line(self, id: int) -> None:
        self.out.append(u8(ord(" ")))
        self.out.append(u8(ord(" ")))
        self.out.append(u8(ord("(")))
        self.identifier(id)

    def comma(self) -> None:
        self.out.append(u8(ord(",")))
        self.out.append(u8(ord(" ")))

    def identifier(self, id: int) -> None:
        if 0 <= id < _WORD_LIMIT:
            self._number(id)
        else:
            self.out.write(self.g.identifier(id).encode())

    def end_line(self, label: Label, mark: int) -> None:
        out = self.out
        self.comma()
        for at in range(len(label)):
            atom = label[at]
            if at:
                out.append(u8(ord(":")))
            if isinstance(atom, int) and 0 <= atom < _WORD_LIMIT:
                self._number(atom)
            else:
                out.write(format_atom(atom).encode())
        out.write(self.endings[mark] if len(label) else self.empty_endings[mark])
        if len(out) >= _BYTES_PER_WRITE:
            self.write(out.getvalue())
            out.truncate(0)

    def _number(self, number: i64) -> None:
        if number >= 10:
            self._number(number // 10)
        self.out.append(u8(number % 10 + ord("0")))
