"""A graph file that the user has dropped on the page: the fields for reading it, and its answer."""

import argparse
import base64
import io
import shlex
from contextlib import suppress
from itertools import islice, permutations
from pathlib import PurePath
from typing import Any

from gp2_runtime._errors import Error, GraphError
from gp2c._core import arguments, flags
from gp2c._core.engine import Engine
from gp2c._graph import Graph
from gp2c._graphs.attributed import AttributedGraph, Kind
from gp2c._graphs.files.input_file import InputFile
from gp2c._graphs.files.reading import TABLE_FORMATS, GraphFile
from gp2c._graphs.files.writing import Destination
from gp2c._graphs.mapping.answers import answer_table
from gp2c._graphs.mapping.options import ResultMapping
from gp2c._graphs.mapping.origin import KINDS
from gp2c._graphs.mapping.restoration import plain_graph
from gp2c._messages import Option, spelt

_MOST_ROWS, _MOST_CHOICES = 200, 500


def spell(option: Option) -> str:
    """The page has a field for each of the signature's names, and one for all other options."""
    if option.name == "set" and isinstance(option.value, dict):
        return f"the field {next(iter(option.value))}"
    return flags.as_flag(option)


class OwnGraph:
    """`own` has the `files` in base 64, the `settings` of the fields, and the other `options`."""

    def __init__(self, own: dict[str, Any], engine: Engine) -> None:
        self.own, self.engine = own, engine
        self.notes: list[str] = []
        self.source = AttributedGraph()  # The file's own graph, once it has been read.

    def read(self) -> Graph:
        try:
            args = arguments.parse(shlex.split(self.own["options"]), *flags.FOR_HOST)
        except ValueError as error:
            raise Error(error) from None
        signature = self.engine.needs.signature
        # A field of another program keeps its value, but does not count.
        names = signature.names if signature else []
        chosen = {
            it: [value] for it, value in self.own["settings"].items() if value and it in names
        }
        label = self.engine.labeller(flags.settings(args) | chosen)

        def remember(graph: AttributedGraph, *rest: Any) -> Any:
            self.source = graph
            return label(graph, *rest)

        graph = Graph._of(*self._file(args).read(self.notes.append, True, remember))
        return self.engine.checked_host(graph)

    def _file(self, args: argparse.Namespace) -> GraphFile:
        """Of two tables, that of the nodes is the one that leaves fewer ends of edges unnamed."""
        own = self.own["files"]
        files = [InputFile(base64.b64decode(it["data"]), it["name"], args.encoding) for it in own]
        sizes: dict[int, GraphFile] = {}
        for edges, nodes in permutations(files, 2):
            with suppress(GraphError):
                file = flags.graph_file(edges, args, nodes)
                sizes.setdefault(len(file.attributed(lambda _: None).nodes.keys), file)
        return sizes[min(sizes)] if sizes else flags.graph_file(files[0], args, [*files, None][1])

    def fields(self) -> list[dict[str, object]]:
        """One for each node that the signature names, and for each attribute that it reads."""
        signature, fields = self.engine.needs.signature, {}
        for kind in signature.inputs if signature else ():
            table = self.source.table(kind.item)
            if kind.name and kind.item == "node":
                fields[kind.name] = "a node's name", table.keys[:_MOST_CHOICES]
            for name in filter(None, [kind.name * (kind.item == "edge"), *dict(kind.variables)]):
                fields[name] = f"an attribute of the {kind.item}s", list(table.columns)
        return [
            {"name": name, "hint": hint, "choices": list(map(str, choices))}
            for name, (hint, choices) in fields.items()
        ]

    def answer(self, result: Graph) -> dict[str, object]:
        """The tables that hold the answer, and the result as files in the input's format."""
        try:
            kinds = [answer_table(*result._parts, ResultMapping())]
        except GraphError:  # It is on both.
            kinds = list(KINDS)
        stem, format = PurePath(self.own["files"][0]["name"]).stem, self.source.format
        outputs = [Destination(f"{stem}-result.{Destination(None).format_of(format)}")]
        if format in TABLE_FORMATS and (format != "edgelist" or kinds != ["edge"]):
            suffix = "tsv" if format == "tsv" else "csv"
            outputs = [Destination(f"result-{it}s.{suffix}", table=f"{it}s") for it in kinds]
        files, notes = {}, list[str]()
        for output in outputs:
            output.write(*result._parts, (text := io.BytesIO()).write, notes.append)
            files[output.path] = text.getvalue().decode()
        tables = [_table(result, kind) for kind in kinds]
        return {"tables": tables, "files": files, "notes": [spelt(it, spell) for it in notes]}


def _table(result: Graph, kind: Kind) -> dict[str, object]:
    graph = plain_graph(*result._parts, ResultMapping(), kind if kind == "node" else None)
    table = graph.table(kind)
    keys = {"node": table.keys} if kind == "node" else {"from": graph.sources, "to": graph.targets}
    rows = islice(zip(*keys.values(), *table.columns.values(), strict=True), _MOST_ROWS)
    cells = [["" if cell in (None, ...) else str(cell) for cell in row] for row in rows]
    return {"headings": [*keys, *map(str, table.columns)], "rows": cells, "count": len(table.keys)}
