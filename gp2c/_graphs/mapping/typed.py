"""Makes atoms of the types that a signature names. Numbers become integers without rounding."""

from __future__ import annotations

import functools
import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..attributed import Column, mapped
from ..values import python_value
from .atoms import AtomMaker, is_in_range


class NumberMaker(AtomMaker):
    """A value that gives no integer at the scale becomes text, which does not fit the signature."""

    @functools.cached_property
    def ratios(self) -> list[tuple[int, int] | None]:
        return mapped(self.column, self._ratio)

    def atoms(self) -> Column:
        unit = self.scale or 1
        return [unit // it[1] * it[0] if it and unit % it[1] == 0 else "?" for it in self.ratios]

    def _ratio(self, value: Any) -> tuple[int, int] | None:
        number = self.number_in(value) if isinstance(value, str) else python_value(value)
        if isinstance(number, float):  # It counts as its repr.
            return Decimal(repr(number)).as_integer_ratio() if math.isfinite(number) else None
        if isinstance(number, bool) or (isinstance(number, Decimal) and not is_in_range(number)):
            return None
        return number.as_integer_ratio() if isinstance(number, int | Fraction | Decimal) else None


class TextMaker(AtomMaker):
    def atoms(self) -> Column:
        self.numerals, self.truths = None, {}
        atoms, self.fraction, self.remarks = mapped(super().atoms(), str), None, {}
        return atoms


MAKERS = {"number": NumberMaker, "int": NumberMaker, "string": TextMaker, "char": TextMaker}


def share_unit(makers: list[AtomMaker]) -> None:
    """Give numbers the least power of ten that makes every decimal whole, or the user's scale."""
    exact = [it for it in makers if isinstance(it, NumberMaker)]
    given = [it.scale for it in makers if it.scale and it not in exact]
    unit = max(given, default=1)
    for denominator in () if given else {it[1] for each in exact for it in each.ratios if it}:
        is_decimal = 10 ** denominator.bit_length() % denominator == 0
        while is_decimal and unit % denominator:
            unit *= 10
    for maker in exact:
        maker.scale = unit
