"""Pieces of the messages about graphs."""

import difflib
from collections.abc import Collection, Hashable, Iterable

from gp2_runtime._core.labels import format_int


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def excerpt(value: object) -> str:
    """A value from the user's graph, made safe and short for a message."""
    spell = repr if isinstance(value, str) else str
    text = format_int(value) if type(value) is int else spell(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def listed(names: Collection[object], most: int = 50) -> str:
    shown = [it if isinstance(it, str) and it.isidentifier() else excerpt(it) for it in names]
    return ", ".join(shown[:most]) + (", ..." if shown[most:] else "")


def suggestion(name: object, known: Iterable[object]) -> str:
    """The end of a message about an unknown name, if a known one is like it."""
    by_case = {str(each).lower(): each for each in known}
    close = difflib.get_close_matches(str(name).lower(), by_case, 1)
    return f"; did you mean {excerpt(by_case[close[0]])}?" if close else ""


def described(*keys: Hashable) -> str:
    """A node by its name, or an edge by the names of its ends."""
    names = list(map(excerpt, keys))
    return f"the edge from {names[0]} to {names[1]}" if keys[1:] else f"the node {names[0]}"
