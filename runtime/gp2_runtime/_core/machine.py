"""One run of a program: loading its graph, counting its steps, and bounding its memory.

A step is one rule application. A loop round that applies no rule counts too, so that every endless
loop can be stopped. The caller grants steps in batches, and `fuel` counts a batch down.

Only built-in types pass in and out of a machine, so its caller need not know whether it is plain
Python or native code, or which release compiled it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Final

from .host import Host
from .items import NAMED, NEW, Node
from .labels import DELETED, UNMARKED, Label

NodeRow = tuple[Hashable, Label, int, bool]  # Key, label, mark, root.
EdgeRow = tuple[Hashable, Hashable, Hashable, Label, int]  # Key, source, target, label, mark.

# What a procedure that can `break` returns.
SUCCEEDED: Final = 0
FAILED: Final = 1
BROKE: Final = 2

STEPS_PER_GRANT: Final = 256  # Fewer are granted when a limit is near.
SLACK: Final = 1024  # Added to the clean-up thresholds, so that a small graph seldom has one.
_POLL_INTERVAL: Final = 256  # Candidates that searches may try between two checks of the clock.


class Machine(Host):
    """A generated module subclasses this, and adds its lists, its indexes and `main`."""

    __slots__ = (
        "check_clock", "coin", "fuel", "grant", "granted", "reason", "size_limit", "until_poll",
    )  # fmt: skip

    # The caller's callbacks. They are interpreted even in a native build, so that signals and other
    # threads get their turn. The string is a place such as "rule r", for error messages.
    grant: Callable[[str], int]  # Returns how many more steps may run, or raises an error.
    check_clock: Callable[[str], None]  # Raises an error if the time is up.
    coin: Callable[[], bool]  # Decides an `or`.

    def __init__(self) -> None:
        super().__init__()
        self.granted = 0  # The steps granted so far.
        self.fuel = 0  # The granted steps that are not yet taken.
        self.until_poll = _POLL_INTERVAL
        self.size_limit = SLACK  # Collect garbage above this many items and log entries.
        self.reason = ""  # Why the program fails, if it does.

    def main(self) -> bool:
        raise NotImplementedError

    def check_host(self) -> None:
        """A program with a signature raises ValueError here if the host does not fit it."""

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
        self.size_limit = 4 * self.size() + SLACK
        return None if self.main() else self.reason

    def load(self, nodes: Iterable[NodeRow], edges: Iterable[EdgeRow]) -> None:
        """Fill an empty machine from rows."""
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
        """Give a mark to the nodes that have none, for the option --mark."""
        for node in self.nodes:
            if node.mark == UNMARKED:
                self.set_node_mark(node, mark)

    def dump(self) -> tuple[dict[Hashable, NodeRow], list[EdgeRow]]:
        """The graph as rows. New items get their numbers here."""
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
        """Free the items. A subclass first cuts their links: native cycles are never collected."""
        self.nodes, self.edges = [], []

    def revivable(self) -> set[object]:
        """The items that a rollback may bring back. A program with an undo log overrides this."""
        return set()

    def collect_garbage(self) -> None:
        """Drop the deleted items that no rollback can bring back."""
        revivable = self.revivable()
        self.nodes = [node for node in self.nodes if node.mark != DELETED or node in revivable]
        self.edges = [edge for edge in self.edges if edge.mark != DELETED or edge in revivable]
        self.size_limit = 4 * self.size() + len(self.log) // 2 + SLACK

    def tidy(self) -> None:
        """Keep memory linear in the graph. This is called between steps."""
        if self.size() + len(self.log) // 4 > self.size_limit:
            self.collect_garbage()


def refuel(g: Machine, place: str) -> None:
    """Ask for more steps, when the fuel has run out."""
    # A clean-up can change which match is found next. So that a limit on steps or time does not
    # change the result, clean-ups happen at the same steps whatever the size of the grants.
    if g.granted % STEPS_PER_GRANT == 0:
        g.tidy()
    g.fuel = g.grant(place) - 1
    g.granted += g.fuel + 1


def poll(g: Machine, place: str) -> None:
    """Check the time limit during a long search, which takes no step and so never refuels."""
    g.until_poll = _POLL_INTERVAL
    g.check_clock(place)
