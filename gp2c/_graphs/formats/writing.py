"""Chooses the format of an output file, and writes a `Graph` or a machine in it."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from itertools import islice

from gp2_runtime._command.files import Write
from gp2_runtime._graph import Graph
from gp2_runtime._text.machine import TextMachine
from gp2c._extras import ToolError

from ..attributes.mapping import ResultMapping
from ..attributes.names import with_identifiers
from ..attributes.notes import Notify
from ..attributes.origin import Origin
from .detection import FOREIGN, format_by_name, suffix_of

_ATTRIBUTED = ("graphml", "json", "edgelist", "dot", "csv", "tsv")
WRITABLE = ("host", *_ATTRIBUTED)
TABLES = ("edges", "nodes")
_GZIP = 16 + zlib.MAX_WBITS  # zlib's gzip header has no date, so equal graphs give equal bytes.


def format_for(path: str, default: str = "host") -> str:
    """The format that a file of this name should hold. gp2c may not be able to write it."""
    suffix = suffix_of(path)
    if suffix in FOREIGN:
        return suffix[1:]
    return format_by_name(path) or ("graphml" if suffix == ".xml" else default)


def plain_format(source_format: str | None) -> str:
    """The format of a plain result, unless the user chooses one."""
    return source_format if source_format in _ATTRIBUTED else "graphml"


class Destination:
    """An output. With `results` it is plain, and an empty `format` then means the input's."""

    def __init__(
        self,
        path: str | None,
        format: str | None,
        notify: Notify,
        results: ResultMapping | None = None,
        table: str | None = None,
    ) -> None:
        path, self.notify, self.results, self.table = path or "", notify, results, table
        self.is_packed = path.lower().endswith((".gz", ".graphmlz"))
        self.format = format or format_for(path, "csv" if table else "" if results else "host")
        if self.format not in (*WRITABLE, ""):
            raise ToolError(
                f"{path}: gp2c does not write {self.format}; the extension or `--to` can choose"
                f" {', '.join(WRITABLE)}"
            )
        if table not in (None, *TABLES):
            raise ValueError(f"table is 'edges' or 'nodes', not {table!r}")
        if table and self.format not in ("csv", "tsv"):
            raise ToolError(f"--table is for csv and tsv, not for {self.format}")
        if results and self.format == "host":
            raise ToolError(
                "host syntax has no attributes, so it cannot hold a plain result; the extension"
                f" or `--to` can choose {', '.join(_ATTRIBUTED)}"
            )

    def write_graph(self, graph: Graph, write: Write, origin: Origin | None = None) -> None:
        if self.format == "host":
            graph = with_identifiers(graph, self.notify)
            machine = TextMachine()
            machine.load(graph._nodes.values(), graph._edges)
            self._pack(machine.write, write)
            return
        from .writers.choice import text_of  # Slow to import, and host syntax does without it.

        format = self.format or plain_format(origin.format if origin else None)
        pieces = text_of(graph, origin, format, self.table == "nodes", self.results, self.notify)

        def fill(write: Write) -> None:
            while text := "".join(islice(pieces, 4096)):
                write(text.encode())

        self._pack(fill, write)

    def write_machine(
        self, machine: TextMachine, write: Write, origin: Origin | None = None
    ) -> None:
        if self.format == "host":
            self._pack(machine.write, write)
        else:
            self.write_graph(Graph()._derive(*machine.dump()), write, origin)

    def _pack(self, fill: Callable[[Write], None], write: Write) -> None:
        if not self.is_packed:
            fill(write)
            return
        packer = zlib.compressobj(wbits=_GZIP)
        fill(lambda data: write(packer.compress(data)))
        write(packer.flush())
