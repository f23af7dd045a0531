"""Guesses what separates the cells of a table."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from gp2_runtime._errors import GraphError

_NAMES = {"tab": "\t", "\\t": "\t", "space": ""}  # Names for separators that are hard to type.
_MARKS = "\t;,|"  # In a tie, the earlier one wins.
_OPAQUE = re.compile(r'"[^"]*+"|\{.*|\s#\s.*')
BRACKETS = r"\((?>[^()\n]|\([^()\n]*+\))*+\)|\[(?>[^\[\]\n]|\[[^\[\]\n]*+\])*+\]"  # Two deep.
_BRACKETS = re.compile(BRACKETS)
_PADDED = re.compile(r"(?<!\s)\s*+([,;|])\s*+")
_COMMA_WITHIN = re.compile(r"(?<=\d),(?=\d)|, ")  # A comma inside a number or a name.
_NUMBERS = re.compile(r"[-\d.,\t]*\d +[-\d][-\d.,\s]*")
_DECIMAL_COMMA = re.compile(r"[^\s,]+ +[^\s,]+ +-?\d+,\d+")
_TWO_WORDS = re.compile(r"\S++\s++\S++(?:\s++(?:_|[-\d.]++))?")


class Guess(NamedTuple):
    separator: str  # Empty for white space.
    rival: str = ""  # Another separator that fits the sample too.


def check_separator(text: str) -> str:
    """The character for a separator that the user has given. It is empty for white space."""
    if text not in _NAMES and (len(text) != 1 or text in '"\r\n' or text.isalnum()):
        raise GraphError(f"a separator is a punctuation mark, `tab` or `space`, not {text!r}")
    return _NAMES.get(text, text.strip(" "))


def guess_separator(sample: Iterable[str], loose: bool) -> Guess:
    """Choose the separator that most lines have outside quotes and brackets."""
    written = [_OPAQUE.sub("_", _BRACKETS.sub("_", line[:1000])) for line in sample]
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
        return Guess("")
    if all(_NUMBERS.fullmatch(line) or _DECIMAL_COMMA.fullmatch(line) for line in having):
        return Guess("")
    if loose and best in ";|" and all(_TWO_WORDS.fullmatch(line.strip()) for line in lines):
        return Guess("", best)
    is_aligned = loose and any("\t\t" in f"\t{line.rstrip()}" for line in having)
    if is_aligned and len({len(line.split()) for line in lines}) == 1:
        return Guess("")
    return Guess(best, rival)
