"""`gp2c run`, on one host. `batches` has many hosts, and `repeating` many runs."""

from __future__ import annotations

import argparse
import os
import shlex

from gp2_runtime._command.command import EXIT_FAILED, add_run_options, run_host
from gp2_runtime._command.files import print_message
from gp2_runtime._errors import ProgramFailed
from gp2c._core import flags
from gp2c._core.engine import Engine
from gp2c._extras import ToolError

from . import common, graph_options
from .jobs import Job
from .long_runs import Watcher
from .measuring import Meter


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
        "--native",
        action=argparse.BooleanOptionalAction,
        help="run as native code, or never (default: once a run is long enough for it)",
    )
    parser.add_argument(
        "--profile", action="store_true", help="report each rule's cost on standard error"
    )
    parser.add_argument(
        "--csv", metavar="FILE", help="write the figures of --time or --profile as a table"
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
    args.to_folder = len(args.hosts) > 1 or _is_folder(args.output)
    many = args.to_folder or args.csv
    if args.csv and not (args.profile or args.time):
        raise ToolError("--csv holds the figures of --time or --profile, so add one of those")
    if args.csv and args.output and os.path.realpath(args.csv) == os.path.realpath(args.output):
        raise ToolError(f"the table and the result would both go to {args.csv}")
    if args.runs and (many or args.profile or args.time):
        raise ToolError("--runs takes one host and one output file, and no --profile or --time")
    if args.profile and args.native:
        raise ToolError("--profile measures plain Python, so leave out --native")
    if args.profile or args.time:  # Figures must not depend on what the cache holds.
        args.native = bool(args.native)
    engine = common.check(args) if args.profile else common.load(args, native=args.native)
    if not (many or args.runs):
        return _run_one(engine, args)
    from .batches import run_many  # These are slow to import.
    from .repeating import run_often

    return run_often(engine, args) if args.runs else run_many(engine, args)


def _is_folder(path: str | None) -> bool:
    return path is not None and path != "" and (os.path.isdir(path) or not os.path.basename(path))


def _run_one(engine: Engine, args: argparse.Namespace) -> int:
    meter = Meter(engine, args)
    job = Job(engine, meter.machine, graph_options.destination(args.output, args), common.notify)
    watcher = Watcher(job, args, shows_progress=True)
    try:
        return run_host(args, lambda: job.read(args.hosts[0], args), watcher.run, job.write)
    except ProgramFailed as error:
        print(f"No output graph: {error}", flush=True)
    finally:
        print_message(meter.profiler.report() if meter.profiler else "", end="")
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
