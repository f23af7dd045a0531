"""The options for reading and writing graphs, which the commands share."""

from __future__ import annotations

import argparse
import functools
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from gp2_runtime._core.labels import DASHED, MARK_NAMES
from gp2_runtime._text.machine import TextMachine
from gp2c._api.suitability import MarkAdvisor, notes_on_import
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.needs import Needs
from gp2c._graphs.attributes.mapping import AttributeMapping, ResultMapping, attribute_names
from gp2c._graphs.formats import (
    FORMATS,
    TABLES,
    WRITABLE,
    Destination,
    GraphFile,
    InputFile,
    ReadOptions,
    check_separator,
    is_program,
)

from .common import add_output, notify, positive_number, read_file

NODE_MARKS = MARK_NAMES[:DASHED]
_NO_NEEDS = Needs()


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(plain=False, node_result=None, edge_result=None, table=None)
    group = parser.add_argument_group("reading graph files")
    group.add_argument(
        "--from",
        dest="source_format",
        choices=FORMATS,
        metavar="FORMAT",
        help=f"{', '.join(FORMATS)} (default: by extension, or else by content)",
    )
    group.add_argument("--nodes", metavar="FILE", help="a table of nodes, beside one of edges")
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

    group = parser.add_argument_group("what rules see of a graph")
    for kind in ("node", "edge"):
        group.add_argument(
            f"--{kind}-label",
            type=_names,
            metavar="A,B",
            help=f"the attributes that are the atoms of each {kind}'s label",
        )
    group.add_argument(
        "--label",
        metavar="NAME",
        help="one attribute for whole labels (default `label`); `id` for names, or `none`",
    )
    group.add_argument(
        "--scale",
        type=_scale,
        action="append",
        default=[],
        metavar="[NAME=]N",
        help="multiply that attribute, or all, by N and round; a result of that name is divided",
    )
    group.add_argument(
        "--mark",
        type=_mark,
        action="append",
        default=[],
        metavar="MARK[=NODE]",
        help=f"mark that node, or all unmarked ones: {', '.join(NODE_MARKS)}",
    )
    group.add_argument(
        "--root", action="append", default=[], metavar="NODE", help="make that node a root"
    )
    group.add_argument(
        "--ignore-marks",
        action="store_true",
        help="take the attributes `mark` and `root` for ordinary ones",
    )
    group.add_argument("--both-ways", action="store_true", help="show each edge in both directions")


def add_graph_output(parser: argparse.ArgumentParser, what: str) -> None:
    add_output(parser, what)
    parser.add_argument(
        "--to",
        dest="target_format",
        choices=WRITABLE,
        metavar="FORMAT",
        help=f"{', '.join(WRITABLE)} (default: by extension, or else host)",
    )


def add_results(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the answer in the graph's own terms")
    group.add_argument(
        "--plain",
        action="store_true",
        help="keep the graph's names, direction and attributes, and turn labels back into those",
    )
    for kind in ("node", "edge"):
        group.add_argument(
            f"--{kind}-result",
            type=_names,
            metavar="A,B",
            help=f"the attributes for the atoms of each {kind}'s label; implies --plain",
        )
    group.add_argument("--table", choices=TABLES, help="the table to write (default edges)")


def _column_pair(text: str) -> tuple[str, str]:
    source, _, target = map(str.strip, text.partition(","))
    if not (source and target):
        raise argparse.ArgumentTypeError("expected two columns with a comma between them")
    return source, target


def _separator(text: str) -> str:
    with _as_usage_error():
        return check_separator(text)


def _names(text: str) -> tuple[str, ...] | None:
    """Parse a list of attribute names. An empty text is the empty list."""
    names = [name.strip() for name in text.split(",")] if text.strip() else []
    if "" in names:
        raise argparse.ArgumentTypeError("expected names with a comma between each two")
    with _as_usage_error():
        return attribute_names(names)


def _scale(text: str) -> tuple[str | None, int]:
    name, equals, factor = text.rpartition("=")
    return name.strip() if equals else None, positive_number(factor.strip())


def _mark(text: str) -> tuple[str | None, str]:
    mark, equals, node = text.partition("=")
    if mark not in NODE_MARKS:
        raise argparse.ArgumentTypeError(
            f"expected MARK or MARK=NODE, found {text!r}; the marks are {', '.join(NODE_MARKS)}"
        )
    return node if equals else None, mark


@contextmanager
def _as_usage_error() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def is_plain(args: argparse.Namespace) -> bool:
    return args.plain or args.node_result is not None or args.edge_result is not None


def open_graph(path: str, args: argparse.Namespace, needs: Needs = _NO_NEEDS) -> GraphFile:
    return graph_file(InputFile(*read_file(path)), args, needs)


def open_either(path: str, args: argparse.Namespace) -> GraphFile | Source:
    """Tell a graph file from a program: by `--from`, by its extension, or else by its content."""
    data, name = read_file(path)
    if args.source_format or not path.lower().endswith((".gp2", ".rule")):
        file = InputFile(data, name)
        if args.source_format or not is_program(file):
            return graph_file(file, args, _NO_NEEDS)
    return Source.of(data, name)


def graph_file(file: InputFile, args: argparse.Namespace, needs: Needs) -> GraphFile:
    nodes = None if args.nodes is None else InputFile(*read_file(args.nodes))
    options = ReadOptions(args.source_format, args.header, args.ends, args.separator, nodes)
    scales, marks = dict(args.scale), dict(args.mark)  # The key None holds the value for all.
    mapping = AttributeMapping(
        label=args.label,
        node_label=args.node_label,
        edge_label=args.edge_label,
        scale=scales.pop(None, None),
        scales=scales,
        mark=marks.pop(None, None),
        marks=marks,
        roots=tuple(args.root),
        both_ways=args.both_ways,
        ignore_marks=args.ignore_marks,
    )
    plain = is_plain(args)
    purpose: Literal["gp2", "plain"] = "plain" if plain else "gp2"
    review = functools.partial(notes_on_import, needs, plain)
    return GraphFile(file, options, mapping, notify, purpose, review)


def destination(path: str | None, args: argparse.Namespace) -> Destination:
    results = ResultMapping(args.node_result, args.edge_result) if is_plain(args) else None
    return Destination(path, args.target_format, notify, results, args.table)


@contextmanager
def advising_on_marks(machine: TextMachine, needs: Needs, host: str) -> Iterator[None]:
    """Wrap a run, and print a note if the host lacks the marks or roots that its rules need."""
    advisor = MarkAdvisor(needs)

    def kinds() -> Iterator[tuple[int, bool]]:
        return ((node.mark, node.root) for node in machine.nodes)

    if note := advisor.unmatched(kinds(), host):
        notify(note)
    try:
        yield
    finally:
        if not note and not machine.granted and (note := advisor.idle(kinds(), host)):
            notify(note)
