"""Reads a table of nodes, beside one of edges."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from itertools import islice
from typing import Any

from ...attributes.importer import Importer
from ...attributes.names import text_key
from ...attributes.notes import counted, excerpt
from ..file_importer import FileImporter
from ..input_file import InputFile
from .cells import attribute_names, describe_columns
from .headers import count_title
from .neo4j import id_space, is_id_column, spaced_name
from .rows import SAMPLE, Rows

_SUMS = ("total", "totals", "grand total", "sum")
_KEY_HEADINGS = ("id", "node", "node_id", "nodeid", "osmid", "key", "name")


def read_node_table(file: InputFile, importer: FileImporter, ends: set[Hashable]) -> None:
    """Add a table's nodes. `ends` are those that edges name. A title may precede the header."""
    rows = Rows(file, importer.options.separator, loose=False)
    sample = list(islice(rows, SAMPLE))
    if not sample:
        raise file.error("a table of nodes needs a header")
    if not rows.separator and len(sample[0][1]) == 1:
        rows.separator = ","  # With only one column, spaces belong to the names.
        sample = list(islice(rows, SAMPLE))
    table = [cells for _, cells in sample]
    title = count_title(table, not rows.separator, True) if max(map(len, table)) > 1 else 0
    line, header = sample[title]
    rows.start_below(line, header, importer.keeps_all)
    found = list(rows)
    names = attribute_names(header)
    columns = {
        at: [cells[at] or None if at < len(cells) else None for _, cells in found]
        for at in range(len(header))
    }
    for at, heading in enumerate(header):  # Use Neo4j's id space as a prefix if the edges do.
        if space := id_space(heading):
            spaced = [cell and spaced_name(space, cell.strip()) for cell in columns[at]]
            columns[at] = columns[at] if ends.isdisjoint(spaced) else spaced
    keys = {at: [cell and text_key(cell.strip()) for cell in it] for at, it in columns.items()}
    at = key_column(dict(enumerate(header)), keys, ends, importer)
    if text_key(header[at]) in ends and text_key(header[at]) not in keys[at]:
        message = f"a table of nodes needs a header, and {excerpt(header[at])} is a node"
        raise file.error(message, line)
    places = [place for place, _ in found]
    if None in keys[at]:
        raise file.error(f"this row has no {excerpt(header[at])}", places[keys[at].index(None)])
    if long := [place for place, cells in found if len(cells) > len(header)]:
        raise file.error("this row has more cells than the header; does one need quotes?", long[0])
    if found and str(last := keys[at][-1]).lower() in _SUMS and last not in ends:
        file.notes.append(f"the last row, {excerpt(last)}, was taken for a node, not for a sum")
    names.pop(at, None)
    describe_columns(importer, importer.nodes, header, names, [at], found[:SAMPLE], rows.separator)
    attributes = {name: columns[column] for column, name in names.items()}
    ids = [str(cell).strip() for cell in columns[at]]
    importer.add_columns(importer.nodes, [ids], attributes, places)


def key_column(
    headings: Mapping[int, Any],
    columns: Mapping[int, list[Any]],
    ends: set[Hashable],
    importer: Importer,
) -> int:
    """The column with the names of the nodes: the one that has the most names that edges use.

    A column with a heading such as `id` wins if it has any of them. In a tie the leftmost wins.
    """

    def count(at: int) -> int:
        try:
            return len(ends.intersection(columns[at]))
        except TypeError:  # The column holds lists.
            return 0

    counts = {at: count(at) for at in columns}
    fitting = [at for at in columns if counts[at]] or list(columns)
    names = {at: str(headings[at]) for at in fitting}
    usual = [at for at in fitting if names[at].lower() in _KEY_HEADINGS or is_id_column(names[at])]
    best = max(usual or fitting, key=counts.__getitem__)
    if not usual and fitting[1:]:
        message = f"the column {excerpt(headings[best])} was taken for the names of the nodes"
        importer.note(f"{message}; call the right one `id` to be sure", "warning")
    return best


def declare_ends(importer: Importer, ends: list[Hashable]) -> None:
    """Add the nodes that only edges name."""
    importer.flush()
    if known := set(importer.nodes.keys):
        ends = [end for end in ends if end not in known]
        if ends:
            lacking = f"{counted(len(ends), 'node')} that edges name, such as {excerpt(ends[0])}"
            importer.note(f"the table of nodes lacks {lacking}", "warning")
    importer.declare(ends, 0)
