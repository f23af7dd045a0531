"""The library's way to say what the command line says in notes."""

from __future__ import annotations

import re
import warnings
from types import TracebackType
from typing import Self

from gp2_runtime._errors import Error

# Notes and errors name the command's options. These are the library's keywords for them.
_KEYWORDS = {
    "--both-ways": "both_ways=True",
    "--edge-label": "edge_label=[...]",
    "--edge-result": "edge_result=[...]",
    "--ends": "ends=(...)",
    "--from": "format=...",
    "--ignore-marks": "ignore_marks=True",
    "--label none": "node_label=[], edge_label=[]",
    "--mark": "marks=...",
    "--node-label": "node_label=[...]",
    "--node-result": "node_result=[...]",
    "--plain": "plain=True",
    "--root": "roots=[...]",
    "--scale": "scale={name: N}",
    "--table nodes": 'table="nodes"',
}
_OPTION = re.compile(rf"(?:{'|'.join(_KEYWORDS)})(?![\w-])")


class NotesAsWarnings:
    """Collects notes, and at the end warns of them from the line that called the library."""

    def __init__(self, depth: int = 1) -> None:
        self.depth = depth  # How many of the library's calls lie between that line and the `with`.
        self.notes: list[str] = []

    def __call__(self, message: str, severity: str = "note") -> None:
        self.notes.append(message)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if error is None:
            for message in self.notes:
                warnings.warn(_with_keywords(message), stacklevel=2 + self.depth)
        elif isinstance(error, Error) and error.args and isinstance(error.args[0], str):
            error.args = (_with_keywords(error.args[0]),)


def _with_keywords(message: str) -> str:
    keywords = [_KEYWORDS[option] for option in dict.fromkeys(_OPTION.findall(message))]
    return f"{message} (in Python: {', '.join(keywords)})" if keywords else message
