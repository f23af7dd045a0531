"""Python names for GP 2's. Each kind has a prefix, so none can meet a keyword or the runtime."""

from __future__ import annotations

import re
from collections.abc import Hashable

from .._check.model import Item, Node, Rule
from .._plan import Plan
from .._plan.control import Function
from .._plan.steps import Watcher


class Namespace:
    """Gives each thing one name, and numbers those that would share it."""

    def __init__(self) -> None:
        self.names: dict[Hashable, str] = {}
        self.taken: set[str] = set()

    def name(self, thing: Hashable, wanted: str) -> str:
        if thing not in self.names:
            name = wanted = wanted.replace(".", "_")
            number = 1
            while name in self.taken:
                number += 1
                name = f"{wanted}_{number}"
            self.names[thing] = name
            self.taken.add(name)
        return self.names[thing]


class Names:
    def __init__(self, plan: Plan) -> None:
        self._rules = Namespace()
        self._globals = Namespace()
        self._items: dict[Item, str] = {}
        self._watchers: dict[Watcher, str] = {}
        self.groups: dict[tuple[Watcher, ...], str] = {}
        for planned in plan.rules:
            rule = planned.rule
            local = Namespace()
            for item in rule.left.items + rule.right.items:
                self._items[item] = local.name(item.origin or item, _local_name(item))
            for watcher in planned.matcher.watchers:
                kind = watcher.kind.lower().removeprefix("main")
                wanted = f"{kind}_{self.rule(rule)}_{self.item(watcher.item)}"
                self._watchers[watcher] = self._globals.name(watcher, wanted)

    def rule(self, rule: Rule) -> str:
        return self._rules.name(rule, rule.name)

    def item(self, item: Item) -> str:
        return self._items[item]

    def watcher(self, watcher: Watcher) -> str:
        return self._watchers[watcher]

    def group(self, watchers: tuple[Watcher, ...]) -> str:
        return self.groups.setdefault(watchers, f"group_{len(self.groups) + 1}")

    def function(self, function: Function) -> str:
        prefix = "part_of" if function.is_part else "proc"
        return self._globals.name(function, f"{prefix}_{function.procedure}")

    def search(self, rule: Rule, start: Item) -> str:
        """A new name for a function that searches from an item."""
        return self._globals.name(object(), f"search_{self.rule(rule)}_from_{self.item(start)}")


def _local_name(item: Item) -> str:
    prefix = "n" if isinstance(item, Node) else "e"
    numbered = re.fullmatch(rf"{prefix}?(\d*)", item.id)
    return prefix + numbered[1] if numbered else f"{prefix}_{item.id}"
