"""Puts the items that a reader finds into a host graph."""

from __future__ import annotations

from typing import Final

from ._edits import link_edges, link_nodes
from ._host import NAMED, SLACK, Edge, Host, Node
from ._labels import Label, parse_int
from ._tokens import Tokens

_CACHED_LABELS: Final = 1 << 16


class Builder:
    """Takes all nodes, then `index_nodes`, then all edges. Faults carry no position."""

    def __init__(self, g: Host) -> None:
        self.g = g
        self.named: dict[bytes, int] = {}
        self.labels: dict[bytes, tuple[Label, int]] = {}
        self.of_node = True
        # Nodes by identifier: small numbers index a list, which is faster and smaller.
        self.dense: list[Node | None] = []
        self.sparse: dict[int, Node] = {}

    def identify(self, token: bytes) -> int:
        """The id of an identifier. One with leading zeros is a name, to keep its spelling."""
        if token.isdigit() and (len(token) == 1 or not token.startswith(b"0")):
            return parse_int(token.decode("ascii"))
        if token not in self.named:
            self.named[token] = NAMED - len(self.g.names)
            self.g.names.append(token.decode("ascii"))
        return self.named[token]

    def label(self, text: bytes) -> tuple[Label, int]:
        """Parse a label, once for each spelling, so that equal labels share memory."""
        known = self.labels.get(text)
        if known is not None:
            return known
        digits, hash_sign, rest = text.partition(b"#")
        digits = digits.strip()
        if digits.isdigit():  # Numbers are what makes labels distinct in most large hosts.
            mark = self.label(b"empty" + hash_sign + rest)[1]
            label: Label = (parse_int(digits.decode("ascii")),)
        else:
            tokens = Tokens(text)
            label, mark = tokens.label(self.of_node)
            if self.of_node:
                tokens.skip_position()
            tokens.expect(b"")
        if len(self.labels) >= _CACHED_LABELS:
            self.labels.clear()
        self.labels[text] = label, mark
        return label, mark

    def add_nodes(self, nodes: list[Node]) -> None:
        self.g.nodes.extend(nodes)
        link_nodes(self.g, nodes)

    def index_nodes(self) -> None:
        size = 2 * len(self.g.nodes) + SLACK
        dense: list[Node | None] = [None] * size
        largest = -1
        for node in self.g.nodes:
            id = node.id
            if 0 <= id < size and dense[id] is None:
                dense[id] = node
            elif 0 <= id < size or self.sparse.setdefault(id, node) is not node:
                raise ValueError("a node identifier stands twice")
            if id > largest:
                largest = id
        self.g.unused_node_id = largest + 1
        self.dense = dense
        self.of_node = False
        self.labels.clear()

    def find(self, id: int) -> Node:
        node = self.dense[id] if 0 <= id < len(self.dense) else self.sparse.get(id)
        if node is None:
            raise ValueError("an edge names a missing node")
        return node

    def find_all(self, ids: list[int]) -> list[Node]:
        if not self.sparse and min(ids) >= 0 and max(ids) < len(self.dense):
            found = list(filter(None, map(self.dense.__getitem__, ids)))
            if len(found) == len(ids):
                return found
        return [self.find(id) for id in ids]

    def add_edges(self, edges: list[Edge], largest_id: int) -> None:
        self.g.edges.extend(edges)
        link_edges(self.g, edges)
        self.g.unused_edge_id = max(self.g.unused_edge_id, largest_id + 1)
