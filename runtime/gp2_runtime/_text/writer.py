"""The host writer."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from .._core.host import Host
from .._core.items import NEW
from .._core.labels import DELETED, Label, format_label

_LINES_PER_WRITE: Final = 2048
_SMALL_ID: Final = 1 << 60


def write_host(g: Host, write: Callable[[bytes], object]) -> None:
    """Write the graph as UTF-8, one item to a line. New items are numbered on the way."""
    write(b"[\n")
    for start in range(0, len(g.nodes), _LINES_PER_WRITE):
        cells: list[int | str] = []
        texts = [_LabelTexts(mark) for mark in range(DELETED)]
        for node in g.nodes[start : start + _LINES_PER_WRITE]:
            if node.mark != DELETED:
                if node.id == NEW:
                    node.id = g.unused_node_id
                    g.unused_node_id += 1
                cells += node.id, "(R)" if node.root else "", texts[node.mark][node.label]
        write(_lines(g, "  (%s%s, %s)\n", cells))
    write(b"|\n")
    for start in range(0, len(g.edges), _LINES_PER_WRITE):
        cells = []
        texts = [_LabelTexts(mark) for mark in range(DELETED)]
        for edge in g.edges[start : start + _LINES_PER_WRITE]:
            if edge.mark != DELETED:
                if edge.id == NEW:
                    edge.id = g.unused_edge_id
                    g.unused_edge_id += 1
                cells += edge.id, edge.source.id, edge.target.id, texts[edge.mark][edge.label]
        write(_lines(g, "  (%s, %s, %s, %s)\n", cells))
    write(b"]\n")


def _lines(g: Host, line: str, cells: list[int | str]) -> bytes:
    """Fill in the template `line` for many items with a single `%`, which is the fastest way."""
    if g.names or max(g.unused_node_id, g.unused_edge_id) >= _SMALL_ID:
        cells = [cell if isinstance(cell, str) else g.identifier(cell) for cell in cells]
    return (line * (len(cells) // line.count("%")) % tuple(cells)).encode()


class _LabelTexts(dict[Label, str]):
    def __init__(self, mark: int) -> None:
        self.mark = mark
        self.suffix = format_label((), mark).removeprefix("empty")

    def __missing__(self, label: Label) -> str:
        try:  # This is twice as fast as `format_label`.
            atoms = [f'"{atom}"' if isinstance(atom, str) else f"{atom}" for atom in label]
            text = self[label] = (":".join(atoms) or "empty") + self.suffix
        except ValueError:  # An integer has more digits than Python converts at once.
            text = self[label] = format_label(label, self.mark)
        return text
