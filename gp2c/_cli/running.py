"""`gp2c run`, on one host. `batches` has many hosts, and `repeating` many runs."""

from __future__ import annotations

import argparse
import os
from contextlib import ExitStack

from gp2_runtime._command.command import (
    EXIT_FAILED,
    add_run_options,
    run_host,
)
from gp2_runtime._command.files import Write, print_message
from gp2_runtime._errors import ProgramFailed
from gp2_runtime._text.machine import TextMachine
from gp2c._compiler.needs import Needs
from gp2c._extras import ToolError
from gp2c._graphs.formats import GraphFile

from . import common, graph_options


def add_commands(commands: common.Commands) -> None:
    parser = common.add_command(
        commands, "run", _run, "compile a program and run it on host graphs"
    )
    common.add_program(parser)
    parser.add_argument(
        "hosts", nargs="+", metavar="host", help="a graph file, or - for standard input"
    )
    graph_options.add_graph_output(parser, "the graph file to write, or a folder for several hosts")
    add_run_options(parser)
    graph_options.add_input(parser)
    graph_options.add_results(parser)
    parser.add_argument(
        "--native", action="store_true", help="run as native code, which is built once and cached"
    )
    parser.add_argument(
        "--profile", action="store_true", help="report each rule's cost on standard error"
    )
    parser.add_argument(
        "--runs",
        type=common.positive_number,
        metavar="N",
        help="run N times, and report how often each result occurs",
    )
    common.add_jobs(parser, "run N hosts or runs at once")


def _run(args: argparse.Namespace) -> int:
    args.hosts = list(common.expand_wildcards(args.hosts))
    many = len(args.hosts) > 1 or _is_folder(args.output)
    if many and (args.profile or args.time):
        raise ToolError("--profile and --time take one host")
    if args.runs and (many or args.profile or args.time):
        raise ToolError("--runs takes one host and one output file, and no --profile or --time")
    if args.profile:
        return _profile(args)
    if many or args.runs:
        return _run_repeatedly(args)
    program = common.load(args, native=args.native)
    return _run_one(program.machine(), program.needs, args)


# These two import what they need themselves, so that a run of a cached program starts quickly.


def _profile(args: argparse.Namespace) -> int:
    from gp2c._compiler.check.needs import needs_of
    from gp2c._tools.observe import Profiler

    if args.native:
        raise ToolError("--profile measures plain Python, so leave out --native")
    profiler = Profiler(common.compile_program(args, observed=True))
    try:
        return _run_one(profiler.machine, needs_of(profiler.program), args)
    finally:
        print_message(profiler.report(), end="")


def _run_repeatedly(args: argparse.Namespace) -> int:
    from gp2c._api.program import Program

    from .batches import run_many
    from .repeating import run_often

    program = Program(common.read_program(args), common.options(args), args.native, cached=True)
    common.print_warnings(program.warnings)
    return run_often(program, args) if args.runs else run_many(program, args)


def _is_folder(path: str | None) -> bool:
    return path is not None and path != "" and (os.path.isdir(path) or not os.path.basename(path))


def _run_one(machine: TextMachine, needs: Needs, args: argparse.Namespace) -> int:
    (host,) = args.hosts
    destination = graph_options.destination(args.output, args)
    files: list[GraphFile] = []
    with ExitStack() as advice:

        def read() -> None:
            files.append(graph_options.open_graph(host, args, needs))
            files[0].load(machine, destination.format == "host")
            advice.enter_context(graph_options.advising_on_marks(machine, needs, host))

        def write_result(write: Write) -> None:
            destination.write_machine(machine, write, files[0].origin)

        try:
            return run_host(machine, args, read, write_result)
        except ProgramFailed as error:
            print(f"No output graph: {error}", flush=True)
    common.notify(_pointer_to_why(args))
    return EXIT_FAILED


def _pointer_to_why(args: argparse.Namespace) -> str:
    import shlex

    reading = argparse.ArgumentParser()
    graph_options.add_input(reading)
    defaults = vars(reading.parse_args([])) | {"reflect_roots": False, "seed": 0, "level": 1}
    has_options = any(getattr(args, name) != value for name, value in defaults.items())
    command = shlex.join(["gp2c", "why", args.program, *args.hosts])
    return f"`{command}` gives the reason{', with the same options' * has_options}"
