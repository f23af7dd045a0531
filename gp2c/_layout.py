"""Lays out a program. Only the white space between its tokens and comments changes."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Literal, NamedTuple

from ._diagnostics import Report, Source
from ._limits import deep_recursion
from ._syntax import Token, read_tokens

WIDTH = 100
_STEP = 2
_MAX_DEPTH = 20  # In steps.
_NESTING = {"Sequence": 2, "Or": 2}  # A step lies between two levels, for `then`, `else` and `or`.
_DECLARATIONS = ("Rule", "Procedure")
_COMMENT = re.compile(r"//.*")
# Tokens with no space after them, and with none before them, each with its rule in the grammar.
_BEFORE_TIGHT = {("List", ":"), ("Factor", "-"), ("Position", "<"), ("Weight", "[")}
_TIGHT = {("Position", ">"), ("Weight", "]")}


class _Gap(NamedTuple):
    """What stands before a token. A soft gap is a space, or a new line if the rest is too long."""

    kind: Literal["none", "space", "soft", "line", "blank"]
    indent: int  # If a new line starts here, for any reason.


def format_program(source: Source) -> str:
    """Or raise CompileError, if it does not parse."""
    with deep_recursion():
        tokens = read_tokens(Report(source))
    text = source.text
    gaps = [_Gap("line", 0)]
    gaps += [_gap(one, other, text[one.end : other.start]) for one, other in pairwise(tokens)]
    starts = [0, *(token.end for token in tokens)]
    between = [text[start : token.start] for start, token in zip(starts, tokens, strict=False)]
    page = _Page()
    for at, token in enumerate(tokens):
        gap = gaps[at]
        if page.add_comments(between[at], gap):
            page.start_line(gap.indent, blank=_has_blank_line(between[at].rpartition("//")[2]))
        elif gap.kind in ("line", "blank"):
            page.start_line(gap.indent, blank=gap.kind == "blank")
        elif gap.kind == "soft" and page.column + _width(tokens, gaps, between, at) > WIDTH:
            page.start_line(gap.indent)
        elif gap.kind != "none":
            page.add(" ")
        page.add(token.text)
    page.add_comments(text[starts[-1] :], _Gap("line", 0))
    return "".join(f"{line}\n" for line in page.lines)


class _Page:
    def __init__(self) -> None:
        self.lines: list[str] = []

    @property
    def column(self) -> int:
        return len(self.lines[-1])

    def add(self, text: str) -> None:
        self.lines[-1] += text

    def start_line(self, indent: int, blank: bool = False) -> None:
        if blank and self.lines:
            self.lines.append("")
        self.lines.append(" " * indent)

    def add_comments(self, text: str, gap: _Gap) -> bool:
        """Each stays at the end of its line, or on one of its own. Does a line have to start?

        The blank line of a gap goes before the first comment on its own line.
        """
        start, wants_blank = 0, gap.kind == "blank"
        for comment in _COMMENT.finditer(text):
            space, start = text[start : comment.start()], comment.end()
            if "\n" in space or not self.lines:
                self.start_line(gap.indent, blank=wants_blank or _has_blank_line(space))
                self.add(comment[0].rstrip())
                wants_blank = False
            else:
                self.add(f"  {comment[0].rstrip()}")
        return start > 0 and not wants_blank


def _has_blank_line(space: str) -> bool:
    return space.count("\n") > 1


def _width(tokens: list[Token], gaps: list[_Gap], between: list[str], start: int) -> int:
    """Of what follows a soft gap, up to one that is no deeper. That stays on one line if it can."""
    total = 0
    for at in range(start, len(tokens)):
        kind = gaps[at].kind
        is_peer = kind == "soft" and gaps[at].indent <= gaps[start].indent
        ends = is_peer or kind in ("line", "blank") or "//" in between[at]
        if (ends and at > start) or total > WIDTH:
            break
        total += (kind != "none") + len(tokens[at].text)
    return total


def _gap(before: Token, token: Token, written: str) -> _Gap:
    around = [each for each in token.path if each.rule in _DECLARATIONS]
    ended = [each for each in before.path if each.rule in _DECLARATIONS and each not in around]
    declaration, margin = around[-1], _STEP * (len(around) - 1)
    if ended and declaration.start == token.start:
        is_apart = "Rule" in (declaration.rule, ended[0].rule)
        is_apart = is_apart or _has_blank_line(written.partition("//")[0])
        return _Gap("blank" if is_apart else "line", margin)
    if ended or declaration.start == token.start:  # At the brackets of local declarations.
        return _Gap("line", margin)
    inside = token.path[token.path.index(declaration) :]
    depth = min(sum(_NESTING.get(each.rule, 0) for each in inside) - 1, _MAX_DEPTH)
    indent = margin + _STEP * max(depth, 1)
    if declaration.rule == "Procedure":
        return _in_commands(before, token, indent)
    return _in_rule(before, token, margin, indent)


def _in_commands(before: Token, token: Token, indent: int) -> _Gap:
    if before.text in ("(", "{", "[", ":") or token.text in (")", "}", "]", ",", ";", "!", ":"):
        return _Gap("none", indent)
    if before.text == "," or token.text in ("then", "else", "or"):
        return _Gap("soft", indent + _STEP)
    return _Gap("soft" if before.text == ";" else "space", indent)


def _in_rule(before: Token, token: Token, margin: int, indent: int) -> _Gap:
    text, owner = token.text, token.owner
    if (owner, text) in (("Graph", "["), ("Rule", "=>"), ("Rule", "interface"), ("Rule", "where")):
        return _Gap("line", margin)
    if owner == "Graph":
        is_soft = text == "|" and before.text != "[" and before.within("Node")
        return _Gap("soft" if is_soft else "space", margin)
    item = token.within("Node", "Edge")
    if item is not None and item.start == token.start:
        return _Gap("space" if before.owner == "Graph" else "soft", indent)
    if _is_tight(before, token):
        return _Gap("none", indent)
    is_listed = before.text in (",", ";") and before.owner in ("Rule", "Variables")
    return _Gap("soft" if is_listed or owner in ("And", "Or") else "space", indent)


def _is_tight(before: Token, token: Token) -> bool:
    """Is there no space between two tokens of a rule?"""
    if token.text in (")", "}", ",", ";", ":", ".") or before.text in ("(", "{", "."):
        return True
    is_group = token.owner == "Primary" and before.owner != "Primary"
    if token.text == "(" and not is_group:
        return True
    return (before.owner, before.text) in _BEFORE_TIGHT or (token.owner, token.text) in _TIGHT
