"""`gp2c PROGRAM HOST`, which stands in for the script of that name in York's distribution."""

import argparse
import io
import os
from collections.abc import Container, Sequence
from itertools import pairwise

from gp2_runtime._command.driver import drive
from gp2_runtime._errors import ProgramFailed
from gp2c._compiler import shipped
from gp2c._core import flags
from gp2c._core.arguments import argument, switch
from gp2c._graphs.files.writing import Destination

from . import common
from .jobs import Job

_OUTPUT = "gp2.output"
_BUILD_FOLDERS = ("-l", "-o")


def is_meant(arguments: Sequence[str], commands: Container[str]) -> bool:
    """York's form is meant if the first argument looks like a file, not a (mistyped) command."""
    words = (word for before, word in pairwise(["", *arguments]) if before not in _BUILD_FOLDERS)
    first = next((word for word in words if not word.startswith("-")), None)
    if first is None or first in commands:
        return False
    return (
        os.path.exists(first) or first.startswith(shipped.PREFIX) or "." in first or os.sep in first
    )


def parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gp2c", description=f"Run a program, print the outcome and write it to ./{_OUTPUT}."
    )
    _command.declare(parser)
    return parser


@common.takes(
    *common.PROGRAM,
    argument("host", "a host graph file"),
    switch("-c -d -f -g -n -q", "ignored"),
    *(argument(f"{flag} DIR", "ignored, as nothing is built") for flag in _BUILD_FOLDERS),
    *flags.FOR_HOST,
)
def _command(args: argparse.Namespace) -> int:
    if args.o and os.path.splitext(args.o)[1] and not os.path.isdir(args.o):
        common.notify(f"the result goes to {_OUTPUT}; `gp2c run ... -o {args.o}` names the file")
    engine = common.load(args.program, args)
    job = Job(engine, Destination(_OUTPUT, "host"), common.notify)
    job.read(args.host, args)
    outcome = io.BytesIO()
    try:
        with engine.refusing(job.host):
            drive(job.machine, 0, None, None)
        job.write(outcome.write)
    except ProgramFailed as error:
        common.protect(_OUTPUT, args.host)
        outcome.write(f"No output graph: {error}\n".encode())
    common.write_output(_OUTPUT, outcome.getvalue())
    common.write_output(None, outcome.getvalue())
    return 0
