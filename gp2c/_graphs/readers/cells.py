"""Turns the rows below a table's header into columns of attributes."""

import re
from itertools import chain

from gp2c._messages import Message, Option

from ..attributed import AttributedGraph, Column, Table
from ..files.input_file import at_line
from ..values import spells_number
from .rows import SAMPLE, Sheet, line_of, trimmed

_DECIMAL_COMMA = re.compile(r"-?\d+,\d+")
_TEXT_TYPES = (":string", ":char")  # Neo4j ends a heading with its column's type.
_MOST_EXTRA = 100  # Cells beyond the usual ones. Each takes room in every row.


class Cells:
    """The rows from `start` on. If it `pads`, they may be uneven, and lack their last values."""

    def __init__(
        self, sheet: Sheet, rows: list[list[str]], start: int, header: list[str], pads: bool
    ) -> None:
        self.sheet, self.rows, self.header = sheet, rows, header
        written = rows[start - 1] if header and start else []
        # Spaces around a value are part of it, unless the header has such spaces too.
        self.strips = not written or written != list(map(str.strip, written))
        self.body = body = [row for row in rows[start:] if "".join(row).strip()]
        width = max(len(header), len(written)) or (len(body[0]) if body else 0)
        if set(map(len, body)) - {width}:
            self._require_even(len(header) or len(trimmed(body[0])), width, pads)
            width = max(width, *map(len, body))
            body = [row + [""] * (width - len(row)) for row in body]
        cells = list(chain.from_iterable(body))
        self.columns: list[Column] = [cells[at::width] for at in range(width)]

    def _require_even(self, least: int, most: int, pads: bool) -> None:
        for number, row in enumerate(self.body):
            is_even = least <= len(row) and len(trimmed(row)) <= most
            if not (is_even or pads) or len(row) > most + _MOST_EXTRA:
                model = "the header has" if self.header else f"line {self.line(0)} has"
                cause = f"{model} {least} cells, and this row {len(row)}"
                advice = "put quotes around a name with a space or a separator, or else give {}"
                raise at_line(Message(cause, advice, Option("ends")), self.line(number))

    def line(self, number: int) -> int:
        """The line of a row of the body."""
        row = next(at for at, it in enumerate(self.rows) if it is self.body[number])
        return line_of(self.rows, row)

    def names(self, at: int) -> Column:
        """A column that names nodes."""
        cells = self.columns[at] if at < len(self.columns) else [""] * len(self.body)
        return self.sheet.column(cells, strips=True)

    def table(self, keys: Column, key_columns: list[int], graph: AttributedGraph) -> Table:
        """A table with the other columns as attributes. `graph` learns how the file spells them."""
        table, header, separator = Table(keys), self.header, self.sheet.separator
        for at, cells in enumerate(self.columns):
            heading = header[at] if at < len(header) else ""
            if at in key_columns:
                table.headings.append(heading)
            elif at == 0 and not heading and _only_numbers_rows(cells):
                graph.unread.add("layout")
            elif heading or any(cells):
                default = "weight" if at == 2 and not header else f"column{at + 1}"
                name = heading if heading and heading not in table.headings else default
                table.headings.append(name)
                table.columns[name] = self.sheet.column(cells, self.strips)
        table.untyped = {it for it in table.columns if not it.lower().endswith(_TEXT_TYPES)}
        names = [header[at] for at in key_columns if at < len(header)]
        # Headings such as pandas' 0 and 1 are not written again, since they would pass for an edge.
        if len(set(names)) == len(key_columns) and not any(map(spells_number, names)):
            table.key_headings = tuple(names)
        if separator in (";", "|"):
            graph.style["separator"] = separator
        commas = list(filter(_DECIMAL_COMMA.fullmatch, chain(*self.body[:SAMPLE])))
        if separator != "," and any(separator == ";" or it[-4:-3] != "," for it in commas):
            graph.style["point"] = ","
        return table


def _only_numbers_rows(cells: Column) -> bool:
    """True for the first column of pandas and R, which has no heading and counts from 0 or 1."""
    return any(cells == list(map(str, range(start, start + len(cells)))) for start in (0, 1))
