"""Reads a table of nodes, beside one of edges."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from gp2_runtime._errors import GraphError

from ..attributed import AttributedGraph, Column, distinct
from ..files.input_file import at_line
from ..wording import excerpt, listed
from .cells import Cells
from .headers import count_title
from .neo4j import id_space, is_id_column
from .rows import Sheet

_SUMS = ("total", "totals", "grand total", "sum")
_KEY_HEADINGS = ("id", "node", "node_id", "nodeid", "osmid", "key", "name")


def read_nodes(text: str, separator: str | None, graph: AttributedGraph) -> None:
    """Give a graph of edges its nodes. A title may precede the header."""
    sheet = Sheet(text, separator, loose=False, is_literal=False)
    ends = {*graph.sources, *graph.targets}
    sample = sheet.sample()
    if not sample:
        raise GraphError("a table of nodes needs a header")
    if not sheet.separator and len(sample[0][1]) == 1:
        sheet.separator = ","  # With only one column, spaces belong to the names.
        sample = sheet.sample()
    table = [cells for _, cells in sample]
    title = count_title(table, not sheet.separator, True) if max(map(len, table)) > 1 else 0
    row, header = sample[title]
    cells = Cells(sheet, sheet.rows(has_header=True), row + 1, header, pads=False)
    graph.unread |= {"title"} if title else {"comments"} if sheet.comments else set()
    columns = [_in_space(cells.names(at), id_space(it), ends) for at, it in enumerate(header)]
    at = key_column(header, columns, ends)
    keys = columns[at]
    if header[at] in ends and header[at] not in keys:
        raise at_line(f"{excerpt(header[at])} is a node, but a header is needed", row + 1)
    if None in keys:
        raise at_line(f"this row has no {excerpt(header[at])}", cells.line(keys.index(None)))
    if keys and keys[-1].lower() in _SUMS and keys[-1] not in ends:
        cause = f"the last row, {excerpt(keys[-1])}, may be a sum; remove it, or else move it up"
        raise at_line(cause, cells.line(-1))
    graph.nodes = cells.table(keys, [at], graph)


def _in_space(names: Column, space: str, ends: set[Hashable]) -> Column:
    """Use Neo4j's id space as a prefix if the edges do."""
    spaced = [name and f"{space}_{name}" for name in names] if space else []
    return names if ends.isdisjoint(spaced) else spaced


def key_column(headings: list[Any], columns: list[Column], ends: set[Hashable]) -> int:
    """The column with the names of the nodes: the one that has the most names that edges use.

    A column with a heading such as `id` wins if it has any of them.
    """
    counts = [len(ends & distinct(column)) for column in columns]
    fitting = [at for at, count in enumerate(counts) if count] or range(len(columns))
    names = list(map(str, headings))
    usual = [at for at in fitting if names[at].lower() in _KEY_HEADINGS or is_id_column(names[at])]
    best = max(usual or fitting, key=counts.__getitem__)
    tied = [headings[at] for at in fitting if counts[at] == counts[best]]
    if not usual and (tied[1:] or (ends and not counts[best])):
        cause = f"it is unclear which of the columns {listed(tied, 12)} names the nodes"
        raise GraphError(f"{cause}; call that one `id`")
    return best
