"""Tells a table's title and header from its edges, and finds the columns of their ends."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..labels import spells_number
from .rows import Row

_SURE = [("source", "target"), ("from", "to"), ("src", "dst")]
# These may be nodes just as well.
_LIKELY = [
    *(("src", target) for target in ("dest", "tgt", "trg", "target")),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("start", "end"),
    ("parent", "child"),
    ("#1", "#2"),
    ("#a", "#b"),
    ("#u", "#v"),
]
_LETTERS = [("u", "v"), ("i", "j")]
_FILLER = re.compile(r"node|vertex|name|id")
_MAX_TITLE = 10


class Layout(NamedTuple):
    title: int  # In rows.
    header: list[str] | None
    source: int = 0
    target: int = 1
    is_sure: bool = False


def find_layout(rows: Sequence[Row], has_header: bool | None, is_spaced: bool) -> Layout:
    """From the first rows. `has_header` is the user's word. A fault is a ValueError."""
    table = [cells for _, cells in rows]
    if has_header is not False:
        for title in range(min(_MAX_TITLE, len(table))):
            if layout := _named(table, title, bool(has_header), is_spaced):
                return layout
    title = _title(table, is_spaced)
    table = table[title:]
    if has_header is False or not table or not (has_header or _is_header(table, is_spaced)):
        return Layout(title, None)
    header, body = table[0], table[1:]
    if len(header) > 3 and body and [row[0] for row in body] == header[1 : len(body) + 1]:
        raise ValueError("this is an adjacency matrix; a table needs a row for each edge")
    if header[0].lower() == "id":
        raise ValueError("the header names no source and target; is this a table of nodes?")
    if len({"source", "target"}.intersection(map(_bare_name, header))) == 1:
        raise ValueError("the header names only one of `source` and `target`")
    first = int(not header[0])  # pandas and R number the rows.
    return Layout(title, header, first, first + 1)


def _named(table: list[list[str]], title: int, is_forced: bool, is_spaced: bool) -> Layout | None:
    """The layout in which the row below the title names the ends, if that is plausible."""
    header, body = table[title], table[title + 1 :]
    if body and all(row[0] == str(n) and len(row) > len(header) for n, row in enumerate(body, 1)):
        header = ["", *header] if len(body) > 2 else header  # R names no column for row numbers.
    names = list(map(_bare_name, header))
    pairs = [pair for pair in (*_SURE, *_LIKELY, *_LETTERS) if set(pair) <= set(names)]
    if not pairs:
        return None
    pair = pairs[0]
    source, target = map(names.index, pair)
    ends = _values(body, source, target)
    are_nodes = not ends.isdisjoint([header[source], header[target]])
    layout = Layout(title, header, source, target, pair in _SURE and not are_nodes)
    if is_forced:
        return layout
    if len(header) == 3 and spells_number(header[2]):  # It has a weight.
        return None
    if title and (are_nodes or not body or not ends.isdisjoint(_values(table[:title]))):
        return None
    if pair in _SURE or _are_numbers(ends):
        return layout
    is_doubtful = pair in _LETTERS or (is_spaced and len(header) == 2)
    has_likes = pair[0][0] == "#" and any(_bare_name(end)[:1] == "#" for end in ends)
    return None if are_nodes or is_doubtful or has_likes else layout


def _bare_name(cell: str) -> str:
    """`FromNodeId` gives "from", and `node_1` gives "#1"."""
    name = re.sub(r"[\W_]", "", cell.lower())
    bare = _FILLER.sub("", name)
    return f"#{bare}" if len(bare) == 1 and bare != name else bare


def _title(table: list[list[str]], is_spaced: bool) -> int:
    """A title has one cell. Where spaces separate, it has words above rows of numbers."""
    for count, row in enumerate(table[:_MAX_TITLE]):
        body = table[count + 1 :]
        if not body or spells_number(row[0]):
            return count
        is_prose = (
            len(row) > 2 and len(row) != len(body[-1]) and not any(map(spells_number, row[:3]))
        )
        if len(row) > 1 and not (
            is_spaced and is_prose and _are_numbers(_values(body[1:] or body))
        ):
            return count
    return 0


def _is_header(table: list[list[str]], is_spaced: bool) -> bool:
    """It has words, which are no nodes, above columns of numbers."""
    first, body = table[0], table[1:]
    if not first[0] and len(first) > 2 and body and all(row[0] for row in body):
        return True
    if any(map(spells_number, first)) or not _values(body).isdisjoint(first[:2]):
        return False
    if is_spaced and len(first) == 2:  # As gp2c writes named nodes, and then new ones.
        return False
    others = (_values(body, column) for column in range(2, min(len(first), 100)))
    is_named = first[0].lower() == "id" or {"source", "target"} & set(map(_bare_name, first))
    return bool(is_named) or any(map(_are_numbers, [_values(body), *others]))


def _values(rows: list[list[str]], *columns: int) -> set[str]:
    """By default, of the first two columns."""
    return {row[at] for row in rows for at in columns or (0, 1) if at < len(row) and row[at]}


def _are_numbers(values: set[str]) -> bool:
    return bool(values) and all(spells_number(each.replace(",", ".")) for each in values)
