"""Splits the lines of an edge list or a table into cells, whatever separates them."""

from __future__ import annotations

import csv
import functools
import re
import sys
from collections.abc import Iterator
from itertools import chain, islice

from ..input_file import InputFile, lines_of
from .formulas import has_guards, unguarded
from .separators import BRACKETS, SEPARATORS, guess_separator

Row = tuple[int, list[str]]  # A row's first line, and its cells without empty ones at the end.

SAMPLE = 200  # This many rows decide how a file is read.
# gp2c starts an edge list with this comment if its first edge could be mistaken for a header.
NO_HEADER = "# Each line is an edge.\n"
_ANNOUNCED = re.compile(r'\s*"?sep=(.)"?[\t;,|]*\n')  # Excel's first line.
_SPECIALS = r'"#%{/(\['  # These may start a quoted cell, a comment, a dictionary or a bracket.
_SPECIAL = re.compile(f"[{_SPECIALS}]")
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001)))).replace("\n", "")
_COMMENT_LINE = re.compile(r"\s*+(?:[#%]|//(?:\s|$))")
_EDGE_OF_A_TAG = re.compile(r"\s*+[#%][^\W\d]\S*+\s++\S++(?:\s++(?:\{.*|[-\d.]++))?\s*+")
_IN_BRACKETS = re.compile(rf"\s*+(?:{BRACKETS})[,;]?\s*+")
_PROSE = re.compile(r"\s*+(?:[#%]++|//)(?:\s|$)")
_COMMENT = re.compile(r"^[-\d.,;\s]*+(#)|\s(#)(?:\s|$)|\t(#)|\}\s*+(#)")
_SPACED_COMMENT = re.compile(r"^[-\d.,\s]*+(#)|[\s}](#)")
_QUOTED = re.compile(r'"[^"]*+"')
_CLOSING = re.compile(r'" ++(?=[\t;,|]|$)')
_DICTIONARY = re.compile(r"""((?>[^{#"]|(?<=\S)#)*+)(\{(?:\s*+(?:['"]|\w++:).*)?\})\s*+(?:#.*)?""")


class Rows:
    """The rows of a table. If `loose`, as in edge lists, separators vary and comments may trail."""

    def __init__(
        self, file: InputFile, separator: str | None, loose: bool, is_literal: bool = False
    ) -> None:
        self.file = file
        self.text = file.text()
        self.loose = loose
        # A name may start with `#` below a header, and in a table that is read with --no-header.
        self.has_header = False
        self.is_literal = is_literal and not loose
        self.above: int | None = None  # The last line of the title or header, once that is known.
        self.keeps_spaces = False  # Spaces around a cell are part of its value.
        self.line = ""  # The current line, or "" if its row has several lines.
        self.strays: list[int] = []  # Lines that lack the separator.
        self.doubtful: list[int] = []  # Comments that could be rows.
        self._comments: dict[int, str] = {}  # The comments near the top, by line.
        if announced := _ANNOUNCED.match(self.text):
            self.text = "\n" * announced[0].count("\n") + self.text[announced.end() :]
            separator = separator or announced[1]
        if separator:
            self.separator, self.rival = SEPARATORS.get(separator, separator.strip(" ")), ""
        else:
            comment = _PROSE if self.is_literal else _COMMENT_LINE
            lines = (it for it in lines_of(self.text) if it.strip() and not comment.match(it))
            self.separator, self.rival = guess_separator(islice(lines, SAMPLE), loose)

    def comment_above(self, line: int) -> list[str]:
        """The cells of the comment just above a line, since that comment may be the header."""
        text = self._comments.get(line - 1, "").strip().lstrip("#%").strip(" ")
        has_separator = self.separator and self.separator in text
        cells = _trimmed(text.split(self.separator if has_separator else None))
        return [cell.strip('"') for cell in cells]

    def start_below(self, line: int, header: list[str] | None, may_keep_spaces: bool) -> None:
        """Spaces around cells are part of their values, unless the header has such spaces too."""
        self.above, self.has_header = line, header is not None
        if may_keep_spaces and header and self.separator:
            written = next(islice(lines_of(self.text), line - 1, None))
            self.keeps_spaces = all(it == it.strip() for it in written.split(self.separator))

    def width(self, count: int) -> int:
        """How many cells the latest row has, with empty last ones. `count` is without them."""
        if not self.line:
            return sys.maxsize
        return max(count, self.line.count(self.separator) + 1) if self.separator else count

    def __iter__(self) -> Iterator[Row]:
        rows = self._rows()
        if has_guards(self.text):
            return ((place, list(map(unguarded, cells))) for place, cells in rows)
        return rows

    def _is_simple(self) -> bool:
        """Is `str.split` enough for every line below the header, as in most large files?"""
        if self.above is None:
            return False
        start = sum(len(line) + 1 for line in islice(lines_of(self.text), self.above))
        # A cell must be stripped of spaces, and where spaces separate, a comma does so too.
        others = _SPACES.replace(self.separator, "") if self.separator else ","
        return not re.compile(f"[{_SPECIALS}{others}]").search(self.text, start)

    def _rows(self) -> Iterator[Row]:
        place = self.above or 0
        self.strays, self.doubtful = [], [line for line in self.doubtful if line <= place]
        lines, separator = islice(lines_of(self.text), place, None), self.separator
        is_simple = self._is_simple()
        for line in lines:
            start = place = place + 1
            self.line = line
            if is_simple and not separator:
                cells = line.split()
            elif is_simple and separator in line:
                cells = line.split(separator)
                while cells and not cells[-1]:
                    cells.pop()
            elif _SPECIAL.search(line):
                cells, taken = self._split_special(line, lines, place)
                if taken:
                    place, self.line = place + taken, ""
            else:
                cells = self._split(line, place)
            if cells:
                yield start, cells

    def _split(self, line: str, place: int) -> list[str]:
        if self.separator:
            cells = _trimmed(line.split(self.separator), self.keeps_spaces)
            if not self.loose or self.has_header or self.separator in line or not cells:
                return cells
            self.strays.append(place)
        cells = line.split()
        if "," in line and "," in "".join(cells[:2]):
            return _trimmed(re.split(r"\s*,\s*|\s+", " ".join(cells)))
        return cells

    def _split_special(self, line: str, lines: Iterator[str], place: int) -> tuple[list[str], int]:
        """Split a line with special characters. Also return how many more lines its row took."""
        if _COMMENT_LINE.match(line) and self._is_comment(line, place):
            return [], 0
        is_usual = "(" not in line and "[" not in line and "#" not in line
        if is_usual or (self.has_header and self.separator):
            return self._split_cells(line, lines, place)
        if self.above is not None and _IN_BRACKETS.fullmatch(line):
            message = "this row is in brackets; an edge is two names, or two names in quotes"
            raise self.file.error(message, place)
        found = _two_names(self.separator).match(line)
        if not found or not re.search(r"[(\[]|^#\S", f"{found[2]} {found[1]}".strip()):
            return self._split_cells(line, lines, place)
        # The names are like (0, 1) or #tag. Plain ones stand in while the rest is split.
        stand_in = f"_{self.separator or ' '}_{line[found.end() :]}"
        cells, taken = self._split_cells(stand_in, lines, place)
        self.line = stand_in
        return [found[1].strip(), found[2].strip(), *cells[2:]], taken

    def _split_cells(self, line: str, lines: Iterator[str], place: int) -> tuple[list[str], int]:
        if not self.has_header and "{" in line and (found := _DICTIONARY.fullmatch(line)):
            ends = self._split(found[1], place)
            if len(ends) != 2 and self.above is not None:
                message = "expected two names before NetworkX's attributes"
                raise self.file.error(f"{message}; one with a space or a comma needs quotes", place)
            self.line = found[1]
            return [*ends, found[2]], 0
        if not self.has_header and (self.loose or not self.separator) and "#" in line:
            masked = _QUOTED.sub(lambda found: "_" * len(found[0]), line)
            if found := (_COMMENT if self.separator else _SPACED_COMMENT).search(masked):
                self.line = line = line[: found.start(found.lastindex or 0)]
        if '"' not in line:
            return self._split(line, place), 0
        if not self.separator:
            line = line.replace("\t", " ")
        return self._split_quoted(line, lines, place)

    def _is_comment(self, line: str, place: int) -> bool:
        """Is this line, which starts like a comment, really one?"""
        has_cells = bool(self.separator) and self.separator in line
        if has_cells and (self.has_header or self.is_literal) and not _PROSE.match(line):
            return False
        if place < SAMPLE:
            self._comments[place] = line
        if (has_cells and not self.loose) or _EDGE_OF_A_TAG.fullmatch(line):
            self.doubtful.append(place)
        return True

    def _split_quoted(self, line: str, lines: Iterator[str], place: int) -> tuple[list[str], int]:
        # Only a cell that goes on past its line is parsed strictly, as it may swallow other rows.
        is_whole = line.count('"') % 2 == 0
        reader = csv.reader(
            [line] if is_whole else (_CLOSING.sub('"', it) + "\n" for it in chain([line], lines)),
            delimiter=self.separator or " ",
            skipinitialspace=True,
            strict=not is_whole,
        )
        try:
            return _trimmed(next(reader), self.keeps_spaces), reader.line_num - 1
        except csv.Error as error:
            cause = "a quoted cell is too long, or lacks its closing quote"
            raise self.file.error(f"{cause} ({error})", place) from None


@functools.cache
def _two_names(separator: str) -> re.Pattern[str]:
    """The first two cells of a line, if they have no quotes. Brackets hold a name together."""
    if not separator:
        name = rf'((?>{BRACKETS}|[^\s,"{{])++)'
        return re.compile(rf"\s*+{name}(?:\s*+,\s*+|\s++){name}(?=[\s,]|\Z)")
    mark = re.escape(separator)
    name = rf'((?>{BRACKETS}|(?!\s#\s)[^{mark}"{{])++)'
    return re.compile(rf"{name}{mark}{name}(?={mark}|\s#\s|\Z)")


def _trimmed(cells: list[str], keeps_spaces: bool = False) -> list[str]:
    if not keeps_spaces or not "".join(cells).strip():
        cells = list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells
