"""`gp2c generate`, `convert` and `draw`."""

from __future__ import annotations

import argparse

from gp2_runtime._command.command import whole_number
from gp2_runtime._command.files import Write
from gp2c._compiler.check import check_program
from gp2c._core import flags
from gp2c._extras import ToolError
from gp2c._graph import Graph
from gp2c._graphs.files.writing import Destination
from gp2c._pictures import Paper, draw_graph, draw_program, draw_rules, picture_format
from gp2c._tools.generators import CLASSES, RANDOM_CLASSES, generate
from gp2c._verifier.matching.listers import rule_named

from . import common, graph_options


def add_commands(commands: common.Commands) -> None:
    parser = common.add_command(
        commands,
        "generate",
        _generate,
        "write a graph of one of the paper's classes, or a random one",
    )
    kinds = [*CLASSES, *RANDOM_CLASSES]
    parser.add_argument("kind", metavar="CLASS", choices=kinds, help=", ".join(kinds))
    parser.add_argument("size", metavar="SIZE", type=whole_number, help="nodes plus edges, roughly")
    graph_options.add_graph_output(parser, "the file to write", "host")
    parser.add_argument(
        "--mark",
        choices=flags.NODE_MARKS,
        default="grey",
        help="the nodes' mark (default grey)",
    )
    parser.add_argument("--seed", type=int, help="shuffle the items, and decide a random graph")

    parser = common.add_command(
        commands, "convert", _convert, "convert a graph file to another format"
    )
    parser.add_argument("input", help="a graph file, or - for standard input")
    parser.add_argument("target", nargs="?", metavar="output", help="the same as -o")
    graph_options.add_graph_output(
        parser, "the file to write", "the input's; on standard output, host"
    )
    flags.add_input(parser, for_program=False)
    graph_options.add_results(parser)

    parser = common.add_command(commands, "draw", _draw, "draw a host graph, or a program's rules")
    parser.add_argument("file", help="a program, a .rule file or a graph file")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="a .svg, .png, .pdf, .tex (TikZ) or .dot file (default: DOT on standard output)",
    )
    parser.add_argument(
        "--rule", action="append", metavar="NAME", help="draw this rule alone; repeat it for more"
    )
    parser.add_argument("--imports", action="store_true", help="also draw what is imported")
    common.add_width(parser)
    flags.add_input(parser, for_program=False)


def _generate(args: argparse.Namespace) -> int:
    destination = Destination(args.output, args.target_format)
    lines = generate(args.kind, args.size, args.mark, args.seed)

    def fill(write: Write) -> None:
        if destination.format_of("host") != "host" or destination.is_packed:
            destination.write(*Graph.parse("".join(lines))._parts, write, common.notify)
        else:
            for line in lines:
                write(line.encode())

    common.stream_output(args.output, fill)
    return 0


def _convert(args: argparse.Namespace) -> int:
    if args.output and args.target:
        raise ToolError("the output is given twice")
    output = args.output or args.target
    destination = graph_options.destination(output, args)
    if output in (None, "-") and not (destination.format or destination.plain or args.table):
        destination.format = "host"
    parts = graph_options.open_graph(args.input, args).read(common.notify, with_origin=bool(output))
    common.stream_output(output, lambda write: destination.write(*parts, write, common.notify))
    return 0


def _draw(args: argparse.Namespace) -> int:
    paper = Paper(picture_format(args.output), args.width)
    common.protect(args.output, args.file, args.nodes)
    file = graph_options.read_either(args.file, args)
    if isinstance(file, Graph):
        if args.rule:
            raise ToolError(f"--rule is for a program, but {args.file} is a graph")
        dot = draw_graph(file, pinned=paper.format != "dot")
    else:
        program = check_program(common.with_imports(file, args.output), needs_main=False)
        rules = [rule_named(program, name) for name in args.rule or ()]
        if rules:
            dot = draw_rules(rules, paper=paper)
        else:
            dot = draw_program(program, imports=args.imports, paper=paper)
    common.write_output(args.output, paper.render(dot))
    return 0
