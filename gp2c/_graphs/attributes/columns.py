"""Converts a column of values, and names the item at which that fails."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Set
from decimal import Decimal
from itertools import chain, repeat
from types import NoneType
from typing import Any, TypeVar

from gp2_runtime._errors import GraphError

from .importer import Importer, Items
from .names import key_text, text_key
from .notes import excerpt

_T = TypeVar("_T")
# Within each set, equal values convert alike. Across sets they need not: True == 1.
_COMPARABLE = [{str, int, float, NoneType}, {str, int, Decimal, NoneType}, {str, bool, NoneType}]


class BadValue(Exception):
    """The value of the item with this number cannot be converted."""

    def __init__(self, number: int, cause: object) -> None:
        self.number, self.cause = number, cause


def converted(column: list[Any], convert: Callable[[Any, int], _T], types: Set[type]) -> list[_T]:
    """Convert each value of a column. `types` are the types of its values.

    Equal values share one call of `convert(value, count)`, whose ValueError becomes a BadValue.
    """
    if types == {NoneType}:
        return [convert(None, len(column))] * len(column)
    if types <= {list, tuple} and set(map(type, chain.from_iterable(column))) <= {int, str}:
        column = list(map(tuple, column))
        counts: Counter[Any] | None = Counter(column)
    else:
        counts = Counter(column) if any(types <= each for each in _COMPARABLE) else None
    values = column if counts is None else list(counts)
    done: list[_T] = []
    try:
        done.extend(map(convert, values, repeat(1) if counts is None else counts.values()))
    except (ValueError, RecursionError) as error:
        number = len(done) if counts is None else column.index(values[len(done)])
        cause = error if isinstance(error, ValueError) else "a value nests too deep"
        raise BadValue(number, cause) from None
    if counts is None:
        return done
    return list(map(dict(zip(values, done, strict=True)).__getitem__, column))


def fault(importer: Importer, items: Items, number: int, message: object) -> GraphError:
    item = described(importer, items, number)
    return importer.error(f"{item}: {message}", items.places[number], items)


def described(importer: Importer, items: Items, number: int) -> str:
    if items is importer.nodes:
        return describe_node(items.keys[number])
    return describe_edge(importer.sources[number], importer.targets[number])


def describe_node(key: Hashable) -> str:
    if key is None:
        return "node ?"
    text = key_text(key)
    return f"node {excerpt(text) if isinstance(text_key(text), str) else text[:60]}"


def describe_edge(source: Hashable, target: Hashable) -> str:
    return f"edge from {describe_node(source)} to {describe_node(target)}"
