"""Errors, and messages that point into a file."""

from __future__ import annotations

from collections import namedtuple

_EXCERPT_WIDTH = 100


# Not a NamedTuple, as importing `typing` would take a third of a program's start-up.
class Diagnostic(
    namedtuple(
        "Diagnostic", "file line column message source_line severity hint", defaults=("error", "")
    )
):
    """A message about a place in a file. Lines and columns count from 1."""

    __slots__ = ()
    file: str
    line: int
    column: int
    message: str
    source_line: str
    severity: str
    hint: str

    def __str__(self) -> str:
        start = max(0, self.column - _EXCERPT_WIDTH * 3 // 4)
        excerpt = self.source_line[start : start + _EXCERPT_WIDTH]
        lines = [
            f"{self.file}:{self.line}:{self.column}: {self.severity}: {self.message}",
            "    " + "".join(char if char.isprintable() else " " for char in excerpt),
            "    " + " " * (self.column - 1 - start) + "^",
        ]
        return "\n".join([*lines, f"  hint: {self.hint}"] if self.hint else lines)


def diagnose(file: str, text: str, offset: int, message: str) -> Diagnostic:
    """Place a message at an offset in a text, whatever its line ends."""
    before = text[:offset].replace("\r\n", "\n").replace("\r", "\n")
    head = before[before.rfind("\n") + 1 :]
    tail = text[offset : offset + 10 * _EXCERPT_WIDTH].replace("\r", "\n").partition("\n")[0]
    return Diagnostic(file, before.count("\n") + 1, len(head) + 1, message, head + tail)


class Error(Exception):
    """The base of all errors that gp2c raises."""


class GraphError(Error, ValueError):
    """A host graph cannot be read, or holds something that GP 2 cannot."""


class ProgramFailed(Error):
    """The program ended in GP 2's `fail`, so it has no output graph."""


class RunError(Error):
    """The run was cut short, by a division by zero, an empty range of `rand_int`, or a limit."""


class LimitExceeded(RunError):
    """The run reached `max_steps` or `timeout`."""
