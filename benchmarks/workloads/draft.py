"""A host graph in the making, whose text stays the same whatever gp2c's own writer does."""

from __future__ import annotations

from random import Random

_Label = tuple[int | str, ...]


def _text(label: _Label, mark: str | None = None) -> str:
    atoms = ":".join(f'"{atom}"' if isinstance(atom, str) else str(atom) for atom in label)
    return (atoms or "empty") + (f" # {mark}" if mark else "")


class Draft:
    """Nodes are numbered as they are added, and edges as they are written."""

    def __init__(self) -> None:
        self.nodes: list[str] = []
        self.edges: list[str] = []

    def node(self, *label: int | str, mark: str | None = None, root: bool = False) -> int:
        number = len(self.nodes)
        self.nodes.append(f"({number}{'(R)' if root else ''}, {_text(label, mark)})")
        return number

    def edge(self, source: int, target: int, *label: int | str) -> None:
        self.edges.append(f"{source}, {target}, {_text(label)}")

    def shuffle(self, rng: Random) -> None:
        rng.shuffle(self.nodes)
        rng.shuffle(self.edges)

    def __str__(self) -> str:
        edges = [f"({number}, {edge})" for number, edge in enumerate(self.edges)]
        return "\n".join(["[", *self.nodes, "|", *edges, "]\n"])
