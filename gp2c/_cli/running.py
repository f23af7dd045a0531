"""`gp2c run` on one host, once or many times. `batches` has many hosts."""

import argparse
import functools
import io
import os
import shlex

from gp2_runtime._command.command import EXIT_FAILED, EXIT_RUN_ERROR, add_run_options, run_host
from gp2_runtime._command.files import print_message
from gp2_runtime._errors import ProgramFailed
from gp2c._core import flags
from gp2c._core.arguments import argument, parse, switch, toggle
from gp2c._core.engine import Engine
from gp2c._extras import ToolError
from gp2c._graph import Graph
from gp2c._graphs.files.writing import Destination

from . import common, graph_options
from .jobs import Job
from .long_runs import Watcher


@common.takes(
    *common.PROGRAM,
    common.LEVEL,
    argument("hosts host", "a graph file, or - for standard input", nargs="+"),
    *graph_options.graph_output(
        "the graph file to write, or a folder for several hosts", "the host's"
    ),
    add_run_options,
    *flags.FOR_HOST,
    graph_options.RESULTS,
    toggle("--native", "run as native code, or never (default: once a run is long enough for it)"),
    switch("--profile", "report each rule's cost on standard error"),
    argument("--csv FILE", "write the figures of --time or --profile as a table"),
    argument(
        "--runs N", "run N times, and report how often each result occurs", flags.positive_number
    ),
    common.jobs("run N hosts or runs at once"),
)
def run_command(args: argparse.Namespace) -> int:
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
    engine = common.check(args) if args.profile else common.load(args.program, args, args.native)
    if many:
        from .batches import run_many  # Slow to import.

        return run_many(engine, args)
    return _run_often(engine, args) if args.runs else _run_once(engine, args)


def _is_folder(path: str | None) -> bool:
    return path is not None and path != "" and (os.path.isdir(path) or not os.path.basename(path))


def _run_once(engine: Engine, args: argparse.Namespace) -> int:
    job = Job(engine, graph_options.destination(args.output, args), common.notify, args.profile)
    watcher = Watcher(job, args, shows_progress=True)
    try:
        return run_host(args, lambda: job.read(args.hosts[0], args), watcher.run, job.write)
    except ProgramFailed as error:
        print(f"No output graph: {error}", flush=True)
    finally:
        print_message(job.profiler.report() if job.profiler else "", end="")
    common.notify(_pointer_to_why(args))
    return EXIT_FAILED


def _pointer_to_why(args: argparse.Namespace) -> str:
    defaults = vars(parse([], *common.SEMANTICS, common.LEVEL, common.SEED, *flags.FOR_HOST))
    has_options = any(getattr(args, name) != value for name, value in defaults.items())
    command = shlex.join(["gp2c", "why", args.program, *args.hosts])
    return f"`{command}` gives the reason{', with the same options' * has_options}"


def _run_often(engine: Engine, args: argparse.Namespace) -> int:
    from gp2c._verifier.tally import tally  # These are slow to import.

    from .processes import parallel_map, progress_bar

    destination = graph_options.destination(args.output, args)
    if destination.format_of("host") != "host" or destination.is_packed:
        raise ToolError("--runs writes its report as text, with graphs in host syntax")
    common.protect(args.output, *args.hosts, args.nodes)
    host = engine.checked_host(graph_options.read_host(args.hosts[0], args, engine))
    text = io.BytesIO()
    Destination(None, "host").write(*host._parts, text.write, common.notify)
    graph = Graph.parse(text.getvalue())
    run = functools.partial(engine.run, graph, max_steps=args.max_steps, timeout=args.timeout)
    with parallel_map(args.jobs, args.runs) as map_all, progress_bar(args.runs, "run") as bar:
        found = tally(run, args.runs, args.seed, map_all, bar.update)

    def share(count: int) -> str:
        return f"{count:,} of {args.runs:,} runs ({count / args.runs:.1%})"

    lines = []
    for number, (result, count) in enumerate(found.results, 1):
        lines.append(f"// result {number}: {share(count)}\n{result}\n")
    lines.append(f"results: {len(found.results):,}, up to isomorphism\n")
    lines.append(f"failure: {share(found.failure)}\n")
    lines += (f"error: {share(count)}: {error}\n" for error, count in found.errors.items())
    common.write_output(args.output, "".join(lines).encode())
    return EXIT_RUN_ERROR if found.errors else 0
