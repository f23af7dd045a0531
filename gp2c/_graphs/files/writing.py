"""Writes a graph in a format that can hold its answer, and never over an input that held more."""

import importlib
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from gp2_runtime._command.files import Write
from gp2_runtime._core.machine import EdgeRow, NodeRow
from gp2_runtime._errors import GraphError
from gp2_runtime._graph import _renamed_rows
from gp2_runtime._text.machine import TextMachine
from gp2c._messages import Message, Notify, Option

from ..attributed import AttributedGraph, Kind
from ..encoding import encoded
from ..mapping.answers import answer_table, named_kinds
from ..mapping.options import ResultMapping
from ..mapping.origin import KINDS, Origin, Rows
from ..mapping.restoration import labelled_graph, plain_graph
from ..names import key_text
from ..writers.losses import Losses
from .detection import FOREIGN, format_by_name, suffix_of
from .input_file import identity_of
from .reading import TABLE_FORMATS

# What notes call each format.
_SUBJECTS = {"host": "host syntax", "graphml": "GraphML", "json": "JSON", "dot": "DOT"}
_SUBJECTS |= {"edgelist": "an edge list", "csv": "a table", "tsv": "a table"}
WRITABLE = tuple(_SUBJECTS)
TABLES: dict[str, Kind] = {"edges": "edge", "nodes": "node"}
_NO_DATA = {"comments", "layout"}  # Another file may lack these without a note.
_GZIP = 16 + zlib.MAX_WBITS  # zlib's gzip header has no date, so equal graphs give equal bytes.


def format_for(path: str) -> str | None:
    """The format that a file of this name should hold. gp2c may not be able to write it."""
    suffix = suffix_of(path)
    if suffix in FOREIGN:
        return suffix[1:]
    return format_by_name(path) or ("graphml" if suffix == ".xml" else None)


def table_kind(table: str | None) -> Kind | None:
    if table not in (None, *TABLES):
        raise GraphError(f"table is 'edges' or 'nodes', not {table!r}")
    return TABLES.get(table or "")


@dataclass
class Destination:
    """An output with its options. What they leave open is as in the input."""

    path: str | None
    format: str | None = None
    plain: bool | None = None
    results: ResultMapping = field(default_factory=ResultMapping)
    table: str | None = None

    def __post_init__(self) -> None:
        self.format = self.format or format_for(self.path or "")
        self.plain = self.results.implies_plain or self.plain
        self.is_packed = (self.path or "").lower().endswith((".gz", ".graphmlz"))
        if self.format not in (None, *WRITABLE):
            advice = f"the extension or {{}} can choose {', '.join(WRITABLE)}"
            raise GraphError(Message(f"gp2c does not write {self.format}", advice, Option("to")))
        if table_kind(self.table) and self.format not in (None, "csv", "tsv"):
            raise GraphError(f"a table of {self.table} is for csv and tsv, not {self.format}")
        if self.plain and self.format == "host":
            raise GraphError("host syntax has no attributes, so it cannot hold a plain result")

    def format_of(self, source: str | None) -> str:
        """The format for an input of the format `source`, which is None for a graph in memory."""
        if self.format or self.table:
            return self.format or ("tsv" if source == "tsv" else "csv")
        return source if source in WRITABLE and not (self.plain and source == "host") else "graphml"

    def prints_answer(self, origin: Origin) -> bool:
        """True if nothing chooses a format, and a signature's outputs are all in one table."""
        is_open = self.path in (None, "-") and self.format is None and self.plain is not False
        return is_open and len(named_kinds(origin, ResultMapping())) == 1

    def write(self, rows: Rows, origin: Origin, write: Write, notify: Notify) -> None:
        if is_answer := self.prints_answer(origin):  # It is CSV, whatever the input was.
            origin = replace(origin, graph=replace(origin.graph, format="csv", style={}))
        format = self.format_of(origin.graph.format)
        if format == "host":
            (machine := TextMachine()).load(*self.host_rows(rows, origin, notify))
            self.write_host(machine, write)
            return
        kind = self._kind(rows, origin) if format in TABLE_FORMATS else None
        format = "csv" if kind == "node" and format == "edgelist" else format
        losses = Losses(_SUBJECTS[format])
        # An encoded edge list has only the ends, so it could not hold what rules did to the edges.
        is_plain = not origin.graph.is_encoded or (origin.has_run and format == "edgelist")
        if is_plain if self.plain is None else self.plain:
            graph = plain_graph(rows, origin, self.results, kind if kind == "node" else None)
        else:
            graph = labelled_graph(rows, origin, self.results, losses.remarks.append)
            graph = encoded(graph, format, kind or "edge", losses)
        name = "tables" if kind else "nodelink" if format == "json" else format
        module = importlib.import_module(f"..writers.{name}", __package__)
        pieces = module.write(graph, losses, *([format, kind] if kind else []))
        self._pack(lambda write: _write_pieces(pieces, write), write)
        if is_answer:  # It is not meant to hold the whole graph.
            losses.dropped, origin = [], replace(origin, graph=AttributedGraph())
        is_alike = graph.is_encoded <= origin.graph.is_encoded and format == origin.graph.format
        self._finish(origin, losses, (kind or "edge") if is_alike else None, notify)

    def host_rows(
        self, rows: Rows, origin: Origin, notify: Notify
    ) -> tuple[list[NodeRow], list[EdgeRow]]:
        """What rules see, for output in host syntax. Its keys are GP 2 identifiers."""
        if origin.fraction:
            raise GraphError(origin.fraction)
        nodes, edges = _renamed_rows(*rows)
        losses = Losses(_SUBJECTS["host"])
        pairs = zip(rows[0], (it[0] for it in nodes), strict=True)
        losses.rename_nodes([key for key, id in pairs if key != id and key_text(key) != str(id)])
        for kind in KINDS:
            losses.drop_attributes(kind, origin.unseen(kind))
        if origin.unseen("node") or origin.unseen("edge"):
            options = Option("node_label"), Option("edge_label")
            losses.advice = "{} and {} show attributes to rules", *options
        losses.drop_attributes("graph", origin.graph.attributes)
        if not origin.is_doubled and any(origin.graph.undirected_flags()):
            losses.dropped.append("that edges are undirected")
        losses.remarks += filter(None, [*origin.remarks, origin.graph.doubt])
        self._finish(origin, losses, "edge" if origin.graph.format == "host" else None, notify)
        return nodes, edges

    def write_host(self, machine: TextMachine, write: Write) -> None:
        self._pack(machine.write, write)

    def _kind(self, rows: Rows, origin: Origin) -> Kind:
        """For a format that holds only one table: which one it is to be."""
        kind = table_kind(self.table) or answer_table(rows, origin, self.results)
        named = named_kinds(origin, self.results)
        held: Kind = "edge" if self.format == "edgelist" else kind
        if held != kind or (named and kind not in named):
            wanted = f"{'node' if held == 'edge' else 'edge'}s"
            cause = f"the answer is on the {wanted}, and this output would have only the {held}s"
            raise GraphError(Message(cause, "write a .csv file with {}", Option("table", wanted)))
        return kind

    def _finish(self, origin: Origin, losses: Losses, alike: Kind | None, notify: Notify) -> None:
        """Refuse to replace an input that held more, and otherwise say what the output lacks.

        `alike` is the key in `origin.files` of the input that has the output's format and table.
        """
        unread, own = sorted(origin.graph.unread), identity_of(self.path or "")
        lost = ", ".join(unread) or (losses.changed and "exact values")
        for kind in (kind for kind, file in origin.files.items() if own and file == own):
            if lost or kind != alike:
                what = lost if kind == alike else "content to another format or table"
                raise GraphError(f"{self.path} is the input, and would lose its {what}")
        if origin.graph.style.get("subgraphs") and losses.subject != _SUBJECTS["dot"]:
            unread.append("subgraphs")
        if unread := [it for it in unread if it not in _NO_DATA]:
            notify(f"the output lacks the input's {', '.join(unread)}")
        for note in losses.notes():
            notify(note)

    def _pack(self, fill: Callable[[Write], None], write: Write) -> None:
        if not self.is_packed:
            fill(write)
            return
        packer = zlib.compressobj(wbits=_GZIP)
        fill(lambda data: write(packer.compress(data)))
        write(packer.flush())


def _write_pieces(pieces: Iterator[str], write: Write) -> None:
    while text := "".join(islice(pieces, 4096)):
        write(text.encode("utf-8", "backslashreplace"))
