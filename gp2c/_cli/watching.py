"""`gp2c trace` and `explore`."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path

from gp2_runtime._errors import Error, ProgramFailed, RunError
from gp2_runtime._run.command import EXIT_FAILED, EXIT_RUN_ERROR, whole_number
from gp2_runtime._run.files import Write

from .._check import check_program
from .._observe import DEFAULT_MAX_EVENTS, DEFAULT_MAX_ITEMS, Event, Narrator, Tracer, trace_page
from .._reference import Exploration, explore
from .._reference.commands import DEFAULT_MAX_STATES
from . import common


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
    parser.add_argument("--seed", type=int, default=0, help="seed for `or` (default 0)")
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
    common.add_import_options(parser)

    parser = common.add_command(
        commands, "explore", _explore, "list every result that a program can have"
    )
    common.add_program(parser, plans=False)
    parser.add_argument("host", help="a graph file")
    parser.add_argument(
        "--max-states",
        type=whole_number,
        default=DEFAULT_MAX_STATES,
        metavar="N",
        help="look at no more than N distinct graphs (default %(default)s)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    common.add_import_options(parser)


def _trace(args: argparse.Namespace) -> int:
    by_suffix = {".html": "html", ".htm": "html", ".jsonl": "jsonl"}
    format = args.format or by_suffix.get(Path(args.output or "").suffix.lower(), "text")
    max_items = DEFAULT_MAX_ITEMS if args.max_items is None and format == "html" else args.max_items
    common.protect(args.output, args.program, args.host)
    compilation = common.compile_program(args, observed=True)
    graph = common.open_graph(args.host, args).graph()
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


def _explore(args: argparse.Namespace) -> int:
    program = check_program(common.read_source(args.program))
    common.print_warnings(program.warnings)
    graph = common.open_graph(args.host, args).graph()
    found = explore(program, graph, reflect_roots=args.reflect_roots, max_states=args.max_states)
    if args.json:
        report = {**vars(found), "results": [str(result) for result in found.results]}
        if not found.errors:
            del report["errors"]
        print(json.dumps(report))
    else:
        _print_exploration(found)
    if not found.complete:
        print(
            f"note: the search was cut off at --max-states {args.max_states}, so there may be more",
            file=sys.stderr,
        )
    return 0


def _print_exploration(found: Exploration) -> None:
    for number, result in enumerate(found.results, 1):
        print(f"// result {number}\n{result}")
    no = "no" if found.complete else "not as far as the search went"
    print(
        f"results: {'' if found.complete else 'at least '}{len(found.results)}, up to isomorphism"
    )
    print(f"can fail: {'yes' if found.can_fail else no}")
    print(f"can run forever: {'yes' if found.can_diverge else no}")
    for error in found.errors:
        print(f"can end in an error: {error}")
