"""`gp2c fmt`, `test` and `lsp`."""

import argparse
import json
import os
import textwrap

from gp2_runtime._command.command import EXIT_FAILED, seconds
from gp2_runtime._command.files import print_message
from gp2c._cases.checking import check_case
from gp2c._cases.reading import read_cases
from gp2c._compiler.diagnostics import Source
from gp2c._core.arguments import argument, switch
from gp2c._extras import require_extra
from gp2c._tools.formatter import format_program

from . import common
from .signals import exit_at_once_on_signals


@common.takes(switch("--stdio", "ignored; some editors pass it"))
def lsp_command(args: argparse.Namespace) -> int:
    require_extra("lsp", "the language server", "pygls", "pygments")
    from gp2c._tools.editor.server import serve

    with exit_at_once_on_signals():
        return serve()


@common.takes(
    argument(
        "files FILE", "a program, a folder of them, or - for standard input and output", nargs="+"
    ),
    switch("--check", "write nothing; exit 1 with a diff if a file would change"),
)
def fmt_command(args: argparse.Namespace) -> int:
    paths = common.files_in(args.files, ".gp2", ".rule")
    return common.for_each_file(paths, lambda path: _format_file(path, args.check))


def _format_file(path: str, check: bool) -> int:
    """A file keeps its line ends and its encoding."""
    data, name = common.read_file(path)
    source, encoding = Source.of(data, name), json.detect_encoding(data)
    old, text = data.decode(encoding), format_program(source)
    new = text.replace("\n", "\r\n") if old.count("\r\n") == old.count("\n") > 0 else text
    if check and new != old:
        common.print_diff(source.text, text, name, "formatted")
        what = " its line ends" if source.text == text else ""
        print_message(f"{name} would change{what}")
        return EXIT_FAILED
    if not check and (path == "-" or new != old):
        common.write_output(path, new.encode(encoding))
    return 0


@common.takes(
    common.FILES,
    argument("-k TEXT", "only the cases with this in their names", default=""),
    common.SEED,
    argument("--timeout S", "for each run (default %(default)s)", seconds, default=60),
)
def test_command(args: argparse.Namespace) -> int:
    cases = [
        case
        for path in common.files_in(args.files, ".cases")
        for case in read_cases(common.read_source(path), os.path.dirname(path))
        if args.k in case.name
    ]
    failed = 0
    for case in cases:
        faults = list(check_case(case, seed=args.seed, timeout=args.timeout))
        for line, fault in faults:
            print(f"{case.file}:{line}: {case.name}:\n{textwrap.indent(fault, '  ')}", flush=True)
        failed += bool(faults)
    if not cases:
        common.notify(f"no case has {args.k!r} in its name")
    print(f"{len(cases) - failed} passed, {failed} failed")
    return EXIT_FAILED if failed or not cases else 0
