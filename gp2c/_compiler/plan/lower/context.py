"""The state that is shared while all rules are lowered."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from gp2_runtime._core.undo import UNDONE_EDGE, UNDONE_END, UNDONE_NODE

from ...check.model import Edge, Item, Rule
from ..analysis.flow import Flow
from ..analysis.triggers import Trigger, Triggers
from ..ir import nodes as ir
from ..ir.ops import Type
from .names import Names


@dataclass
class Context:
    flow: Flow
    triggers: Triggers
    names: Names = field(default_factory=Names)
    members: list[ir.Member] = field(default_factory=list)
    # By the `id` of a list of triggers. The plan holds each list, so no `id` is reused.
    _read: dict[tuple[int, object], ir.Subscription] = field(default_factory=dict)

    def writer(self, rule: Rule, item: Item) -> str:
        return f"{rule.name} {self.names.item(rule, item).name}"

    def subscribe(
        self, lists: Iterable[tuple[Trigger, ...]], wanted: Callable[[Trigger], bool] = bool
    ) -> ir.Subscription:
        """Subscribe to the `wanted` triggers. Many rules can share a list, so each is read once."""
        parts = []
        for triggers in lists:
            if (id(triggers), wanted) not in self._read:
                self._read[id(triggers), wanted] = self._subscribe(filter(wanted, triggers))
            parts.append(self._read[id(triggers), wanted])
        if len(parts) == 1:
            return parts[0]
        writers, holds = [it.writers for it in parts], [it.holds for it in parts]
        return ir.Subscription(frozenset().union(*writers), frozenset().union(*holds))

    def _subscribe(self, triggers: Iterable[Trigger]) -> ir.Subscription:
        writers, holds = set(), set[Type]()
        for trigger in triggers:
            change, is_edge = trigger.change, isinstance(trigger.change.item, Edge)
            holds.add("edge" if is_edge else "node")
            if not trigger.effect.undo:
                writers.add(self.writer(trigger.effect.rule, change.item))
            elif is_edge:
                writers.add(UNDONE_EDGE)
            else:  # A rollback records each item that it restores, and an edge's ends.
                if change.before != change.after:
                    writers.add(UNDONE_NODE)
                if trigger.by_degree:
                    writers.add(UNDONE_END)
        return ir.Subscription(frozenset(writers), frozenset(holds))
