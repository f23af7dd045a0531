"""Tells whether a symbol can get a new name without changing what the program means."""

import os
import re
from collections.abc import Sequence

from gp2c._compiler.diagnostics import Span

from ..importers import is_shipped
from .document import Document
from .symbols import Symbol

_IDENTIFIER = r"[A-Za-z]\w*|\d+"
_SPELLINGS = {
    "procedure": r"[A-Z]\w*",
    "module": r"[A-Z]\w*",
    "node": _IDENTIFIER,
    "edge": _IDENTIFIER,
}
_RESERVED = re.compile("if|then|else|try|or|skip|fail|break|where|empty|not|and")


def obstacle_to_renaming(occurrences: Sequence[tuple[Document, Symbol]], name: str) -> str:
    """Why a symbol cannot take the name, or "" if it can. The first occurrence declares it."""
    document, symbol = occurrences[0]
    spelling = _SPELLINGS.get(symbol.kind, r"[a-z]\w*")
    is_reserved = _RESERVED.fullmatch(name) and spelling != _IDENTIFIER
    if is_reserved or not re.fullmatch(spelling, name, re.ASCII):
        return f"`{name}` cannot name a {symbol.kind}"
    if name == symbol.name:
        return ""
    if symbol.module:
        return f"`{symbol.name}` is not declared in {symbol.module.detail}"
    if len(occurrences) > 1 and is_shipped(document.source.name):
        return f"`{symbol.name}` is declared in a file that ships with gp2c"
    if symbol.name == "Main" and symbol.declaration:
        return "a program starts at `Main`"
    for rival in (it for it in document.symbols if it.name == name):
        is_beside = rival.kind == symbol.kind and rival.parent is symbol.parent
        if is_beside or (symbol.declaration and rival.declaration):
            return f"there is a {rival.kind} `{name}` already"
    for each, seen in occurrences if symbol.declaration else ():
        for span in each.draft.unfinished:
            words = span.find(re.compile(rf"\b{symbol.name}\b"))
            if any(Span(span.source, *it.span()) not in seen.places for it in words):
                file = f" of {os.path.basename(each.source.name)}" if occurrences[1:] else ""
                return f"mend the syntax error near line {span.line}{file} first"
    return ""
