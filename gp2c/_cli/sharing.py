"""`gp2c bundle` and `library`."""

import argparse
import re
import sys
import textwrap
from pathlib import Path

from gp2_runtime._command.files import print_message
from gp2c._compiler import shipped
from gp2c._compiler.check import check_program
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.sources import Sources
from gp2c._core.arguments import argument
from gp2c._extras import ToolError
from gp2c._tools.bundle import bundle
from gp2c._tools.importers import declares_main

from . import common


@common.takes(common.PROGRAM_FILE, common.output("the file to write"))
def bundle_command(args: argparse.Namespace) -> int:
    common.write_output(args.output, bundle(common.check(args).checked).encode())
    return 0


@common.takes(argument("name NAME", "what to print", nargs="?"), common.output("the file to write"))
def library_command(args: argparse.Namespace) -> int:
    if args.name is None:
        data, name = _catalogue().encode(), ""
    else:
        data, name = common.read_file(shipped.PREFIX + args.name.removeprefix(shipped.PREFIX))
    old = Path(args.output).read_bytes() if args.output and Path(args.output).is_file() else b""
    if old and old.splitlines() != data.splitlines():
        raise ToolError(
            f"{args.output} differs from what gp2c ships; remove it, or name another file"
        )
    common.write_output(args.output, data)
    if b"\n//@ " in data:
        _describe(name, data)
    return 0


def _describe(name: str, data: bytes) -> None:
    """Say on standard error what a program takes and gives."""
    if signature := check_program(Sources.gather(Source.of(data, name))).signature:
        settings = "".join(f" --set {it.name}=NODE" for it in signature.of("node") if it.name)
        sys.stdout.flush()
        print_message(f"\n{signature}\ntry: gp2c run {name} GRAPH{settings}")


def _catalogue() -> str:
    library, examples = map(shipped.programs_in, (shipped.LIBRARY, shipped.EXAMPLES))
    programs = {name: it for name, it in library.items() if declares_main(it.read_text("utf-8"))}
    groups = {
        "Programs, as in `gp2c run lib:NAME HOST`:": programs,
        'Modules, as in `import "lib:NAME" as Name`:': {
            name: path for name, path in library.items() if name not in programs
        },
        "Examples, which run in the same way:": examples,
    }
    width = max(map(len, library | examples))
    lines = []
    for heading, files in groups.items():
        lines += [heading, *(f"  {name:{width}}  {_summary(it)}" for name, it in files.items()), ""]
    lines.append("Hosts for the examples, as in `gp2c run lib:is-dag lib:dag.host`:")
    hosts = " ".join(shipped.example_hosts())
    lines += ["  " + line for line in textwrap.wrap(hosts, 96, break_on_hyphens=False)]
    return "\n".join([*lines, "", "`gp2c library NAME` prints one.", ""])


def _summary(path: Path) -> str:
    """The first sentence of the comment that opens a file."""
    line = path.read_text("utf-8").partition("\n")[0]
    return re.split(r"\.(?: |$)", line.removeprefix("// "))[0]
