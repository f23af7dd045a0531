"""`gp2c generate`, `convert` and `draw`."""

import argparse

from gp2_runtime._command.command import whole_number
from gp2_runtime._command.files import Write
from gp2c._compiler.check import check_program
from gp2c._core import flags
from gp2c._core.arguments import argument, repeated, switch
from gp2c._extras import ToolError
from gp2c._graph import Graph
from gp2c._graphs.files.writing import Destination
from gp2c._pictures.graphs import draw_graph
from gp2c._pictures.paper import Paper, picture_format
from gp2c._pictures.rules import draw_program, draw_rules
from gp2c._tools.generators import CLASSES, RANDOM_CLASSES, generate
from gp2c._verifier.matching.listers import rule_named

from . import common, graph_options


@common.takes(
    argument("kind CLASS", "%(choices)s", choices=[*CLASSES, *RANDOM_CLASSES]),
    argument("size SIZE", "nodes plus edges, roughly", whole_number),
    *graph_options.graph_output("the file to write", "host"),
    argument("--mark", "the nodes' mark (default grey)", choices=flags.NODE_MARKS, default="grey"),
    argument("--seed", "shuffle the items, and decide a random graph", int),
)
def generate_command(args: argparse.Namespace) -> int:
    destination = Destination(args.output, args.to)
    lines = generate(args.kind, args.size, args.mark, args.seed)

    def fill(write: Write) -> None:
        if destination.format_of("host") != "host" or destination.is_packed:
            destination.write(*Graph.parse("".join(lines))._parts, write, common.notify)
        else:
            for line in lines:
                write(line.encode())

    common.stream_output(args.output, fill)
    return 0


@common.takes(
    argument("input", "a graph file, or - for standard input"),
    argument("target output", "the same as -o", nargs="?"),
    *graph_options.graph_output("the file to write", "the input's; on standard output, host"),
    *flags.FOR_GRAPH,
    graph_options.RESULTS,
)
def convert_command(args: argparse.Namespace) -> int:
    if args.output and args.target:
        raise ToolError("the output is given twice")
    output = args.output or args.target
    destination = graph_options.destination(output, args)
    if output in (None, "-") and not (destination.format or destination.plain or args.table):
        destination.format = "host"
    parts = graph_options.open_graph(args.input, args).read(common.notify, with_origin=bool(output))
    common.stream_output(output, lambda write: destination.write(*parts, write, common.notify))
    return 0


@common.takes(
    argument("file", "a program, a .rule file or a graph file"),
    argument(
        "-o --output FILE",
        "a .svg, .png, .pdf, .tex (TikZ) or .dot file (default: DOT on standard output)",
    ),
    repeated("--rule NAME", "draw this rule alone; repeat it for more"),
    switch("--imports", "also draw what is imported"),
    common.WIDTH,
    *flags.FOR_GRAPH,
)
def draw_command(args: argparse.Namespace) -> int:
    paper = Paper(picture_format(args.output), args.width)
    common.protect(args.output, args.file, args.nodes)
    file = graph_options.read_either(args.file, args)
    if isinstance(file, Graph):
        if args.rule:
            raise ToolError(f"--rule is for a program, but {args.file} is a graph")
        dot = draw_graph(file, pinned=paper.format != "dot")
    else:
        program = check_program(common.with_imports(file, args), needs_main=False)
        rules = [rule_named(program, name) for name in args.rule]
        if rules:
            dot = draw_rules(rules, paper=paper)
        else:
            dot = draw_program(program, imports=args.imports, paper=paper)
    common.write_output(args.output, paper.render(dot))
    return 0
