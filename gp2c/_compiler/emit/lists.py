"""Spells the graph's lists in Python: their fields, and the primitives that walk them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from gp2_runtime._core.labels import ANY

from ..plan.ir import nodes as ir
from ..plan.ir.build import G
from ..plan.ir.ops import Op
from .expressions import count_name, mark_name, spell


class Field(NamedTuple):
    name: str
    type: str = ""
    value: str = ""


@dataclass(frozen=True)
class StoredList:
    """The lists of one kind, which are doubly linked through their items."""

    noun: str  # Names its primitives, as in first_{noun}.
    item: str
    prev: str
    next: str
    holder: str  # The variable that holds the first item of each list, in the edits of State.
    heads: dict[str, str]  # For each mark, the field that holds the first item.
    counts: dict[str, str]  # For some marks, the field that holds the length.

    @property
    def owner(self) -> Field:
        return Field("g", "State") if self.holder == "self" else Field("node", "Node")

    @property
    def paths(self) -> list[tuple[str, list[str]]]:
        return [(mark, [f"{self.owner.name}.{head}"]) for mark, head in self.heads.items()]


# For each kind, StoredList's noun, item, suffix of `prev` and `next`, holder, and pattern of
# `heads`. A loop is in no out-list, so it can use the `_out` links.
_KINDS: dict[ir.ListKind, tuple[str, str, str, str, str]] = {
    "roots": ("host_root_node", "Node", "_root", "self", "first_{}_root"),
    "nodes": ("host_node", "Node", "", "self", "first_{}_node"),
    "edges": ("host_edge", "Edge", "", "self", "first_{}_edge"),
    "out": ("out_edge", "Edge", "_out", "source", "out_{}"),
    "in": ("in_edge", "Edge", "_in", "target", "in_{}"),
    "loop": ("loop", "Edge", "_out", "source", "loop_{}"),
}


def first_call(source: ir.Walk | ir.Lookup) -> str:
    items, owner = source.list, source.owner.name
    if items.field:
        return f"g.{items.field}"
    return f"first_{_noun(items)}({owner}, {mark_name(items.marks[0])})"


def viewed(source: ir.Walk | ir.Lookup) -> str:
    """The expression for a loop's list in the verifier's View."""
    kind, owner = source.list.kind, source.owner.name
    if not source.list.at_node:
        return f"g.listed({kind!r}, {mark_name(source.list.mark)})"
    return f"{owner}.{kind}_edges" + "()" * (kind == "incident")


def index_call(source: ir.Lookup) -> str:
    """The call by which a loop asks its index for the first candidate."""
    high, context = source.high, source.context
    arguments = [source.owner.name, spell(source.key), *([spell(high)] if high else [])]
    method = "first_below" if high else "first_in" if context else "first"
    if source.taken:
        method = "first_apart"
        arguments.append(spell(ir.Apply(Op.KEY, source.taken)))
    if source.low:
        arguments.append(f"low={spell(source.low)}")
    if context:
        arguments.append(f"context={spell(context)}" if high else spell(context))
    return f"g.{source.index}.{method}({', '.join(arguments)})"


def next_call(source: ir.Walk | ir.Lookup, item: str) -> str:
    needs_owner = source.list.kind == "incident" or _spans(source.list)
    arguments = f"{source.owner.name}, {item}" if needs_owner else item
    return f"next_{_noun(source.list)}({arguments})"


def walker(items: ir.ItemList) -> str:
    """The name of the function by which an index walks a list."""
    mark = {ANY: "marked", ir.EVERY: "all"}.get(items.mark) or mark_name(items.mark).lower()
    return f"walk_{mark}_{items.kind}{'_edges' if items.at_node else ''}"


def _spans(items: ir.ItemList) -> bool:
    return len(items.marks) > 1


def _noun(items: ir.ItemList) -> str:
    noun = "incident_edge" if items.kind == "incident" else _KINDS[items.kind][0]
    return f"marked_{noun}" if _spans(items) else noun


def describe_storage(module: ir.Module) -> dict[str, object]:
    """The variables for state.py.j2 and primitives.py.j2."""
    storage = module.storage
    assert storage is not None
    walkers = [each for each in module.members if isinstance(each, ir.Index | ir.PathFinder)]
    indexed = dict.fromkeys(each.list for each in walkers)
    lists: dict[str, StoredList] = {
        it: _stored(it, storage) for it in storage.lists if it in _KINDS
    }
    lone = [
        ir.ItemList(it, m) for it in storage.lists if it not in _KINDS for m in storage.lists[it]
    ]
    fields = {
        "Node": [*_given(id="int", label="Label", mark="Mark"), Field("root", "bool", "False")],
        "Edge": _given(id="int", label="Label", mark="Mark", source="Node", target="Node"),
        "State": [Field(it.field, f"{it.item_type.title()} | None", "None") for it in lone],
    }
    fields["Node"] += [Field(degree, "Count", "0") for degree in storage.degrees]
    for each in lists.values():
        link = f"{each.item} | None"
        fields[each.item] += [Field(name, link, "None") for name in (each.prev, each.next)]
        heads = dict.fromkeys(each.heads.values())
        fields[each.owner.type] += [Field(name, link, "None") for name in heads]
        fields["State"] += [Field(name, "Count", "0") for name in each.counts.values()]
    outgoing, incoming = (dict(lists[it].paths) if it in lists else {} for it in ("out", "in"))
    return {
        "storage": storage,
        "lists": lists,
        "lone": lone,
        "walked": [ir.Walk(it, ir.Var("node", "node") if it.at_node else G) for it in indexed],
        "incident": [(it, outgoing[it] + incoming[it]) for it in outgoing if it in incoming],
        **{f"{name.lower()}_fields": list(dict.fromkeys(each)) for name, each in fields.items()},
    }


def _given(**types: str) -> list[Field]:
    return [Field(name, type, name) for name, type in types.items()]


def _stored(kind: ir.ListKind, storage: ir.Storage) -> StoredList:
    noun, item, suffix, holder, head = _KINDS[kind]
    heads = {name: head.format(name.lower()) for name in map(mark_name, storage.lists[kind])}
    counted = [mark_name(each.mark) for each in storage.counted if each.kind == kind]
    counts = {name: count_name(kind, name) for name in counted}
    return StoredList(noun, item, f"prev{suffix}", f"next{suffix}", holder, heads, counts)
