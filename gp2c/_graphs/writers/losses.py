"""Fits values and names to a format, and records what the format cannot hold."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from gp2c._messages import Message

from ..attributed import NULL, AttributedGraph, Column, Table, mapped, types_in
from ..names import key_text
from ..values import python_value
from ..wording import counted, excerpt, listed


class Losses:
    def __init__(self, subject: str) -> None:
        self.subject = subject  # The format, for the start of a sentence.
        self.dropped: list[str] = []  # What no file of this format has.
        self.changed: dict[str, dict[Any, None]] = defaultdict(dict)  # Each change's attributes.
        self.advice: tuple[Any, ...] = ()  # How to keep what is dropped: a text and its options.
        self.remarks: list[str] = []  # Notes that report no loss.

    def notes(self) -> list[str]:
        notes = [f"{self.subject} drops {', '.join(self.dropped)}"] if self.dropped else []
        notes = [Message(note, *self.advice) if self.advice else note for note in notes]
        changes = (f"in {self.subject}, {what}: {listed(it)}" for what, it in self.changed.items())
        return [*notes, *changes, *self.remarks]

    def drop_attributes(self, owner: str, names: Iterable[Any]) -> None:
        if names := list(names):
            self.dropped.append(f"the {owner} attributes ({listed(names)})")

    def change(self, what: str, attribute: Any) -> None:
        self.changed[what][attribute] = None

    def texts(self, column: Column, attribute: Any) -> Column:
        """The values as text, for a format that has only text, numbers and truth values."""
        types = types_in(column)
        if types <= {str}:
            return column
        if types == {float}:
            return [None if it is None else repr(it) for it in column]
        return mapped(column, key_text if types == {int} else lambda it: self._text(it, attribute))

    def _text(self, value: object, attribute: Any) -> str | None:
        value = python_value(value)
        if value is NULL:
            self.change("values that are None are left out", attribute)
            return None
        if not isinstance(value, int | float | str | Decimal):
            self.change("lists and other such values became text", attribute)
        return key_text(value)

    def renamed(self, table: Table, reserved: Container[Any]) -> dict[Any, str]:
        """The name to write for each attribute: its text, with `_` added if that is taken."""
        taken, names = set(table.columns), {}
        for attribute in table.columns:
            name = str(attribute)
            while name in reserved or (name != attribute and name in taken):
                name += "_"
                self.change("a name that the format needs for itself got a `_`", attribute)
            names[attribute] = name
            taken.add(name)
        return names

    def node_names(self, keys: Column, fits: Callable[[str], object]) -> dict[Hashable, str]:
        """Each node's name as text. One that `fits` rejects, or that repeats, becomes a number."""
        names = dict(zip(keys, map(key_text, keys), strict=True))
        taken, given, unfit = set(names.values()), set[str](), []
        if len(taken) == len(keys) and all(map(fits, taken)):
            return names
        unused = (text for text in map(str, itertools.count()) if text not in taken)
        for key, text in names.items():
            if text in given or not fits(text):
                names[key] = next(unused)
                unfit.append(key)
            given.add(text)
        self.rename_nodes(unfit)
        return names

    def rename_nodes(self, keys: Column) -> None:
        if keys:
            self.dropped.append(f"{counted(len(keys), 'node name')} such as {excerpt(keys[0])}")

    def with_directions(self, graph: AttributedGraph, name: str, *words: object) -> Table:
        """The edges, with the attribute that says their direction: by one of the two `words`."""
        edges, flags = graph.edges, graph.undirected_flags()
        if not any(flags):
            return edges
        name = edges.find(name)
        pairs = zip(edges.columns.get(name) or [None] * len(flags), flags, strict=True)
        column = [words[flag] if value is None else value for value, flag in pairs]
        if {str(it).strip().lower() for it in itertools.compress(column, flags)} != {
            str(words[1]).lower()
        }:
            self.dropped.append("that edges are undirected")  # The attribute is the user's own.
            return edges
        return replace(edges, columns={**edges.columns, name: column})


def joined(columns: list[Column], size: int) -> Iterable[str]:
    """For each of `size` items, its texts in one string."""
    return map("".join, zip(*columns, strict=True)) if columns else [""] * size


def wrapped(texts: Column, start: str, end: str = "") -> Column:
    """Each text between two others, and nothing for a missing one."""
    return ["" if text is None else f"{start}{text}{end}" for text in texts]
