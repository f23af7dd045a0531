"""Joins a GP 2 graph with its origin into an attributed graph."""

from dataclasses import replace

from gp2_runtime._graph import _unpack
from gp2c._messages import Notify

from ..attributed import AttributedGraph, Kind, collector_paused, taken
from .directions import paired
from .options import AttributeMapping, ResultMapping
from .origin import KINDS, ItemOrigins, Origin, Rows
from .results import ResultTable

# The origin of a graph that has come without attributes. All its items count as new.
NO_ORIGIN = Origin(
    AttributedGraph(is_encoded=True, format="host"),
    AttributeMapping(),
    ItemOrigins(flags={"mark": None, "root": None}),
    ItemOrigins(flags={"mark": None}),
)


@collector_paused()
def plain_graph(
    rows: Rows, origin: Origin, results: ResultMapping, only: Kind | None = None
) -> AttributedGraph:
    """The graph in the user's terms. Only changed labels, marks and roots alter attributes.

    With `only`, the output has just that table, so nothing that the other lacks is an error.
    """
    if origin.is_doubled:
        rows, origin = ((rows[0], []), origin) if only == "node" else paired(rows, origin)
    parts = [ResultTable(rows, origin, kind, results, is_strict=True) for kind in KINDS]
    for items in parts:
        if only in (None, items.kind):
            items.write_labels()
            items.write_flags()
    graph = _joined(origin, *parts)
    if graph.is_encoded:  # An edge's identifier is the user's own if it is a name.
        graph.edges.keys = [None if type(id) is int else id for id in graph.edge_ids]
    return replace(graph, is_encoded=False)


def labelled_graph(
    rows: Rows, origin: Origin, results: ResultMapping, notify: Notify
) -> AttributedGraph:
    """The graph with each item's label (a tuple), mark and root beside its other attributes."""
    if origin.mapping.both_ways:
        graph = replace(origin.graph, directed=True, undirected=[], multigraph=True)
        origin = replace(origin, graph=graph)
    elif origin.is_doubled:
        rows, origin = paired(rows, origin)
    names = results.label or "label", results.mark or "mark", results.root or "root"
    parts = [ResultTable(rows, origin, kind, ResultMapping(), is_strict=False) for kind in KINDS]
    for items in parts:
        items.write_labels()
        items.write_gp2_values(names, notify)
    return replace(_joined(origin, *parts), is_encoded=True)


def _joined(origin: Origin, nodes: ResultTable, edges: ResultTable) -> AttributedGraph:
    graph = origin.graph
    nodes.table.keys = nodes.field(0)
    ids = edges.field(0)
    return replace(
        graph,
        nodes=nodes.table,
        edges=edges.table,
        sources=edges.field(1),
        targets=edges.field(2),
        undirected=list(map(bool, taken(graph.undirected, edges.rows))) if graph.undirected else [],
        edge_ids=ids if set(map(type, ids)) <= {int, str} else [_unpack(it).key for it in ids],
    )
