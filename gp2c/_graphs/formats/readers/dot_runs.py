"""Patterns for plainly written nodes and edges, which are nearly all of a large DOT file."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import accumulate
from operator import methodcaller
from typing import NamedTuple

from .dot_tokens import KEYWORDS, LETTER, STRING, WORD, unquote

_CHUNK = 1 << 15
_NO_KEYWORD = rf"(?!(?ai:{'|'.join(KEYWORDS)})(?!{LETTER}))"
_NAME = rf"({STRING}|{_NO_KEYWORD}{WORD})\s*+"
_PORTED = rf"{_NAME}(?>:(?:{STRING}|{_NO_KEYWORD}{WORD})\s*+){{0,2}}+"  # A port does not matter.
_END = rf'(?:;\s*+|(?={LETTER}|["}}]))'
_PAIR = re.compile(rf"\s*+{_NO_KEYWORD}([A-Za-z_][A-Za-z0-9_]*+) ?= ?{_NAME}[,;]?\s*+|(?s:.+)")

_LIST = rf'(?>\[([^]"]*+(?>{STRING}[^]"]*+)*+)\]\s*+)?+'

# A node or a tail, perhaps a head, and perhaps the text of a list of attributes.
STATEMENT = re.compile(rf"{_PORTED}(?>-[->]\s*+{_PORTED})?+{_LIST}{_END}")


def split_attributes(listed: str | None) -> dict[str, str] | None:
    """Parse a list of attributes, or return None if it needs the full parser."""
    pairs = _PAIR.findall(listed) if listed else []
    return None if pairs and not pairs[-1][0] else {name: unquote(value) for name, value in pairs}


class Run(NamedTuple):
    """Consecutive edge statements, in columns. A missing attribute is None."""

    ends: list[list[str]]
    attributes: dict[str, list[str | None]]
    places: list[int]
    end: int


def split_edges(text: str, start: int, names: Sequence[str]) -> Run | None:
    """The edges from `start` on, as far as they have only these attributes."""
    pair = "|".join(f"{name} ?= ?{_NAME}" for name in names) or "(?!)"
    edge = rf"{_PORTED}-[->]\s*+{_PORTED}(?:\[\s*+(?:(?:{pair})[,;]?\s*+)*\]\s*+)?{_END}"
    places, end, columns = _split(edge, text, start)
    if not places:
        return None
    plain = _unquoter(text[start:end])
    attributes = {
        name: [plain(value) if value else None for value in column]
        for name, column in zip(names, columns[2:], strict=True)
        if any(column)
    }
    return Run([list(map(plain, ends)) for ends in columns[:2]], attributes, places, end)


def split_nodes(text: str, start: int) -> tuple[list[str], Sequence[str], list[int], int]:
    """The run of nodes at `start`: their names, attribute lists and offsets, and its end."""
    places, end, columns = _split(f"{_NAME}{_LIST}{_END}", text, start)
    names, lists = columns or ((), ())
    return list(map(_unquoter(text[start:end]), names)), lists, places, end


def _split(statement: str, text: str, start: int) -> tuple[list[int], int, list[Sequence[str]]]:
    """The offsets of a run's statements, its end, and a column for each group of the pattern."""
    # The last alternative takes all that is left, so that nothing is skipped.
    rows = re.compile(f"({statement})|(?s:.+)").findall(text, start, start + _CHUNK)
    if rows and not rows[-1][0]:
        rows.pop()
    whole, *columns = zip(*rows, strict=True) if rows else [()]
    *places, end = accumulate(map(len, whole), initial=start)
    return places, end, list(columns)


def _unquoter(text: str) -> Callable[[str], str]:
    return unquote if "\\" in text else methodcaller("strip", '"')
