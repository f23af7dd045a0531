"""How readers and writers say what they assume, change or leave out."""

from __future__ import annotations

from typing import Protocol


class Notify(Protocol):
    def __call__(self, message: str, severity: str = "note") -> None: ...


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def excerpt(value: object) -> str:
    """A piece of a file, made safe and short for a message."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
