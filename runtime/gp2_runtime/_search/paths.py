"""The condition `path(a, b)` of Probabilistic GP 2."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._core.machine import Machine
from .machine import count_towards_poll


class PathFinder:
    def __init__(self, g: Machine, walk: Callable[[Any, Any], Any]) -> None:
        self.g = g
        self.walk = walk  # walk(node, edge) is the node's next out-edge; its first after None.

    def joins(self, source: object, target: object, place: str) -> bool:
        """Is there a path? The search is breadth first, so that a near target is found soon."""
        reached, queue = {source}, [source]
        for node in queue:
            if target in reached:
                break
            count_towards_poll(self.g, place)
            edge = self.walk(node, None)
            while edge is not None:
                if edge.target not in reached:
                    reached.add(edge.target)
                    queue.append(edge.target)
                edge = self.walk(node, edge)
        return target in reached
