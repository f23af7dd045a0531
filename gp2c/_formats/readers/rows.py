"""Splits the lines of an edge list or a table into cells, whatever separates them."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice

from ..input_file import InputFile, lines_of

Row = tuple[int, list[str]]  # Its first line, and its cells up to the last that is not empty.

SAMPLE = 200  # So many rows decide how a file is read.
_SEPARATORS = "\t;,|"
_ANNOUNCED = re.compile(r'\s*"?sep=(.)"?[\t;,|]*\n')  # Excel's first line.
_SPECIAL = re.compile(r'["#%{/]')
_COMMENT_LINE = re.compile(r"\s*+(?:[#%]|//)")
_PROSE = re.compile(r"\s*+(?:[#%]++|//)(?:\s|$)")
_COMMENT = re.compile(r"^[-\d.,;\s]*+(#)|\s(#)(?:\s|$)|\t(#)|\}\s*+(#)")
_SPACED_COMMENT = re.compile(r"^[-\d.,\s]*+(#)|[\s}](#)")
_QUOTED = re.compile(r'"[^"]*+"')
_CLOSING = re.compile(r'" ++(?=[\t;,|]|$)')
_BARE = re.compile(r'"[^"]*+"|\{.*|\s#\s.*')
_PADDED = re.compile(r"(?<!\s)\s*+([,;|])\s*+")
_NUMBERS = re.compile(r"[-\d.,\t]*\d +[-\d][-\d.,\s]*")
_DECIMAL_COMMA = re.compile(r"[^\s,]+ +[^\s,]+ +-?\d+,\d+")


class Rows:
    """An edge list is `loose`: its lines may differ in separator, and end in comments."""

    def __init__(self, file: InputFile, loose: bool) -> None:
        self.file = file
        self.text = file.text()
        self.loose = loose
        self.has_header = False  # Below one, a name may start with `#`.
        self.strays: list[int] = []  # Lines that lack the separator.
        if announced := _ANNOUNCED.match(self.text):
            self.text = "\n" * announced[0].count("\n") + self.text[announced.end() :]
        self.separator = announced[1] if announced else _find_separator(self.text, loose)

    def __iter__(self) -> Iterator[Row]:
        place, self.strays = 0, []
        lines = lines_of(self.text)
        for line in lines:
            start = place = place + 1
            if _SPECIAL.search(line):
                cells, taken = self._split_with_care(line, lines, place)
                place += taken
            else:
                cells = self._split(line, place)
            if cells:
                yield start, cells

    def _split(self, line: str, place: int) -> list[str]:
        if self.separator:
            cells = _trimmed(line.split(self.separator))
            if not self.loose or self.has_header or self.separator in line or not cells:
                return cells
            self.strays.append(place)
        cells = line.split()
        if "," in line and "," in "".join(cells[:2]):
            return _trimmed(re.split(r"\s*,\s*|\s+", " ".join(cells)))
        return cells

    def _split_with_care(
        self, line: str, lines: Iterator[str], place: int
    ) -> tuple[list[str], int]:
        """Also says how many further lines a quoted cell took."""
        if _COMMENT_LINE.match(line):
            is_name = self.has_header and self.separator and self.separator in line
            if not is_name or _PROSE.match(line):
                return [], 0
        if not self.has_header and (self.loose or not self.separator):
            masked = _QUOTED.sub(lambda found: "_" * len(found[0]), line) if "#" in line else ""
            if found := (_COMMENT if self.separator else _SPACED_COMMENT).search(masked):
                line = line[: found.start(found.lastindex or 0)]
            ends, brace, rest = line.partition("{")
            if brace and rest.rstrip().endswith("}") and '"' not in ends:
                cells = self._split(ends, place)
                if len(cells) == 2:  # NetworkX's attributes follow.
                    return [*cells, brace + rest.rstrip()], 0
        if '"' not in line:
            return self._split(line, place), 0
        if not self.separator:
            line = line.replace("\t", " ")
        return self._split_quoted(line, lines, place)

    def _split_quoted(self, line: str, lines: Iterator[str], place: int) -> tuple[list[str], int]:
        # Only a cell that goes on past its line is held to the letter, as it may swallow others.
        is_whole = line.count('"') % 2 == 0
        reader = csv.reader(
            [line] if is_whole else (_CLOSING.sub('"', it) + "\n" for it in chain([line], lines)),
            delimiter=self.separator or " ",
            skipinitialspace=True,
            strict=not is_whole,
        )
        try:
            return _trimmed(next(reader)), reader.line_num - 1
        except csv.Error as error:
            cause = "a quoted cell is too long, or lacks its closing quote"
            raise self.file.error(f"{cause} ({error})", place) from None


def _trimmed(cells: list[str]) -> list[str]:
    cells = list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _find_separator(text: str, loose: bool) -> str:
    """The one that most lines have outside quotes, or "" for white space."""
    filled = (line for line in lines_of(text) if line.strip() and not _COMMENT_LINE.match(line))
    lines = [_PADDED.sub(r"\1", _BARE.sub("_", line[:1000])) for line in islice(filled, SAMPLE)]
    counts = {each: sum(each in line for line in lines) for each in _SEPARATORS}
    best = max(counts, key=counts.__getitem__)
    having = [line.strip(" ") for line in lines if best in line]
    if not having or 2 * len(having) < len(lines):
        return ""
    if all(_NUMBERS.fullmatch(line) or _DECIMAL_COMMA.fullmatch(line) for line in having):
        return ""
    is_aligned = loose and any("\t\t" in f"\t{line.rstrip()}" for line in having)
    return "" if is_aligned and len({len(line.split()) for line in lines}) == 1 else best
