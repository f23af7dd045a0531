"""NetworkX's part in the suite `attributes`.

round_trip.py typed|text SIZE FILE    writes a road network with SIZE nodes plus edges
round_trip.py copy FILE OTHER         reads one, and writes it again
"""

from __future__ import annotations

import random
import sys
from typing import Any

import networkx as nx


def roads(size: int, as_text: bool) -> Any:
    """Each item has five attributes. OSMnx writes them all as text."""
    rng = random.Random(size)
    graph: Any = nx.MultiDiGraph() if as_text else nx.Graph()

    def spelt(**attributes: object) -> dict[str, object]:
        return {name: str(value) if as_text else value for name, value in attributes.items()}

    count = size // 3
    for node in range(count):
        x, y, height = rng.uniform(-1, 1), rng.uniform(50, 51), rng.randrange(300)
        graph.add_node(node, **spelt(x=x, y=y, height=height, name=f"Place {node}", lit=x > 0))
    for edge in range(size - count):
        source = edge % count
        target = (source + 1 + edge // count * 400) % count
        name, length = f"Street {rng.randrange(5000)}", rng.uniform(5, 900)
        lanes, speed = rng.randrange(1, 4), rng.choice([30.0, 50.0])
        attributes = spelt(name=name, length=length, lanes=lanes, speed=speed, oneway=lanes == 1)
        graph.add_edge(source, target, **attributes)
    return graph


if __name__ == "__main__":
    action, first, second = sys.argv[1:]
    found = nx.read_graphml(first) if action == "copy" else roads(int(first), action == "text")
    nx.write_graphml(found, second)
