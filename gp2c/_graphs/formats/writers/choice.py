"""Joins each format's writer with the attributed graph that it is to write."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from gp2_runtime._graph import Graph

from ...attributes.attributed import AttributedGraph
from ...attributes.mapping import ResultMapping
from ...attributes.notes import Notify
from ...attributes.origin import Origin
from ...attributes.restoration import plain_graph
from ..encoding import Encoder
from . import dot, graphml, nodelink, tables
from .losses import Losses


class _Writer(NamedTuple):
    subject: str  # What notes call the format.
    encode: Callable[[Encoder], AttributedGraph]  # For output that is not plain.
    write: Callable[[AttributedGraph, Losses], Iterator[str]]


_WRITERS = {
    "graphml": _Writer("GraphML", Encoder.graphml, graphml.write),
    "json": _Writer("JSON", Encoder.json, nodelink.write),
    "edgelist": _Writer("an edge list", Encoder.edge_list, tables.write_edge_list),
    "dot": _Writer("DOT", Encoder.dot, dot.write),
    "csv": _Writer("a table", Encoder.edge_table, partial(tables.write_edges, separator=",")),
    "tsv": _Writer("a table", Encoder.edge_table, partial(tables.write_edges, separator="\t")),
}
_NODE_WRITERS = {
    "csv": _Writer("a table", Encoder.node_table, partial(tables.write_nodes, separator=",")),
    "tsv": _Writer("a table", Encoder.node_table, partial(tables.write_nodes, separator="\t")),
}


def text_of(
    graph: Graph,
    origin: Origin | None,
    format: str,
    of_nodes: bool,
    results: ResultMapping | None,
    notify: Notify,
) -> Iterator[str]:
    """Yield a graph's text, plain if there are `results`. Notes follow the last piece."""
    writer = (_NODE_WRITERS if of_nodes else _WRITERS)[format]
    losses = Losses(writer.subject, notify)
    if results:
        attributed = plain_graph(graph, origin, results, notify)
    else:
        attributed = writer.encode(encoder := Encoder(graph))
        losses.dropped += encoder.losses
    yield from writer.write(attributed, losses)
    losses.report()
