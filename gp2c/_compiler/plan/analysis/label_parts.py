"""Finds where in a host label each variable and constant of a left label lies.

x:"a".s:n   becomes   x = label[:-2]   "a" = label[-2][:1]   s = label[-2][1:]   n = label[-1]
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...check.model import Item
from ...check.types import type_of
from ...syntax import tree

Cut = tuple[int, int]  # A slice; a stop of zero or less counts from the end.


@dataclass(frozen=True)
class Place:
    """An atom of an item's label, a slice of the label, or a slice of the string in an atom."""

    item: Item
    atom: int | None = None
    cut: Cut | None = None


@dataclass(frozen=True)
class Layout:
    """Where each part of a list or of a concatenation lies."""

    cuts: tuple[Cut, ...]
    size: int  # The total length of the parts whose length is fixed.
    open: int | None  # The index of the list or string variable, whose length is free.


def list_layout(label: tree.List, types: Mapping[str, tree.Type]) -> Layout:
    return _layout([None if type_of(part, types) == "list" else 1 for part in label])


def string_layout(atom: tree.Concatenation, types: Mapping[str, tree.Type]) -> Layout:
    sizes: list[int | None] = []
    for part in atom.operands:
        if isinstance(part, tree.Constant):
            sizes.append(len(str(part.value)))
        else:
            sizes.append(None if type_of(part, types) == "string" else 1)
    return _layout(sizes)


def label_places(item: Item, types: Mapping[str, tree.Type]) -> list[tuple[tree.Expression, Place]]:
    """The place of each part of the item's list."""
    layout = list_layout(item.label, types)
    return [
        (part, Place(item, cut=cut) if index == layout.open else Place(item, atom=cut[0]))
        for index, (part, cut) in enumerate(zip(item.label, layout.cuts, strict=True))
    ]


def leaf_places(item: Item, types: Mapping[str, tree.Type]) -> list[tuple[tree.Expression, Place]]:
    """The place of each variable and constant, inside concatenations too."""
    leaves = []
    for part, place in label_places(item, types):
        if isinstance(part, tree.Concatenation):
            for piece, cut in zip(part.operands, string_layout(part, types).cuts, strict=True):
                if piece != tree.Constant(""):
                    leaves.append((piece, Place(item, place.atom, cut)))
        else:
            leaves.append((part, place))
    return leaves


def variable_places(items: Sequence[Item], types: Mapping[str, tree.Type]) -> dict[str, Place]:
    """The first place of each variable."""
    places: dict[str, Place] = {}
    for item in items:
        for leaf, place in leaf_places(item, types):
            if isinstance(leaf, tree.Variable):
                places.setdefault(leaf.name, place)
    return places


def _layout(sizes: list[int | None]) -> Layout:
    total = sum(size or 0 for size in sizes)
    cuts = []
    at = 0
    for size in sizes:
        stop = at - total if size is None else at + size
        cuts.append((at, stop))
        at = stop
    return Layout(tuple(cuts), total, sizes.index(None) if None in sizes else None)
