"""Joins a GP 2 graph with its origin into an attributed graph."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import replace
from operator import itemgetter
from typing import Any

from gp2_runtime._core.labels import MARK_NAMES
from gp2_runtime._graph import _unpack
from gp2c._messages import Notify

from ..attributed import NULL, AttributedGraph, Column, Kind, Table, collector_paused, taken
from ..wording import described, excerpt
from .directions import paired
from .options import AttributeMapping, ResultMapping
from .origin import LABEL_AT, ItemOrigins, Origin, Rows
from .results import LabelWriter

_MARKS = [None, *MARK_NAMES[1:]]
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
    parts = _Items(rows, origin, "node"), _Items(rows, origin, "edge")
    for items in parts:
        if only in (None, items.kind):
            items.write_labels(results, is_strict=True)
            if items.origins.has_marks or results.mark or results.root:
                items.write_flags([results.mark, results.root])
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
    parts = _Items(rows, origin, "node"), _Items(rows, origin, "edge")
    for items in parts:
        items.write_labels(ResultMapping(), is_strict=False)
        items.write_gp2_values(names, notify)
    return replace(_joined(origin, *parts), is_encoded=True)


def _joined(origin: Origin, nodes: _Items, edges: _Items) -> AttributedGraph:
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


class _Items:
    """The nodes or the edges of a result, with a table that starts as their rows of the input."""

    def __init__(self, rows: Rows, origin: Origin, kind: Kind) -> None:
        self.origin, self.kind, self.origins = origin, kind, origin.items(kind)
        self.tuples: list[Any] = list(rows[0].values()) if kind == "node" else rows[1]
        found = list(map(self.origins.rows.get, self.field(0)))
        is_whole = found == list(range(len(self.origins.first)))
        self.rows: Sequence[int | None] = range(len(found)) if is_whole else found
        self.table: Table = origin.graph.table(kind).take(self.rows)
        later = itertools.count(len(self.origins.first))
        self.table.rows = [next(later) if row is None else row for row in found]
        scaled = {name for name, scale in self.origins.scales.items() if scale}
        self.table.numeric = self.table.numeric | scaled

    def field(self, at: int) -> Column:
        return list(map(itemgetter(at), self.tuples))

    def write_labels(self, results: ResultMapping, is_strict: bool) -> None:
        at = LABEL_AT[self.kind]
        old = taken(list(map(itemgetter(at), self.origins.first)), self.rows)
        ends = slice(0, 1) if self.kind == "node" else slice(1, 3)
        writer = LabelWriter(self.origin, self.kind, self.table, results, is_strict)
        marks = self.field(at + 1)
        writer.write(self.field(at), old, marks, lambda at: described(*self.tuples[at][ends]))
        for name, (mark, root) in writer.outputs.truths.items() if writer.outputs else ():
            found = (it[at + 1] == mark and (it[-1] is True or not root) for it in self.tuples)
            writer.new_column(name)[:] = found

    def write_flags(self, names: list[str | None]) -> None:
        """Write each mark and root that differs from what its attribute gave."""
        columns = self.table.columns
        for at, (name, codes) in enumerate(self.origins.flags.items()):
            new, spelling = self.field(LABEL_AT[self.kind] + 1 + at), [None, True] if at else _MARKS
            if codes is not None and names[at] in (None, name):
                triples = zip(new, taken(codes, self.rows), columns[name], strict=True)
                columns[name] = [value if it == old else spelling[it] for it, old, value in triples]
                continue
            columns.pop(name, None)
            if any(new):
                columns[names[at] or name] = list(map(spelling.__getitem__, new))

    def write_gp2_values(self, names: Sequence[str], notify: Notify) -> None:
        table, at = self.table, LABEL_AT[self.kind]
        values = [self.field(at), [_MARKS[it] or NULL for it in self.field(at + 1)]]
        values += [self.field(at + 2)] if self.kind == "node" else []
        for name, codes in self.origins.flags.items():
            if codes is not None:
                del table.columns[name]
        for name, column in zip(names, values, strict=False):
            if name in table.columns and name not in self.origins.scales:
                table.columns[f"{name}_"] = table.columns.pop(name)
                notify(f"your {self.kind} attribute {excerpt(name)} is now called '{name}_'")
            table.columns[name] = column
        table.untyped = table.untyped - set(names)
        table.types = {name: it for name, it in table.types.items() if name not in names}
