"""`gp2c run`, on one host. `batches` has many hosts, and `repeating` many runs."""

from __future__ import annotations

import argparse
import os
import shlex

from gp2_runtime._command.command import EXIT_FAILED, add_run_options, run_host
from gp2_runtime._command.files import print_message
from gp2_runtime._errors import ProgramFailed
from gp2_runtime._text.machine import TextMachine
from gp2c._core import flags
from gp2c._core.engine import Engine
from gp2c._extras import ToolError

from . import common, graph_options
from .jobs import Job


def add_commands(commands: common.Commands) -> None:
    parser = common.add_command(
        commands, "run", _run, "compile a program and run it on host graphs"
    )
    common.add_program(parser)
    parser.add_argument(
        "hosts", nargs="+", metavar="host", help="a graph file, or - for standard input"
    )
    graph_options.add_graph_output(
        parser, "the graph file to write, or a folder for several hosts", "the host's"
    )
    add_run_options(parser)
    flags.add_input(parser)
    graph_options.add_results(parser)
    parser.add_argument(
        "--native", action="store_true", help="run as native code, which is built once and cached"
    )
    parser.add_argument(
        "--profile", action="store_true", help="report each rule's cost on standard error"
    )
    parser.add_argument(
        "--runs",
        type=flags.positive_number,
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
    engine = common.load(args, native=args.native)
    if not (many or args.runs):
        return _run_one(engine, engine.loaded.machine(), args)
    from .batches import run_many  # These are slow to import.
    from .repeating import run_often

    return run_often(engine, args) if args.runs else run_many(engine, args)


def _profile(args: argparse.Namespace) -> int:
    from gp2c._tools.observe import Profiler  # Slow to import.

    if args.native:
        raise ToolError("--profile measures plain Python, so leave out --native")
    engine = common.check(args)
    profiler = Profiler(engine.observed)
    try:
        return _run_one(engine, profiler.machine, args)
    finally:
        print_message(profiler.report(), end="")


def _is_folder(path: str | None) -> bool:
    return path is not None and path != "" and (os.path.isdir(path) or not os.path.basename(path))


def _run_one(engine: Engine, machine: TextMachine, args: argparse.Namespace) -> int:
    job = Job(engine, machine, graph_options.destination(args.output, args), common.notify)
    try:
        return run_host(machine, args, lambda: job.read(args.hosts[0], args), job.write)
    except ProgramFailed as error:
        print(f"No output graph: {error}", flush=True)
    common.notify(_pointer_to_why(args))
    return EXIT_FAILED


def _pointer_to_why(args: argparse.Namespace) -> str:
    reading = argparse.ArgumentParser()
    flags.add_input(reading)
    defaults = vars(reading.parse_args([])) | {"reflect_roots": False, "seed": 0, "level": 1}
    defaults["ignore_signature"] = False
    has_options = any(getattr(args, name) != value for name, value in defaults.items())
    command = shlex.join(["gp2c", "why", args.program, *args.hosts])
    return f"`{command}` gives the reason{', with the same options' * has_options}"
