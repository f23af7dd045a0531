"""Chooses the format of an output file, and writes a `Graph` or a machine in it."""

from __future__ import annotations

import functools
import zlib
from collections.abc import Callable, Iterator
from itertools import islice

from gp2_runtime._graph import Graph
from gp2_runtime._run.files import Write
from gp2_runtime._run.machine import Machine

from .._extras import ToolError
from . import writers
from .detection import FOREIGN, format_by_name, suffix_of
from .names import with_identifiers
from .notes import Notify

_WRITERS: dict[str, Callable[[Graph, Notify], Iterator[str]]] = {
    "graphml": writers.graphml,
    "json": writers.node_link,
    "edgelist": writers.edge_list,
    "dot": writers.dot,
    "csv": functools.partial(writers.table, separator=","),
    "tsv": functools.partial(writers.table, separator="\t"),
}
WRITABLE = ("host", *_WRITERS)
_GZIP = 16 + zlib.MAX_WBITS  # This header has no date, so equal graphs give equal bytes.


def format_for(path: str) -> str:
    """The format that a file of this name should hold. gp2c may not be able to write it."""
    suffix = suffix_of(path)
    if suffix in FOREIGN:
        return suffix[1:]
    return format_by_name(path) or ("graphml" if suffix == ".xml" else "host")


class Destination:
    def __init__(self, path: str | None, format: str | None, notify: Notify) -> None:
        path, self.notify = path or "", notify
        self.is_packed = path.lower().endswith((".gz", ".graphmlz"))
        self.format = format or format_for(path)
        if self.format not in WRITABLE:
            raise ToolError(
                f"{path}: gp2c does not write {self.format}; the extension or `--to` can choose"
                f" {', '.join(WRITABLE)}"
            )

    def write_graph(self, graph: Graph, write: Write) -> None:
        if self.format == "host":
            graph = with_identifiers(graph, self.notify)
            machine = Machine()
            machine.load(graph._nodes.values(), graph._edges)
            self._pack(machine.write, write)
            return

        def fill(write: Write) -> None:
            pieces = _WRITERS[self.format](graph, self.notify)
            while text := "".join(islice(pieces, 4096)):
                write(text.encode())

        self._pack(fill, write)

    def write_machine(self, machine: Machine, write: Write) -> None:
        if self.format == "host":
            self._pack(machine.write, write)
        else:
            self.write_graph(Graph()._derive(*machine.dump()), write)

    def _pack(self, fill: Callable[[Write], None], write: Write) -> None:
        if not self.is_packed:
            fill(write)
            return
        packer = zlib.compressobj(wbits=_GZIP)
        fill(lambda data: write(packer.compress(data)))
        write(packer.flush())
