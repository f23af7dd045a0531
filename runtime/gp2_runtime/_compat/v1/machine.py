"""One run of a program. Host text goes through the present reader and writer."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Final

from ..._core.labels import DELETED
from ..._core.machine import EdgeRow, NodeRow
from ..._text.machine import TextMachine
from .edits import link_edges, link_nodes, set_root
from .host import NAMED, NEW, NO_EDGES, Edge, Host, Node
from .undo import set_allowance, tidy

_POLLS_PER_CHECK: Final = 256


class Machine(Host):
    """A generated module subclasses this, and adds its watchers and `main`."""

    # These are interpreted functions, so that signals and other threads get their turn
    # under native code as well. The first two take the place in the program, for errors.
    grant: Callable[[str], int]  # How many more steps may run?
    check_clock: Callable[[str], None]
    coin: Callable[[], bool]

    def __init__(self) -> None:
        super().__init__()
        self.fuel = 0  # Steps left of the last grant.
        self.patience = _POLLS_PER_CHECK
        self.reason = ""  # Why the program fails, if it does.

    def main(self) -> bool:
        raise NotImplementedError

    def execute(
        self,
        grant: Callable[[str], int],
        check_clock: Callable[[str], None],
        coin: Callable[[], bool],
    ) -> str | None:
        """Run the program. Return why it failed, if it did."""
        self.grant = grant
        self.check_clock = check_clock
        self.coin = coin
        set_allowance(self)
        return None if self.main() else self.reason

    def read(self, data: bytes) -> None:
        text = TextMachine()
        text.read(data)
        nodes, edges = text.dump()
        text.close()
        self.load(nodes.values(), edges)

    def write(self, write: Callable[[bytes], object]) -> None:
        text = TextMachine()
        nodes, edges = self.dump()
        text.load(nodes.values(), edges)
        text.write(write)

    def load(self, nodes: Iterable[NodeRow], edges: Iterable[EdgeRow]) -> None:
        """Fill an empty machine."""
        by_key: dict[Hashable, Node] = {}
        for key, label, mark, root in nodes:
            id = key if type(key) is int and key >= 0 else self._name(key)
            node = by_key[key] = Node(id, label, mark)
            if root:
                set_root(self, node)
            if id >= self.unused_node_id:
                self.unused_node_id = id + 1
        for key in self.names:  # A key such as 5.0 equals a number without being an int.
            number = hash(key)
            if number >= self.unused_node_id and key == number:
                self.unused_node_id = number + 1
        for key, source, target, label, mark in edges:
            id = key if type(key) is int and key >= 0 else self._name(key)
            self.edges.append(Edge(id, by_key[source], by_key[target], label, mark))
            if id >= self.unused_edge_id:
                self.unused_edge_id = id + 1
        self.nodes = list(by_key.values())
        link_nodes(self, self.nodes)
        link_edges(self, self.edges)

    def _name(self, key: Hashable) -> int:
        self.names.append(key)
        return NAMED + 1 - len(self.names)

    def _number_new_items(self) -> None:
        for node in self.nodes:
            if node.id == NEW and node.mark != DELETED:
                node.id = self.unused_node_id
                self.unused_node_id += 1
        for edge in self.edges:
            if edge.id == NEW and edge.mark != DELETED:
                edge.id = self.unused_edge_id
                self.unused_edge_id += 1

    def dump(self) -> tuple[dict[Hashable, NodeRow], list[EdgeRow]]:
        self._number_new_items()
        names = self.names
        nodes: dict[Hashable, NodeRow] = {}
        keys: dict[Node, Hashable] = {}
        for node in self.nodes:
            if node.mark != DELETED:
                key = keys[node] = node.id if node.id >= 0 else names[NAMED - node.id]
                nodes[key] = key, node.label, node.mark, node.root
        edges: list[EdgeRow] = [
            (
                edge.id if edge.id >= 0 else names[NAMED - edge.id],
                keys[edge.source],
                keys[edge.target],
                edge.label,
                edge.mark,
            )
            for edge in self.edges
            if edge.mark != DELETED
        ]
        return nodes, edges

    def close(self) -> None:
        """Cut the links, so that items are freed at once and without recursion."""
        for node in self.nodes:
            node.edges = NO_EDGES
            node.prev = node.next = node.prev_root = node.next_root = None
        for edge in self.edges:
            edge.prev_out = edge.next_out = edge.prev_in = edge.next_in = None
        self.nodes = []
        self.edges = []


def refuel(g: Machine, place: str) -> None:
    """Pay for a step that found the tank empty, and do the housekeeping."""
    g.fuel = g.grant(place) - 1
    if len(g.nodes) + len(g.edges) + len(g.log) > g.allowance:
        tidy(g)


def poll(g: Machine, place: str) -> None:
    """Look at the clock now and then, in work that may be long and take no step."""
    g.patience -= 1
    if g.patience == 0:
        g.patience = _POLLS_PER_CHECK
        g.check_clock(place)
