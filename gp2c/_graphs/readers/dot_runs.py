"""Splits runs of plainly written statements, nearly all of a large DOT file, into columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..attributed import Column
from .dot_tokens import KEYWORDS, LETTER, STRING, WORD, unquote

_CHUNK = 1 << 16
_NAME = rf"({STRING}|(?!(?ai:{'|'.join(KEYWORDS)})(?!{LETTER})){WORD})\s*+"
_PORTED = rf"{_NAME}(?::{_NAME})?"
_END = rf'(?:;\s*+|(?={LETTER}|["}}]))'


class Run(NamedTuple):
    """Statements in columns. That of a node has no head, and a missing attribute is None."""

    tails: Column
    heads: Column
    attributes: dict[str, Column]
    end: int


def split_run(text: str, start: int, names: Sequence[str]) -> Run | None:
    """The statements from `start` on that name one node or one edge, with only these attributes."""
    pair = "|".join(f"{re.escape(name)} ?= ?{_NAME}" for name in names) or "(?!)"
    statement = rf"{_PORTED}(?:-[->]\s*+{_PORTED})?(?:\[\s*+(?:(?:{pair})[,;]?\s*+)*\]\s*+)?{_END}"
    # The last group takes all that is left, so that the split cannot skip anything.
    pattern, chunk = re.compile(f"{statement}|(?s:(.+))"), text[start : start + _CHUNK]
    if not (first := pattern.match(chunk)) or first[pattern.groups]:
        return None
    cells, width = pattern.split(chunk), pattern.groups + 1
    rest = cells[-2] or ""
    stop = len(cells) - 1 - width * bool(rest)
    columns = [_unquoted(cells[at:stop:width]) for at in range(1, width - 1)]
    tails, tail_ports, heads, head_ports, *values = columns
    attributes = dict(zip(names, values, strict=True))
    for name, ports in (("tailport", tail_ports), ("headport", head_ports)):
        if any(ports):
            own = attributes.get(name) or [None] * len(ports)
            triples = zip(own, ports, heads, strict=True)
            attributes[name] = [it or (head and port) for it, port, head in triples]
    return Run(tails, heads, attributes, start + len(chunk) - len(rest))


def _unquoted(tokens: Column) -> Column:
    joined = "".join(filter(None, tokens))
    if "\\" in joined:
        return [it and unquote(it) for it in tokens]
    return [it and it.strip('"') for it in tokens] if '"' in joined else tokens
