"""Patterns for plainly written nodes and edges, which are nearly all of a large DOT file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate
from operator import methodcaller
from typing import NamedTuple

from .dot_tokens import KEYWORDS, LETTER, STRING, WORD, unquote

_CHUNK = 1 << 15
_NO_KEYWORD = rf"(?!(?ai:{'|'.join(KEYWORDS)})(?!{LETTER}))"
_NAME = rf"({STRING}|{_NO_KEYWORD}{WORD})\s*+"
_END = rf'(?:;\s*+|(?={LETTER}|["}}]))'
_PAIR = re.compile(rf"\s*+{_NO_KEYWORD}([A-Za-z_][A-Za-z0-9_]*+) ?= ?{_NAME}[,;]?\s*+|(?s:.+)")

# A node or a tail, perhaps a head, and perhaps the text of a list of attributes.
STATEMENT = re.compile(
    rf'{_NAME}(?:-[->]\s*+{_NAME})?+(?:\[([^]"]*+(?:{STRING}[^]"]*+)*+)\]\s*+)?+{_END}'
)


def split_attributes(listed: str | None) -> dict[str, str] | None:
    """None if the list is not plainly written."""
    pairs = _PAIR.findall(listed) if listed else []
    return None if pairs and not pairs[-1][0] else {name: unquote(value) for name, value in pairs}


class Run(NamedTuple):
    """Edges in columns. A missing attribute is None."""

    ends: list[list[str]]
    attributes: dict[str, list[str | None]]
    places: list[int]
    end: int


def split_run(text: str, start: int, names: Sequence[str]) -> Run | None:
    """The edges from `start` on, as far as they have only these attributes. C does the work."""
    pair = "|".join(f"{name} ?= ?{_NAME}" for name in names) or "(?!)"
    edge = rf"{_NAME}-[->]\s*+{_NAME}(?:\[\s*+(?:(?:{pair})[,;]?\s*+)*\]\s*+)?{_END}"
    # The last alternative takes all that is left, so that nothing is skipped.
    rows = re.compile(f"({edge})|(?s:.+)").findall(text, start, start + _CHUNK)
    if rows and not rows[-1][0]:
        rows.pop()
    if not rows:
        return None
    whole, tails, heads, *columns = zip(*rows, strict=True)
    *places, end = accumulate(map(len, whole), initial=start)
    plain = unquote if "\\" in text[start:end] else methodcaller("strip", '"')
    attributes = {
        name: [plain(value) if value else None for value in column]
        for name, column in zip(names, columns, strict=True)
        if any(column)
    }
    return Run([list(map(plain, tails)), list(map(plain, heads))], attributes, places, end)
