"""Joins a GP 2 graph with its origin into a graph in the user's terms."""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Sequence
from types import NoneType
from typing import Any

from gp2_runtime._core.labels import MARK_NAMES
from gp2_runtime._graph import Graph, _mark_name, _unpack

from .attributed import AttributedGraph, Records, Table
from .columns import describe_edge, describe_node
from .mapping import ResultMapping
from .notes import Notify, listed
from .origin import Flag, ItemOrigins, Origin
from .pairing import pair_edges
from .results import AtomWriter, Result

# The types that a label's attribute may keep under a basic `to_networkx(plain=True)`.
_WRITABLE = {NoneType, bool, int, float, str, list, dict}


def plain_graph(
    graph: Graph,
    origin: Origin | None,
    results: ResultMapping,
    notify: Notify,
    for_networkx: bool = False,
) -> AttributedGraph:
    """The graph in the user's terms. Only changed labels, marks and roots alter attributes."""
    return _Restoration(graph, origin and origin.whole(), notify).plain(results, for_networkx)


def labelled_graph(
    graph: Graph, origin: Origin | None, results: ResultMapping, notify: Notify
) -> AttributedGraph:
    """The graph with each item's label (a tuple), mark and root beside its other attributes."""
    if origin and origin.unseen_attributes():
        origin = origin.whole()
    return _Restoration(graph, origin, notify).labelled(results)


class _Restoration:
    def __init__(self, graph: Graph, origin: Origin | None, notify: Notify) -> None:
        self.graph, self.notify = graph, notify
        self.has_origin = origin is not None
        self.origin = origin or _origin_of(graph)
        self.nodes = _Items(self.origin.nodes, list(graph._nodes.values()), self.origin.gone[0])
        self.edges = _Items(self.origin.edges, graph._edges, self.origin.gone[1])

    def plain(self, results: ResultMapping, for_networkx: bool) -> AttributedGraph:
        origin, edges = self.origin, self.edges
        if origin.mapping.both_ways:
            paired = pair_edges(edges.rows, edges.numbers, origin.edges, self.notify)
            edges.rows, edges.numbers = paired
        if origin.unread:
            self.notify(f"the result lacks the input's {', '.join(sorted(origin.unread))}")
        scales = {**origin.mapping.scales, **results.scales}
        self._fetch_records()
        is_basic = for_networkx and origin.mapping.is_basic and not results.implies_plain
        written: list[Result] = []
        for items in (self.nodes, edges):
            if results.only in (None, items.origins.kind):
                written += items.write_labels(results, scales, is_basic, self.notify)
                if is_basic and results.label is None:
                    items.repeat_labels(self.graph._names[0])
                items.write_flags([results.mark, results.root])
        if not is_basic:
            self._check_scales(written, scales, results.implies_plain and not results.only)
        if for_networkx:
            pairs = zip(edges.keys, edges.rows, strict=True)
            edges.keys = [_unpack(row[0]).key if key is None else key for key, row in pairs]
        return self._graph()

    def labelled(self, results: ResultMapping) -> AttributedGraph:
        chosen = {"label": results.label, "mark": results.mark, "root": results.root}
        names = [default if name is None else name for default, name in chosen.items()]
        self._fetch_records()
        for items in (self.nodes, self.edges):
            items.write_gp2_values(names, self.notify)
        self.edges.keys = [_unpack(row[0]).key for row in self.edges.rows]
        graph = self._graph()
        if self.origin.format or self.origin.mapping.both_ways:
            return dataclasses.replace(graph, directed=True, multigraph=True)
        return graph

    def _fetch_records(self) -> None:
        self.nodes.fetch_records(None)
        self.edges.fetch_records(self.origin.edge_key)
        self.nodes.keys = list(self.graph)
        if not self.has_origin:
            self._add_carried_attributes()

    def _add_carried_attributes(self) -> None:
        """A graph that gp2c 0.2 pickled has no origin, and holds the other attributes itself."""
        for key, record in zip(self.graph, self.nodes.records, strict=True):
            record.update(self.graph._node_attributes.get(key, ()))
        for at, row in enumerate(self.edges.rows):
            key, attributes = _unpack(row[0])
            self.edges.records[at].update(attributes)
            self.edges.keys[at] = None if type(key) is int else key

    def _graph(self) -> AttributedGraph:
        return dataclasses.replace(
            self.origin.graph,
            nodes=self.nodes.table(),
            edges=self.edges.table(),
            sources=[row[1] for row in self.edges.rows],
            targets=[row[2] for row in self.edges.rows],
        )

    def _check_scales(self, written: list[Result], scales: dict[str, int], is_all: bool) -> None:
        """Warn of unused scales, and of a result without one, which may sum scaled numbers."""
        read = self.origin.nodes.attributes + self.origin.edges.attributes
        factor = max((each.scale or 1 for each in read), default=1)
        unscaled = [it.name for it in written if it.is_new and it.has_numbers and not it.scale]
        if factor > 1 and unscaled:
            self.notify(
                f"rules saw numbers times {factor}, and the result {listed(unscaled)} is not"
                f" divided; give `--scale {unscaled[0]}={factor}` for that, or =1 if it is right",
                "warning",
            )
        # A spare scale may be for a result of another call, unless all results are named here.
        if is_all or unscaled or any(not each.scale and each.types & {int, float} for each in read):
            for message in self.origin.unused_scales([it.name for it in written], scales):
                self.notify(message, "warning")


def _origin_of(graph: Graph) -> Origin:
    """An origin for a graph that was not imported. All its items count as new."""
    label, mark, root = graph._names
    return Origin(
        AttributedGraph(
            attributes=graph._attributes, directed=graph._directed, multigraph=graph._multigraph
        ),
        ItemOrigins("node", whole=label, flags=(Flag(mark), Flag(root))),
        ItemOrigins("edge", whole=label, flags=(Flag(mark),)),
    )


class _Items:
    """The nodes or the edges of a result, each with the number of its origin and a record."""

    def __init__(self, origins: ItemOrigins, rows: list[Any], gone: frozenset[Hashable]) -> None:
        self.origins, self.rows = origins, rows
        self.label_at = 1 if origins.kind == "node" else 3  # The mark and the root follow it.
        known = origins.numbers
        self.numbers = [None if row[0] in gone else known.get(row[0]) for row in rows]
        self.keys: list[Any] = []
        self.records: list[dict[Any, Any]] = []
        self.defaults = dict(origins.table.defaults)
        self.removed: set[Any] = set(origins.structure)  # Attributes that no record has now.

    def fetch_records(self, key_name: Hashable) -> None:
        stored = list(self.origins.table.records)
        self.records = [{} if at is None else dict(stored[at]) for at in self.numbers]
        self.keys = [record.get(key_name) for record in self.records]
        self._remove(*self.origins.structure)

    def write_labels(
        self, results: ResultMapping, scales: dict[str, int], is_basic: bool, notify: Notify
    ) -> list[Result]:
        """Write the labels into the records, and return the attributes that receive them."""
        origins, names = self.origins, results.atoms(self.origins.kind)
        labels, as_read = [row[self.label_at] for row in self.rows], self._as_read(origins.labels)
        read = [each.name for each in origins.attributes]
        whole = origins.whole if results.label is None else results.label
        if labels != as_read or names:
            self._expand_defaults(*read, *(names or ()), whole)
        if names is not None or whole is None:
            kept = [name for name in read if name not in self.removed]
            writer = AtomWriter(names, kept, scales, origins, notify)
            writer.write(self.records, labels, as_read, self._describe)
            return [*writer.results, writer.surplus]
        # With only the basic keywords, `to_networkx` gives the atoms that rules saw: a bare scale
        # is not undone, and tuples and NumPy's numbers become values that NetworkX can write.
        as_seen = is_basic and any(it.scale or it.types - _WRITABLE for it in origins.attributes)
        if as_seen or [whole] != read:
            self._remove(*read)
        result = Result(whole, scales, ItemOrigins(origins.kind) if as_seen else origins)
        is_kept = whole in read and whole not in self.removed
        for record, label, old in zip(self.records, labels, as_read, strict=True):
            if label != old or not is_kept:
                result.write_whole(record, label)
        return [result]

    def repeat_labels(self, name: str) -> None:
        """Also write the labels under `name`, as `to_networkx` does with the basic keywords."""
        if name != self.origins.whole:
            result = Result(name, {}, ItemOrigins(self.origins.kind))
            for record, row in zip(self.records, self.rows, strict=True):
                if row[self.label_at]:
                    result.write_whole(record, row[self.label_at])

    def write_flags(self, names: list[str | None]) -> None:
        """Write each mark and root that differs from the value that was read."""
        for at, (flag, other) in enumerate(zip(self.origins.flags, names, strict=False)):
            values = [row[self.label_at + 1 + at] for row in self.rows]
            name = flag.name if other is None else other
            if flag.values is not None and name != flag.name:
                self._remove(flag.name)
            as_read = self._as_read(None if flag.name in self.removed else flag.values)
            if values != as_read:
                self._expand_defaults(name)
            for record, value, old in zip(self.records, values, as_read, strict=True):
                if value and value != old:
                    record[name] = True if at else MARK_NAMES[value]
                elif old and not value:
                    record.pop(name, None)

    def write_gp2_values(self, names: Sequence[str], notify: Notify) -> None:
        origins = self.origins
        self._remove(*(each.name for each in origins.attributes))
        self._remove(*(flag.name for flag in origins.flags if flag.values is not None))
        names = names[: 1 + len(origins.flags)]
        if lost := [name for name in names if name in origins.unseen]:
            attribute = f"the {origins.kind} attribute {listed(lost)}"
            notify(f"GP 2's own values replace {attribute}; --plain keeps it")
        for record, row in zip(self.records, self.rows, strict=True):
            label, mark, *root = row[self.label_at :]
            record.update(zip(names, (label, _mark_name(mark), *root), strict=True))

    def table(self) -> Table:
        table = self.origins.table
        declared = {
            name: type
            for name, type in table.declared.items()
            if name not in self.removed or name in table.key_columns
        }
        return dataclasses.replace(
            table,
            keys=self.keys,
            records=Records(self.records),
            defaults=self.defaults,
            declared=declared,
            untyped=table.untyped - self.removed,
        )

    def _as_read(self, values: list[Any] | None) -> list[Any]:
        """What each item had when it was read, or None."""
        return [None if at is None or values is None else values[at] for at in self.numbers]

    def _remove(self, *names: Hashable) -> None:
        self.removed.update(names)
        for name in names:
            self.defaults.pop(name, None)
            for record in self.records:
                record.pop(name, None)

    def _expand_defaults(self, *names: Hashable) -> None:
        """Copy defaults into the records, so that none reappears where a rule removed a value."""
        for name in self.defaults.keys() & names:
            default = self.defaults.pop(name)
            for record, number in zip(self.records, self.numbers, strict=True):
                if number is not None:
                    record.setdefault(name, default)

    def _describe(self, at: int) -> str:
        row = self.rows[at]
        return describe_node(row[0]) if self.origins.kind == "node" else describe_edge(*row[1:3])
