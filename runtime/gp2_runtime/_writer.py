"""The host writer."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from ._host import NAMED, NEW, Host, Item
from ._labels import DELETED, Label, format_int, format_label

_LINES_PER_WRITE: Final = 2048
_SMALL_ID: Final = 1 << 60


def number_new_items(g: Host) -> None:
    """Give new items numbers that the input did not use."""
    for node in g.nodes:
        if node.id == NEW and node.mark != DELETED:
            node.id = g.unused_node_id
            g.unused_node_id += 1
    for edge in g.edges:
        if edge.id == NEW and edge.mark != DELETED:
            edge.id = g.unused_edge_id
            g.unused_edge_id += 1


def write_host(g: Host, write: Callable[[bytes], object]) -> None:
    """Write the graph as UTF-8, one item to a line."""
    number_new_items(g)
    labels = _LabelTexts()
    write(b"[\n")
    for start in range(0, len(g.nodes), _LINES_PER_WRITE):
        lines = [
            f"  ({identifier(g, node.id)}{'(R)' if node.root else ''}, {labels.text(node)})\n"
            for node in g.nodes[start : start + _LINES_PER_WRITE]
            if node.mark != DELETED
        ]
        write("".join(lines).encode())
    write(b"|\n")
    for start in range(0, len(g.edges), _LINES_PER_WRITE):
        lines = [
            f"  ({identifier(g, edge.id)}, {identifier(g, edge.source.id)},"
            f" {identifier(g, edge.target.id)}, {labels.text(edge)})\n"
            for edge in g.edges[start : start + _LINES_PER_WRITE]
            if edge.mark != DELETED
        ]
        write("".join(lines).encode())
    write(b"]\n")


def identifier(g: Host, id: int) -> str:
    if 0 <= id < _SMALL_ID:
        return f"{id}"
    return format_int(id) if id > 0 else str(g.names[NAMED - id])


class _LabelTexts:
    """Remembers the last label of each mark, since neighbours often share one."""

    def __init__(self) -> None:
        self.labels: list[Label] = [()] * DELETED
        self.texts = [format_label((), mark) for mark in range(DELETED)]

    def text(self, item: Item) -> str:
        label, mark = item.label, item.mark
        if label is not self.labels[mark] and label != self.labels[mark]:
            self.labels[mark] = label
            self.texts[mark] = format_label(label, mark)
        return self.texts[mark]
