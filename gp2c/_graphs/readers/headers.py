"""Tells a table's title and header from its edges, and finds the columns of their ends."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from gp2_runtime._errors import GraphError
from gp2c._messages import Message, Option

from ..attributed import Column
from ..values import spells_number
from ..wording import excerpt, listed
from .key_columns import are_numbers, bare_name, named_ends, neo4j_role

_Table = list[list[str]]
MAX_TITLE = 10
_MATRIX = "this is an adjacency matrix; a table needs a row for each edge"


class Layout(NamedTuple):
    title: int  # The number of rows in the title.
    header: list[str] | None
    source: int = 0
    target: int = 1
    has_named_ends: bool = False
    is_comment: bool = False  # The header is a comment, and so none of the rows.


def find_layout(
    table: _Table, comments: Mapping[int, list[str]], has_header: bool | None, is_spaced: bool
) -> Layout:
    """Infer the layout from the first rows and the comment just above each.

    `has_header` is what the user says, or None.
    """
    title = count_title(table, is_spaced, bool(has_header))
    if has_header is False:
        return Layout(title, None)
    for above in range(min(MAX_TITLE, len(table))):
        if layout := _named(table, above, bool(has_header), is_spaced):
            return layout
    if not table:
        return Layout(0, None)
    first, *body = table[title:]
    comment = comments.get(title, [])
    if len(comment) == len(first) and (ends := named_ends(comment)):
        return Layout(title, comment, *ends[:2], has_named_ends=True, is_comment=True)
    if has_header or _is_header(first, body, is_spaced):
        return _named(table, title, True, is_spaced) or _unnamed(title, first, body)
    if len(first) == len(body) + 1 > 3 and _values(table, *range(len(first))) <= {"0", "1"}:
        raise GraphError(_MATRIX)
    return Layout(title, None)


def chosen_layout(
    table: _Table, ends: tuple[str, str], has_header: bool | None, otherwise: Callable[[], Layout]
) -> Layout:
    """The layout for ends that the user has named, or numbered from 1."""
    wanted = [str(name).lower() for name in ends]
    rows = [] if has_header is False or all(map(str.isdecimal, wanted)) else table
    title = next((at for at, row in enumerate(rows) if {*wanted} <= {*map(str.lower, row)}), None)
    layout = otherwise() if title is None else Layout(title, table[title])
    columns = {str(number + 1): number for number in range(max(map(len, table), default=2))}
    columns |= {name.lower(): number for number, name in enumerate(layout.header or ())}
    for name in wanted:
        if name not in columns:
            known = listed(layout.header, 12) if layout.header else "numbered from 1"
            raise GraphError(f"there is no column {excerpt(name)} for an end; they are {known}")
    source, target = (columns[name] for name in wanted)
    return layout._replace(source=source, target=target, has_named_ends=True)


def require_first_edge(cells: list[str], sources: Column, targets: Column) -> None:
    """Refuse a first row that may as well be a header, or a count of the nodes and the edges."""
    rest = {*sources[1:], *targets[1:]}
    if any(spells_number(cell.replace(",", ".")) for cell in cells):
        are_counts = cells[0].isdecimal() and int(cells[0][:18]) >= len(rest)
        is_doubtful = are_counts and len(sources) > 2 and cells[1:] == [str(len(sources) - 1)]
    else:
        is_doubtful = bool(rest) and rest.isdisjoint([sources[0], targets[0]])
    if is_doubtful:
        cause = f"the first row, {excerpt(' '.join(cells))}, may be a header or an edge"
        options = Option("header", True), Option("header", False)
        raise GraphError(Message(cause, "say which with {} or {}", *options))


def _named(table: _Table, title: int, is_forced: bool, is_spaced: bool) -> Layout | None:
    """The layout in which the row below the title names the ends, if that is plausible."""
    header, body = table[title], table[title + 1 :]
    is_numbered = all(row[0] == str(n) and len(row) > len(header) for n, row in enumerate(body, 1))
    if is_numbered and len(body) > (1 if is_spaced else 2):
        header = ["", *header]  # R names no column for row numbers.
    if (found := named_ends(header)) is None:
        return None
    source, target, trust = found
    ends = _values(body, source, target)
    are_nodes = not ends.isdisjoint([header[source], header[target]])
    layout = Layout(title, header, source, target, has_named_ends=True)
    if is_forced:
        return layout
    if len(header) == 3 and spells_number(header[2]):  # The row is an edge with a weight.
        return None
    if title and (are_nodes or not body or not ends.isdisjoint(_values(table[:title]))):
        return None
    if trust == "sure" or are_numbers(ends):
        return layout
    is_doubtful = trust == "doubtful" or (is_spaced and len(header) == 2)
    is_like_nodes = all(
        any(bare_name(name).startswith("#") for name in names) for names in ([header[source]], ends)
    )
    return None if are_nodes or is_doubtful or is_like_nodes else layout


def _unnamed(title: int, header: list[str], body: _Table) -> Layout:
    """The layout under a header that has no usual names for the ends."""
    is_wide = len(header) > 3 or (len(header) == 3 and are_numbers(_values(body, 1, 2)))
    if is_wide and body and [row[0] for row in body] == header[1 : len(body) + 1]:
        raise GraphError(_MATRIX)
    if header[0].lower() == "id" or "id" in map(neo4j_role, header):
        advice = "if this is a table of nodes, give it with {} beside the table of edges"
        raise GraphError(Message("the header names no source and target", advice, Option("nodes")))
    if len({"source", "target"}.intersection(map(bare_name, header))) == 1:
        raise GraphError("the header names only one of `source` and `target`")
    first = 0 if header[0] else 1  # pandas and R number the rows.
    return Layout(title, header, first, first + 1)


def count_title(table: _Table, is_spaced: bool, has_header: bool) -> int:
    """How many rows are a title."""
    for count, row in enumerate(table[:MAX_TITLE]):
        if not _is_title(row, table[count + 1 :], is_spaced, has_header):
            return count
    return 0


def _is_title(row: list[str], body: _Table, is_spaced: bool, has_header: bool) -> bool:
    """A title has one cell, or words above rows of numbers, or fewer cells than the header."""
    if not body or spells_number(row[0]):
        return False
    if len(row) == 1:
        return True
    if is_spaced:
        has_words = len(row) > 2 and not any(map(spells_number, row[:3]))
        return has_words and len(row) != len(body[-1]) and are_numbers(_values(body[1:] or body))
    if len(body) < 2 or len(row) >= len(body[0]) or any(map(spells_number, body[0])):
        return False
    return (has_header and " " in row[0]) or _is_header(body[0], body[1:], is_spaced)


def _is_header(first: list[str], body: _Table, is_spaced: bool) -> bool:
    """A header has words that name no nodes, above columns of numbers."""
    if not first[0] and len(first) > 2 and body and all(row[0] for row in body):
        return True
    if is_spaced and len(first) == 2:  # As gp2c writes named nodes, and then new ones.
        return False
    if first == list(map(str, range(len(first)))):  # pandas numbers columns that have no names.
        return bool(body) and not is_spaced and not any(map(spells_number, _values(body)))
    if any(map(spells_number, first)) or not _values(body).isdisjoint(first[:2]):
        return False
    columns = (_values(body, column) for column in range(min(len(first), 100)))
    has_id = first[0].lower() == "id" or "id" in map(neo4j_role, first)
    is_named = has_id or not {"source", "target"}.isdisjoint(map(bare_name, first))
    return is_named or any(map(are_numbers, columns))


def _values(rows: _Table, *columns: int) -> set[str]:
    """The non-empty cells of some columns, by default of the first two."""
    return {row[at] for row in rows for at in columns or (0, 1) if at < len(row) and row[at]}
