"""The command line of a generated program. `gp2c` shares its options and exit codes."""

from __future__ import annotations

import gc
import os
import sys
import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from .._errors import Diagnostic, Error, ProgramFailed, RunError
from .._text.machine import TextMachine
from .driver import drive, holds_remarks, read_into
from .files import Write, flush_or_discard, print_message, replace_file

if TYPE_CHECKING:  # argparse is slow to import, and a run without options does not need it.
    import argparse

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
EXIT_RUN_ERROR = 3
EXIT_INTERRUPTED = 130
EXIT_BROKEN_PIPE = 141
_OTHER_FORMATS = (".csv", ".tsv", ".dot", ".gv", ".gml", ".graphml", ".json", ".edgelist", ".gz")


class RunOptions:
    host = "-"
    output: str | None = None
    seed = 0
    max_steps: int | None = None
    timeout: float | None = None
    time = False


def command_line(machine: type[TextMachine], argv: Sequence[str] | None = None) -> int:
    """Run a program as a command, and return the exit status. Garbage collection is left off."""
    words = list(sys.argv[1:] if argv is None else argv)
    return guarded(lambda: _run_command(machine, words), describe_error)


def _run_command(machine: type[TextMachine], words: list[str]) -> int:
    options = _parse(words)
    if options.output and options.output.lower().endswith(_OTHER_FORMATS):
        raise Error(f"this program writes only host syntax; `gp2c run` can write {options.output}")
    protect_remarks(options.host, options.output)
    g = machine()
    return run_host(
        options,
        lambda: read_into(g, *read_input(options.host)),
        lambda: drive(g, options.seed, options.max_steps, options.timeout),
        g.write,
    )


def _parse(words: list[str]) -> RunOptions:
    """`HOST` and `HOST -o FILE` are parsed by hand, so that they start without argparse."""
    options = RunOptions()
    flags = [word if word.startswith("-") else "" for word in words]
    if flags in ([""], ["", "-o", ""]):
        options.host, options.output = words[0], words[2] if words[1:] else None
        return options
    import argparse

    parser = argparse.ArgumentParser(
        description="Run this GP 2 program on a host graph and print the result.",
        epilog="Exit status: 0 a graph, 1 the program failed, 2 bad input, 3 run-time error.",
    )
    parser.add_argument("host", help="a host graph file, or - for standard input")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the graph to FILE")
    add_run_options(parser)
    return parser.parse_args(words, options)


def add_run_options(parser: argparse.ArgumentParser) -> None:
    add_limit_options(parser)
    parser.add_argument(
        "--time", action="store_true", help="report read, rules and write time on standard error"
    )


def add_limit_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, help="seed for random choices (default 0)")
    parser.add_argument(
        "--max-steps",
        type=whole_number,
        metavar="N",
        help="stop after N rule applications or idle rounds",
    )
    parser.add_argument("--timeout", type=seconds, metavar="S", help="stop after S seconds")


def whole_number(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise _unexpected("a whole number", text)
    return int(text)


def seconds(text: str) -> float:
    try:
        if float(text) >= 0:
            return float(text)
    except ValueError:
        pass
    raise _unexpected("a number of seconds", text)


def _unexpected(wanted: str, text: str) -> Exception:
    import argparse

    return argparse.ArgumentTypeError(f"expected {wanted}, found {text!r}")


def read_input(path: str) -> tuple[bytes, str]:
    """The bytes of a file or of standard input, and its name for messages."""
    if path == "-":
        if sys.stdin is None:
            raise OSError("standard input is closed")
        return sys.stdin.buffer.read(), "<stdin>"
    with open(path, "rb") as file:
        return file.read(), path


def protect_remarks(host: str, output: str | None) -> None:
    """Refuse to replace a host file with a result that lacks its comments or positions."""
    is_replaced = (
        output
        and os.path.isfile(host)
        and os.path.isfile(output)
        and os.path.samefile(host, output)
    )
    if is_replaced and holds_remarks(read_input(host)[0]):
        raise Error(f"{output} is the input, and would lose its comments; write another file")


def run_host(
    args: RunOptions | argparse.Namespace,
    read: Callable[[], None],
    run: Callable[[], None],
    write: Callable[[Write], None],
) -> int:
    """Read a host, run the program on it and write the result, timing each for --time."""
    # The collector would walk the whole graph again and again, and find next to nothing to free.
    gc.disable()
    clock = [time.perf_counter()]
    try:
        read()
        clock.append(time.perf_counter())
        try:
            run()
        finally:
            clock.append(time.perf_counter())
        if args.output is None or args.output == "-":
            write(sys.stdout.buffer.write)
            sys.stdout.flush()
        else:
            replace_file(args.output, write)
        return 0
    finally:
        # The process is about to end, so it need not free the graph item by item. A cycle holds the
        # graph, and freezing spares that from the collection that Python runs at exit.
        cycle: list[object] = [write]
        cycle.append(cycle)
        gc.freeze()
        if args.time and len(clock) == 3:
            start, loaded, ran = clock
            print_message(
                f"read {loaded - start:.3f} s, rules {ran - loaded:.3f} s,"
                f" write {time.perf_counter() - ran:.3f} s"
            )


def describe_error(error: BaseException) -> str:
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename is not None else ""
        return f"error: {place}{error.strerror or error}"
    if error.args and isinstance(error.args[0], Diagnostic):
        return str(error)
    return "error: out of memory" if isinstance(error, MemoryError) else f"error: {error}"


def guarded(action: Callable[[], int], describe: Callable[[Exception], str]) -> int:
    """Run a command, and turn whatever stops it into a message and an exit status."""
    # A closed stream is None. Libraries would fail on that, or print on the other stream instead.
    sys.stdout = sys.stdout or open(os.devnull, "w")  # noqa: SIM115
    sys.stderr = sys.stderr or open(os.devnull, "w", errors="ignore")  # noqa: SIM115
    try:
        try:
            status = action()
        except ProgramFailed as error:
            print(f"No output graph: {error}")
            status = EXIT_FAILED
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return EXIT_INTERRUPTED
    except BrokenPipeError:
        return EXIT_BROKEN_PIPE
    except (Error, OSError, MemoryError) as error:
        print_message(describe(error))
        return exit_status(error)
    finally:
        flush_or_discard(sys.stdout)
        flush_or_discard(sys.stderr)


def exit_status(error: BaseException) -> int:
    if isinstance(error, ProgramFailed):
        return EXIT_FAILED
    return EXIT_RUN_ERROR if isinstance(error, RunError | MemoryError) else EXIT_BAD_INPUT
