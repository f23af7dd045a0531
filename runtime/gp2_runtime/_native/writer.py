"""The host writer for native builds. For speed, it writes several bytes as one machine word."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from librt.strings import BytesWriter, write_i16_le, write_i64_le
from mypy_extensions import i64, u8

from .._core.host import Host
from .._core.items import NEW
from .._core.labels import DELETED, Label, format_atom, format_label

_BYTES_PER_WRITE: Final = 1 << 16
_WORD_LIMIT: Final = 1 << 60
_INDENT: Final = 0x2020  # Two spaces.
_SEPARATOR: Final = 0x202C  # A comma and a space.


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
            write_i16_le(out, _INDENT)
            out.append(u8(ord("(")))
            writer.identifier(out, node.id)
            if node.root:
                out.write(b"(R)")
            writer.end_line(out, node.label, node.mark)
    out.write(b"|\n")
    for edge in g.edges:
        if edge.mark != DELETED:
            if edge.id == NEW:
                edge.id = g.unused_edge_id
                g.unused_edge_id += 1
            write_i16_le(out, _INDENT)
            out.append(u8(ord("(")))
            writer.identifier(out, edge.id)
            write_i16_le(out, _SEPARATOR)
            writer.identifier(out, edge.source.id)
            write_i16_le(out, _SEPARATOR)
            writer.identifier(out, edge.target.id)
            writer.end_line(out, edge.label, edge.mark)
    out.write(b"]\n")
    write(out.getvalue())


class _Writer:
    def __init__(self, g: Host, write: Callable[[bytes], object]) -> None:
        self.g = g
        self.write = write
        self.out = BytesWriter()
        self.empty = [f"{format_label((), mark)})\n".encode() for mark in range(DELETED)]
        self.endings = [text[len(b"empty") :] for text in self.empty]

    def identifier(self, out: BytesWriter, id: int) -> None:
        if 0 <= id < _WORD_LIMIT:
            _write_number(out, id, 1)
        else:
            out.write(self.g.identifier(id).encode())

    def end_line(self, out: BytesWriter, label: Label, mark: int) -> None:
        write_i16_le(out, _SEPARATOR)
        for at in range(len(label)):
            atom = label[at]
            if at:
                out.append(u8(ord(":")))
            if isinstance(atom, int) and 0 <= atom < _WORD_LIMIT:
                _write_number(out, atom, 1)
            else:
                out.write(format_atom(atom).encode())
        out.write(self.endings[mark] if len(label) else self.empty[mark])
        if len(out) >= _BYTES_PER_WRITE:
            self.write(out.getvalue())
            out.truncate(0)


def _write_number(out: BytesWriter, number: i64, least_digits: i64) -> None:
    """Write a number in decimal, up to eight digits at a time, padded with zeros on the left."""
    if number >= 100_000_000:
        _write_number(out, number // 100_000_000, 1)
        _write_number(out, number % 100_000_000, 8)
        return
    word: i64 = 0
    digits: i64 = 0
    while number > 0 or digits < least_digits:
        rest = (number * 0xCCCCCCCD) >> 35  # number // 10, without its test for a negative number.
        word = (word << 8) | (number - 10 * rest + ord("0"))
        number = rest
        digits += 1
    write_i64_le(out, word)
    out.truncate(len(out) - 8 + digits)
