"""The `gp2c` command, private. Only the module of the chosen subcommand is imported."""

import argparse
import importlib
import io
import sys
from collections.abc import Sequence

from gp2_runtime import __version__
from gp2_runtime._command.command import EXIT_BAD_INPUT, guarded
from gp2_runtime._command.files import print_message

from . import york
from .common import describe
from .signals import exit_on_termination

# The module that has each subcommand, as `NAME_command`, and its summary.
_COMMANDS = {
    "compile": ("building", "compile a program to a Python module"),
    "check": ("building", "validate programs, .rule files and host graphs"),
    "explain": ("building", "show the cost of each rule and loop"),
    "run": ("running", "compile a program and run it on host graphs"),
    "fmt": ("authoring", "lay out programs, in place"),
    "test": ("authoring", "run the cases in .cases files"),
    "lsp": ("authoring", "serve an editor, on standard input and output"),
    "bundle": ("sharing", "join a program and its imports into one plain GP 2 file"),
    "library": ("sharing", "list the programs that ship with gp2c, or print one"),
    "generate": ("graphs", "write a graph of one of the paper's classes, or a random one"),
    "convert": ("graphs", "convert a graph file to another format"),
    "draw": ("graphs", "draw a host graph, or a program's rules"),
    "trace": ("tracing", "record a run, as a page to step through, a figure or text"),
    "why": ("reasoning", "explain why a program fails, or why a rule has no match"),
    "explore": ("exploring", "follow every run of a program, and say how each can end"),
    "verify": ("verifying", "follow every run of a program on all small graphs"),
    "prove": ("proving", "prove for all graphs: termination, linear time and one result"),
}
_EPILOG = """\
`gp2c [-m] PROGRAM HOST`, with no command, acts as York's script and writes ./gp2.output.
Exit status: 0 done, 1 the program failed, 2 bad input or usage, 3 run-time error or limit."""


def main(argv: Sequence[str] | None = None) -> int:
    with exit_on_termination():
        return guarded(lambda: _run_command(list(sys.argv[1:] if argv is None else argv)), describe)


def _run_command(words: list[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    parser = york.parser() if york.is_meant(words, _COMMANDS) else _parser(words)
    args = parser.parse_args(words)
    action = vars(args).pop("action", None)  # Only the options are pickled for workers.
    if action is None:
        print_message(parser.format_help(), end="")
        return EXIT_BAD_INPUT
    return int(action(args))


def _parser(words: list[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gp2c",
        description="Compile, run and inspect GP 2 graph programs.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    version = f"gp2c {__version__}"
    parser.add_argument("--version", action="version", version=version, help="print the version")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    chosen = next((word for word in words if not word.startswith("-")), None)
    # The others are needed only to be listed, and adding them would slow every start.
    for name in words[:1] if words and words[0] in _COMMANDS else _COMMANDS:
        module, summary = _COMMANDS[name]
        description = f"{summary[0].upper()}{summary[1:]}."
        own = commands.add_parser(name, help=summary, description=description)
        if name == chosen:
            getattr(importlib.import_module(f".{module}", __name__), f"{name}_command").declare(own)
    return parser
