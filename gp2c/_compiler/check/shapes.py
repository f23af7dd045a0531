"""What is known of a label at compile time, and when two labels are surely different."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..syntax import tree
from .types import type_of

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


ANY_SHAPE = Shape((), (), 0, True)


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


def join_shapes(one: Shape, other: Shape) -> Shape:
    """The most telling shape that the labels of both have."""

    def common(ours: tuple[_Atom, ...], theirs: tuple[_Atom, ...]) -> tuple[_Atom, ...]:
        pairs = zip(ours, theirs, strict=False)
        return tuple(a if a == b else (a[0] if a[0] is b[0] else None, None) for a, b in pairs)

    ends = common(one.front, other.front), common(one.back, other.back)
    return Shape(*ends, min(one.size, other.size), one.open or other.open or one.size != other.size)


def implies(known: Shape, wanted: Shape) -> bool:
    return wanted in (ANY_SHAPE, known) or join_shapes(known, wanted) == wanted


def is_exact(labels: Iterable[tree.List], types: Mapping[str, tree.Type]) -> bool:
    """True if these labels of a left side ask for nothing but their shapes."""
    parts = [part for label in labels for part in label if not isinstance(part, tree.Constant)]
    names = {part.name for part in parts if isinstance(part, tree.Variable)}
    return len(names) == len(parts) and "char" not in map(types.get, names)
