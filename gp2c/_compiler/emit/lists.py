"""Spells the graph's lists in Python: their fields, and the primitives that walk them."""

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


class StoredList:
    """The lists of one kind, which are doubly linked through their items."""

    def __init__(self, kind: ir.ListKind, storage: ir.Storage) -> None:
        self.noun, self.item, suffix, self.holder, head = _KINDS[kind]
        self.prev, self.next = f"prev{suffix}", f"next{suffix}"
        self.owner = Field("g", "State") if self.holder == "self" else Field("node", "Node")
        # By the name of a mark: the field that holds the first item, and any that holds the length.
        self.heads = {it: head.format(it.lower()) for it in map(mark_name, storage.lists[kind])}
        counted = [mark_name(each.mark) for each in storage.counted if each.kind == kind]
        self.counts = {mark: count_name(kind, mark) for mark in counted}
        self.paths = [(mark, [f"{self.owner.name}.{it}"]) for mark, it in self.heads.items()]


# For each kind: the noun in first_{noun}, the class of its items, the suffix of their links, the
# variable that holds its first items in the edits of State, and the pattern of those fields' names.
# A loop is in no out-list, so it can use the `_out` links.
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
    needs_owner = source.list.kind == "incident" or source.list.marks[1:]
    arguments = f"{source.owner.name}, {item}" if needs_owner else item
    return f"next_{_noun(source.list)}({arguments})"


def walker(items: ir.ItemList) -> str:
    """The name of the function by which an index walks a list."""
    mark = {ANY: "marked", ir.EVERY: "all"}.get(items.mark) or mark_name(items.mark).lower()
    return f"walk_{mark}_{items.kind}{'_edges' if items.at_node else ''}"


def _noun(items: ir.ItemList) -> str:
    noun = "incident_edge" if items.kind == "incident" else _KINDS[items.kind][0]
    return f"marked_{noun}" if items.marks[1:] else noun


def describe_storage(module: ir.Module) -> dict[str, object]:
    """The variables for state.py.j2 and primitives.py.j2."""
    storage = module.storage
    assert storage is not None
    walkers = [each for each in module.members if isinstance(each, ir.Index | ir.PathFinder)]
    indexed = dict.fromkeys(each.list for each in walkers)
    lists = {kind: StoredList(kind, storage) for kind in storage.lists if kind in _KINDS}
    kept = (ir.ItemList(kind, mark) for kind, marks in storage.lists.items() for mark in marks)
    lone = [each for each in kept if each.field]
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
