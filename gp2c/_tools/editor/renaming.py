"""Tells whether a symbol can get a new name without changing what the program means."""

from __future__ import annotations

import re

from gp2c._compiler.diagnostics import Span

from .document import Document
from .symbols import Symbol

_IDENTIFIER = r"[A-Za-z]\w*|\d+"
_SPELLINGS = {"procedure": r"[A-Z]\w*", "node": _IDENTIFIER, "edge": _IDENTIFIER}
_RESERVED = re.compile("if|then|else|try|or|skip|fail|break|where|empty|not|and")


def obstacle_to_renaming(document: Document, symbol: Symbol, name: str) -> str:
    """Why the symbol cannot take the name, or "" if it can."""
    spelling = _SPELLINGS.get(symbol.kind, r"[a-z]\w*")
    is_reserved = _RESERVED.fullmatch(name) and spelling != _IDENTIFIER
    if is_reserved or not re.fullmatch(spelling, name, re.ASCII):
        return f"`{name}` cannot name a {symbol.kind}"
    if name == symbol.name:
        return ""
    if symbol.name == "Main" and symbol.extent:
        return "a program starts at `Main`"
    rivals = (it for it in document.symbols if (it.name, it.kind) == (name, symbol.kind))
    if any(symbol.extent or it.parent is symbol.parent for it in rivals):
        return f"there is a {symbol.kind} `{name}` already"
    for span in document.draft.unfinished:
        words = span.find(re.compile(rf"\b{symbol.name}\b"))
        if symbol.extent and any(
            Span(span.source, *it.span()) not in symbol.places for it in words
        ):
            return f"mend the syntax error near line {span.line} first"
    return ""
