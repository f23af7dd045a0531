"""`gp2c run` on many hosts."""

from __future__ import annotations

import argparse
import functools
import io
import os
import sys
from typing import BinaryIO, NamedTuple

from gp2_runtime._command.command import exit_status
from gp2_runtime._command.driver import drive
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
from .processes import parallel_map


class _Outcome(NamedTuple):
    status: int
    graph: bytes = b""
    message: str = ""


def _attempt(engine: Engine, args: argparse.Namespace, host: str) -> _Outcome:
    """Run one host. The parent writes the result, so killing a worker leaves no partial file."""
    machine, result = engine.loaded.machine(), io.BytesIO()
    try:
        destination = graph_options.destination(_result_path(host, args), args)
        job = Job(engine, machine, destination, lambda it: common.notify(prefixed(f"{host}: ", it)))
        job.read(host, args)
        drive(machine, args.seed, args.max_steps, args.timeout)
        job.write(result.write)
        return _Outcome(0, result.getvalue())
    except (Error, OSError, MemoryError) as error:
        return _failure(error)
    finally:
        machine.close()


def _failure(error: BaseException) -> _Outcome:
    if isinstance(error, ProgramFailed):
        return _Outcome(exit_status(error), message=f"No output graph: {error}")
    return _Outcome(exit_status(error), message=common.describe(error))


def _result_path(host: str, args: argparse.Namespace) -> str | None:
    """A result is named like its host, with a further extension if its format is another."""
    if not args.output:
        return None
    own = format_for(host) or "host"
    format = graph_options.destination(None, args).format_of(own)
    name = os.path.basename(host.removeprefix(shipped.PREFIX))
    return os.path.join(args.output, name if format == own else f"{name}.{format}")


def run_many(engine: Engine, args: argparse.Namespace) -> int:
    from tqdm import tqdm  # Slow to import.

    hosts = args.hosts
    args = argparse.Namespace(**{**vars(args), "hosts": None})  # It is pickled for every host.
    if "-" in hosts:
        raise ToolError(
            "standard input can only be the sole host, and its result needs a file name"
        )
    if args.output == "-":
        args.output = None
    if args.output:
        _prepare_folder(args, hosts)
    status = 0
    with parallel_map(args.jobs, len(hosts)) as map_all:
        outcomes = map_all(functools.partial(_attempt, engine, args), hosts)
        progress = tqdm(outcomes, total=len(hosts), unit="host", disable=None, leave=False)
        for host, outcome in zip(hosts, progress, strict=True):
            outcome = _store(outcome, _result_path(host, args))
            with tqdm.external_write_mode():
                _report(host, outcome, sys.stdout.buffer)
            status = max(status, outcome.status)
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
