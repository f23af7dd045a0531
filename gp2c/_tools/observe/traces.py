"""Writes the events of a run as a page, as text or as JSON lines."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from gp2_runtime._command.files import Write, replace_file
from gp2c._compiler.check.model import Program
from gp2c._pictures import has_graphviz
from gp2c._pictures.notebook import as_html, warn_of_missing_graphviz
from gp2c._verifier.runs.events import Event
from gp2c._verifier.runs.text import Narrator

from .page import trace_page

_T = TypeVar("_T")


def format_of(path: str | None) -> str:
    by_suffix = {".html": "html", ".htm": "html", ".jsonl": "jsonl"}
    return by_suffix.get(Path(path or "").suffix.lower(), "text")


def write_events(
    write: Write, format: str, program: Program, run: Callable[[Callable[[Event], None]], _T]
) -> _T:
    """Write the events that `run` gives to its argument. Only a page has to wait for the last."""
    events: list[Event] = []
    narrator = Narrator()

    def tell(event: Event) -> None:
        line = json.dumps(event) if format == "jsonl" else narrator.tell(event)
        write(line.encode() + b"\n")

    outcome = run(events.append if format == "html" else tell)
    if format == "html":
        write(trace_page(program, events).encode())
    return outcome


class Trace:
    """A recorded run. A notebook shows it in the viewer, and `str` gives it as text."""

    def __init__(self, program: Program, events: list[Event]) -> None:
        self._program, self._events = program, events

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a page (`.html`), JSON lines (`.jsonl`), or else text."""
        name = os.fspath(path)
        replace_file(name, lambda write: self._write(write, format_of(name)))

    def _write(self, write: Write, format: str) -> None:
        write_events(write, format, self._program, lambda emit: list(map(emit, self._events)))

    def __str__(self) -> str:
        return "\n".join(map(Narrator().tell, self._events))

    def __repr__(self) -> str:
        return f"<Trace of {len(self._events) - 1} steps>"

    def _repr_html_(self) -> str:
        if not has_graphviz():
            warn_of_missing_graphviz()
        return as_html("trace", trace_page(self._program, self._events))
