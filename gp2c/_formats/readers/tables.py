"""Reads edge lists, CSV and TSV: a source and a target in each row, and perhaps more."""

from __future__ import annotations

import ast
import functools
import json
import re
import warnings
from collections.abc import Mapping
from itertools import islice

from ..importer import NO_ATTRIBUTES, Importer
from ..input_file import InputFile
from ..labels import spells_number
from ..names import text_key
from ..notes import counted, excerpt
from .headers import find_layout
from .numerals import Numerals
from .rows import SAMPLE, Rows

_ARROWS = ("->", "--")
_MAX_UNNAMED = 100
_NUMPY_SCALAR = re.compile(r"\bnp\.\w{1,12}\(([^()]*)\)")


def read_edge_list(file: InputFile, importer: Importer) -> None:
    _Table(Rows(file, loose=True), importer).read()


def read_table(file: InputFile, importer: Importer) -> None:
    _Table(Rows(file, loose=False), importer).read()


class _Table:
    def __init__(self, rows: Rows, importer: Importer) -> None:
        self.rows, self.importer = rows, importer
        self.sample = list(islice(rows, SAMPLE))
        try:
            self.layout = find_layout(self.sample, importer.options.header, not rows.separator)
        except ValueError as error:
            raise importer.error(error, self.sample[0][0]) from None
        self.above = self.sample[: self.layout.title + (self.layout.header is not None)]
        self.width = self.widest = 0  # The most cells in a row, and its line.
        self.python_attributes = functools.lru_cache(1 << 12)(self._python_attributes)

    def read(self) -> None:
        importer, header = self.importer, self.layout.header
        names = self._names()
        label = self._label_column(names)
        marks = [at for at, name in names.items() if name.lower() == "mark"]
        columns = dict.fromkeys(marks[:1], "mark")
        if label is not None:
            columns[label] = importer.label
            if header:
                importer.seen.add(importer.label)
            self._choose_interpretation(label, names[label].lower() == "label")
        self._read_edges(columns)
        importer.seen.update(
            name for at, name in names.items() if at < self.width and at not in columns
        )
        importer.declare_ends()
        self._note_assumptions()

    def _names(self) -> dict[int, str]:
        """Of the columns other than the ends. One that is empty, or numbers the rows, has none."""
        _, header, source, target, _ = self.layout
        if header is None:
            return {at: f"column{at + 1}" for at in range(2, _MAX_UNNAMED)}
        return {at: name for at, name in enumerate(header) if name and at not in (source, target)}

    def _label_column(self, names: dict[int, str]) -> int | None:
        importer = self.importer
        for spell in (str, str.lower):
            for at, name in names.items():
                is_named = spell(name) == spell(importer.label)
                if is_named and (importer.options.label or self._sampled(at)):
                    return at
        if self.layout.header is None:
            return 2 if importer.weight == importer.label else None
        by_name = {name.lower(): at for at, name in names.items()}
        return None if importer.options.label else by_name.get("weight", by_name.get("label"))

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
        importer, (_, header, source, target, _) = self.importer, self.layout
        last = self.above[-1][0] if self.above else 0
        needed = max(source, target) + 1
        for place, cells in self.rows:
            if place <= last:
                self.rows.has_header = header is not None and place == last
                continue
            if header is None and len(cells) > 2 and cells[1] in _ARROWS:
                del cells[1]
            if len(cells) < needed or not (cells[source] and cells[target]):
                missing = "target" if len(cells) > source and cells[source] else "source"
                raise importer.error(f"this row has no {missing}; an edge needs both ends", place)
            attributes = NO_ATTRIBUTES
            if header is None and len(cells) == 3 and cells[2][0] == "{":
                attributes = self.python_attributes(cells[2])
                if attributes is NO_ATTRIBUTES:
                    raise importer.error(f"{excerpt(cells[2])} is no Python dictionary", place)
            elif len(cells) > 2:
                attributes = {
                    name: cells[at] for at, name in columns.items() if at < len(cells) and cells[at]
                }
                if len(cells) > self.width:
                    self.width, self.widest = len(cells), place
            importer.edge(cells[source], cells[target], attributes, place)

    def _python_attributes(self, text: str) -> Mapping[str, object]:
        """NetworkX writes a dictionary. Its label is typed, so a string goes in a list."""
        attributes = _python_value(text)
        if not isinstance(attributes, dict):
            return NO_ATTRIBUTES
        attributes.pop("gp2_id", None)
        for name, value in attributes.items():
            if isinstance(value, tuple):
                attributes[name] = list(value)
            elif isinstance(value, str) and name == self.importer.label:
                attributes[name] = [value]
        return attributes

    def _note_assumptions(self) -> None:
        note, (title, header, _, _, is_sure) = self.importer.note, self.layout
        if not self.importer.sources:
            note("it has no edges")
        if title:
            note(f"what is above line {self.sample[title][0]} was taken for a title")
        if strays := [line for line in self.rows.strays if line >= self.sample[title][0]]:
            lines = f"{counted(len(strays), 'line')} without {self.rows.separator!r}"
            note(f"spaces were taken for separators in {lines}, such as line {strays[0]}")
        if header and self.width > len(header):
            note(f"line {self.widest} has more cells than the header; does a name need quotes?")
        if self.importer.options.header is not None or is_sure or not self.sample:
            return
        place, cells = self.sample[title]
        first = f"line {place}, {excerpt(' '.join(cells))},"
        if header:
            note(f"{first} was taken for a header; if it is an edge, give --no-header")
        elif self._may_be_header(cells):
            note(f"{first} was taken for an edge; if it is a header, give --header")

    def _may_be_header(self, cells: list[str]) -> bool:
        """It has words that no other edge has, or the number of the other edges."""
        sources, targets = self.importer.sources, self.importer.targets
        if any(map(spells_number, cells)):
            return len(sources) > 3 and cells[1:] == [str(len(sources) - 1)]
        ends = list(map(text_key, cells[:2]))
        return (
            len(sources) > 1 and sum(map(sources.count, ends)) + sum(map(targets.count, ends)) == 2
        )


def _python_value(text: str) -> object:
    try:
        if '"' not in text and "\\" not in text:  # JSON's parser is many times faster.
            return json.loads(text.replace("'", '"'))
    except (ValueError, RecursionError):
        pass
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", text))
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError, ArithmeticError):
        return None
