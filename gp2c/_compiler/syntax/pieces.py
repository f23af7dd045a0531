"""Cuts a program's text into pieces, each from a line that starts a declaration to the next.

The parser takes them one by one. So an unfinished declaration cannot run into its successor, and
an editor needs to have only the changed piece parsed again.
"""

import re
from itertools import pairwise

from ..diagnostics import Span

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


def cut_up(span: Span, *, at_locals: bool = False) -> list[Span]:
    """The pieces. A local declaration stays in its procedure's piece, unless `at_locals`."""
    cuts = [span.start]
    brackets: list[str] = []  # Those that are open.
    for found in span.find(_LANDMARK):
        if found.lastgroup == "heading":
            brackets = [each for each in brackets if each == "locals"]  # Forget unclosed graphs.
            if found.start() > span.start and (at_locals or not brackets):
                cuts.append(found.start())
        elif found.lastgroup == "close":
            del brackets[-1:]
        elif found.lastgroup:
            brackets.append(found.lastgroup)
    return [Span(span.source, *each) for each in pairwise([*cuts, span.end])]


def opens_locals(span: Span) -> bool:
    return any(found.lastgroup == "locals" for found in span.find(_LANDMARK))


def end_of_code(span: Span) -> int:
    """The offset after the span's last token."""
    tokens = span.find(re.compile(r'//.*|("[^"\n]*"|\S)'))
    return max((found.end() for found in tokens if found[1]), default=span.start)
