"""Writes the edges or the nodes as CSV or TSV, and the edges as an edge list."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

from gp2_runtime._errors import GraphError
from gp2c._messages import Option

from ..attributed import NULL, AttributedGraph, Column, Kind, Table, mapped, types_in
from ..formulas import guarded
from ..readers.headers import find_layout
from ..readers.rows import NO_HEADER, SAMPLE
from ..values import python_value, with_types
from ..wording import counted, excerpt
from .losses import Losses, joined, wrapped

_ILLEGAL = re.compile("[\0\r\ud800-\udfff]")
_WORD = re.compile(r"[\w.:+@-]+")
_PLAIN = re.compile(r"(?>\w[\w.]*+(?> [\w.]++)*+\n)*+")  # Lines that no table needs to quote.


def write(graph: AttributedGraph, losses: Losses, format: str, kind: Kind) -> Iterator[str]:
    if format == "edgelist":
        return _edge_list(graph, losses)
    names = losses.node_names(graph.nodes.keys, _is_name)
    if kind == "node":
        table, keys = graph.nodes, {"id": list(names.values())}
    else:
        _drop_nodes(graph, losses)
        table = losses.with_directions(graph, "Type", "Directed", "Undirected")
        ends = {"source": graph.sources, "target": graph.targets}
        keys = {heading: list(map(names.__getitem__, it)) for heading, it in ends.items()}
    own = graph.style.get("separator", ",") if format == graph.format else ","
    sheet = _Sheet("\t" if format == "tsv" else own, graph.style.get("point", "."), losses)
    return sheet.lines(headed_columns(table, keys, losses))


def headed_columns(table: Table, keys: dict[str, Column], losses: Losses) -> dict[Any, Column]:
    """All columns by their headings, in the order of the table that was read, if one was.

    `keys` has the columns that name nodes, under their default headings.
    """
    columns = dict(zip(table.key_headings or keys, keys.values(), strict=True))
    if len(keys) == 2 and types_in(table.keys):
        columns["key"] = table.keys
    for attribute, name in losses.renamed(table, columns).items():
        columns[attribute if name == str(attribute) else name] = table.columns[attribute]
    order = table.headings if table.key_headings else ()
    return {heading: columns[heading] for heading in (*order, *columns) if heading in columns}


def _is_name(text: str) -> bool:
    return bool(text.strip()) and not _ILLEGAL.search(text)


def _drop_nodes(graph: AttributedGraph, losses: Losses) -> None:
    if len({*graph.sources, *graph.targets}) < len(graph.nodes.keys):
        losses.dropped.insert(0, "isolated nodes")
    losses.drop_attributes("node", graph.nodes.columns)
    if losses.dropped:
        losses.advice = "{} writes the nodes", Option("table", "nodes")
    losses.drop_attributes("graph", graph.attributes)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


class _Sheet:
    def __init__(self, separator: str, point: str, losses: Losses) -> None:
        self.separator, self.point, self.losses = separator, point, losses
        # A reader takes `#`, `%` and `//` for the start of a comment, and `{` for a dictionary's.
        self.needs_quotes = re.compile(rf'["\n{{{separator}]|^(?:[\s#%]|//)|\s(?:#|\Z)').search
        self.formulas: list[str] = []

    def lines(self, columns: dict[Any, Column]) -> Iterator[str]:
        header = [self._cell(str(heading), heading) for heading in columns]
        cells = [self._cells(values, heading) for heading, values in columns.items()]
        if self.formulas:
            header[0] = header[0] if header[0][:1] == '"' else f'"{header[0]}"'
            self.losses.remarks.append(
                f"a spreadsheet would run {counted(len(set(self.formulas)), 'text')}, such as"
                f" {excerpt(self.formulas[0])}, as a formula, so a ' stands in front"
            )
        yield self.separator.join(header) + "\n"
        yield from (self.separator.join(row) + "\n" for row in zip(*cells, strict=True))

    def _cells(self, values: Column, attribute: Any) -> Column:
        texts = self.losses.texts(values, attribute)
        if self.point != ".":
            are_real = (isinstance(python_value(it), float | Decimal) for it in values)
            pairs = zip(texts, are_real, strict=True)
            texts = [text.replace(".", self.point) if is_real else text for text, is_real in pairs]
        lines = [*filter(None, texts), ""]
        if not _PLAIN.fullmatch(whole := "\n".join(lines)) or whole.count("\n") >= len(lines):
            texts = mapped(texts, lambda text: self._cell(text, attribute))
        return texts if all(texts) else [text or "" for text in texts]

    def _cell(self, text: str, attribute: Any) -> str:
        if (safe := guarded(text, self.point)) != text:
            self.formulas.append(text)
        if _ILLEGAL.search(safe):
            self.losses.change("characters that a table cannot hold became U+FFFD", attribute)
            safe = _ILLEGAL.sub("\ufffd", safe.replace("\r\n", "\n"))
        return _quoted(safe) if self.needs_quotes(safe) else safe


def _edge_list(graph: AttributedGraph, losses: Losses) -> Iterator[str]:
    """Attributes follow the ends as NetworkX's dictionary, or as bare numbers if they came so."""
    _drop_nodes(graph, losses)
    graph = with_types(graph)
    edges, size = graph.edges, len(graph.sources)
    losses.dropped += ["the keys of edges"] * bool(types_in(edges.keys))
    losses.dropped += ["that edges are undirected"] * any(graph.undirected_flags())
    names = losses.node_names(graph.nodes.keys, _is_name).items()
    words = {key: it if _WORD.fullmatch(it) else _quoted(it) for key, it in names}
    cells = [[words[key] for key in ends] for ends in (graph.sources, graph.targets)]
    unnamed = ["weight", *(f"column{at}" for at in range(4, 3 + len(edges.columns)))]
    is_numeric = all(set(map(type, it)) <= {int, float} for it in edges.columns.values())
    if graph.style.get("bare") and list(edges.columns) == unnamed and is_numeric:
        cells += (losses.texts(column, name) for name, column in edges.columns.items())
    elif edges.columns:
        columns = edges.columns.items()
        pairs = [wrapped(_literals(it, name, losses), f", {str(name)!r}: ") for name, it in columns]
        cells.append([f"{{{text[2:]}}}" for text in joined(pairs, size)])
    if _seems_to_have_a_header(list(map(list, islice(zip(*cells, strict=True), SAMPLE)))):
        yield NO_HEADER
    yield from (" ".join(row) + "\n" for row in zip(*cells, strict=True))


def _seems_to_have_a_header(rows: list[list[str]]) -> bool:
    try:
        layout = find_layout(rows, {}, None, is_spaced=True)
    except GraphError:
        return True
    return bool(layout.header or layout.title)


def _literals(column: Column, attribute: Any, losses: Losses) -> Column:
    def literal(value: object) -> str:
        value = python_value(value)
        if value is NULL or isinstance(value, list | tuple | dict | str):
            return "None" if value is NULL else repr(value)
        text: str = losses.texts([value], attribute)[0]
        return text if isinstance(value, int | float | Decimal) else repr(text)

    is_plain = types_in(column) in ({int}, {float})
    return losses.texts(column, attribute) if is_plain else mapped(column, literal)
