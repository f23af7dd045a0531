"""Makes a GP 2 graph of an attributed graph, as a mapping says."""

from collections.abc import Hashable
from types import NoneType
from typing import Any

from gp2_runtime._core.labels import Label
from gp2_runtime._errors import GraphError
from gp2_runtime._graph import _Luggage
from gp2c._messages import Message, Notify, Option

from ..attributed import AttributedGraph, Column, Kind, collector_paused, types_in
from ..names import key_text
from ..wording import excerpt, listed, suggestion
from .atoms import MAKERS, AtomMaker, NumberMaker, Repairs, share_unit
from .directions import doubled
from .marks import flag_codes, pick_edges, pick_nodes, read_flags
from .options import AttributeMapping
from .origin import KINDS, ItemOrigins, Origin, Rows

GAP = ""  # The atom for a missing value. It keeps the other atoms in their places.


@collector_paused()
def label_graph(
    graph: AttributedGraph, mapping: AttributeMapping, notify: Notify
) -> tuple[Rows, Origin]:
    graph.check()
    _check_names(graph, mapping)
    by_kind = {kind: _makers(graph, kind, mapping) for kind in KINDS}
    numbers = {key for key, type in mapping.types.items() if type == "number"}
    share_unit([it for kind in KINDS for it in by_kind[kind] if (kind, it.name) in numbers])
    makers = by_kind["node"] + by_kind["edge"]
    repairs = Repairs([maker.column for maker in makers])
    for maker in makers:
        maker.repairs = repairs
    nodes, edges = (_label_items(graph, kind, mapping, by_kind[kind]) for kind in KINDS)

    for maker in makers:
        if maker.rounded:
            notify(maker.rounded)
    remarks = tuple(it for maker in makers for it in maker.remarks.values())
    fraction = next((maker.fraction for maker in makers if maker.fraction), None)
    origin = Origin(graph, mapping, nodes, edges, remarks=remarks, fraction=fraction)
    rows = dict(zip(graph.nodes.keys, nodes.first, strict=True)), edges.first.copy()
    return doubled(rows, origin) if mapping.both_ways else (rows, origin)


def _check_names(graph: AttributedGraph, mapping: AttributeMapping) -> None:
    """Refuse an attribute for whole labels, marks or roots that no item has."""
    known = [*graph.nodes.columns, *graph.edges.columns]
    named = {"label": mapping.label, "mark": mapping.mark_attribute, "root": mapping.root_attribute}
    for role, name in named.items():
        is_found = any(table.find(name) in table.columns for table in (graph.nodes, graph.edges))
        if name in (None, role, "none", "id") or is_found or not graph.nodes.keys:
            continue
        cause = f"no node or edge has the attribute {excerpt(name)}{suggestion(name, known)}"
        if role == "mark":
            raise GraphError(Message(cause, "{} gives nodes a mark", Option("marks", "grey")))
        raise GraphError(cause)


def _makers(graph: AttributedGraph, kind: Kind, mapping: AttributeMapping) -> list[AtomMaker]:
    """One for each attribute of the labels."""
    table, chosen, makers = graph.table(kind), mapping.atoms(kind), []
    default = table.label if mapping.label is None else (mapping.label,)
    for alias in default if chosen is None else chosen:
        name = table.find(alias)
        scale = mapping.scales.get(alias) or mapping.scales.get(name) or mapping.scale
        if name in table.columns or name in table.shown:
            column = table.shown.get(name) or table.columns[name]
        elif kind == "node" and alias in ("id", *table.key_headings):
            column, scale = [it if type(it) is int else key_text(it) for it in table.keys], None
        elif chosen is None or not table.keys:
            continue
        else:
            raise GraphError(_unknown(graph, kind, alias))
        maker = AtomMaker if scale else MAKERS.get(mapping.types.get((kind, name), ""), AtomMaker)
        makers.append(maker(graph, table, name, column, 1 if maker is NumberMaker else scale))
    return makers


def _unknown(graph: AttributedGraph, kind: Kind, name: str) -> str:
    other: Kind = "edge" if kind == "node" else "node"
    cause, known = f"no {kind} has the attribute {excerpt(name)}", graph.table(kind).columns
    if graph.table(other).find(name) in graph.table(other).columns:
        return Message(cause, f"{other}s have it, so try {{}}", Option(f"{other}_label", [name]))
    return cause + (suggestion(name, known) or f"; they have {listed(known, 20) or 'none'}")


def _label_items(
    graph: AttributedGraph, kind: Kind, mapping: AttributeMapping, makers: list[AtomMaker]
) -> ItemOrigins:
    table, scales = graph.table(kind), {maker.name: maker.scale for maker in makers}
    size = len(table.keys)
    is_sole = len(makers) == 1 and type(makers[0]) is AtomMaker
    is_whole = is_sole and bool(types_in(makers[0].column) & {list, tuple})
    labels = makers[0].labels() if is_whole else _joined([it.atoms() for it in makers], size)
    flags = read_flags(graph, kind, mapping, list(scales))
    marks, roots = flag_codes(flags, size)
    if graph.is_encoded:  # These attributes only spell the GP 2 graph, so they are no user data.
        for name in [*flags, *(scales.keys() & {"label"})]:
            table.columns.pop(name, None)
            scales.pop(name, None)
        is_whole, flags = False, dict.fromkeys(flags)
    if kind == "node":
        keys, (marks, roots) = table.keys, pick_nodes(graph, mapping, marks, roots)
    else:
        keys, marks = _edge_keys(graph), pick_edges(graph, mapping, marks)

    # Cut each label to the variables of its kind in a signature, and refuse a missing value.
    # If all kinds have one variable, such a value leaves the label empty, which does not fit.
    if {it for key, it in mapping.widths.items() if key[0] == kind} not in (set(), {0}, {1}):
        triples = zip(labels, marks, roots, strict=True)
        labels = [label[: mapping.widths.get((kind, mark, root))] for label, mark, root in triples]
        for row, label in ((row, it) for row, it in enumerate(labels) if GAP in it):
            raise GraphError(f"{graph.item(kind, row)} has no {[*scales][label.index(GAP)]}")

    ends = graph.sources, graph.targets
    fields = (keys, labels, marks, roots) if kind == "node" else (keys, *ends, labels, marks)
    rows = dict(zip(keys, range(size), strict=True))
    return ItemOrigins(list(zip(*fields, strict=True)), rows, scales, is_whole, flags)


def _joined(columns: list[Column], size: int) -> list[Label]:
    """Join columns of atoms into labels. An item without any value gets the empty label."""
    rows: Any = zip(*columns, strict=True) if columns else [()] * size
    if any(NoneType in map(type, column) for column in columns):
        rows = (
            () if row.count(None) == len(row) else tuple(GAP if it is None else it for it in row)
            for row in rows
        )
    known: dict[Label, Label] = {}  # Equal labels share their memory.
    return [known.setdefault(row, row) for row in rows]


def _edge_keys(graph: AttributedGraph) -> list[Hashable]:
    """Each edge's identifier, or else its position. A repeat is packed with its row, to differ."""
    if not graph.edge_ids:
        return list(range(len(graph.sources)))
    keys = [row if key is None else key for row, key in enumerate(graph.edge_ids)]
    if len(set(keys)) == len(keys):
        return keys
    first: dict[Hashable, int] = {}
    pairs = enumerate(keys)
    return [it if first.setdefault(it, row) == row else _Luggage(it, row) for row, it in pairs]
