"""`gp2c run` on many hosts."""

from __future__ import annotations

import argparse
import functools
import io
import os
import sys
from typing import BinaryIO, NamedTuple

from gp2_runtime._command.command import exit_status
from gp2_runtime._command.files import print_message
from gp2_runtime._errors import Error, ProgramFailed
from gp2c._compiler import shipped
from gp2c._core.engine import Engine
from gp2c._extras import ToolError
from gp2c._graphs.files.input_file import identity_of
from gp2c._graphs.files.writing import format_for
from gp2c._messages import prefixed

from . import common, graph_options
from .jobs import Job
from .long_runs import Watcher
from .measuring import Meter, Row, table
from .processes import parallel_map


class _Outcome(NamedTuple):
    status: int
    graph: bytes = b""
    message: str = ""
    figures: tuple[str, list[Row]] = "", []  # Those of --time and --profile, as text and as rows.


def _attempt(engine: Engine, args: argparse.Namespace, host: str) -> _Outcome:
    """Run one host. The parent writes the result, so killing a worker leaves no partial file."""
    meter, result = Meter(engine, args), io.BytesIO()
    destination = graph_options.destination(_result_path(host, args), args)
    job = Job(
        engine, meter.machine, destination, lambda it: common.notify(prefixed(f"{host}: ", it))
    )
    try:
        watcher = Watcher(job, args, shows_progress=False)
        job.read(host, args)
        meter.lap()
        try:
            watcher.run()
        finally:
            meter.lap()
        job.write(result.write)
        meter.lap()
        outcome = _Outcome(0, result.getvalue() if args.output or not args.csv else b"")
    except (Error, OSError, MemoryError) as error:
        outcome = _failure(error)
    finally:
        job.machine.close()
    if args.time or args.profile:
        return outcome._replace(figures=(meter.report(host), meter.rows(host, outcome.status)))
    return outcome


def _failure(error: BaseException) -> _Outcome:
    if isinstance(error, ProgramFailed):
        return _Outcome(exit_status(error), message=f"No output graph: {error}")
    return _Outcome(exit_status(error), message=common.describe(error))


def _result_path(host: str, args: argparse.Namespace) -> str | None:
    """A result is named like its host, with a further extension if its format is another."""
    if not (args.output and args.to_folder):
        return args.output or None
    own = format_for(host) or "host"
    format = graph_options.destination(None, args).format_of(own)
    name = os.path.basename(host.removeprefix(shipped.PREFIX))
    return os.path.join(args.output, name if format == own else f"{name}.{format}")


def run_many(engine: Engine, args: argparse.Namespace) -> int:
    from tqdm import tqdm  # Slow to import.

    hosts = args.hosts
    args = argparse.Namespace(**{**vars(args), "hosts": None})  # It is pickled for every host.
    if "-" in hosts and args.to_folder:
        raise ToolError(
            "standard input can only be the sole host, and its result needs a file name"
        )
    if args.output == "-":
        args.output = None
    if args.output and args.to_folder:
        _prepare_folder(args, hosts)
    common.protect(args.csv, *common.files_of(engine.sources), args.nodes, *hosts)
    status, rows = 0, []
    with parallel_map(args.jobs, len(hosts)) as map_all:
        outcomes = map_all(functools.partial(_attempt, engine, args), hosts)
        progress = tqdm(outcomes, total=len(hosts), unit="host", disable=None, leave=False)
        for host, outcome in zip(hosts, progress, strict=True):
            report, more = outcome.figures
            rows += more
            outcome = _store(outcome, _result_path(host, args))
            with tqdm.external_write_mode():
                _report(host, outcome, sys.stderr.buffer if args.csv == "-" else sys.stdout.buffer)
                print_message("" if args.csv else report, end="")
            status = max(status, outcome.status)
    if args.csv and rows:
        common.write_output(args.csv, table(rows))
    return status


def _prepare_folder(args: argparse.Namespace, hosts: list[str]) -> None:
    ignores_case = sys.platform in ("win32", "darwin")  # Their usual file systems do.
    taken: set[str] = set()
    inputs = set(map(identity_of, [*hosts, args.nodes or ""])) - {None}
    for host in hosts:
        path = str(_result_path(host, args))
        key = path.lower() if ignores_case else path
        if key in taken:
            raise ToolError(f"two hosts have the same name, so their results would both be {path}")
        taken.add(key)
        if identity_of(path) in inputs:
            raise ToolError(f"the output would replace the input, {path}")
    os.makedirs(args.output, exist_ok=True)


def _store(outcome: _Outcome, path: str | None) -> _Outcome:
    """Write a result to its file, if it has one, and return what is left to report."""
    if path is None or outcome.status:
        return outcome
    try:
        common.write_output(path, outcome.graph)
    except OSError as error:
        return _failure(error)
    return _Outcome(0)


def _report(host: str, outcome: _Outcome, stream: BinaryIO) -> None:
    if outcome.status > 1:
        print_message(f"{host}: {outcome.message}")
    elif outcome.graph or outcome.message:
        name = os.fsencode(host.replace("\n", " ").replace("\r", " "))
        stream.write(b"// " + name + b"\n" + (outcome.graph or outcome.message.encode() + b"\n"))
        stream.flush()
