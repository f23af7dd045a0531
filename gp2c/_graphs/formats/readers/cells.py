"""What the columns of a table of nodes or of edges are called, and what their cells mean."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from ...attributes.importer import Importer, Items
from ...attributes.values import spells_number
from .neo4j import is_text, property_names
from .numerals import Numerals
from .rows import Row

_DECIMAL_COMMA = re.compile(r"-?\d+,\d+")


def attribute_names(header: list[str]) -> dict[int, str]:
    """Each column's name. A first column without a heading has pandas' or R's row numbers."""
    names: dict[str, int] = {}
    for at, heading in enumerate(header):
        if heading or at:
            names[heading if heading and heading not in names else f"column{at + 1}"] = at
    return {at: name for name, at in names.items()}


def sampled(sample: Sequence[Row], column: int) -> list[str]:
    return [cells[column] for _, cells in sample if column < len(cells) and cells[column]]


def describe_columns(
    importer: Importer,
    items: Items,
    header: list[str] | None,
    names: Mapping[int, str],
    key_columns: list[int],
    sample: Sequence[Row],
    separator: str,
) -> None:
    """Tell the importer how to read the cells, and how to write such a table again."""
    items.is_untyped = True
    items.aliases = property_names(header or [])
    items.typed = set(filter(is_text, names.values()))
    importer.ignore_case("mark")
    for at, name in names.items():
        if importer.wants(items, name):
            is_caption = name.lower() == "label" and not importer.mapping.scale_of(name)
            numerals = Numerals(sampled(sample, at), separator)
            items.cleaners[name] = str.strip if is_caption else numerals.plain
    # Headings such as pandas' 0 and 1 are not written again, since they would pass for an edge.
    if header and all(at < len(header) and not spells_number(header[at]) for at in key_columns):
        headings = {**names, **{at: header[at] for at in key_columns}}
        items.table.key_columns = tuple(header[at] for at in key_columns)
        items.table.declared = {headings[at]: None for at in sorted(headings) if at < len(header)}
    if separator == ";":
        importer.graph.separator = separator
        if any(_DECIMAL_COMMA.fullmatch(cell) for _, cells in sample for cell in cells):
            importer.graph.decimal_point = ","
