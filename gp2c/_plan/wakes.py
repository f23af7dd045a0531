"""Tells each rewrite which watchers to wake with which of its items."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from .._check.model import Edge, Item, Node, Rule
from .matchers import Matcher
from .steps import Watcher
from .triggers import Trigger

# If n rules can all enable each other, their wakes are n squared. Beyond this many, an
# item wakes all watchers of its kind: that is sound, and all such items share one list.
_MAX_LISTED = 60


@dataclass(frozen=True)
class Wake:
    item: Item
    watchers: tuple[Watcher, ...]


@dataclass(frozen=True)
class WakeSmaller:
    """Either will do, so wake the node of smaller degree."""

    one: Wake
    other: Wake

    @property
    def watchers(self) -> tuple[Watcher, ...]:
        return self.one.watchers + self.other.watchers


@dataclass(frozen=True)
class Wakes:
    on_apply: list[Wake | WakeSmaller] = field(default_factory=list)
    on_undo: list[Wake | WakeSmaller] = field(default_factory=list)


def plan_wakes(
    matchers: Mapping[Rule, Matcher], triggers: Mapping[Rule, Sequence[Trigger]]
) -> dict[Rule, Wakes]:
    # By rule and whether it is undone, then by its items: a set of watchers for each item.
    table: dict[tuple[Rule, bool], dict[tuple[Item, ...], list[dict[Watcher, None]]]]
    table = defaultdict(dict)
    everyone: dict[type, dict[Watcher, None]] = {Node: {}, Edge: {}}
    for rule, found in triggers.items():
        listeners: dict[Item, list[Watcher]] = defaultdict(list)
        for position, watcher in _listeners(matchers[rule]):
            listeners[position].append(watcher)
        for trigger in found:
            heard = [
                [watcher for watcher in listeners[position] if _hears(watcher, trigger, position)]
                for position in trigger.positions
            ]
            if all(heard):
                rows = table[trigger.effect.rule, trigger.effect.undo]
                row = rows.setdefault(trigger.items, [{} for _ in heard])
                for item, cell, watchers in zip(trigger.items, row, heard, strict=True):
                    cell.update(dict.fromkeys(watchers))
                    everyone[type(item)].update(dict.fromkeys(watchers))
    widest = {kind: tuple(watchers) for kind, watchers in everyone.items()}
    wakes: dict[Rule, Wakes] = defaultdict(Wakes)
    for (rule, undo), rows in table.items():
        for items, row in rows.items():
            each = [
                Wake(item, tuple(cell) if len(cell) <= _MAX_LISTED else widest[type(item)])
                for item, cell in zip(items, row, strict=True)
            ]
            calls = wakes[rule].on_undo if undo else wakes[rule].on_apply
            calls.append(WakeSmaller(*each) if len(each) == 2 else each[0])
    return wakes


def _listeners(matcher: Matcher) -> Iterator[tuple[Item, Watcher]]:
    """Each watcher, with each left item whose host items it keeps track of."""
    for watcher in matcher.watchers:
        if watcher.kind != "Restart":
            yield watcher.item, watcher
        if watcher.far is not None:
            yield watcher.far, watcher
    for part in matcher.parts:
        if part.restart is not None:
            yield from (
                (item, part.restart) for item in part.items if item is not part.restart.item
            )


def _hears(watcher: Watcher, trigger: Trigger, position: Item) -> bool:
    if watcher.kind not in ("Pool", "EdgePool", "Sieve"):
        return trigger.queues
    # No edge can be waiting for a new node.
    is_new = trigger.effect.changes[trigger.items[0]].before is None
    return trigger.shelves and not (is_new and position is watcher.far)
