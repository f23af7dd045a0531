"""`gp2c trace`."""

from __future__ import annotations

import argparse
import json
from pathlib import Path

from gp2_runtime._command.command import EXIT_FAILED, EXIT_RUN_ERROR, whole_number
from gp2_runtime._command.files import Write
from gp2_runtime._errors import Error, ProgramFailed, RunError
from gp2c._compiler.check.needs import needs_of
from gp2c._tools.observe import (
    DEFAULT_MAX_EVENTS,
    DEFAULT_MAX_ITEMS,
    Event,
    Narrator,
    Tracer,
    trace_page,
)

from . import common, graph_options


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


def _trace(args: argparse.Namespace) -> int:
    by_suffix = {".html": "html", ".htm": "html", ".jsonl": "jsonl"}
    format = args.format or by_suffix.get(Path(args.output or "").suffix.lower(), "text")
    max_items = DEFAULT_MAX_ITEMS if args.max_items is None and format == "html" else args.max_items
    common.protect(args.output, args.host)
    compilation = common.compile_program(args, observed=True)
    graph = graph_options.open_graph(args.host, args, needs_of(compilation.plan.program)).graph()
    events: list[Event] = []
    narrator = Narrator()

    def fill(write: Write) -> Error | None:
        def tell(event: Event) -> None:
            line = json.dumps(event) if format == "jsonl" else narrator.tell(event)
            write(line.encode() + b"\n")

        emit = events.append if format == "html" else tell
        error = Tracer(compilation, emit, args.max_steps, max_items).run(graph, args.seed)
        if format == "html":
            write(trace_page(compilation.plan.program, events, common.notify).encode())
        return error

    error = common.stream_output(args.output, fill)
    if isinstance(error, RunError):
        common.notify(f"the trace ends early: {error}")
        return EXIT_RUN_ERROR
    if isinstance(error, ProgramFailed):
        common.notify(f"the trace ends in failure: {error}")
        return EXIT_FAILED
    return 0
