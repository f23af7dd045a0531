"""Checks that Python values are ones that GP 2 can hold. Any other raises ValueError."""

from __future__ import annotations

import operator
import re
from contextlib import suppress
from numbers import Real
from typing import SupportsIndex, cast

from ._core.labels import DASHED, MARK_NAMES, UNMARKED, Label
from ._text.tokens import unknown_mark


def to_label(value: object) -> Label:
    if isinstance(value, tuple | list):
        return tuple([_to_atom(atom) for atom in value])
    return () if value is None else (_to_atom(value),)


def _to_atom(value: object) -> int | str:
    if type(value) is int:
        return value
    if isinstance(value, str):
        if re.search('["\r\n\ud800-\udfff]', value):
            raise ValueError(f"a GP 2 string cannot hold a quote or a line end: {value!r}")
        return str.__str__(value)
    if (number := to_integer(value)) is not None:
        return number
    if isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0:
        return int(cast(float, value))
    raise ValueError(f"a label holds integers and strings, not {type(value).__name__} {value!r}")


def to_integer(value: object) -> int | None:
    """A plain int for an integer of any type, such as NumPy's."""
    if isinstance(value, SupportsIndex) and not isinstance(value, bool):
        with suppress(TypeError):  # A NumPy array has __index__ too.
            return int(operator.index(value))
    return None


def to_mark(value: object, of_node: bool) -> int:
    if value is None:
        return UNMARKED
    if not isinstance(value, str) or value not in MARK_NAMES:
        raise ValueError(unknown_mark(str(value)))
    if of_node and value == MARK_NAMES[DASHED]:
        raise ValueError("a node cannot be dashed; that mark is for edges")
    return MARK_NAMES.index(value)


def to_root(value: object) -> bool:
    if value not in (True, False, None):
        raise ValueError(f"root is True or False, not {value!r}")
    return bool(value)
