"""Numbers and truth values in text, for sources that have no types or declare them apart."""

from __future__ import annotations

import dataclasses
import re
from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from .attributed import AttributedGraph, Records, Table
from .names import text_key

_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]{1,9})?")
_NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)", re.IGNORECASE)
_CODE = re.compile(r"\+|-?0[0-9]")  # A postcode or a telephone number only looks like a number.
TRUTH = {"true": True, "false": False}
EXACT_FLOATS = 2**53  # A float holds every integer up to here.


def spells_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def parse_number(text: str) -> int | float | Decimal | None:
    if spells_number(text) or _NOT_FINITE.fullmatch(text):
        whole = text_key(text)
        return whole if isinstance(whole, int) else parse_real(text)
    return None


def number_or_text(text: str) -> object:
    number = parse_number(text)
    return text if number is None else number


def parse_real(text: str) -> float | Decimal:
    """A float, or a Decimal if a float would lose digits. Other text raises ValueError."""
    number = float(text)
    if (len(text) < 26 and abs(number) < EXACT_FLOATS) or _NOT_FINITE.fullmatch(text.strip()):
        return number
    exact = Decimal(text)
    return number if exact == Decimal(repr(number)) else exact


def python_value(value: Any) -> Any:
    """Python's own number, string or truth value for one of NumPy's."""
    is_scalar = type(value).__module__ == "numpy" and getattr(value, "ndim", 1) == 0
    return value.item() if is_scalar and value.dtype.kind in "biufU" else value


def with_types(graph: AttributedGraph) -> AttributedGraph:
    """An untyped attribute becomes a number, or a truth value, if all its text spells one."""
    nodes, edges = (_typed(table, graph.decimal_point) for table in (graph.nodes, graph.edges))
    return dataclasses.replace(graph, nodes=nodes, edges=edges)


def _typed(table: Table, point: str) -> Table:
    if not table.untyped:
        return table
    texts: dict[Any, set[str]] = defaultdict(set)
    for record in table.records:
        for name, value in record.items():
            if isinstance(value, str) and name in table.untyped:
                texts[name].add(value)
    parsers = {name: parse for name, own in texts.items() if (parse := _parser(own, point))}
    records = [
        {
            name: parsers[name](value) if name in parsers and isinstance(value, str) else value
            for name, value in record.items()
        }
        for record in table.records
    ]
    return dataclasses.replace(table, records=Records(records), untyped=frozenset())


def _parser(texts: set[str], point: str) -> Callable[[str], object] | None:
    if all(text.lower() in TRUTH for text in texts):
        return lambda text: TRUTH[text.lower()]
    if any(_CODE.match(text) or (point == "," and "." in text) for text in texts):
        return None
    types = {type(parse_number(text.replace(point, "."))) for text in texts}
    if types == {int}:
        return text_key
    return (lambda text: parse_real(text.replace(point, "."))) if types <= {int, float} else None
