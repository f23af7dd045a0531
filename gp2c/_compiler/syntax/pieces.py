"""Cuts a program's text into pieces, each from a line that starts a declaration to the next.

The parser takes them one by one. So an unfinished declaration cannot run into its successor, and
an editor needs to have only the changed piece parsed again.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from ..diagnostics import Source, Span

# The same white space as in host graphs.
SPACE = " \t\n\v\f\xa0\u202f\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x200C)))

_GAP = rf"(?>[{SPACE}]|//.*+)*+"
_IN_RULES = "int|char|string|atom|edge|length|indeg|outdeg|not|where"
_RULE = rf"(?!(?:{_IN_RULES})\b)\w++\s*+\([\w\s,;:]*+\)\s*+\["
_HEADING = rf'^(?=[ \t]*+(?:[A-Z]\w*+\s*+=|import[ \t]*+"|{_RULE}))'
_OPENS_LOCALS = rf"={_GAP}\[(?={_GAP}\w++{_GAP}[(=\"])"
_LANDMARK = re.compile(
    rf'(?P<heading>{_HEADING})|(?P<locals>{_OPENS_LOCALS})|(?P<open>\[)|(?P<close>\])|"[^"\n]*"|//.*',
    re.MULTILINE,
)


def outer_pieces(source: Source) -> list[Span]:
    """Cut a whole file. Local declarations stay in the piece of their procedure."""
    return _cut(source.whole, [start for start, depth in _headings(source.whole) if depth == 0])


def all_pieces(span: Span) -> list[Span]:
    """Cut a piece further, so that each local declaration has its own."""
    return _cut(span, [start for start, _ in _headings(span)])


def opens_locals(span: Span) -> bool:
    return any(found.lastgroup == "locals" for found in span.find(_LANDMARK))


def end_of_code(span: Span) -> int:
    """The offset after the span's last token."""
    tokens = span.find(re.compile(r'//.*|("[^"\n]*"|\S)'))
    return max((found.end() for found in tokens if found[1]), default=span.start)


def _headings(span: Span) -> Iterator[tuple[int, int]]:
    """Each declaration's offset, and its depth in the brackets of local declarations."""
    brackets: list[str] = []
    for found in span.find(_LANDMARK):
        if found.lastgroup == "heading":
            brackets = [each for each in brackets if each == "locals"]  # Forget unclosed graphs.
            yield found.start(), len(brackets)
        elif found.lastgroup == "close":
            del brackets[-1:]
        elif found.lastgroup:
            brackets.append(found.lastgroup)


def _cut(span: Span, starts: list[int]) -> list[Span]:
    cuts = [span.start, *(start for start in starts if start > span.start), span.end]
    return [Span(span.source, *each) for each in pairwise(cuts)]
