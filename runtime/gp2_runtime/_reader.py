"""The host reader. A fault is raised as ValueError(message, byte offset)."""

from __future__ import annotations

from types import FunctionType
from typing import Final

from ._builder import Builder
from ._edits import set_root
from ._host import Edge, Host, Node
from ._scanners import GENERAL, NUMBERED, ByteScanner
from ._tokens import Tokens

# Which scanner goes first.
EXACT: Final = 0
PATTERNS: Final = 1
BYTES: Final = 2


def read_host(g: Host, data: bytes) -> None:
    """Fill an empty graph from UTF-8 text."""
    interpreted = isinstance(read_host, FunctionType)
    try:
        HostReader(g, data, PATTERNS if interpreted else BYTES).read()
    except ValueError:
        # Scanners do not know where they are. Read again to find the first fault.
        HostReader(Host(), data, EXACT).read()
        raise


class HostReader:
    def __init__(self, g: Host, data: bytes, scanner: int) -> None:
        self.data = data
        self.scanner = scanner
        self.builder = Builder(g)
        self.bytes = ByteScanner(self.builder, data)
        self.tokens = Tokens(data)
        self.seen: set[int] = set()

    def read(self) -> None:
        tokens = self.tokens
        if tokens.token != b"[" and b"Main" in self.data:
            raise ValueError("this is a GP 2 program, not a host graph", tokens.start)
        tokens.expect(b"[", "a host graph, which starts with `[`")
        if tokens.skip_position():
            tokens.expect(b"|")
        while self._has_item():
            self._node()
        tokens.expect(b"|", "a node or `|`")
        self.builder.index_nodes()
        while self._has_item():
            self._edge()
        tokens.expect(b"]", "an edge or `]`")
        tokens.expect(b"", "nothing after the graph's `]`")

    def _has_item(self) -> bool:
        """Let the scanners read what they can. Is there an item where they stop?"""
        tokens = self.tokens
        while self.scanner != EXACT and tokens.token == b"(":
            start = tokens.start
            if self.scanner == BYTES:
                end = self.bytes.scan(start)
            else:
                end = NUMBERED.scan(self.builder, self.data, start)
            if end == start:
                end = GENERAL.scan(self.builder, self.data, start)
            if end == start:
                break
            tokens.seek(end)
        if tokens.token == b",":
            raise ValueError("nodes and edges are not separated by commas", tokens.start)
        return tokens.accept(b"(")

    def _node(self) -> None:
        tokens = self.tokens
        start = tokens.start
        name = tokens.identifier()
        id = self.builder.identify(name)
        if id in self.seen:
            raise ValueError(f"node {name.decode()} is declared twice", start)
        self.seen.add(id)
        root = tokens.accept(b"(")
        if root:
            tokens.expect(b"R", "`R`, as in `(R)`")
            tokens.expect(b")")
        tokens.expect(b",", "`,` and the node's label")
        label, mark = tokens.label(True)
        tokens.skip_position()
        if tokens.token == b",":
            raise tokens.unexpected("`)` after a node's label (edges come after `|`)")
        tokens.expect(b")")
        node = Node(id, label, mark)
        self.builder.add_nodes([node])
        if root:
            set_root(self.builder.g, node)

    def _edge(self) -> None:
        tokens = self.tokens
        id = self.builder.identify(tokens.identifier())
        if tokens.token == b"(":
            raise ValueError("`(B)` is for rules; a host edge has a direction", tokens.start)
        source = self._endpoint()
        target = self._endpoint()
        tokens.expect(b",", "`,` (an edge has an identifier, a source, a target and a label)")
        label, mark = tokens.label(False)
        tokens.expect(b")")
        self.builder.add_edges([Edge(id, source, target, label, mark)], id)

    def _endpoint(self) -> Node:
        self.tokens.expect(b",")
        start = self.tokens.start
        name = self.tokens.identifier()
        try:
            return self.builder.find(self.builder.identify(name))
        except ValueError:
            raise ValueError(f"the edge names a missing node, {name.decode()}", start) from None
