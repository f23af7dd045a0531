"""The host writer."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from ._host import NAMED, NEW, Edge, Host, Node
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


def identifier(g: Host, id: int) -> str:
    return format_int(id) if id >= 0 else str(g.names[NAMED - id])


def write_host(g: Host, write: Callable[[bytes], object]) -> None:
    """Write the graph as UTF-8, one item to a line."""
    number_new_items(g)
    write(b"[\n")
    for start in range(0, len(g.nodes), _LINES_PER_WRITE):
        write(_lines(g, g.nodes[start : start + _LINES_PER_WRITE]))
    write(b"|\n")
    for start in range(0, len(g.edges), _LINES_PER_WRITE):
        write(_lines(g, g.edges[start : start + _LINES_PER_WRITE]))
    write(b"]\n")


def _lines(g: Host, items: list[Node] | list[Edge]) -> bytes:
    """Gather a template and its identifiers, since one `%` over many lines is fastest."""
    numbered = not g.names and max(g.unused_node_id, g.unused_edge_id) < _SMALL_ID
    slot = "%d, " if numbered else "%s, "
    lines: list[str] = []
    ids: list[int] = []
    # The last label of each mark, as neighbours often share one, and its line.
    labels: list[Label | None] = [None] * DELETED
    templates = [""] * DELETED
    for item in items:
        mark = item.mark
        if mark == DELETED:
            continue
        if item.label is not labels[mark] and item.label != labels[mark]:
            labels[mark] = item.label
            text = format_label(item.label, mark).replace("%", "%%")
            templates[mark] = f"  ({slot * 3 if isinstance(item, Edge) else slot}{text})\n"
        ids.append(item.id)
        if isinstance(item, Edge):
            ids.append(item.source.id)
            ids.append(item.target.id)
            lines.append(templates[mark])
        else:
            lines.append(templates[mark].replace(",", "(R),", 1) if item.root else templates[mark])
    values = tuple(ids) if numbered else tuple([identifier(g, id) for id in ids])
    return ("".join(lines) % values).encode()
