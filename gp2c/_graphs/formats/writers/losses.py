"""Collects what a format cannot hold, to say it in few notes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable
from decimal import Decimal
from typing import Any

from gp2_runtime._core.labels import format_int

from ...attributes.attributed import AttributedGraph, Table
from ...attributes.notes import Notify, listed
from ...attributes.values import python_value


class Losses:
    def __init__(self, format: str, notify: Notify) -> None:
        self.format = format  # As the subject of a sentence.
        self.notify = notify
        self.dropped: list[str] = []
        self._changed: dict[str, dict[Any, None]] = defaultdict(dict)

    def drop_attributes(self, owner: str, names: Iterable[Any], hint: str = "") -> None:
        if names := list(names):
            self.dropped.append(f"the {owner} attributes ({listed(names)}{hint})")

    def drop_nodes(self, graph: AttributedGraph, hint: str = "") -> None:
        """Record what is lost in a format that lists only edges."""
        if len({*graph.sources, *graph.targets}) < len(graph.nodes.keys):
            self.dropped.insert(0, "isolated nodes")
        self.drop_attributes("node", graph.nodes.attributes(), hint)
        self.drop_attributes("graph", graph.attributes)
        if not graph.directed and "Type" not in graph.edges.declared:  # Gephi's column says it.
            self.dropped.append("that the edges are undirected")

    def change(self, what: str, attribute: Any) -> None:
        self._changed[what][attribute] = None

    def text(self, value: object, attribute: Any) -> str:
        """A value as text, for a format that has only text, numbers and truth values."""
        if isinstance(value, str):
            return value
        value = python_value(value)
        if isinstance(value, int) and not isinstance(value, bool):
            return format_int(value)
        if not isinstance(value, bool | float | str | Decimal):
            self.change("lists and other such values became text", attribute)
        return str(value)

    def renamed(self, table: Table, reserved: Container[Any]) -> dict[Any, str]:
        """The name to write for each attribute: its text, with `_` added if that is taken."""
        attributes = table.attributes()
        taken, names = set(attributes), {}
        for attribute in attributes:
            name = str(attribute)
            while name in reserved or (name != attribute and name in taken):
                name += "_"
                self.change("a name that the format needs for itself got a `_`", attribute)
            names[attribute] = name
            taken.add(name)
        return names

    def report(self) -> None:
        if self.dropped:
            self.notify(f"{self.format} drops {', '.join(self.dropped)}")
        for what, attributes in self._changed.items():
            self.notify(f"in {self.format}, {what}: {listed(attributes)}")
