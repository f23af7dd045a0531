"""One run of a program: today's machine, with the lists of version 1."""

# Its nodes and edges have more fields than today's.
# mypy: disable-error-code=override

from __future__ import annotations

from ..._core.labels import Label
from ..._core.machine import poll as look_at_the_clock
from .edits import link_edges, link_nodes, set_root
from .host import NO_EDGES, Edge, Host, Node
from .undo import tidy


class Machine(Host):
    """A generated module subclasses this, and adds its watchers and `main`."""

    def add_node(self, id: int, label: Label, mark: int) -> Node:
        self.nodes.append(Node(id, label, mark))
        link_nodes(self, self.nodes[-1:])
        return self.nodes[-1]

    def add_edge(self, id: int, source: Node, target: Node, label: Label, mark: int) -> Edge:
        self.edges.append(Edge(id, source, target, label, mark))
        link_edges(self, self.edges[-1:])
        return self.edges[-1]

    def set_root(self, node: Node, root: bool) -> None:
        if root:
            set_root(self, node)

    def close(self) -> None:
        """Cut the links, so that items are freed at once and without recursion."""
        for node in self.nodes:
            node.edges = NO_EDGES
            node.prev = node.next = node.prev_root = node.next_root = None
        for edge in self.edges:
            edge.prev_out = edge.next_out = edge.prev_in = edge.next_in = None
        super().close()


def refuel(g: Machine, place: str) -> None:
    """Pay for a step that found the tank empty, and do the housekeeping."""
    g.fuel = g.grant(place) - 1
    if g.size() + len(g.log) > g.size_limit:
        tidy(g)


def poll(g: Machine, place: str) -> None:
    """Look at the clock now and then, in work that may be long and take no step."""
    g.until_poll -= 1
    if g.until_poll == 0:
        look_at_the_clock(g, place)
