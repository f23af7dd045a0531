"""Writes the edges or the nodes as CSV or TSV, and the edges as an edge list."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from ...attributes.attributed import AttributedGraph, Table
from ...attributes.names import node_names
from ...attributes.notes import counted, excerpt
from ...attributes.values import python_value, with_types
from ..readers.formulas import guarded
from ..readers.headers import find_layout
from ..readers.rows import NO_HEADER, SAMPLE
from .losses import Losses

_ILLEGAL = re.compile("[\0\ud800-\udfff]")
_WORD = re.compile(r"[\w.:+@-]+")


def write_edges(graph: AttributedGraph, losses: Losses, separator: str) -> Iterator[str]:
    losses.drop_nodes(graph, "; `--table nodes` writes those")
    name = node_names(graph.nodes.keys, _is_name, losses.notify).__getitem__
    keys = {"source": list(map(name, graph.sources)), "target": list(map(name, graph.targets))}
    return _Sheet(graph, separator, losses).lines(columns_of(graph.edges, keys, losses))


def write_nodes(graph: AttributedGraph, losses: Losses, separator: str) -> Iterator[str]:
    keys = {"id": list(node_names(graph.nodes.keys, _is_name, losses.notify).values())}
    return _Sheet(graph, separator, losses).lines(columns_of(graph.nodes, keys, losses))


def columns_of(table: Table, keys: dict[str, list[Any]], losses: Losses) -> dict[Any, list[Any]]:
    """All columns by their headings, in the order of the table that was read, if one was.

    `keys` has the columns that name nodes, under their default headings.
    """
    columns = dict(zip(table.key_columns or keys, keys.values(), strict=True))
    if len(keys) == 2 and any(key is not None for key in table.keys):
        columns["key"] = table.keys
    for attribute, name in losses.renamed(table, columns).items():
        heading = attribute if name == str(attribute) else name
        columns[heading] = table.records.column(attribute, table.defaults.get(attribute))
    order = table.declared if table.key_columns else ()
    return {heading: columns[heading] for heading in (*order, *columns) if heading in columns}


def _is_name(text: str) -> bool:
    """Would this name be read back unchanged? Readers strip the cells that name nodes."""
    return text == text.strip() != "" and not _ILLEGAL.search(text) and "\r" not in text


class _Sheet:
    def __init__(self, graph: AttributedGraph, separator: str, losses: Losses) -> None:
        self.separator = graph.separator if separator == "," else separator
        self.point = graph.decimal_point
        self.losses = losses
        # A reader takes `#`, `%` and `//` for the start of a comment, and `{` for a dictionary's.
        self.needs_quotes = re.compile(rf'["\r\n{self.separator}]|^(?:[\s#%{{]|//)|\s\Z').search
        self.formulas: list[str] = []

    def lines(self, columns: dict[Any, list[Any]]) -> Iterator[str]:
        header = [self._cell(str(heading), heading) for heading in columns]
        cells = [self._cells(values, heading) for heading, values in columns.items()]
        if self.formulas:
            header[0] = header[0] if header[0][:1] == '"' else f'"{header[0]}"'
            self.losses.notify(
                f"a spreadsheet would run {counted(len(set(self.formulas)), 'text')}, such as"
                f" {excerpt(self.formulas[0])}, as a formula, so a ' stands in front"
            )
        yield self.separator.join(header) + "\n"
        yield from (self.separator.join(row) + "\n" for row in zip(*cells, strict=True))

    def _cells(self, values: list[Any], attribute: Any) -> list[str]:
        if set(map(type, values)) <= {str, type(None)}:
            if None not in values and "".join(values).isalnum():
                return values
            known = {value: self._cell(value, attribute) for value in dict.fromkeys(values)}
            return list(map(known.__getitem__, values))
        return [self._cell(value, attribute) for value in values]

    def _cell(self, value: object, attribute: Any) -> str:
        if value is None:
            return ""
        text = self.losses.text(value, attribute)
        if isinstance(python_value(value), float | Decimal):
            text = text.replace(".", self.point)
        elif (safe := guarded(text, self.point)) != text:
            self.formulas.append(text)
            text = safe
        if not text.isprintable() and _ILLEGAL.search(text):
            self.losses.change("characters that text cannot hold became U+FFFD", attribute)
            text = _ILLEGAL.sub("\ufffd", text)
        return '"' + text.replace('"', '""') + '"' if self.needs_quotes(text) else text


def write_edge_list(graph: AttributedGraph, losses: Losses) -> Iterator[str]:
    """Attributes follow the ends as a Python dictionary, as NetworkX writes them."""
    losses.drop_nodes(graph)
    graph = with_types(graph)
    if any(key is not None for key in graph.edges.keys):
        losses.dropped.append("the keys of edges")
    names = node_names(graph.nodes.keys, _WORD.fullmatch, losses.notify)
    rows = [[names[it] for it in ends] for ends in zip(graph.sources, graph.targets, strict=True)]
    if graph.edges.attributes():
        for row, record in zip(rows, graph.edges.complete_records(), strict=True):
            pairs = (f"{str(name)!r}: {_literal(it, name, losses)}" for name, it in record.items())
            row.append(f"{{{', '.join(pairs)}}}")
    if _seems_to_have_a_header(rows[:SAMPLE]):
        yield NO_HEADER
    yield from (" ".join(row) + "\n" for row in rows)


def _seems_to_have_a_header(rows: list[list[str]]) -> bool:
    try:
        layout = find_layout(rows, {}, None, is_spaced=True)
    except ValueError:
        return True
    return bool(layout.header or layout.title)


def _literal(value: object, attribute: Any, losses: Losses) -> str:
    value = python_value(value)
    if value is None or isinstance(value, list | tuple | dict | str):
        return repr(value)
    text = losses.text(value, attribute)
    return text if isinstance(value, int | float | Decimal) else repr(text)
