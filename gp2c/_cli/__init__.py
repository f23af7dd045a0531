"""The `gp2c` command, private. Each module adds its subcommands to the parser."""

from __future__ import annotations

import argparse
import importlib
import io
import sys
from collections.abc import Sequence

from gp2_runtime import __version__
from gp2_runtime._command.command import EXIT_BAD_INPUT, exit_status, guarded
from gp2_runtime._command.files import print_message
from gp2_runtime._errors import Error, ProgramFailed

from . import york
from .common import describe
from .signals import exit_on_termination

_MODULES = ["building", "running", "authoring", "sharing", "graphs", "tracing"]
_MODULES += ["reasoning", "exploring", "verifying", "proving"]
_EPILOG = """\
`gp2c [-m] PROGRAM HOST`, with no command, acts as York's script and writes ./gp2.output.
Exit status: 0 done, 1 the program failed, 2 bad input or usage, 3 run-time error or limit."""


def main(argv: Sequence[str] | None = None) -> int:
    with exit_on_termination():
        return guarded(lambda: _run_command(list(sys.argv[1:] if argv is None else argv)))


def _run_command(arguments: list[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    parser = argparse.ArgumentParser(
        prog="gp2c",
        description="Compile, run and inspect GP 2 graph programs.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    # Most commands are slow to import, so `run` and `explore` load only their own module.
    own = {"run": ["running"], "explore": ["exploring"]}.get(arguments[0] if arguments else "")
    for module in own or _MODULES:
        importlib.import_module(f".{module}", __name__).add_commands(commands)
    if york.is_meant(arguments, commands.choices):
        parser = york.parser()
    args = parser.parse_args(arguments)
    if "action" in args:
        try:
            return int(args.action(args))
        except ProgramFailed:
            raise
        except Error as error:
            print_message(describe(error))
            return exit_status(error)
    if not args.version:
        print_message(parser.format_help(), end="")
        return EXIT_BAD_INPUT
    print("gp2c", __version__)
    return 0
