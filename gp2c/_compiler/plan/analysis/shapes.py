"""What is known of a label at compile time, and when two labels are surely different."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ...check.types import type_of
from ...syntax import tree

Constant = int | str | None  # None is a value that is not known.
_Atom = tuple[type | None, Constant]  # Its Python type and its value, where known.
_PYTHON_TYPES: dict[str, type] = {"int": int, "char": str, "string": str}


class Shape(NamedTuple):
    front: tuple[_Atom, ...]  # The atoms before the first list variable.
    back: tuple[_Atom, ...]  # The atoms after the last list variable, in reverse.
    size: int
    open: bool  # There may be more than `size` atoms.

    @property
    def tag(self) -> Constant:
        """The constant that the label starts with, by which programs tell kinds of item apart."""
        return self.front[0][1] if self.front else None


def shape_of(label: tree.List, types: Mapping[str, tree.Type]) -> Shape:
    kinds = [type_of(part, types) for part in label]
    atoms = [
        (_PYTHON_TYPES.get(kind), part.value if isinstance(part, tree.Constant) else None)
        for part, kind in zip(label, kinds, strict=True)
    ]
    front = atoms[: [*kinds, "list"].index("list")]
    back = atoms[::-1][: [*kinds[::-1], "list"].index("list")]
    return Shape(tuple(front), tuple(back), len(label) - kinds.count("list"), "list" in kinds)


def may_equal(one: Shape, other: Shape) -> bool:
    if one == other:
        return True
    if (one.size < other.size and not one.open) or (other.size < one.size and not other.open):
        return False
    for ours, theirs in ((one.front, other.front), (one.back, other.back)):
        for (kind, value), (other_kind, other_value) in zip(ours, theirs, strict=False):
            if kind is not other_kind and kind is not None and other_kind is not None:
                return False
            if value != other_value and value is not None and other_value is not None:
                return False
    return True
