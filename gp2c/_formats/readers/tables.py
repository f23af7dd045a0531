"""Reads edge lists, CSV and TSV: a source and a target in each row, and perhaps more."""

from __future__ import annotations

import functools
import re
from collections.abc import Mapping
from itertools import islice

from gp2_runtime._host.labels import MARK_NAMES

from ..importer import NO_ATTRIBUTES, Importer
from ..input_file import InputFile
from ..labels import spells_number
from ..names import text_key
from ..notes import counted, excerpt
from .dictionaries import read_dictionary
from .ends import chosen_ends
from .headers import Layout, find_layout
from .numerals import Numerals
from .rows import SAMPLE, Rows

_ARROWS = ("->", "--")
_MAX_UNNAMED = 100
_WHOLE = re.compile(r"(-?(?:0|[1-9][0-9]*))\.0")


def read_edge_list(file: InputFile, importer: Importer) -> None:
    _Table(Rows(file, importer.options, loose=True), importer).read()


def read_table(file: InputFile, importer: Importer) -> None:
    _Table(Rows(file, importer.options, loose=False), importer).read()


class _Table:
    def __init__(self, rows: Rows, importer: Importer) -> None:
        self.rows, self.importer = rows, importer
        self.sample = list(islice(rows, SAMPLE))
        try:
            self.layout = self._layout()
        except ValueError as error:
            raise importer.error(error, self.sample[0][0] if self.sample else 1) from None
        self.has_header_row = self.layout.header is not None and not self.layout.is_comment
        self.above = self.sample[: self.layout.title + self.has_header_row]
        self.width = self.widest = 0  # The most cells in a row, and its line.
        self.python_attributes = functools.lru_cache(1 << 12)(self._python_attributes)

    def _layout(self) -> Layout:
        options, is_spaced = self.importer.options, not self.rows.separator
        table = [cells for _, cells in self.sample]
        comments = {at: self.rows.comment_above(line) for at, (line, _) in enumerate(self.sample)}
        if options.ends is None:
            return find_layout(table, comments, options.header, is_spaced)
        wanted = {name.lower() for name in options.ends}
        if options.header is not False and not all(map(str.isdecimal, wanted)):
            titles = (at for at, row in enumerate(table) if wanted <= set(map(str.lower, row)))
            if (title := next(titles, None)) is not None:
                return Layout(
                    title, table[title], *chosen_ends(table[title], options.ends)[:2], True, True
                )
        layout = find_layout(table, comments, options.header, is_spaced)
        source, target, _ = chosen_ends(layout.header, options.ends)
        return layout._replace(source=source, target=target, has_named_ends=True)

    def read(self) -> None:
        importer, names = self.importer, self._names()
        columns = {} if (mark := self._mark_column(names)) is None else {mark: "mark"}
        if (label := self._label_column(names)) is not None:
            columns[label] = importer.label
            if self.layout.header:
                importer.seen.add(importer.label)
            self._choose_interpretation(label, names[label].lower() == "label")
        self._read_edges(columns)
        importer.seen.update(
            name for at, name in names.items() if at < self.width and at not in columns
        )
        self._declare_nodes()
        self._note_rows()
        self._note_header()

    def _names(self) -> dict[int, str]:
        """Of the columns other than the ends. One that is empty, or numbers the rows, has none."""
        header = self.layout.header or [f"column{at + 1}" for at in range(_MAX_UNNAMED)]
        ends = self.layout.source, self.layout.target
        return {at: name for at, name in enumerate(header) if name and at not in ends}

    def _mark_column(self, names: dict[int, str]) -> int | None:
        """One of that name may as well hold the marks of an exam."""
        column = next((at for at, name in names.items() if name.lower() == "mark"), None)
        values = [] if column is None else [each.lower() for each in self._sampled(column)]
        if values and {*MARK_NAMES, "gray", "any"}.isdisjoint(values):
            if self.importer.label.lower() != "mark":
                self.importer.note("the column `mark` holds none of GP 2's marks, so it is dropped")
            return None
        return column

    def _label_column(self, names: dict[int, str]) -> int | None:
        importer = self.importer
        for spell in (str, str.lower):
            for at, name in names.items():
                is_named = spell(name) == spell(importer.label)
                if is_named and (importer.options.label or self._sampled(at)):
                    return at
        by_name = {name.lower(): at for at, name in names.items()}
        named = None if importer.options.label else by_name.get("weight", by_name.get("label"))
        if named is not None or self.has_header_row or 2 not in names:
            return named
        importer.has_unnamed_values = bool(self._sampled(2)) and self._sampled(2)[0][0] != "{"
        return 2 if importer.weight == importer.label else None

    def _sampled(self, column: int) -> list[str]:
        rows = self.sample[len(self.above) :]
        return [cells[column] for _, cells in rows if column < len(cells) and cells[column]]

    def _choose_interpretation(self, column: int, is_caption: bool) -> None:
        labels = self.importer.labels
        numerals = Numerals(self._sampled(column), self.rows.separator)
        if is_caption and not labels.scale:
            labels.interpret = labels.caption
        else:
            labels.interpret = lambda text: labels.quantity(numerals.plain(text))

    def _read_edges(self, columns: dict[int, str]) -> None:
        importer, source, target = self.importer, self.layout.source, self.layout.target
        last = self.above[-1][0] if self.above else 0
        needed, is_bare = max(source, target) + 1, not self.has_header_row
        for place, cells in self.rows:
            if place <= last:
                self.rows.has_header = self.has_header_row and place == last
                continue
            if is_bare and len(cells) > 2 and cells[1] in _ARROWS:
                del cells[1]
            if len(cells) < needed or not (cells[source] and cells[target]):
                missing = "target" if len(cells) > source and cells[source] else "source"
                raise importer.error(f"this row has no {missing}; an edge needs both ends", place)
            attributes: Mapping[str, object] | None = NO_ATTRIBUTES
            if is_bare and len(cells) == 3 and cells[2][0] == "{":
                attributes = self.python_attributes(cells[2])
            elif len(cells) > 2:
                attributes = {
                    name: cells[at] for at, name in columns.items() if at < len(cells) and cells[at]
                }
                if len(cells) > self.width:
                    self.width, self.widest = len(cells), place
            if attributes is None:
                raise importer.error(f"{excerpt(cells[2])} is no Python dictionary", place)
            importer.edge(cells[source], cells[target], attributes, place)

    def _python_attributes(self, text: str) -> Mapping[str, object] | None:
        """Its label is typed, so a string goes in a list."""
        label = self.importer.label
        attributes = read_dictionary(text, (label, "mark"))
        if attributes and isinstance(attributes.get(label), str):
            attributes[label] = [attributes[label]]
        return attributes

    def _declare_nodes(self) -> None:
        """pandas writes 1.0 for 1 in a column that has had a gap, and 1 in the other."""
        importer = self.importer
        keys = importer.ends()
        names = [key for key in keys if type(key) is not int]
        if names and all(_WHOLE.fullmatch(str(name)) for name in names):
            numbers = {name: text_key(str(name)[:-2]) for name in names}
            for column in (importer.sources, importer.targets):
                column[:] = map(numbers.get, column, column)
            importer.note(f"node names such as {names[0]} were taken for whole numbers")
            keys = importer.ends()
        importer.declare(keys, 0)

    def _note_rows(self) -> None:
        note, rows, title = self.importer.note, self.rows, self.layout.title
        if not self.importer.sources:
            note("it has no edges")
        if rows.rival:
            taken = repr(rows.separator) if rows.separator else "white space"
            note(f"{taken} was taken for the separator, not {rows.rival!r}; --separator chooses")
        if title:
            note(f"what is above line {self.sample[title][0]} was taken for a title")
        start = self.sample[title][0] if self.sample else 0
        if strays := [line for line in rows.strays if line >= start]:
            lines = f"{counted(len(strays), 'line')} without {rows.separator!r}"
            note(f"spaces were taken for separators in {lines}, such as line {strays[0]}")
        if skipped := [line for line in rows.doubtful if line >= start or not self.layout.header]:
            lines = f"{counted(len(skipped), 'line')}, such as line {skipped[0]}"
            note(f"a comment was assumed in {lines}; if its `#` or `%` starts a name, quote that")

    def _note_header(self) -> None:
        note, layout, header = self.importer.note, self.layout, self.layout.header
        if header and self.width > len(header):
            note(f"line {self.widest} has more cells than the header; does a name need quotes?")
        if header and not layout.has_named_ends and len(header) > layout.target + 1:
            ends = f"{excerpt(header[layout.source])} and {excerpt(header[layout.target])}"
            note(f"the columns {ends} were taken for the ends; --ends chooses others")
        if self.importer.options.header is not None or layout.is_sure or not self.sample:
            return
        place, cells = self.sample[layout.title]
        first = f"line {place}, {excerpt(' '.join(cells))},"
        if header:
            note(f"{first} was taken for a header; if it is an edge, give --no-header")
        elif self._may_be_header(cells):
            note(f"{first} was taken for an edge; if it is a header, give --header")

    def _may_be_header(self, cells: list[str]) -> bool:
        """It has words that no other edge has, or the number of the other edges."""
        sources, targets = self.importer.sources, self.importer.targets
        if any(map(spells_number, cells)):
            return len(sources) > 2 and cells[1:] == [str(len(sources) - 1)]
        ends = list(map(text_key, cells[:2]))
        mentions = sum(map(sources.count, ends)) + sum(map(targets.count, ends))
        return len(sources) > 1 and mentions == 2
