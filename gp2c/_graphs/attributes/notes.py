"""How readers and writers say what they assume, change or leave out."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterable
from typing import Protocol

MIXTURE = "mixture of directed and undirected edges"
_MOST_NAMES = 500  # Only a damaged file has more attributes.


class Notify(Protocol):
    def __call__(self, message: str, severity: str = "note") -> None: ...


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def excerpt(value: object) -> str:
    """A piece of a file, made safe and short for a message."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def listed(names: Collection[object], most: int = _MOST_NAMES) -> str:
    shown = [it if isinstance(it, str) and it.isidentifier() else excerpt(it) for it in names]
    return ", ".join(shown[:most]) + (", ..." if shown[most:] else "")


def suggestion(name: object, known: Iterable[object]) -> str:
    """The end of a message about an unknown name, if a known one is like it."""
    by_case = {str(each).lower(): each for each in known}
    close = difflib.get_close_matches(str(name).lower(), by_case, 1)
    return f"; did you mean {excerpt(by_case[close[0]])}?" if close else ""


def dropped_attributes(names: Collection[object]) -> str:
    return (
        f"these attributes are dropped: {listed(names)}; --node-label and --edge-label show them"
        " to rules, and --plain keeps them in a result"
    )
