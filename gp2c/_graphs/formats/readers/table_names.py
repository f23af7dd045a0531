"""Checks the names of nodes in a table of edges, where any text is taken for a name."""

from __future__ import annotations

import re
from collections.abc import Hashable

from ...attributes.importer import Importer
from ...attributes.names import key_text, text_key
from ...attributes.notes import excerpt
from .neo4j import id_space, spaced_name

_WHOLE = re.compile(r"(-?(?:0|[1-9][0-9]*))\.0")
_BRACKET = re.compile(r"[()\[\]]")


def checked_nodes(importer: Importer, headings: list[str] | None) -> list[Hashable]:
    """The nodes that the edges name. `headings` are those of the two ends, if there is a header."""
    if headings:
        _separate_id_spaces(importer, id_space(headings[0]), id_space(headings[1]))
    keys = importer.ends()
    names = [str(key) for key in keys if type(key) is not int]
    # pandas writes 1.0 for 1 in a column that has had a gap, and 1 in the other.
    if names and all(map(_WHOLE.fullmatch, names)):
        numbers: dict[Hashable, Hashable] = {name: text_key(name[:-2]) for name in names}
        for column in (importer.sources, importer.targets):
            column[:] = map(numbers.get, column, column)
        importer.note(f"node names such as {names[0]} were taken for whole numbers")
        return importer.ends()
    if not headings:
        _note_pieces(importer, names)
    _note_cases(importer, names)
    return keys


def _separate_id_spaces(importer: Importer, of_sources: str | None, of_targets: str | None) -> None:
    importer.flush()
    if of_sources != of_targets and not set(importer.sources).isdisjoint(importer.targets):
        for space, column in ((of_sources, importer.sources), (of_targets, importer.targets)):
            column[:] = (spaced_name(space, key_text(key)) for key in column)
        importer.note(f"two id spaces share ids, so nodes have names like {importer.sources[0]}")


def _note_pieces(importer: Importer, names: list[str]) -> None:
    """Warn of a name that looks like part of one, such as `(0` or the end of `Paris (Texas)`."""
    bracketed = list(filter(_BRACKET.search, names))
    pieces = [name for name in bracketed if len(_BRACKET.findall(name)) % 2]
    if len(bracketed) < len(names):
        pieces += [name for name in bracketed if name[0] in "(["]
    if pieces:
        message = f"{excerpt(pieces[0])} was taken for a name; if it is part of one"
        importer.note(f"{message}, that needs quotes", "warning")


def _note_cases(importer: Importer, names: list[str]) -> None:
    if len(set(map(str.casefold, names))) < len(names):
        first: dict[str, str] = {}
        other = next(name for name in names if first.setdefault(name.casefold(), name) != name)
        pair = f"{excerpt(first[other.casefold()])} and {excerpt(other)}"
        importer.note(f"{pair} differ only in case, and were taken for two nodes")
