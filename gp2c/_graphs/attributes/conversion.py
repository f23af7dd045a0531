"""Checks what an importer has collected, and makes a GP 2 graph of it."""

from __future__ import annotations

import itertools
from collections.abc import Hashable
from typing import Any

from gp2_runtime._graph import Graph, _Luggage, _unpack

from .columns import describe_node, fault
from .importer import Importer, Items, Reserved
from .labelling import read_labels
from .marks import pick_nodes, read_flags
from .names import text_key, text_keys
from .notes import excerpt, suggestion
from .origin import ItemOrigins, Origin


def convert(importer: Importer) -> Origin:
    """Return the origin. `importer.rows()` is then the GP 2 graph, with `importer.notes` on it."""
    importer.close()
    _check_nodes(importer)
    importer.edges.keys = _edge_keys(importer)
    importer.edges.structure |= {importer.edge_key, Reserved.KEY}
    _check_label(importer)
    nodes, edges = (_convert_items(importer, items) for items in (importer.nodes, importer.edges))
    pick_nodes(importer)
    if importer.mapping.both_ways:
        edges.copies = _add_reversed_copies(importer)
    for items in (importer.nodes, importer.edges):
        items.columns.clear()
    return Origin(
        importer.graph,
        nodes,
        edges,
        importer.mapping,
        importer.edge_key,
        frozenset(importer.unread),
        is_one_way=bool(edges.keys) and not (importer.graph.directed or importer.mapping.both_ways),
    )


def graph_of(importer: Importer) -> Graph:
    nodes, edges = importer.rows()
    return Graph()._derive({row[0]: row for row in nodes}, list(edges))


def distinct_key(key: Hashable, number: int) -> Hashable:
    """An edge key that shows as `key`, but differs from it and from those of other numbers."""
    return _Luggage(_unpack(key).key, ((Reserved.KEY, number),))


def _check_nodes(importer: Importer) -> None:
    keys = set(importer.nodes.keys)
    if len(keys) < len(importer.nodes.keys):
        for number, key in enumerate(importer.nodes.keys):
            if key not in keys:
                raise fault(importer, importer.nodes, number, "it is declared twice")
            keys.remove(key)
    if not keys.issuperset(itertools.chain(importer.sources, importer.targets)):
        pairs = enumerate(zip(importer.sources, importer.targets, strict=True))
        number, end = next((at, end) for at, pair in pairs for end in pair if end not in keys)
        message = "an end is missing" if end is None else f"there is no {describe_node(end)}"
        raise fault(importer, importer.edges, number, message)


def _edge_keys(importer: Importer) -> list[Any]:
    """Each edge's identifier, or else its position. Keys must differ, as the origin uses them."""
    if importer.edge_id not in importer.edges.seen:
        return list(range(len(importer.edges)))
    keys = importer.edges.column(importer.edge_id)
    if importer.keys_are_text and set(map(type, keys)) == {str}:
        keys = text_keys(keys)
    else:
        parse = importer.keys_are_text
        keys = [
            number if key is None else text_key(str(key)) if parse else key
            for number, key in enumerate(keys)
        ]
    if len(set(keys)) < len(keys):
        first: dict[Hashable, int] = {}
        keys = [
            key if first.setdefault(key, number) == number else distinct_key(key, number)
            for number, key in enumerate(keys)
        ]
    return keys


def _check_label(importer: Importer) -> None:
    """Warn if neither the nodes nor the edges have the attribute that `--label` names."""
    label, both = importer.mapping.label, (importer.nodes, importer.edges)
    if label is None or (label == "id" and importer.labels_with_names):
        return
    readers = [items for items in both if items.is_whole and items.label]
    is_found = any(importer.spelling(items, label) in items.seen for items in both)
    if readers and len(importer.nodes) and not is_found:
        known = [name for items in both for name in items.seen - items.structure]
        message = f"no node or edge has the attribute {excerpt(label)}{suggestion(label, known)}"
        importer.note(message, "warning")


def _convert_items(importer: Importer, items: Items) -> ItemOrigins:
    table = items.table
    items.seen.update(table.defaults)
    for name, default in table.defaults.items():
        if importer.wants(items, name):
            items.columns[name] = [default if it is None else it for it in items.column(name)]
    attributes = read_labels(importer, items)
    flags = read_flags(importer, items)
    read = {*items.label, *(flag.name for flag in flags if flag.values is not None)}
    if importer.is_encoded:
        # These attributes only encode a GP 2 graph, so they hold no user data to keep.
        items.structure |= {importer.mark, importer.root, importer.edge_id, *(read & {"label"})}
    if items.is_untyped:
        table.untyped = frozenset(items.seen - items.typed)
    whole = next(iter(items.label), "gp2_label" if "label" in items.seen else "label")
    return ItemOrigins(
        items.kind,
        table,
        items.keys,
        items.labels,
        attributes,
        whole if items.is_whole or not items.label else None,
        flags,
        frozenset(items.structure),
        frozenset(items.seen - items.structure - read - {importer.edge_id}),
    )


def _add_reversed_copies(importer: Importer) -> dict[Hashable, int]:
    """Add a reversed copy of each edge but loops. Map each copy's key to its edge's number."""
    edges, sources, targets = importer.edges, importer.sources, importer.targets
    numbers = [number for number in range(len(edges)) if sources[number] != targets[number]]
    taken = set(edges.keys)
    first = max((key for key in taken if type(key) is int), default=-1) + 1
    unused = (key for key in itertools.count(first) if key not in taken and str(key) not in taken)
    copies: dict[Hashable, int] = dict(zip(unused, numbers, strict=False))
    # Build new lists, because the origin shares the old ones.
    edges.keys = [*edges.keys, *copies]
    edges.labels = edges.labels + [edges.labels[number] for number in numbers]
    edges.marks = edges.marks + [edges.marks[number] for number in numbers]
    importer.sources = sources + [targets[number] for number in numbers]
    importer.targets = targets + [sources[number] for number in numbers]
    return copies
