"""Opens the graph files that a command reads and writes, with their options."""

import argparse

from gp2c._compiler.diagnostics import Source
from gp2c._core import flags
from gp2c._core.arguments import Argument, argument, group, toggle
from gp2c._core.engine import Engine
from gp2c._graph import Graph
from gp2c._graphs.files.detection import is_program
from gp2c._graphs.files.input_file import InputFile, identity_of
from gp2c._graphs.files.reading import GraphFile
from gp2c._graphs.files.writing import TABLES, WRITABLE, Destination
from gp2c._graphs.mapping.options import ResultMapping

from .common import notify, output, read_file

_RESULT = "the attributes for the atoms of each {}'s label; implies --plain"
RESULTS = group(
    "the answer in the graph's own terms",
    toggle(
        "--plain", "turn labels back into attributes (default: if the graph came with attributes)"
    ),
    argument("--node-result A,B", _RESULT.format("node"), flags.names),
    argument("--edge-result A,B", _RESULT.format("edge"), flags.names),
    argument("--table", "the table to write (default: the answer's)", choices=TABLES),
)


def graph_output(what: str, default: str) -> tuple[Argument, Argument]:
    formats = f"%(choices)s (default: by extension, or else {default})"
    return output(what), argument("--to FORMAT", formats, choices=WRITABLE)


def destination(path: str | None, args: argparse.Namespace) -> Destination:
    results = ResultMapping(args.node_result, args.edge_result)
    return Destination(path, args.to, args.plain, results, args.table)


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
