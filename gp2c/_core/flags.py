"""The options for reading a graph as they are typed, and advice in the same spelling."""

import argparse
import shlex

from gp2_runtime._command.command import whole_number
from gp2_runtime._core.labels import DASHED, MARK_NAMES
from gp2c._graphs.files.detection import FORMATS
from gp2c._graphs.files.input_file import InputFile
from gp2c._graphs.files.reading import GraphFile
from gp2c._graphs.mapping.options import AttributeMapping
from gp2c._messages import Option

from .arguments import argument, group, repeated, toggle

NODE_MARKS = MARK_NAMES[:DASHED]


def as_flag(option: Option) -> str:
    name, value = option
    flag = {"marks": "mark", "roots": "root"}.get(name, name.replace("_", "-"))
    if isinstance(value, dict):
        ((key, of_key),) = value.items()
        value = f"{of_key}={key}" if name == "marks" else f"{key}={of_key}"
    elif isinstance(value, list):
        value = ",".join(map(str, value))
    elif value is ... or isinstance(value, bool):
        return f"--no-{flag}" if value is False else f"--{flag}"
    return f"--{flag} {shlex.quote(str(value))}"


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, as in source=home, found {text!r}")
    return name.strip(), value


def settings(args: argparse.Namespace) -> dict[str, list[str]]:
    return {name: [value for each, value in args.set if each == name] for name, _ in args.set}


def positive_number(text: str) -> int:
    if whole_number(text) == 0:
        raise argparse.ArgumentTypeError("expected a number above 0")
    return int(text)


def _column_pair(text: str) -> tuple[str, str]:
    source, _, target = map(str.strip, text.partition(","))
    if not (source and target):
        raise argparse.ArgumentTypeError("expected two columns with a comma between them")
    return source, target


def names(text: str) -> tuple[str, ...]:
    """Parse a list of attribute names. An empty text is the empty list."""
    listed = [name.strip() for name in text.split(",")] if text.strip() else []
    if "" in listed or len(set(listed)) < len(listed):
        raise argparse.ArgumentTypeError(
            "expected names with a comma between each two, and none twice"
        )
    return tuple(listed)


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


SET = repeated(
    "--set NAME=VALUE",
    "for a name in the program's signature: its node, or its attribute",
    _setting,
)
_READING = group(
    "reading graph files",
    argument(
        "--from FORMAT",
        "%(choices)s (default: by extension, or else by content)",
        dest="source_format",
        choices=FORMATS,
    ),
    argument("--encoding NAME", "a code page, such as cp1252"),
    argument("--nodes FILE", "a table of nodes, beside one of edges"),
    toggle("--header", "say whether a table's first row names its columns"),
    argument(
        "--ends A,B",
        "a table's columns of sources and targets, by name or by number from 1",
        _column_pair,
    ),
    argument("--separator S", "a table's separator, or `tab` or `space`"),
)
_MAPPING = group(
    "what rules see of a graph",
    argument("--node-label A,B", "the attributes that are the atoms of each node's label", names),
    argument("--edge-label A,B", "the attributes that are the atoms of each edge's label", names),
    argument(
        "--label NAME",
        "one attribute for whole labels (default `label`); `id` for names, or `none`",
    ),
    repeated(
        "--scale [NAME=]N",
        "multiply that attribute, or all, by N and round; a result of that name is divided",
        _scale,
    ),
    repeated(
        "--mark MARK[=NODE]",
        f"mark that node, or all unmarked ones: {', '.join(NODE_MARKS)}",
        _mark,
    ),
    repeated("--root NODE", "make that node a root"),
    toggle("--ignore-marks", "take the attributes `mark` and `root` for ordinary ones"),
    toggle(
        "--both-ways",
        "show each edge in both directions (default: undirected ones, to rules without (B))",
    ),
)
FOR_GRAPH = _READING, _MAPPING
FOR_HOST = SET, *FOR_GRAPH  # A host is a graph that is read for a program.


def graph_file(file: InputFile, args: argparse.Namespace, nodes: InputFile | None) -> GraphFile:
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
    return GraphFile(
        file, mapping, args.source_format, args.header, args.ends, args.separator, nodes
    )
