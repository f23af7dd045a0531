"""The graphs that a search of all runs has met, up to isomorphism, and the limits on them."""

from __future__ import annotations

from gp2_runtime._errors import RunError
from gp2_runtime._graph import Graph
from gp2c._graphs.isomorphism import Classes

# Graphs that grow without end would take too long to reach the limit on states, so the
# total size of all graphs built is limited too.
_SIZE_PER_STATE = 500


class CutOff(Exception):
    """A limit is reached."""


class States:
    """A state is the number of a class of graphs. The start graph's state is 0."""

    def __init__(self, start: Graph, max_states: int) -> None:
        self.classes = Classes()
        self.classes.number(start)
        self.graphs = self.classes.graphs
        self.max_states = max_states
        self.size_left = max_states * _SIZE_PER_STATE

    def of(self, result: Graph | RunError) -> int | str:
        """A graph's state, or an error's message."""
        self.size_left -= 1 if isinstance(result, RunError) else _size(result)
        if self.size_left < 0:
            raise CutOff
        if isinstance(result, RunError):
            return str(result)
        if (state := self.classes.number(result)) >= self.max_states:
            raise CutOff
        return state


def _size(graph: Graph) -> int:
    """The number of items, plus the size of their atoms in machine words."""
    labels = [row[1] for row in graph._nodes.values()] + [row[3] for row in graph._edges]
    return len(labels) + sum(
        1 + (len(atom) // 8 if isinstance(atom, str) else atom.bit_length() // 64)
        for label in labels
        for atom in label
    )
