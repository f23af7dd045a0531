"""`gp2c run` on many hosts, each with its figures for `--time` and `--profile`."""

import argparse
import csv
import functools
import io
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field

from gp2_runtime._command.command import exit_status
from gp2_runtime._command.files import print_message
from gp2_runtime._errors import Error, ProgramFailed
from gp2c._compiler import shipped
from gp2c._core.engine import Engine
from gp2c._extras import ToolError
from gp2c._graphs.files.input_file import identity_of
from gp2c._graphs.files.writing import format_for
from gp2c._graphs.formulas import guarded
from gp2c._messages import prefixed

from . import common, graph_options
from .jobs import Job
from .long_runs import Watcher
from .processes import parallel_map, progress_bar

_Row = dict[str, object]


@dataclass
class _Outcome:
    """What came of one host. The parent writes the result, so a killed worker leaves no file."""

    host: str
    status: int = 0
    text: bytes = b""  # The result, or the reason why the program has failed.
    error: str = ""
    size: _Row = field(default_factory=dict)  # Empty if the host could not be read.
    steps: int = 0
    seconds: dict[str, float] = field(default_factory=lambda: {"read": 0, "rules": 0, "write": 0})
    profile: str = ""
    costs: list[_Row] = field(default_factory=list)

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[phase] = time.perf_counter() - start

    @contextmanager
    def catching(self) -> Iterator[None]:
        try:
            yield
        except ProgramFailed as error:
            self.status, self.text = exit_status(error), f"No output graph: {error}\n".encode()
        except (Error, OSError, MemoryError) as error:
            self.status, self.error = exit_status(error), common.describe(error)


def _attempt(engine: Engine, args: argparse.Namespace, host: str) -> _Outcome:
    def notify(note: str) -> None:
        common.notify(prefixed(f"{host}: ", note))

    destination = graph_options.destination(_result_path(host, args), args)
    job, outcome = Job(engine, destination, notify, args.profile), _Outcome(host)
    watcher = Watcher(job, args, shows_progress=False)
    with outcome.catching():
        with outcome.timing("read"):
            job.read(host, args)
        outcome.size = {"nodes": len(job.machine.nodes), "edges": len(job.machine.edges)}
        with outcome.timing("rules"):
            watcher.run()
        with outcome.timing("write"):
            job.write((result := io.BytesIO()).write)
        outcome.text = result.getvalue() if args.output or not args.csv else b""
    job.machine.close()
    outcome.steps = job.machine.granted - job.machine.fuel
    if job.profiler:
        outcome.profile = job.profiler.report()
        outcome.costs = [
            {"rule": rule.name, "line": rule.span.short_place, **asdict(cost)}
            for rule, cost in job.profiler.costs.items()
        ]
    return outcome


def _result_path(host: str, args: argparse.Namespace) -> str | None:
    """A result is named like its host, with a further extension if its format is another."""
    if not (args.output and args.to_folder):
        return args.output or None
    own = format_for(host) or "host"
    format = graph_options.destination(None, args).format_of(own)
    name = os.path.basename(host.removeprefix(shipped.PREFIX))
    return os.path.join(args.output, name if format == own else f"{name}.{format}")


def run_many(engine: Engine, args: argparse.Namespace) -> int:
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
    with parallel_map(args.jobs, len(hosts)) as map_all, progress_bar(len(hosts), "host") as bar:
        for outcome in map_all(functools.partial(_attempt, engine, args), hosts):
            rows += _rows(outcome, args.time) if args.csv and outcome.size else []
            with bar.external_write_mode():
                _deliver(outcome, args)
            status = max(status, outcome.status)
            bar.update()
    if args.csv and rows:
        common.write_output(args.csv, _table(rows))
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


def _deliver(outcome: _Outcome, args: argparse.Namespace) -> None:
    """Write a result to its file or else print it, and report errors and figures."""
    host, path = outcome.host, _result_path(outcome.host, args)
    if path is not None and not outcome.status:
        with outcome.catching():
            common.write_output(path, outcome.text)
    elif outcome.text:
        name = os.fsencode(host.replace("\n", " ").replace("\r", " "))
        stream = sys.stderr.buffer if args.csv == "-" else sys.stdout.buffer
        stream.write(b"// " + name + b"\n" + outcome.text)
        stream.flush()
    if outcome.error:
        print_message(f"{host}: {outcome.error}")
    if (args.time or args.profile) and outcome.size and not args.csv:
        times = ", ".join(f"{phase} {it:.3f} s" for phase, it in outcome.seconds.items())
        print_message(f"{host}:{f' {times}' * args.time}\n{outcome.profile}", end="")


def _rows(outcome: _Outcome, is_timed: bool) -> list[_Row]:
    """A row for the run, or one for each rule of a profile."""
    run = {"host": guarded(outcome.host, "."), **outcome.size, "status": outcome.status}
    if is_timed:
        run |= {"steps": outcome.steps, **outcome.seconds}
    return [run | cost for cost in outcome.costs or [{}]]


def _table(rows: list[_Row]) -> bytes:
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(rows[0].keys())
    for row in rows:
        writer.writerow(f"{it:.6f}" if isinstance(it, float) else it for it in row.values())
    return text.getvalue().encode(errors="surrogateescape")
