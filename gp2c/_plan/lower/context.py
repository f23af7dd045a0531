"""What the lowering of all rules shares."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from gp2_runtime._host.labels import ANY, MARK_NAMES, UNMARKED
from gp2_runtime._host.undo import UNDONE_EDGE, UNDONE_END, UNDONE_NODE

from ..._check.model import Edge, Item, Rule
from ..analysis.triggers import Trigger, Triggers
from ..ir import nodes as ir
from ..ir.build import G
from .names import Names

_MARKS = dict(enumerate(MARK_NAMES)) | {UNMARKED: "unmarked", ANY: "marked", ir.EVERY: "all"}


@dataclass
class Context:
    names: Names
    triggers: Triggers
    optimise: bool
    members: list[ir.Member] = field(default_factory=list)
    listers: dict[ir.ItemList, ir.Function] = field(default_factory=dict)

    def site(self, rule: Rule, item: Item) -> str:
        return f"{rule.name} {self.names.item(rule, item).name}"

    def feed(self, triggers: Iterable[Trigger]) -> ir.Feed:
        sites = []
        for trigger in triggers:
            change = trigger.change
            if not trigger.effect.undo:
                sites.append(self.site(trigger.effect.rule, change.item))
            elif isinstance(change.item, Edge):
                sites.append(UNDONE_EDGE)
            else:  # A rollback records each item that it restores, and an edge's ends.
                sites += [UNDONE_NODE] * (change.before != change.after)
                sites += [UNDONE_END] * trigger.by_degree
        return ir.Feed(tuple(sorted(set(sites))))

    def lister(self, items: ir.ItemList) -> str:
        """The function that yields a list, for an index to fill itself from."""
        if items not in self.listers:
            words = ["list", _MARKS[items.mark], items.kind, *["edges"] * items.at_node]
            owner = ir.Var("node", "node") if items.at_node else G
            item = ir.Var(items.item_type, items.item_type)
            self.listers[items] = ir.Function(
                self.names.new("_".join(words)),
                (owner,),
                "nodes" if item.type == "node" else "edges",
                (ir.For(item, ir.Walk(items, owner), (ir.Yield(item),)),),
            )
        return self.listers[items].name
