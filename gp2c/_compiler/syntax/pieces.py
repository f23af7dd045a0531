"""Cuts a program's text into pieces, each from a line that starts a declaration to the next.

The parser takes them one by one. So an unfinished declaration cannot run into its successor, and
an editor needs to have only the changed piece parsed again.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from ..diagnostics import Span

# The same white space as in host graphs.
SPACE = " \t\n\v\f\xa0\u202f\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x200C)))

_GAP = rf"(?:[{SPACE}]|//.*+)*+"
_IN_RULES = "int|char|string|atom|edge|length|indeg|outdeg|not|where"
_HEADING = rf"^(?=[ \t]*+(?:[A-Z]\w*+\s*+=|(?!(?:{_IN_RULES})\b)\w++\s*+\([\w\s,;:]*+\)\s*+\[))"
_OPENS_LOCALS = rf"={_GAP}\[(?={_GAP}\w++{_GAP}[(=])"
_LANDMARK = re.compile(
    rf'(?P<heading>{_HEADING})|(?P<locals>{_OPENS_LOCALS})|(?P<open>\[)|(?P<close>\])|"[^"\n]*"|//.*',
    re.MULTILINE,
)


def outer_pieces(text: str) -> list[Span]:
    """Local declarations stay in the piece of their procedure."""
    whole = Span(0, len(text))
    return _cut(whole, [start for start, depth in _headings(text, whole) if depth == 0])


def all_pieces(text: str, span: Span) -> list[Span]:
    """Local declarations get pieces of their own."""
    return _cut(span, [start for start, _ in _headings(text, span)])


def opens_locals(text: str, span: Span) -> bool:
    return any(found.lastgroup == "locals" for found in _LANDMARK.finditer(text, *span))


def end_of_code(text: str, span: Span) -> int:
    """The offset after its last token."""
    tokens = re.compile(r'//.*|("[^"\n]*"|\S)').finditer(text, *span)
    return max((found.end() for found in tokens if found[1]), default=span.start)


def _headings(text: str, span: Span) -> Iterator[tuple[int, int]]:
    """Where each starts, and in how many lists of local declarations it stands."""
    brackets: list[str] = []
    for found in _LANDMARK.finditer(text, *span):
        if found.lastgroup == "heading":
            brackets = [each for each in brackets if each == "locals"]  # Others were left open.
            yield found.start(), len(brackets)
        elif found.lastgroup == "close":
            del brackets[-1:]
        elif found.lastgroup:
            brackets.append(found.lastgroup)


def _cut(span: Span, starts: list[int]) -> list[Span]:
    cuts = [span.start, *(start for start in starts if start > span.start), span.end]
    return [Span(*each) for each in pairwise(cuts)]
