"""`gp2c trace`."""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from gp2_runtime._command.command import EXIT_FAILED, EXIT_RUN_ERROR, whole_number
from gp2_runtime._command.files import Write
from gp2_runtime._errors import Error, ProgramFailed, RunError
from gp2c._compiler.check.model import Program
from gp2c._compiler.check.needs import needs_of
from gp2c._tools.observe import (
    DEFAULT_MAX_EVENTS,
    DEFAULT_MAX_ITEMS,
    Tracer,
    trace_page,
)
from gp2c._verifier.runs.events import Event
from gp2c._verifier.runs.steps import Run
from gp2c._verifier.runs.text import Narrator

from . import common, graph_options

_T = TypeVar("_T")


def add_commands(commands: common.Commands) -> None:
    parser = common.add_command(
        commands, "trace", _trace, "record a run, as a page to step through or as text"
    )
    common.add_program(parser)
    parser.add_argument("host", help="a graph file")
    common.add_output(parser, "the file to write")
    parser.add_argument(
        "--format", choices=("html", "text", "jsonl"), help="default: by extension, or else text"
    )
    parser.add_argument("--seed", type=int, default=0, help="seed for random choices (default 0)")
    parser.add_argument(
        "--max-steps",
        type=whole_number,
        default=DEFAULT_MAX_EVENTS,
        metavar="N",
        help="stop after N steps of the trace (default %(default)s)",
    )
    parser.add_argument(
        "--max-items",
        type=whole_number,
        metavar="N",
        help=f"stop after N nodes and edges have existed (default: {DEFAULT_MAX_ITEMS} for html)",
    )
    graph_options.add_input(parser)


def format_of(path: str | None) -> str:
    by_suffix = {".html": "html", ".htm": "html", ".jsonl": "jsonl"}
    return by_suffix.get(Path(path or "").suffix.lower(), "text")


def write_trace(
    path: str | None, format: str, program: Program, run: Callable[[Callable[[Event], None]], _T]
) -> _T:
    """Write the events that `run` gives to its argument."""
    events: list[Event] = []
    narrator = Narrator()

    def fill(write: Write) -> _T:
        def tell(event: Event) -> None:
            line = json.dumps(event) if format == "jsonl" else narrator.tell(event)
            write(line.encode() + b"\n")

        outcome = run(events.append if format == "html" else tell)
        if format == "html":
            write(trace_page(program, events, common.notify).encode())
        return outcome

    return common.stream_output(path, fill)


def write_run(path: str, program: Program, run: Run) -> None:
    write_trace(path, format_of(path), program, lambda emit: list(map(emit, run._events())))


def _trace(args: argparse.Namespace) -> int:
    format = args.format or format_of(args.output)
    max_items = DEFAULT_MAX_ITEMS if args.max_items is None and format == "html" else args.max_items
    common.protect(args.output, args.host)
    compilation = common.compile_program(args, observed=True)
    program = compilation.plan.program
    graph = graph_options.open_graph(args.host, args, needs_of(program)).graph()

    def run(emit: Callable[[Event], None]) -> Error | None:
        tracer = Tracer(compilation, emit, args.max_steps, max_items, gives_reasons=True)
        return tracer.run(graph, args.seed)

    error = write_trace(args.output, format, program, run)
    if isinstance(error, RunError):
        common.notify(f"the trace ends early: {error}")
        return EXIT_RUN_ERROR
    if isinstance(error, ProgramFailed):
        common.notify(f"the trace ends in failure: {error}")
        return EXIT_FAILED
    return 0
