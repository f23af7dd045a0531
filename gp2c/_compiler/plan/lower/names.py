"""Maps GP 2 names to Python names. Prefixes keep them apart from keywords and the runtime's."""

import re
from collections import defaultdict
from collections.abc import Hashable
from typing import Literal

from ...check.model import Item, Node, Rule
from ..ir.nodes import Var


class Namespace:
    """Gives each thing one name, and numbers those that would share it."""

    def __init__(self) -> None:
        self._names: dict[Hashable, str] = {}
        self._taken: set[str] = set()

    def name(self, thing: Hashable, wanted: str) -> str:
        if thing not in self._names:
            name = wanted = wanted.replace(".", "_")
            number = 1
            while name in self._taken:
                number += 1
                name = f"{wanted}_{number}"
            self._names[thing] = name
            self._taken.add(name)
        return self._names[thing]


class Names:
    def __init__(self) -> None:
        self._globals = Namespace()
        self._locals: dict[Rule, Namespace] = defaultdict(Namespace)
        self._items: dict[Item, Var] = {}

    def new(self, wanted: str) -> str:
        """A name for a function, or for a member of the state."""
        return self._globals.name(object(), wanted)

    def of(self, rule: Rule, kind: Literal["apply", "apply_chosen", "match", "sampler"]) -> str:
        """A name that commands use. `apply_chosen` applies the match of a probabilistic call."""
        return self._globals.name((rule, kind), f"{kind}_{rule.name}")

    def sampler(self, rule: Rule) -> str:
        return self.of(rule, "sampler")

    def item(self, rule: Rule, item: Item) -> Var:
        """An item's variable. A right item shares that of the left item that it keeps."""
        if item not in self._items:
            prefix = "n" if isinstance(item, Node) else "e"
            numbered = re.fullmatch(rf"{prefix}?(\d*)", item.id)
            wanted = prefix + numbered[1] if numbered else f"{prefix}_{item.id}"
            name = self._locals[rule].name(item.keeps or item, wanted)
            self._items[item] = Var(name, "node" if isinstance(item, Node) else "edge")
        return self._items[item]
