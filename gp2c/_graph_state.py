"""A graph's pickled state: plain data with a version. It also loads the states of versions 1 to 3.

The classes here stand in for those that version 3 named, and have only their fields.
"""

import dataclasses
from collections import namedtuple
from collections.abc import Hashable
from types import SimpleNamespace
from typing import Any

from gp2_runtime._errors import GraphError
from gp2_runtime._graph import _Luggage, _unpack
from gp2c._graphs import attributed
from gp2c._graphs.mapping import options, origin
from gp2c._graphs.mapping.restoration import NO_ORIGIN

_VERSION = 4
_NAMES = "label", "mark", "root"
_State = dict[str, Any]
_Parts = tuple[origin.Rows, origin.Origin]

Origin = ItemOrigins = AttributedGraph = Table = Records = SimpleNamespace
AttributeMapping = _ColumnBlock = SimpleNamespace
LabelAttribute = namedtuple("LabelAttribute", "name alias scale types has_gaps")
Flag = namedtuple("Flag", "name values")
_Column = namedtuple("_Column", "dtype is_index is_named")
Reserved = frozenset  # An enum, whose one member named an edge's key among its attributes.
_Shown = str


class Html(str):
    """A string that DOT had in angle brackets."""


def state_of_graph(rows: origin.Rows, source: origin.Origin) -> _State:
    state = {"version": _VERSION, "nodes": list(rows[0].values()), "edges": list(rows[1])}
    return state if source is NO_ORIGIN else {**state, "origin": _fields(source)}


def _fields(value: Any) -> _State:
    return {
        name: _fields(it) if dataclasses.is_dataclass(it) else it
        for name, it in vars(value).items()
    }


def graph_of_state(state: _State) -> _Parts:
    if "version" not in state:
        old = state.get("_origin")
        return ((state["_nodes"], state["_edges"]), _origin_of(old)) if old else _carried(state)
    if state["version"] > _VERSION:
        raise GraphError("this graph was pickled by a newer gp2c")
    rows = {node[0]: node for node in state["nodes"]}, state["edges"]
    if "origin" not in state:
        return rows, NO_ORIGIN
    fields, kinds = state["origin"], ("nodes", "edges")
    tables = {kind: attributed.Table(**fields["graph"][kind]) for kind in kinds}
    outputs = {kind: (it := fields[kind]["outputs"]) and origin.Outputs(**it) for kind in kinds}
    parts = {
        kind: origin.ItemOrigins(**fields[kind] | {"outputs": outputs[kind]}) for kind in kinds
    }
    graph = attributed.AttributedGraph(**fields["graph"] | tables)
    mapping = options.AttributeMapping(**fields["mapping"])
    return rows, origin.Origin(**fields | parts | {"graph": graph, "mapping": mapping})


def _origin_of(old: Any) -> origin.Origin:
    """Version 3 kept attributes in blocks of rows or columns, and the keys of deleted items."""
    own = old.graph
    graph = attributed.AttributedGraph(sources=own.sources, targets=own.targets, name=own.name)
    graph.directed, graph.multigraph = own.directed, own.multigraph
    graph.attributes = own.attributes
    graph.format, graph.unread = old.format, set(old.unread)
    graph.style = {"separator": own.separator, "point": own.decimal_point, "html": set()}
    graph.is_encoded = "mark" in old.nodes.structure
    graph.nodes = _table(old.nodes, None, graph)
    graph.edges = _table(old.edges, old.edge_key, graph)
    mapping = {name: it for name, it in vars(old.mapping).items() if it is not False}
    nodes = _items(old.nodes, [], old.gone[0], graph.nodes)
    edges = _items(old.edges, [own.sources, own.targets], old.gone[1], graph.edges)
    is_doubled = old.mapping.both_ways
    return origin.Origin(graph, options.AttributeMapping(**mapping), nodes, edges, is_doubled, True)


def _table(items: Any, key: Hashable, graph: attributed.AttributedGraph) -> attributed.Table:
    old, table = items.table, attributed.Table()
    for block in old.records._blocks:
        if isinstance(block, list | tuple):
            table.extend(attributed.Table.of(block))
        else:
            table.extend(attributed.Table([None] * block.size, dict(block.columns)))
    table.keys = old.keys if items.kind == "node" else table.columns.get(key, table.keys)
    for name in [*table.columns, *old.defaults]:
        column = table.columns.pop(name, [None] * len(table.keys))
        graph.style["html"].update(str(it) for it in column if isinstance(it, Html))
        column = [str(it) if isinstance(it, Html) else it for it in column]
        column = [old.defaults.get(name) if it is None else it for it in column]
        if name not in items.structure and attributed.types_in(column):
            table.columns[name] = column
    table.untyped, table.defaults = set(old.untyped), old.defaults
    table.headings = list(old.declared) if old.key_columns else []
    table.key_headings = old.key_columns
    table.types = {name: getattr(it, "dtype", it) for name, it in old.declared.items()}
    levels = {name: it for name, it in old.declared.items() if getattr(it, "is_index", False)}
    table.index = {name: name if it.is_named else None for name, it in levels.items()}
    return table


def _items(
    old: Any, ends: list[Any], gone: frozenset[Hashable], table: attributed.Table
) -> origin.ItemOrigins:
    flags = {it.name: None if it.name in old.structure else it.values for it in old.flags}
    codes = [it.values or [0] * len(old.keys) for it in old.flags]
    rows = dict(zip(old.keys, range(len(old.keys)), strict=True)) | old.copies
    read = [
        it for it in old.attributes if it.name in table.columns or (it.name == "id" and not ends)
    ]
    return origin.ItemOrigins(
        list(zip(old.keys, *ends, old.labels, *codes, strict=True)),
        {key: row for key, row in rows.items() if key not in gone},
        {it.name: it.scale for it in read},
        len(read) == 1 and bool(read[0].types & {list, tuple}),
        flags,
    )


def _carried(state: _State) -> _Parts:
    """Versions 1 and 2 kept NetworkX's attributes in the graph, and those of an edge in its key."""
    nodes, packed = state["_nodes"], [_unpack(edge[0]) for edge in state["_edges"]]
    graph = attributed.AttributedGraph(directed=state["_directed"], attributes=state["_attributes"])
    graph.multigraph = state["_multigraph"]
    graph.nodes = attributed.Table.of([state["_node_attributes"].get(key, {}) for key in nodes])
    graph.edges = attributed.Table.of([dict(it.attributes) for it in packed])
    graph.edges.keys = [None if type(it.key) is int else it.key for it in packed]
    label, mark, root = state.get("_names", _NAMES)
    is_bare = not (graph.nodes.columns or graph.edges.columns or graph.attributes)
    if is_bare and graph.directed and graph.multigraph and (label, mark, root) == _NAMES:
        return (nodes, state["_edges"]), NO_ORIGIN
    edges: Any = [(_Luggage(packed[at].key, at), *it[1:]) for at, it in enumerate(state["_edges"])]

    def items(first: list[Any], *flags: str) -> origin.ItemOrigins:
        rows = {item[0]: row for row, item in enumerate(first)}
        return origin.ItemOrigins(first, rows, flags=dict.fromkeys(flags))

    parts = items(list(nodes.values()), mark, root), items(edges.copy(), mark)
    mapping = options.AttributeMapping(label)
    return (nodes, edges), origin.Origin(graph, mapping, *parts, has_run=True)
