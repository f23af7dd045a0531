"""Turns the text of identifiers and labels into values, for the reader and its scanner."""

from __future__ import annotations

from typing import Final

from .._core.host import Host
from .._core.labels import UNMARKED, Label, parse_int
from .tokens import Tokens

_CACHED_LABELS: Final = 1 << 14
ID_DIGITS: Final = 5  # If a label starts with this many digits, cache only its tail, which recurs.


class Builder:
    def __init__(self, g: Host) -> None:
        self.g = g
        self.named: dict[bytes, int] = {}
        self.labels: dict[bytes, tuple[Label, int]] = {}
        self.of_node = True

    def end_nodes(self) -> None:
        self.of_node = False
        self.labels.clear()

    def identify(self, token: bytes) -> int:
        """The id of an identifier. One with leading zeros is a name, to keep its spelling."""
        if token.isdigit() and (len(token) == 1 or not token.startswith(b"0")):
            return parse_int(token.decode("ascii"))
        if token not in self.named:
            self.named[token] = self.g.name(token.decode("ascii"))
        return self.named[token]

    def note_id(self, id: int) -> None:
        """Record that an id is taken, so that new items are numbered above it."""
        if self.of_node:
            self.g.unused_node_id = max(self.g.unused_node_id, id + 1)
        else:
            self.g.unused_edge_id = max(self.g.unused_edge_id, id + 1)

    def label(self, text: bytes) -> tuple[Label, int]:
        """Parse a label and its mark, once for each spelling, so that equal labels share memory."""
        known = self.labels.get(text)
        if known is None:
            if len(self.labels) >= _CACHED_LABELS:
                self.labels.clear()
            known = self.labels[text] = self._parse(text)
        return known

    def tail(self, text: bytes) -> tuple[Label, int]:
        """Parse what follows the number that a label starts with: further atoms, and a mark."""
        label, mark = self.label(b"0" + text)
        return label[1:], mark

    def _parse(self, text: bytes) -> tuple[Label, int]:
        """Split a simple label at its colons, and use the slower tokeniser only for the rest."""
        body, hash_sign, mark = text.partition(b"#")
        atoms: list[int | str] = []
        for part in body.split(b":"):
            part = part.strip(b" ")
            if part.isdigit():
                atoms.append(parse_int(part.decode()))
            elif part.count(b'"') == 2 and part.startswith(b'"') and part.endswith(b'"'):
                atoms.append(part[1:-1].decode())
            else:
                break
        else:
            return tuple(atoms), self.label(b"empty#" + mark)[1] if hash_sign else UNMARKED
        tokens = Tokens(text)
        found = tokens.label(self.of_node)
        if self.of_node:
            tokens.skip_position()
        tokens.expect(b"")
        return found
