"""Numbers and truth values in text, for sources that have no types."""

import re
from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal
from typing import Any

from gp2_runtime._errors import GraphError

from .attributed import AttributedGraph, Column, Table
from .names import key_text, text_key
from .wording import excerpt

TRUTH = {"true": True, "false": False}
EXACT_FLOATS = 2**53  # A float holds every integer up to here.
_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]{1,9})?")
_NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)", re.IGNORECASE)
# A postcode, a telephone number or a part number such as 12E3 only looks like a number.
CODE = re.compile(r"\+|-?0[0-9]|-?[0-9]+[eE][0-9]")
_OTHER = {",": ".", ".": ","}
_GROUPED = {
    group: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}(?:\{group}[0-9]{{3}})+(?:\{point}[0-9]+)?")
    for group, point in _OTHER.items()
}
_SPACED = re.compile("[-+]?[1-9][0-9]{0,2}(?:[ '\u00a0\u202f][0-9]{3})+(?:[.,][0-9]+)?")


def spells_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def parse_number(text: str) -> int | float | Decimal | None:
    if not (spells_number(text) or _NOT_FINITE.fullmatch(text)):
        return None
    whole = text if "." in text else text_key(text)
    return whole if isinstance(whole, int) else parse_real(text)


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


class Numerals:
    """Reads the numbers of a spreadsheet's column, which may have decimal commas and groups.

    `1,000` is one or a thousand. The other numbers of the column may tell which.
    """

    def __init__(self, texts: Collection[str], graph: AttributedGraph) -> None:
        self.usual = "," if graph.style.get("separator") == ";" else "."
        texts = [it.strip() for it in texts if "," in it or "." in it]
        self.points = {point for point in _OTHER if any(_is_fraction(it, point) for it in texts)}

    def number(self, text: str) -> int | float | Decimal | None:
        """The number that a text spells, if any. One that could be two numbers is a GraphError."""
        text = text.strip()
        if _SPACED.fullmatch(text):
            text = re.sub(r"[^-+0-9.,]", "", text)
        for group, point in _OTHER.items():
            if group in text and group not in self.points and _GROUPED[group].fullmatch(text):
                is_usual = point == self.usual
                if point in text or point in self.points or (is_usual and text.count(group) > 1):
                    return parse_number(text.replace(group, "").replace(point, "."))
                if is_usual:
                    raise GraphError(
                        f"in {excerpt(text)}, `{group}` may set off thousands or a fraction;"
                        " save the numbers without groups of thousands"
                    )
        return parse_number(text.replace(",", "."))


def _is_fraction(text: str, point: str) -> bool:
    is_number = point in text and spells_number(text.replace(point, "."))
    return is_number and not _GROUPED[point].fullmatch(text)


def with_types(graph: AttributedGraph) -> AttributedGraph:
    """The graph for a format that has types."""

    def typed(table: Table) -> Table:
        columns = {name: typed_column(graph, table, name) for name in table.columns}
        return replace(table, columns=columns, untyped=set())

    return replace(graph, nodes=typed(graph.nodes), edges=typed(graph.edges))


def typed_column(graph: AttributedGraph, table: Table, name: Any) -> Column:
    """An untyped column becomes truth values or numbers if all its text spells those."""
    column = table.columns[name]
    if name not in table.untyped:
        return column
    texts = [text for text in dict.fromkeys(column) if isinstance(text, str)]
    values = truth_values(texts) or _numbers(texts, graph, name in table.numeric)
    known = dict(zip(texts, values, strict=False))
    return list(map(known.get, column, column)) if known else column


def truth_values(texts: list[str]) -> list[Any]:
    """The truth value of each of some distinct texts, or [] if they are not distinct values."""
    values = [TRUTH.get(text.lower()) for text in texts[:3]]
    return values if None not in values and len(set(values)) == len(texts) else []


def _numbers(texts: list[str], graph: AttributedGraph, are_meant: bool) -> list[Any]:
    """The number for each text, or []. Each must print as it was read, unless numbers are meant."""
    point, numbers = graph.style.get("point", "."), list[Any]()
    numerals = Numerals(texts, graph) if are_meant else None
    for text in texts:
        try:
            number = numerals.number(text) if numerals else parse_number(text.replace(point, "."))
        except GraphError:
            return []
        is_exact = key_text(number).replace(".", point) == text
        if number is None or not (is_exact or (are_meant and not CODE.match(text))):
            return []
        numbers.append(number)
    if float in map(type, numbers) and all(abs(it) < EXACT_FLOATS for it in numbers):
        return [float(it) if type(it) is int else it for it in numbers]
    return numbers
