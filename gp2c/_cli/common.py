"""Options, input and output that several commands share."""

import argparse
import difflib
import glob
import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from gp2_runtime._command.command import EXIT_BAD_INPUT, read_input, whole_number
from gp2_runtime._command.files import Write, print_message, replace_file
from gp2_runtime._errors import Diagnostic, Error
from gp2c._compiler import shipped
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources
from gp2c._core.arguments import Argument, argument, switch
from gp2c._core.engine import Engine
from gp2c._core.flags import as_flag
from gp2c._extras import ToolError
from gp2c._graphs.files.input_file import identity_of
from gp2c._messages import error_text, spelt

Action = Callable[[argparse.Namespace], int]  # It returns the exit status.
Declaration = Callable[[argparse.ArgumentParser], object]  # An Argument, or the runtime's options.
_T = TypeVar("_T")
_POINTS = {"cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72, "pt": 1}


class Command(NamedTuple):
    arguments: Iterable[Declaration]
    action: Action

    def declare(self, parser: argparse.ArgumentParser) -> None:
        # `load` and `check` read these options, which not every command has.
        parser.set_defaults(output=None, reflect_roots=False, ignore_signature=False)
        parser.set_defaults(level=1, without=[], action=self.action)
        for add in self.arguments:
            add(parser)


def takes(*arguments: Declaration) -> Callable[[Action], Command]:
    return lambda action: Command(arguments, action)


def output(what: str) -> Argument:
    return argument("-o --output FILE", f"{what} (default: standard output)")


def jobs(what: str) -> Argument:
    return argument("-j --jobs N", f"{what}; 0 is one for each core", whole_number, default=1)


def limit(
    flag: str, default: int, what: str, type: Callable[[str], int] = whole_number
) -> Argument:
    return argument(f"{flag} N", f"{what} (default {default})", type, default=default)


def _length(text: str) -> float:
    found = re.fullmatch(r"(\d*\.?\d+) *(cm|mm|in|pt)", text.strip().lower().replace(",", "."))
    points = float(found[1]) * _POINTS[found[2]] if found else 0
    if not _POINTS["cm"] <= points <= 100 * _POINTS["cm"]:
        raise argparse.ArgumentTypeError("give a length from 1cm to 100cm, in cm, mm, in or pt")
    return points


PROGRAM_FILE = argument("program", "a GP 2 program file, or lib:NAME")
SEMANTICS = (
    switch("-m --reflect-roots", "let a non-root match only a non-root"),
    switch("--ignore-signature", "compile as if there were no `//@` lines"),
)
LEVEL = argument(
    "-O",
    "-O0: plain search plans, with no worklists or indexes (default -O1)",
    int,
    dest="level",
    choices=(0, 1),
    default=1,
)
PROGRAM = PROGRAM_FILE, *SEMANTICS
HOST = argument("host", "a graph file")
FILES = argument("files FILE", "a file, or a folder of them", nargs="+")
SEED = argument("--seed", "seed for random choices (default 0)", int, default=0)
JSON = switch("--json", "print one JSON object")
WIDTH = argument("--width", "a figure's greatest width, such as 12cm", _length)


def _options(args: argparse.Namespace) -> Options:
    return Options(args.level > 0, args.reflect_roots, frozenset(args.without))


def expand_wildcards(paths: list[str]) -> Iterator[str]:
    """Windows' shells leave `*` and `?` to the program. A pattern that matches nothing stays."""
    for path in paths:
        found = glob.glob(path.replace("[", "[[]")) if sys.platform == "win32" else []
        yield from sorted(found) or [path]


def files_in(paths: list[str], *suffixes: str) -> Iterator[str]:
    """A folder stands for the files below it that have these suffixes, unless they are hidden."""
    for path in expand_wildcards(paths):
        if path == "-" or not os.path.isdir(path):
            yield path
            continue
        names = sorted(glob.glob("**/*", root_dir=path, recursive=True))
        found = [os.path.join(path, name) for name in names if name.lower().endswith(suffixes)]
        if not found:
            raise ToolError(f"there is no {' or '.join(suffixes)} file in {path}")
        yield from found


def for_each_file(paths: Iterable[str], action: Callable[[str], int]) -> int:
    """Return the highest exit status. A bad file is reported, and does not stop the others."""
    status = 0
    for path in paths:
        try:
            status = max(status, action(path))
        except BrokenPipeError:
            raise
        except (Error, OSError) as error:
            print_message(describe(error))
            status = EXIT_BAD_INPUT
    return status


def read_file(path: str) -> tuple[bytes, str]:
    """The bytes of a file, of `lib:NAME` or of standard input, and its name for messages."""
    data, name = read_input(shipped.locate(path))
    return data, name if path == "-" else path


def read_source(path: str) -> Source:
    return Source.of(*read_file(path))


def with_imports(main: Source, args: argparse.Namespace) -> Sources:
    sources = Sources.gather(main, ignore_signature=args.ignore_signature)
    protect(args.output, *files_of(sources))
    return sources


def files_of(sources: Sources) -> list[str]:
    return [shipped.locate(each.name) for each in sources.files.values()]


def load(path: str, args: argparse.Namespace, native: bool | None = False) -> Engine:
    """The program, for a command that only runs it. With None, it is native if that is cached."""
    engine = Engine(
        with_imports(read_source(path), args), _options(args), bool(native), cached=True
    )
    if native is None:
        engine.take_native_build()
    print_warnings(engine.loaded.warnings)
    return engine


def check(args: argparse.Namespace, rule: str | None = None, needs_main: bool = True) -> Engine:
    """The program, for a command that examines it. Nothing has to use a `rule` that it names."""
    from gp2c._compiler.check import check_program  # A cached run does without it.

    program = check_program(with_imports(read_source(args.program), args), needs_main=needs_main)
    print_warnings(it for it in program.warnings if it.message != f"rule `{rule}` is not used")
    return Engine.of_checked(program, _options(args))


def print_warnings(warnings: Iterable[Diagnostic]) -> None:
    for warning in warnings:
        print_message(str(warning))


def print_json(fields: Mapping[str, object]) -> None:
    """A graph among the values is printed as its text."""
    print(json.dumps(fields, default=str))


def print_diff(old: str, new: str, old_name: str, new_name: str) -> None:
    lines = old.splitlines(keepends=True), new.splitlines(keepends=True)
    for line in difflib.unified_diff(*lines, old_name, new_name):
        sys.stdout.write(line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n")


def notify(message: str, severity: str = "note") -> None:
    print_message(f"{severity}: {spelt(message, as_flag)}")


def describe(error: BaseException) -> str:
    """An error, with its advice in the command's terms."""
    return error_text(error, as_flag)


def protect(output: str | None, *sources: str | None) -> None:
    """Refuse to write over a file that cannot be made again from the output."""
    replaced = output and identity_of(output)
    for source in filter(None, sources):
        if replaced and replaced == identity_of(0 if source == "-" else source):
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
