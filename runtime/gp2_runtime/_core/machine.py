"""One run of a program: the door to everything that a native build compiles.

The rest of the runtime calls only `read`, `load`, `execute`, `write`, `dump` and `close`. Only
built-in types pass through those, so a machine may as well be native, or an earlier release's.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Final

from .._text.reader import read_host
from .._text.writer import write_host
from .host import Host
from .items import NAMED, NEW, Node
from .labels import DELETED, UNMARKED, Label

NodeRow = tuple[Hashable, Label, int, bool]  # Key, label, mark, root.
EdgeRow = tuple[Hashable, Hashable, Hashable, Label, int]  # Key, source, target, label, mark.

# What a procedure that can `break` returns.
SUCCEEDED: Final = 0
FAILED: Final = 1
BROKE: Final = 2

STEPS_PER_GRANT: Final = 256  # Unless a limit is near.
SLACK: Final = 1024  # Bookkeeping of this size is never worth tidying.
_PATIENCE: Final = 256


class Machine(Host):
    """A generated module subclasses this, and adds its lists, its indexes and `main`."""

    __slots__ = (
        "allowance", "check_clock", "coin", "fuel", "grant", "granted", "next_spill", "patience",
        "reason", "spills",
    )  # fmt: skip

    # These are interpreted functions, so that signals and other threads get their turn
    # under native code as well. The first two take the place in the program, for errors.
    grant: Callable[[str], int]  # How many more steps may run?
    check_clock: Callable[[str], None]
    coin: Callable[[], bool]

    def __init__(self) -> None:
        super().__init__()
        self.granted = 0  # Steps, in all.
        self.fuel = 0  # Steps left of the last grant.
        self.patience = _PATIENCE  # Work left until the next look at the clock.
        self.allowance = SLACK  # How far the items and the log may grow before a tidying.
        self.spills: list[Callable[[], None]] = []  # Each saves what a journal's reader needs.
        self.next_spill = SLACK  # In steps.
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
        self.allowance = 4 * self.size() + SLACK
        self.next_spill = self.size() + SLACK
        return None if self.main() else self.reason

    def read(self, data: bytes) -> None:
        read_host(self, data)

    def write(self, write: Callable[[bytes], object]) -> None:
        write_host(self, write)

    def load(self, nodes: Iterable[NodeRow], edges: Iterable[EdgeRow]) -> None:
        """Fill an empty machine."""
        by_key: dict[Hashable, Node] = {}
        for key, label, mark, root in nodes:
            id = key if type(key) is int and key >= 0 else self.name(key)
            by_key[key] = self.add_node(id, label, mark)
            if root:
                self.set_root(by_key[key], True)
            if id >= self.unused_node_id:
                self.unused_node_id = id + 1
        for key in self.names:  # A key such as 5.0 equals a number without being an int.
            if hash(key) >= self.unused_node_id and key == hash(key):
                self.unused_node_id = hash(key) + 1
        for key, source, target, label, mark in edges:
            id = key if type(key) is int and key >= 0 else self.name(key)
            self.add_edge(id, by_key[source], by_key[target], label, mark)
            if id >= self.unused_edge_id:
                self.unused_edge_id = id + 1

    def mark_nodes(self, mark: int) -> None:
        """Give a mark to the nodes that have none. Only `gp2c` does, on machines of its own."""
        for node in self.nodes:
            if node.mark == UNMARKED:
                self.set_node_mark(node, mark)

    def dump(self) -> tuple[dict[Hashable, NodeRow], list[EdgeRow]]:
        nodes: dict[Hashable, NodeRow] = {}
        keys: dict[Node, Hashable] = {}
        for node in self.nodes:
            if node.mark != DELETED:
                if node.id == NEW:
                    node.id = self.unused_node_id
                    self.unused_node_id += 1
                key = keys[node] = node.id if node.id >= 0 else self.names[NAMED - node.id]
                nodes[key] = key, node.label, node.mark, node.root
        edges: list[EdgeRow] = []
        for edge in self.edges:
            if edge.mark != DELETED:
                if edge.id == NEW:
                    edge.id = self.unused_edge_id
                    self.unused_edge_id += 1
                key = edge.id if edge.id >= 0 else self.names[NAMED - edge.id]
                edges.append((key, keys[edge.source], keys[edge.target], edge.label, edge.mark))
        return nodes, edges

    def close(self) -> None:
        """Free the items. A program cuts its links first, as no collector follows native ones."""
        self.nodes, self.edges = [], []

    def revivable(self) -> set[object]:
        """The items that a rollback may bring back."""
        return set()

    def tidy(self) -> None:
        """Drop the deleted items that are gone for good."""
        revivable = self.revivable()
        self.nodes = [node for node in self.nodes if node.mark != DELETED or node in revivable]
        self.edges = [edge for edge in self.edges if edge.mark != DELETED or edge in revivable]
        self.allowance = 4 * self.size() + 2 * len(self.log) + SLACK

    def empty_journals(self) -> None:
        for spill in self.spills:
            spill()
        for journal in self.journals:
            journal.clear()
        self.next_spill = self.granted + self.size() + SLACK


def refuel(g: Machine, place: str) -> None:
    """Pay for a step that found the tank empty, and keep memory linear in the graph."""
    # However small the grants, it tidies at the same steps, or else later choices would differ.
    if g.granted % STEPS_PER_GRANT == 0:
        if g.size() + len(g.log) > g.allowance:
            g.tidy()
        if g.granted > g.next_spill:
            g.empty_journals()
    g.fuel = g.grant(place) - 1
    g.granted += g.fuel + 1


def poll(g: Machine, place: str) -> None:
    """Look at the clock, in work that has run out of patience without taking a step."""
    g.patience = _PATIENCE
    g.check_clock(place)
