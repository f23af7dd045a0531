"""`gp2c trace`."""

import argparse

from gp2_runtime._command.command import EXIT_FAILED, EXIT_RUN_ERROR, whole_number
from gp2_runtime._command.files import Write
from gp2_runtime._errors import Error, ProgramFailed, RunError
from gp2c._compiler.check.model import Program
from gp2c._core import flags
from gp2c._core.arguments import argument
from gp2c._messages import prefixed
from gp2c._pictures.graphviz import HOW_TO_INSTALL, has_graphviz
from gp2c._pictures.paper import PICTURE_FORMATS
from gp2c._tools.observe.tracer import DEFAULT_MAX_EVENTS, DEFAULT_MAX_ITEMS
from gp2c._tools.observe.traces import LINE_FORMATS, Trace, event_writer, format_of
from gp2c._verifier.runs.results import Run

from . import common, graph_options


def write_run(path: str, program: Program, run: Run) -> None:
    _note_missing_graphviz(format_of(path))
    trace = Trace(program, run._events())
    common.stream_output(path, lambda write: trace._write(write, format_of(path)))


def _note_missing_graphviz(format: str) -> None:
    if format == "html" and not has_graphviz():
        lack = "without Graphviz, nodes stand in a circle and rules are text"
        common.notify(f"{lack}; {HOW_TO_INSTALL}")


@common.takes(
    *common.PROGRAM,
    common.LEVEL,
    common.HOST,
    common.output("the file to write"),
    argument(
        "--format",
        "default: by extension, or else text",
        choices=("html", *LINE_FORMATS, *PICTURE_FORMATS),
    ),
    common.WIDTH,
    common.SEED,
    common.limit("--max-steps", DEFAULT_MAX_EVENTS, "stop after N steps of the trace"),
    argument(
        "--max-items N",
        f"stop after N nodes and edges have existed (in pictures: {DEFAULT_MAX_ITEMS})",
        whole_number,
    ),
    *flags.FOR_HOST,
)
def trace_command(args: argparse.Namespace) -> int:
    format = args.format or format_of(args.output)
    max_items = args.max_items
    if max_items is None and format not in LINE_FORMATS:
        max_items = DEFAULT_MAX_ITEMS
    common.protect(args.output, args.host, args.nodes)
    engine = common.check(args)
    graph = graph_options.read_host(args.host, args, engine)

    def run(write: Write) -> Error | None:
        emit = event_writer(write, format, engine.checked, args.width)
        return engine.trace(graph, emit, args.seed, args.max_steps, max_items)

    _note_missing_graphviz(format)
    error = common.stream_output(args.output, run)
    if isinstance(error, RunError):
        common.notify(prefixed("the trace ends early: ", error.args[0]))
        return EXIT_RUN_ERROR
    if isinstance(error, ProgramFailed):
        common.notify(f"the trace ends in failure: {error}")
        return EXIT_FAILED
    return 0
