"""`gp2c run`, on one host or on many."""

from __future__ import annotations

import argparse
import functools
import io
import multiprocessing
import os
import signal
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import BinaryIO, NamedTuple

from gp2_runtime._errors import Error, ProgramFailed, RunError
from gp2_runtime._graph import run_graph
from gp2_runtime._run.command import (
    add_run_options,
    describe_error,
    exit_status,
    read_input,
    run_host,
    whole_number,
)
from gp2_runtime._run.driver import drive, read_into
from gp2_runtime._run.machine import Machine

from .._extras import ToolError
from .._formats import format_of, write_graph
from .._observe import Profiler
from .._program import Program
from . import common


def add_commands(commands: common.Commands) -> None:
    parser = common.add_command(
        commands, "run", _run, "compile a program and run it on host graphs"
    )
    common.add_program(parser)
    parser.add_argument(
        "hosts", nargs="+", metavar="host", help="a graph file, or - for standard input"
    )
    common.add_output(parser, "the graph file to write, or a folder for several hosts")
    add_run_options(parser)
    common.add_import_options(parser)
    parser.add_argument(
        "--native", action="store_true", help="run as native code, which is built once and cached"
    )
    parser.add_argument(
        "--profile", action="store_true", help="report each rule's cost on standard error"
    )
    parser.add_argument(
        "-j",
        "--jobs",
        type=whole_number,
        default=1,
        metavar="N",
        help="run N hosts at once; 0 is one for each core",
    )


def _run(args: argparse.Namespace) -> int:
    many = len(args.hosts) > 1 or os.path.isdir(args.output or "")
    common.protect(args.output, args.program)
    if many and (args.profile or args.time):
        raise ToolError("--profile and --time take one host")
    if args.profile:
        if args.native:
            raise ToolError("--profile measures plain Python, so leave out --native")
        profiler = Profiler(common.compile_program(args, observed=True))
        try:
            return _run_one(profiler.machine, args)
        finally:
            print(profiler.report(), end="", file=sys.stderr)
    program = Program(common.read_source(args.program), common.options(args), args.native)
    common.print_warnings(program.warnings)
    return _run_many(program, args) if many else _run_one(program._machine(), args)


def _is_plain(host: str, output: str | None, args: argparse.Namespace) -> bool:
    """Is it host syntax in and out, so that no Graph has to stand between?"""
    return format_of(host) == format_of(output) == "host" and args.mark is None


def _run_one(machine: Machine, args: argparse.Namespace) -> int:
    (host,) = args.hosts
    if _is_plain(host, args.output, args):
        return run_host(machine, host, args)
    if args.time:
        common.notify("--time is for host syntax in and out, without --mark")
    common.write_output(args.output, _result(machine, host, args.output, args))
    return 0


def _result(machine: Machine, host: str, output: str | None, args: argparse.Namespace) -> bytes:
    limits = args.seed, args.max_steps, args.timeout
    if not _is_plain(host, output, args):
        result = run_graph(machine, common.load_graph(host, args), *limits)
        return write_graph(result, format_of(output), common.notify)
    try:
        read_into(machine, *read_input(host))
        drive(machine, *limits)
        text = io.BytesIO()
        machine.write(text.write)
        return text.getvalue()
    finally:
        machine.close()


class _Outcome(NamedTuple):
    status: int
    graph: bytes = b""  # Empty if it went to a file.
    message: str = ""


def _attempt(program: Program, args: argparse.Namespace, host: str) -> _Outcome:
    output = os.path.join(args.output, os.path.basename(host)) if args.output else None
    try:
        graph = _result(program._machine(), host, output, args)
        if output is None:
            return _Outcome(0, graph)
        common.write_output(output, graph)
        return _Outcome(0)
    except ProgramFailed as error:
        return _Outcome(exit_status(error), message=f"No output graph: {error}")
    except (Error, OSError, MemoryError) as error:
        return _Outcome(exit_status(error), message=describe_error(error))


def _run_many(program: Program, args: argparse.Namespace) -> int:
    from tqdm import tqdm  # Slow to import.

    hosts = args.hosts
    args = argparse.Namespace(**{**vars(args), "hosts": None})  # Workers get this with each host.
    if "-" in hosts:
        raise ToolError("standard input can only be the sole host")
    if args.output == "-":
        args.output = None
    if args.output:
        _prepare_folder(args.output, hosts)
    status = 0
    outcomes = tqdm(
        _outcomes(program, args, hosts), total=len(hosts), unit="host", disable=None, leave=False
    )
    for host, outcome in zip(hosts, outcomes, strict=True):
        with tqdm.external_write_mode():
            _report(host, outcome, sys.stdout.buffer)
        status = max(status, outcome.status)
    return status


def _prepare_folder(folder: str, hosts: list[str]) -> None:
    name, count = Counter(map(os.path.basename, hosts)).most_common(1)[0]
    if count > 1:
        raise ToolError(f"two hosts are called {name}, so their results would be one file")
    for host in hosts:
        common.protect(os.path.join(folder, os.path.basename(host)), host)
    os.makedirs(folder, exist_ok=True)


def _outcomes(program: Program, args: argparse.Namespace, hosts: list[str]) -> Iterator[_Outcome]:
    attempt = functools.partial(_attempt, program, args)
    jobs = min(args.jobs or os.cpu_count() or 1, len(hosts))
    if jobs == 1:
        yield from map(attempt, hosts)
        return
    # Ctrl-C reaches the workers too. They leave it to this process, which ends them.
    pool = ProcessPoolExecutor(
        jobs, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield from pool.map(attempt, hosts)
    except BrokenExecutor:
        raise RunError("a worker process was killed, perhaps for lack of memory") from None
    finally:
        for worker in multiprocessing.active_children():
            worker.terminate()
        pool.shutdown()


def _report(host: str, outcome: _Outcome, stream: BinaryIO) -> None:
    if outcome.status > 1:
        print(f"{host}: {outcome.message}", file=sys.stderr)
    elif outcome.graph or outcome.message:
        name = os.fsencode(host.replace("\n", " ").replace("\r", " "))
        stream.write(b"// " + name + b"\n" + (outcome.graph or outcome.message.encode() + b"\n"))
        stream.flush()
