"""What the lowering of all rules shares."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from gp2_runtime._core.undo import UNDONE_EDGE, UNDONE_END, UNDONE_NODE

from ...check.model import Edge, Item, Rule
from ..analysis.triggers import Trigger, Triggers
from ..ir import nodes as ir
from .names import Names


@dataclass
class Context:
    names: Names
    triggers: Triggers
    optimise: bool
    members: list[ir.Member] = field(default_factory=list)

    def site(self, rule: Rule, item: Item) -> str:
        return f"{rule.name} {self.names.item(rule, item).name}"

    def feed(self, triggers: Iterable[Trigger]) -> ir.Feed:
        sites, kinds = [], set()
        for trigger in triggers:
            change = trigger.change
            kinds.add(type(change.item))
            if not trigger.effect.undo:
                sites.append(self.site(trigger.effect.rule, change.item))
            elif isinstance(change.item, Edge):
                sites.append(UNDONE_EDGE)
            else:  # A rollback records each item that it restores, and an edge's ends.
                if change.before != change.after:
                    sites.append(UNDONE_NODE)
                if trigger.by_degree:
                    sites.append(UNDONE_END)
        return ir.Feed(tuple(sorted(set(sites))), mixed=len(kinds) > 1)
