"""The host writer."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from .._host.host import Host
from .._host.labels import DELETED, Label, format_label

_LINES_PER_WRITE: Final = 2048
_SMALL_ID: Final = 1 << 60


def write_host(g: Host, write: Callable[[bytes], object]) -> None:
    """Write the graph as UTF-8, one item to a line."""
    g.number_new_items()
    numbered = not g.names and max(g.unused_node_id, g.unused_edge_id) < _SMALL_ID
    spell = g.identifier
    write(b"[\n")
    for start in range(0, len(g.nodes), _LINES_PER_WRITE):
        texts = [_LabelTexts(mark) for mark in range(DELETED)]
        lines = [
            f"  ({n.id if numbered else spell(n.id)}{'(R)' if n.root else ''},"
            f" {texts[n.mark][n.label]})\n"
            for n in g.nodes[start : start + _LINES_PER_WRITE]
            if n.mark != DELETED
        ]
        write("".join(lines).encode())
    write(b"|\n")
    for start in range(0, len(g.edges), _LINES_PER_WRITE):
        texts = [_LabelTexts(mark) for mark in range(DELETED)]
        lines = [
            (
                f"  ({e.id}, {e.source.id}, {e.target.id}, {texts[e.mark][e.label]})\n"
                if numbered
                else f"  ({spell(e.id)}, {spell(e.source.id)}, {spell(e.target.id)},"
                f" {texts[e.mark][e.label]})\n"
            )
            for e in g.edges[start : start + _LINES_PER_WRITE]
            if e.mark != DELETED
        ]
        write("".join(lines).encode())
    write(b"]\n")


class _LabelTexts(dict[Label, str]):
    def __init__(self, mark: int) -> None:
        self.mark = mark

    def __missing__(self, label: Label) -> str:
        text = self[label] = format_label(label, self.mark)
        return text
