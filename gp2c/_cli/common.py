"""Options, input and output that several commands share."""

from __future__ import annotations

import argparse
import difflib
import os
import sys
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from gp2_runtime._errors import Diagnostic
from gp2_runtime._host.labels import DASHED, MARK_NAMES
from gp2_runtime._run.command import read_input, whole_number
from gp2_runtime._run.files import Write, replace_file

from .._compiler import Compilation, Options, compile_source
from .._diagnostics import Source
from .._extras import ToolError
from .._formats import (
    FORMATS,
    WRITABLE,
    Destination,
    GraphFile,
    InputFile,
    ReadOptions,
    check_separator,
    is_program,
)

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Commands = argparse._SubParsersAction

_T = TypeVar("_T")
NODE_MARKS = MARK_NAMES[:DASHED]


def add_command(
    commands: Commands, name: str, action: Callable[[argparse.Namespace], int], summary: str
) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
    )
    parser.set_defaults(action=action)
    return parser


def add_program(parser: argparse.ArgumentParser, *, plans: bool = True) -> None:
    parser.add_argument("program", help="a GP 2 program file")
    parser.add_argument(
        "-m", "--reflect-roots", action="store_true", help="let a non-root match only a non-root"
    )
    parser.set_defaults(level=1)
    if plans:
        parser.add_argument(
            "-O",
            dest="level",
            type=int,
            choices=(0, 1),
            default=1,
            help="-O0: plain search plans, with no worklists or indexes (default -O1)",
        )


def add_import_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading graphs")
    group.add_argument(
        "--from",
        dest="source_format",
        choices=FORMATS,
        metavar="FORMAT",
        help=f"{', '.join(FORMATS)} (default: by extension, or else by content)",
    )
    group.add_argument("--mark", choices=NODE_MARKS, help="give this mark to unmarked nodes")
    group.add_argument(
        "--label",
        metavar="NAME",
        help="the attribute or column that holds labels; `id` for the nodes' names, or `none`",
    )
    group.add_argument(
        "--scale",
        type=positive_number,
        metavar="N",
        help="multiply numbers in labels by N, and round",
    )
    group.add_argument(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="say whether a table's first row names its columns",
    )
    group.add_argument(
        "--ends",
        type=_column_pair,
        metavar="A,B",
        help="a table's columns of sources and targets, by name or by number from 1",
    )
    group.add_argument(
        "--separator", type=_separator, metavar="S", help="a table's separator, or `tab` or `space`"
    )


def _column_pair(text: str) -> tuple[str, str]:
    source, _, target = map(str.strip, text.partition(","))
    if not (source and target):
        raise argparse.ArgumentTypeError("expected two columns with a comma between them")
    return source, target


def _separator(text: str) -> str:
    try:
        return check_separator(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def positive_number(text: str) -> int:
    if whole_number(text) == 0:
        raise argparse.ArgumentTypeError("expected a number above 0")
    return int(text)


def add_graph_output(parser: argparse.ArgumentParser, what: str) -> None:
    add_output(parser, what)
    parser.add_argument(
        "--to",
        dest="target_format",
        choices=WRITABLE,
        metavar="FORMAT",
        help=f"{', '.join(WRITABLE)} (default: by extension, or else host)",
    )


def add_output(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help=f"{what} (default: standard output)")


def options(args: argparse.Namespace) -> Options:
    return Options(args.level > 0, args.reflect_roots)


def read_source(path: str) -> Source:
    return Source.of(*read_input(path))


def compile_program(args: argparse.Namespace, *, observed: bool = False) -> Compilation:
    compilation = compile_source(read_source(args.program), options(args), observed=observed)
    print_warnings(compilation.plan.program.warnings)
    return compilation


def print_warnings(warnings: Iterable[Diagnostic]) -> None:
    for warning in warnings:
        print(warning, file=sys.stderr)


def print_diff(old: str, new: str, old_name: str, new_name: str) -> None:
    lines = old.splitlines(keepends=True), new.splitlines(keepends=True)
    for line in difflib.unified_diff(*lines, old_name, new_name):
        sys.stdout.write(line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n")


def notify(message: str, severity: str = "note") -> None:
    print(f"{severity}: {message}", file=sys.stderr)


def open_graph(path: str, args: argparse.Namespace) -> GraphFile:
    return _graph_file(InputFile(*read_input(path)), args)


def open_either(path: str, args: argparse.Namespace) -> GraphFile | Source:
    """Tell a graph file from a program: by `--from`, by its extension, or else by its content."""
    data, name = read_input(path)
    if args.source_format or not path.lower().endswith((".gp2", ".rule")):
        file = InputFile(data, name)
        if args.source_format or not is_program(file):
            return _graph_file(file, args)
    return Source.of(data, name)


def _graph_file(file: InputFile, args: argparse.Namespace) -> GraphFile:
    options = ReadOptions(
        args.source_format,
        args.mark,
        args.label,
        args.scale,
        args.header,
        args.ends,
        args.separator,
    )
    return GraphFile(file, options, notify)


def destination(path: str | None, args: argparse.Namespace) -> Destination:
    return Destination(path, args.target_format, notify)


def protect(output: str | None, *sources: str) -> None:
    """Refuse to write over a file that cannot be made again from the output."""
    for source in sources:
        if (
            output
            and os.path.isfile(output)
            and os.path.exists(source)
            and os.path.samefile(output, source)
        ):
            raise ToolError(f"the output would replace the input, {source}")


def stream_output(path: str | None, fill: Callable[[Write], _T]) -> _T:
    """Have `fill` write to standard output, or to a file that appears whole or not at all."""
    if path is None or path == "-":
        sys.stdout.flush()
        return fill(sys.stdout.buffer.write)
    result: _T = replace_file(path, fill)
    return result


def write_output(path: str | None, data: bytes) -> None:
    stream_output(path, lambda write: write(data))
