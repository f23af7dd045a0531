"""Reads JSON with lists of nodes and of edges, as NetworkX, d3, Cytoscape and others write it."""

import json
from collections.abc import Hashable
from decimal import Decimal
from itertools import chain
from typing import Any

from gp2_runtime._errors import GraphError

from ..attributed import NULL, AttributedGraph, Column, Table, mapped, types_in
from ..files.input_file import at_line
from ..names import key_text, text_key
from ..values import parse_real

_LAYOUT = (
    'node-link JSON has "nodes", each with an "id", and "edges" or "links", each with a "source"'
    ' and a "target"; Cytoscape\'s has them in "elements"'
)
_NESTS = ("data", "attributes", "properties")  # Where other tools keep an item's attributes.


def read(text: str) -> AttributedGraph:
    try:
        return _graph_of(_parse(text))
    except RecursionError:
        raise GraphError("a value nests too deep") from None


def _parse(text: str) -> Any:
    try:
        try:
            return json.loads(text, parse_float=parse_real)
        except ValueError:  # An integer may be too long for `int`, which is the faster parser.
            return json.loads(text, parse_float=parse_real, parse_int=text_key)
    except json.JSONDecodeError as error:
        raise at_line(f"this is not JSON: {error.msg.removesuffix(' at')}", error.lineno) from None
    except ArithmeticError:
        raise GraphError("a value is out of range") from None


def _graph_of(document: Any) -> AttributedGraph:
    graph = AttributedGraph()
    document = document if isinstance(document, dict) else {"elements": document}
    nodes, edges = _lists(document, graph)
    for name, value in document.items():
        if name == "directed":
            graph.directed = value is not False
        elif name == "multigraph":
            graph.multigraph = bool(value)
        elif name == "options" and isinstance(value, dict) and "type" in value:  # graphology's.
            graph.directed = value["type"] != "undirected"
        elif name in ("graph", *_NESTS) and (isinstance(value, dict) or value == []):
            graph.attributes.update(value)
        else:
            graph.attributes[name] = value
    graph.unread |= {"layout"} if document.keys() - {"directed", "multigraph", "graph"} else set()
    graph.nodes = _table([it if type(it) is dict else {"id": it} for it in nodes], "id", graph)
    graph.edges = _table(list(map(_edge_record, edges)), "source", graph)
    columns = graph.edges.columns
    ends = ("from", "to") if "source" not in columns and "from" in columns else ("source", "target")
    graph.unread |= {"layout"} if "from" in ends else set()
    graph.sources, graph.targets = (_keys(graph.edges.pop(end)) for end in ends)
    if graph.multigraph and "key" in columns:
        graph.edges.keys = _keys(columns.pop("key"))
    if graph.directed and types_in(columns.get("undirected", [])) == {bool}:  # graphology's too.
        graph.set_directions(list(map(bool, columns["undirected"])))
    _name_nodes(graph)
    # gp2c gives every node a label that is a list, a mark and a root.
    own = graph.nodes.columns
    has_lists = set(map(type, own.get("label", ()))) == {list}
    graph.is_encoded = has_lists and {"mark", "root"} <= own.keys()
    graph.edge_ids = _keys(columns.pop("id", []) if graph.is_encoded else columns.get("id", []))
    return graph


def _lists(document: dict[str, Any], graph: AttributedGraph) -> tuple[list[Any], list[Any]]:
    """Take the nodes and the edges out of the document."""
    holder = document.pop("elements", document)
    if holder is not document:
        graph.unread.add("layout")
    if isinstance(holder, list):  # Cytoscape's single list.
        items, holder = holder, {"nodes": [], "edges": []}
        for item in items:
            if not (isinstance(item, dict) and isinstance(item.get("data"), dict)):
                raise GraphError(_LAYOUT)
            has_ends = {"source", "target"} <= item["data"].keys()
            is_edge = item.pop("group", "edges" if has_ends else "nodes") == "edges"
            holder["edges" if is_edge else "nodes"].append(item)
    if not isinstance(holder, dict) or (holder.get("links") and holder.get("edges")):
        raise GraphError(_LAYOUT)
    graph.style["edges"] = "links" if "links" in holder and not holder.get("edges") else "edges"
    nodes = holder.pop("nodes", None)
    edges = holder.pop(graph.style["edges"], None if holder is document else [])
    if not (isinstance(nodes, list) and isinstance(edges, list)):
        raise GraphError(_LAYOUT)
    return nodes, edges


def _edge_record(item: Any) -> dict[str, Any]:
    if isinstance(item, list) and len(item) == 2:
        return {"source": item[0], "target": item[1]}
    if not isinstance(item, dict):
        raise GraphError(_LAYOUT)
    return item


def _table(records: list[dict[str, Any]], key: str, graph: AttributedGraph) -> Table:
    """Lift the attributes under `data` and the like into each record, as `data_id` in a clash.

    In NetworkX's files, which say whether they are multigraphs, `data` stays an attribute, though
    labels can be made of what is in it.
    """
    shown: dict[Any, Column] = {}
    for nest in sorted(set(chain.from_iterable(records)).intersection(_NESTS)):
        for record in records:
            is_wrapper = graph.multigraph is None or key not in record
            if is_wrapper and isinstance(record.get(nest), dict):
                graph.unread.add("layout")
                for name, value in record.pop(nest).items():
                    record[name if record.get(name, value) == value else f"{nest}_{name}"] = value
        inner: Column = [it[nest] if isinstance(it.get(nest), dict) else {} for it in records]
        shown |= Table.of(inner).columns
    table = Table.of(records)
    table.shown = {name: column for name, column in shown.items() if name not in table.columns}
    return table


def _name_nodes(graph: AttributedGraph) -> None:
    """Edges name their ends by id, by its text, by name or by position: the first that fits."""
    nodes, ends = graph.nodes, {*graph.sources, *graph.targets}
    has_ids = "id" in nodes.columns
    ids = _keys(nodes.pop("id"))
    nodes.keys = keys = [row if id is None else id for row, id in enumerate(ids)]
    if ends.issubset(keys):
        return
    by_text = dict(zip(map(key_text, keys), keys, strict=True))
    heading = "name" if "name" in nodes.columns else "key"
    names = nodes.columns.get(heading, [])
    are_unique = set(map(type, names)) == {str} and len(set(names)) == len(names)
    are_named = are_unique and not ends.isdisjoint(names)
    key_of: dict[Hashable, Hashable] = {}
    if (has_ids or not are_named) and all(key_text(end) in by_text for end in ends):
        key_of = {end: by_text[key_text(end)] for end in ends}
    elif are_named and has_ids:
        key_of = dict(zip(names, keys, strict=True))
    elif are_named:
        nodes.keys = names.copy()
    elif int not in types_in(keys):
        key_of = dict(enumerate(keys))
    graph.unread.add("layout")
    for column in (graph.sources, graph.targets):
        column[:] = map(key_of.get, column, column)


def _keys(values: Column) -> Column:
    return values.copy() if types_in(values) <= {int, str} else mapped(values, _key)


def _key(value: Any) -> Hashable:
    if isinstance(value, dict):  # d3 puts a whole node in place of its id.
        return _key(value.get("id", value.get("index")))
    if isinstance(value, list):
        return tuple(map(_key, value))
    return None if value is NULL else float(value) if isinstance(value, Decimal) else value
