"""The host reader. A fault is raised as ValueError(message, byte offset)."""

from __future__ import annotations

from typing import Final

from .._core.host import Host
from .._core.items import Node
from .builder import Builder
from .scanner import Scanner
from .tokens import Tokens


def read_host(g: Host, data: bytes) -> None:
    """Fill an empty graph from UTF-8 text."""
    HostReader(Scanner(Builder(g), data)).read()


_EDGE_COMMA: Final = "`,` (an edge has an identifier, a source, a target and a label)"


class HostReader:
    """Parses all of host syntax, token by token, and gives the position of each error.

    That is slow, so wherever items are written in the usual way, a `Scanner` reads them instead.
    """

    def __init__(self, scanner: Scanner) -> None:
        self.scanner = scanner
        self.builder = scanner.builder
        self.g = scanner.builder.g
        self.tokens = Tokens(scanner.data)

    def read(self) -> None:
        tokens = self.tokens
        if tokens.token != b"[" and b"Main" in tokens.data:
            raise ValueError("this is a GP 2 program, not a host graph", tokens.start)
        tokens.expect(b"[", "a host graph, which starts with `[`")
        if tokens.skip_position():
            tokens.expect(b"|")
        while self._has_item():
            self._node()
        tokens.expect(b"|", "a node or `|`")
        self.builder.end_nodes()
        while self._has_item():
            self._edge()
        tokens.expect(b"]", "an edge or `]`")
        tokens.expect(b"", "nothing after the graph's `]`")

    def _has_item(self) -> bool:
        """Let the scanner read what it can. Consume the next item's `(`, if there is one."""
        tokens = self.tokens
        while tokens.token == b"(":
            end = self.scanner.scan(tokens.start)
            if end == tokens.start:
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
        if self.scanner.find(id) is not None:
            raise ValueError(f"node {name.decode()} is declared twice", start)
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
        node = self.g.add_node(id, label, mark)
        self.g.set_root(node, root)
        self.scanner.declare(node)
        self.builder.note_id(id)

    def _edge(self) -> None:
        tokens = self.tokens
        id = self.builder.identify(tokens.identifier())
        start = tokens.start
        if tokens.accept(b"("):
            if tokens.token == b"R":
                raise ValueError("`(R)` is for nodes, which come before `|`", start)
            raise ValueError("`(B)` is for rules; a host edge has a direction", start)
        tokens.expect(b",", _EDGE_COMMA)
        source = self._endpoint()
        target = self._endpoint()
        label, mark = tokens.label(False)
        tokens.expect(b")")
        self.g.add_edge(id, source, target, label, mark)
        self.builder.note_id(id)

    def _endpoint(self) -> Node:
        start = self.tokens.start
        name = self.tokens.identifier()
        self.tokens.expect(b",", _EDGE_COMMA)
        node = self.scanner.find(self.builder.identify(name))
        if node is None:
            raise ValueError(f"the edge names a missing node, {name.decode()}", start)
        return node
