"""Writes the events of a run as a page, as a figure, as text or as JSON lines."""

import itertools
import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gp2_runtime._command.files import Write, replace_file
from gp2c._compiler.check.model import Program
from gp2c._pictures.graphviz import has_graphviz
from gp2c._pictures.notebook import as_html, warn_of_missing_graphviz
from gp2c._pictures.paper import PICTURE_FORMATS, Paper
from gp2c._verifier.traces.events import Event
from gp2c._verifier.traces.records import as_record, read_records
from gp2c._verifier.traces.text import event_text

from .figure import draw_run
from .page import trace_page

LINE_FORMATS = ("text", "jsonl")


def format_of(path: str | None) -> str:
    by_suffix = {".html": "html", ".htm": "html", ".jsonl": "jsonl"}
    by_suffix |= {f".{it}": it for it in PICTURE_FORMATS}
    return by_suffix.get(Path(path or "").suffix.lower(), "text")


def event_writer(
    write: Write, format: str, program: Program, width: float | None = None
) -> Callable[[Event], None]:
    """A function to call with each event. It writes a line at once, and all else at the end."""
    events: list[Event] = []
    numbers = itertools.count()

    def emit(event: Event) -> None:
        if format == "jsonl":
            write(json.dumps({"step": next(numbers), **as_record(event)}).encode() + b"\n")
        elif format == "text":
            write(event_text(next(numbers), event).encode() + b"\n")
        elif not event.stop:
            events.append(event)
        elif format == "html":
            write(trace_page(program, [*events, event]).encode())
        else:
            paper = Paper(format, width)
            write(paper.render(draw_run([*events, event], paper)))

    return emit


class Trace:
    """A recorded run. A notebook shows it in the viewer, and `str` gives it as text."""

    def __init__(self, program: Program, events: list[Event]) -> None:
        self._program, self._events = program, events

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a page (`.html`), a figure (`.tex`), JSON lines (`.jsonl`), or else text."""
        name = os.fspath(path)
        replace_file(name, lambda write: self._write(write, format_of(name)))

    def _write(self, write: Write, format: str) -> None:
        emit = event_writer(write, format, self._program)
        for event in self._events:
            emit(event)

    def __str__(self) -> str:
        return "\n".join(map(event_text, itertools.count(), self._events))

    def __repr__(self) -> str:
        return f"<Trace of {len(self._events) - 1} steps>"

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the events as plain data, in the versioned format of JSON lines."""
        return {"_program": self._program, "_events": list(map(as_record, self._events))}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._program, self._events = state["_program"], [*read_records(state["_events"], {}, ())]

    def _repr_html_(self) -> str:
        if not has_graphviz():
            warn_of_missing_graphviz()
        return as_html("trace", trace_page(self._program, self._events))
