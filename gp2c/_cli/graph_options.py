"""Opens the graph files that a command reads and writes, with their options."""

from __future__ import annotations

import argparse

from gp2c._compiler.diagnostics import Source
from gp2c._core import flags
from gp2c._core.engine import Engine
from gp2c._graph import Graph
from gp2c._graphs.files.detection import is_program
from gp2c._graphs.files.input_file import InputFile, identity_of
from gp2c._graphs.files.reading import GraphFile
from gp2c._graphs.files.writing import TABLES, WRITABLE, Destination
from gp2c._graphs.mapping.options import ResultMapping

from .common import add_output, notify, read_file


def add_graph_output(parser: argparse.ArgumentParser, what: str, default: str) -> None:
    add_output(parser, what)
    parser.add_argument(
        "--to",
        dest="target_format",
        choices=WRITABLE,
        metavar="FORMAT",
        help=f"{', '.join(WRITABLE)} (default: by extension, or else {default})",
    )


def add_results(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the answer in the graph's own terms")
    group.add_argument(
        "--plain",
        action=argparse.BooleanOptionalAction,
        help="turn labels back into attributes (default: if the graph came with attributes)",
    )
    for kind in ("node", "edge"):
        group.add_argument(
            f"--{kind}-result",
            type=flags.names,
            metavar="A,B",
            help=f"the attributes for the atoms of each {kind}'s label; implies --plain",
        )
    group.add_argument("--table", choices=TABLES, help="the table to write (default: the answer's)")


def destination(path: str | None, args: argparse.Namespace) -> Destination:
    results = ResultMapping(args.node_result, args.edge_result)
    return Destination(path, args.target_format, args.plain, results, args.table)


def open_graph(path: str, args: argparse.Namespace) -> GraphFile:
    return _graph_file(_input(path, args), args)


def read_host(path: str, args: argparse.Namespace, engine: Engine) -> Graph:
    label = engine.labeller(flags.settings(args))
    return Graph._of(*open_graph(path, args).read(notify, bool(args.set), label))


def read_either(path: str, args: argparse.Namespace) -> Graph | Source:
    """Tell a graph file from a program: by `--from`, by its extension, or else by its content."""
    if path.lower().endswith((".gp2", ".rule")) and not args.source_format:
        return Source.of(*read_file(path))
    file = _input(path, args)
    if not args.source_format and is_program(file):
        return Source.of(file.data, file.name)
    return Graph._of(*_graph_file(file, args).read(notify))


def _input(path: str, args: argparse.Namespace) -> InputFile:
    return InputFile(*read_file(path), args.encoding, identity_of(0 if path == "-" else path))


def _graph_file(file: InputFile, args: argparse.Namespace) -> GraphFile:
    return flags.graph_file(file, args, None if args.nodes is None else _input(args.nodes, args))
