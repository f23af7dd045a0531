"""Splits an edge list or a table into rows of cells, whatever separates them.

Text with comments, padded quotes or brackets is first tidied into CSV, which the library parses.
"""

import csv
import functools
import io
import re
from itertools import filterfalse, islice
from typing import Any

from gp2_runtime._errors import GraphError
from gp2c._messages import Message, Option

from ..attributed import Column
from ..files.input_file import at_line, line_at
from ..formulas import has_guards, unguarded
from ..wording import excerpt

SAMPLE = 200  # This many rows decide how a file is read.
# gp2c starts an edge list with this comment if its first edge could be mistaken for a header.
NO_HEADER = "# Each line is an edge.\n"
_NAMES = {"tab": "\t", "\\t": "\t", "space": ""}  # Names for separators that are hard to type.
_ANNOUNCED = re.compile(r'\s*"?sep=(.)"?[\t;,|]*(?=\n)')  # Excel's first line.
_COMMENT = re.compile(r"[ \t]*+(?:[#%]|//(?!\S))")
_PROSE = re.compile(r"[ \t]*+(?:[#%]++|//)(?!\S)")  # A comment that cannot be a name.
_TAG = re.compile(r"[ \t]*+[#%][^\W\d]")  # The start of a comment, or of a name such as #cats.
_EDGE_OF_A_TAG = re.compile(r"\s*+\S++\s++\S++(?:\s++(?:\{.*|[-\d.]++))?\s*+")
_QUOTED = r'"(?>[^"]++|"")*+"'
_BRACKETS = r"\((?>[^()\n]|\([^()\n]*+\))*+\)|\[(?>[^\[\]\n]|\[[^\[\]\n]*+\])*+\]"  # Two deep.
_STRAY = re.compile(rf"(?>{_BRACKETS}|[^\s,])++")  # A cell of a line that lacks the separator.
_UNTIDY = re.compile(r'[#%{(\[]|//| "|" ')

# For guessing the separator.
_MARKS = "\t;,|"  # In a tie, the earlier one wins.
_OPAQUE = re.compile(r'"[^"]*+"|\{.*|\s#\s.*')
_PADDED = re.compile(r"(?<!\s)\s*+([,;|])\s*+")
_COMMA_WITHIN = re.compile(r"(?<=\d),(?=\d)|, ")  # A comma inside a number or a name.
_NUMBERS = re.compile(r"[-\d.,\t]*\d +[-\d][-\d.,\s]*")
_DECIMAL_COMMA = re.compile(r"[^\s,]+ +[^\s,]+ +-?\d+,\d+")
_TWO_WORDS = re.compile(r"\S++\s++\S++(?:\s++(?:_|[-\d.]++))?")


class Sheet:
    """The text of a table.

    If it is `loose`, as an edge list is, separators may vary by line. If it `is_literal`, a name
    may start with `#`, as one below a header always may.
    """

    def __init__(self, text: str, separator: str | None, loose: bool, is_literal: bool) -> None:
        if announced := _ANNOUNCED.match(text):
            text = "\n" * announced[0].count("\n") + text[announced.end() :]
            separator = separator or announced[1]
        self.text, self.loose, self.is_literal, self.rival = text, loose, is_literal, ""
        self.has_guards = has_guards(text)
        self.comments: dict[int, str] = {}  # By offset.
        self.separator = check_separator(separator) if separator else self._guess_separator()

    def _guess_separator(self) -> str:
        """The one that most lines have outside quotes and brackets. A `rival` may fit them too."""
        comment = _PROSE if self.is_literal else _COMMENT
        filled = (it[0] for it in re.finditer(r"(?m)^.*\S.*", self.text))
        sample = islice(filterfalse(comment.match, filled), SAMPLE)
        written = [_OPAQUE.sub("_", re.sub(_BRACKETS, "_", line[:1000])) for line in sample]
        lines = [_PADDED.sub(r"\1", line) for line in written]
        counts = {each: sum(each in line for line in lines) for each in _MARKS}
        tied = [each for each in _MARKS if counts[each] == max(counts.values())]
        best, rival = tied[0], ""
        if best != "\t" and tied[1:]:
            text = _COMMA_WITHIN.sub("", "\n".join(written))
            best, second, *_ = sorted(tied, key=text.count, reverse=True)
            rival = second if second in text else ""
        having = [line.strip(" ") for line in lines if best in line]
        if not having or 2 * len(having) < len(lines):
            return ""
        if all(_NUMBERS.fullmatch(line) or _DECIMAL_COMMA.fullmatch(line) for line in having):
            return ""
        if (
            self.loose
            and best in ";|"
            and all(_TWO_WORDS.fullmatch(line.strip()) for line in lines)
        ):
            self.rival = best
            return ""
        is_aligned = self.loose and any("\t\t" in f"\t{line.rstrip()}" for line in having)
        if is_aligned and len({len(line.split()) for line in lines}) == 1:
            return ""
        self.rival = rival
        return best

    def sample(self) -> list[tuple[int, list[str]]]:
        """The first rows with their numbers, without padding and without empty cells at the end."""
        head = "\n".join(self.text.split("\n", 10 * SAMPLE)[: 10 * SAMPLE])
        rows = enumerate(map(trimmed, self._rows(head, has_header=False, is_strict=False)))
        plain = unguarded if self.has_guards else str
        return list(islice(((at, list(map(plain, it))) for at, it in rows if it), SAMPLE))

    def rows(self, has_header: bool) -> list[list[str]]:
        """All rows, the empty ones too."""
        return self._rows(self.text, has_header, is_strict=True)

    def comment_above(self, row: int) -> list[str]:
        """The cells of a comment just above one of the first rows, since it may be the header."""
        line = self.text.split("\n", row)[row - 1] if row and self.comments else ""
        text = line.strip().lstrip("#%").strip(" ") if _COMMENT.match(line) else ""
        separator = self.separator if self.separator and self.separator in text else None
        return [cell.strip('"') for cell in trimmed(text.split(separator))]

    def require_clear_comments(self, first_line: int) -> None:
        """From this line on, refuse a comment that may be an edge from a name like #cats."""
        start = len(self.text) - len(self.text.split("\n", first_line - 1)[-1])
        for offset, line in self.comments.items():
            is_row = self.separator in line if self.separator else _EDGE_OF_A_TAG.fullmatch(line)
            if offset >= start and _TAG.match(line) and is_row:
                cause = f"{excerpt(line)} may be a comment or an edge"
                advice = "put a space after its first character, or else quote the name"
                raise at_line(f"{cause}; {advice}", line_at(self.text, offset))

    def require_clear_separator(self) -> None:
        if self.rival:
            taken = self.separator or "space"
            cause = f"both {taken!r} and {self.rival!r} may be the separator"
            raise at_line(Message(cause, "choose one, as in {}", Option("separator", taken)), 1)

    def column(self, cells: Column, strips: bool) -> Column:
        """The values of cells. If it `strips`, spaces outside quotes are no part of them."""
        if strips and list(map(str.strip, cells)) != cells:
            cells = [cell if cell in self._quoted else cell.strip() for cell in cells]
        cells = list(map(unguarded, cells)) if self.has_guards else cells
        return [cell or None for cell in cells] if "" in cells else cells

    @functools.cached_property
    def _quoted(self) -> set[str]:
        return {text[1:-1].replace('""', '"') for text in re.findall(_QUOTED, self.text)}

    def _rows(self, text: str, has_header: bool, is_strict: bool) -> list[list[str]]:
        separator, self.comments = self.separator, {}
        is_bare = not (has_header and separator)
        if _UNTIDY.search(text):
            tidy = functools.partial(self._tidied, self.is_literal or has_header)
            text = _untidy_parts(separator, is_bare, self.loose).sub(tidy, text)
        if '"' not in text:
            rows = [line.split(separator or None) for line in text.split("\n")]
        else:
            text = text if separator else text.replace("\t", " ")
            dialect: Any = {"delimiter": separator or " ", "skipinitialspace": not separator}
            reader = csv.reader(io.StringIO(text), strict=is_strict, **dialect)
            rows = []
            try:
                rows.extend(reader)
            except csv.Error as error:
                cause = f"a quoted cell is too long, or lacks its closing quote ({error})"
                raise at_line(cause, line_of(rows, len(rows))) from None
        if self.loose and not has_header and any(len(row) == 1 for row in rows):
            rows = [_STRAY.findall(it[0]) if len(it) == 1 else it for it in rows]
        return rows

    def _tidied(self, is_literal: bool, found: re.Match[str]) -> str:
        kind = found.lastgroup or ""
        if kind == "quoted":
            return found[kind]
        if kind == "whole":
            return '"' + found[kind].strip().replace('"', '""') + '"'
        is_tight = kind == "line" and not _PROSE.match(found[0])
        if is_tight and is_literal and self.separator and self.separator in found[0]:
            return found[0]
        self.comments[found.start()] = found[0]
        return found[kind] if kind == "before" else ""


@functools.cache
def _untidy_parts(separator: str, is_bare: bool, loose: bool) -> re.Pattern[str]:
    """A comment, or a quoted cell. Without a header, also a dictionary or a name with brackets."""
    gap = re.escape(separator) or r" \t"
    start, pad = rf"(?<![^\n{gap}])", " *+" if separator else ""
    parts = [rf"^(?P<line>{_COMMENT.pattern}.*)", rf"{start}{pad}(?P<quoted>{_QUOTED}){pad}"]
    if is_bare:
        name = rf'(?>[^\n{gap}"{{#(\[]*+(?:{_BRACKETS}))++[^\n{gap}]*+'
        dictionary = r"""\{(?:[ ]*+(?:['"]|\w++:).*)?\}(?=[ \t]*+(?:#.*)?$)"""
        parts.append(rf"{start}{pad}(?P<whole>{dictionary}|{name})")
    if is_bare and (loose or not separator):
        cells = r'[^\s"#]++[ \t]++[^\s"#]++(?>[ \t]++[\w.-]++)*+[ \t]++'  # Two names, and values.
        tight = rf"^(?P<before>[-\d.,; \t]++(?=#)|{cells})#.*"
        parts += [tight, r"(?P<after>[ \t]++#(?!\S).*|(?<=\})[ \t]*+#.*)"]
    return re.compile("|".join(parts), re.MULTILINE)


def check_separator(text: str) -> str:
    """The character for a separator that the user has given. It is empty for white space."""
    if text not in _NAMES and (len(text) != 1 or text in '"\r\n' or text.isalnum()):
        raise GraphError(f"a separator is a punctuation mark, `tab` or `space`, not {text!r}")
    return _NAMES.get(text, text.strip(" "))


def trimmed(cells: list[str]) -> list[str]:
    cells = list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def line_of(rows: list[list[str]], row: int) -> int:
    """The line on which a row starts. A quoted cell above it may have taken several."""
    return row + 1 + sum(cell.count("\n") for cells in rows[:row] for cell in cells)
