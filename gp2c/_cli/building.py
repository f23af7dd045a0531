"""`gp2c compile`, `check` and `explain`."""

import argparse
from pathlib import Path
from typing import get_args

from gp2_runtime._command.extension import extension_name, extension_path
from gp2_runtime._command.files import print_message
from gp2c._compiler.check import check_program
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.native.machines import build_extension
from gp2c._compiler.options import Optimisation
from gp2c._compiler.plan.ir.printer import print_module
from gp2c._compiler.sources import Sources
from gp2c._core import flags
from gp2c._core.arguments import argument, repeated, switch
from gp2c._extras import ToolError
from gp2c._recursion import deep_recursion
from gp2c._tools.explain import explain_costs, explain_plans
from gp2c._tools.importers import needs_main, project_files

from . import common, graph_options


@common.takes(
    *common.PROGRAM,
    common.LEVEL,
    common.output("the module to write"),
    argument(
        "--link",
        "static (the default) holds the runtime; shared imports it from gp2c",
        choices=("static", "shared"),
        default="static",
    ),
    switch("--native", "also build an extension module beside FILE"),
    switch("--check", "write nothing; exit 1 with a diff if FILE is stale"),
)
def compile_command(args: argparse.Namespace) -> int:
    if (args.check or args.native) and args.output in (None, "-"):
        raise ToolError(f"{'--check' if args.check else '--native'} needs -o FILE")
    compilation = common.check(args).for_file
    module = compilation.module(args.link).encode()
    if args.check:
        return _check_output(module, args)
    if args.output not in (None, "-") and not _is_ours(Path(args.output)):
        raise ToolError(f"gp2c did not generate {args.output}; remove it, or name another file")
    source = compilation.extension_source() if args.native else ""
    extension = build_extension(source, extension_name(module)) if args.native else None
    common.write_output(args.output, module)
    if extension is not None:
        common.write_output(extension_path(args.output), extension)
    return 0


def _is_ours(path: Path) -> bool:
    """True if there is nothing to lose in a file, or it starts as a generated module does."""
    head = path.read_bytes()[:500] if path.is_file() else b""
    return not head.strip() or b'"""A GP 2 program, compiled by gp2c.' in head


def _check_output(module: bytes, args: argparse.Namespace) -> int:
    def stored(path: str) -> bytes:
        return Path(path).read_bytes() if Path(path).exists() else b""

    old = stored(args.output)
    if old.replace(b"\r\n", b"\n") != module:  # Git may have changed the line ends.
        theirs = old.decode("utf-8", "replace")
        common.print_diff(theirs, module.decode(), args.output, "compiled now")
        stale = args.output
    elif args.native and extension_name(old).encode() not in stored(extension_path(args.output)):
        stale = extension_path(args.output)
    else:
        return 0
    print_message(f"{stale} is stale; compile {args.program} again")
    return 1


@common.takes(common.FILES, *flags.FOR_GRAPH)
def check_command(args: argparse.Namespace) -> int:
    paths = list(common.files_in(args.files, ".gp2", ".rule", ".host"))
    programs = [path for path in paths if path.lower().endswith(".gp2")]
    return common.for_each_file(paths, lambda path: _check_file(path, programs, args))


def _check_file(path: str, programs: list[str], args: argparse.Namespace) -> int:
    file = graph_options.read_either(path, args)
    if isinstance(file, Source):
        is_program = needs_main(file, project_files(file.name, programs))
        checked = check_program(Sources.gather(file), needs_main=is_program)
        common.print_warnings(checked.warnings)
    print(f"{'<stdin>' if path == '-' else path}: ok")
    return 0


@common.takes(
    *common.PROGRAM,
    common.LEVEL,
    switch("--plans", "also show each rule's searches"),
    switch("--ir", "print the intermediate code instead"),
    repeated(
        "--without NAME",
        "plan without an optimisation: %(choices)s",
        choices=get_args(Optimisation),
    ),
)
def explain_command(args: argparse.Namespace) -> int:
    plan = common.check(args).compilation.plan
    with deep_recursion():
        parts = [print_module(plan.module) if args.ir else explain_costs(plan)]
        print(*parts, *([explain_plans(plan)] if args.plans else []), sep="\n", end="")
    return 0
