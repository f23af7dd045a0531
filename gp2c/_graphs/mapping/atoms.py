"""Makes atoms of attribute values. Values that differ get different atoms, unless rounded."""

import functools
import json
import math
import re
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any

from gp2_runtime._errors import GraphError
from gp2c._messages import Message, Option

from ..attributed import NULL, AttributedGraph, Column, Table, mapped, types_in
from ..names import key_text, text_key, unused
from ..values import CODE, Numerals, parse_number, python_value, spells_number, truth_values
from ..wording import excerpt

_MAX_DIGITS = 400  # Beyond the range of floating point. Plain integers have no limit.
_FLAW = re.compile('"|\r\n?|\n|[\ud800-\udfff]')  # What a GP 2 string cannot hold.
_STAND_INS = {'"': "'", "\r": " ", "\n": " "}
_MAY_BE_NUMBER = re.compile(r"\s*+[-+.,]?(?:[0-9]|(?i:nan))")
_Number = int | float | Decimal | Fraction


class Repairs:
    """Stand-ins for the texts that GP 2 cannot hold. All attributes of a graph share them."""

    def __init__(self, columns: list[Column]) -> None:
        self.columns = columns  # No stand-in may be one of their values.
        self.given: dict[str, str] = {}

    @functools.cached_property
    def taken(self) -> set[str]:
        values = list(chain.from_iterable(self.columns))
        values += [each for it in values if isinstance(it, list | tuple) for each in it]
        return {text for text in values if isinstance(text, str)}

    def string(self, text: str) -> str:
        if not _FLAW.search(text):
            return str.__str__(text)
        if text not in self.given:
            atom = _FLAW.sub(lambda flaw: _STAND_INS.get(flaw[0][0], "\ufffd"), text)
            self.given[text] = unused(atom, self.taken, "'")
            self.taken.add(self.given[text])
        return self.given[text]


class AtomMaker:
    """Converts one attribute. It keeps an example of each way in which atoms and values differ."""

    def __init__(
        self, graph: AttributedGraph, table: Table, name: Any, column: Column, scale: int | None
    ) -> None:
        self.name, self.column, self.scale = name, column, scale
        self.repairs = Repairs([column])
        self.texts = {it for it in column if isinstance(it, str)}
        self.numerals = Numerals(self.texts, graph) if name in table.untyped else None
        texts = list(self.texts) if self.numerals else []
        self.truths = dict(zip(texts, truth_values(texts), strict=False))
        self.remarks: dict[str, str] = {}
        self.fraction: str | None = None
        self.rounded: str | None = None

    def atoms(self) -> Column:
        """The atom for each value, or None where it is missing."""
        if types_in(self.column) == {int} and self.scale in (None, 1):
            return self.column
        return mapped(self.column, self.atom)

    def labels(self) -> Column:
        """The whole label for each value. A list has an atom for each element."""
        values = [it if isinstance(it, list | tuple) else (it,) for it in self.column]
        if not types_in([atom for value in values for atom in value]) <= {int, str}:
            return list(map(self._label, values))
        return list(map(functools.cache(self._label), map(tuple, values)))

    def _label(self, values: Any) -> tuple[int | str, ...]:
        atoms = list(map(self.atom, values))
        return () if atoms == [None] else tuple("" if it is None else it for it in atoms)

    def atom(self, value: Any) -> int | str | None:
        if type(value) is int:
            return value * (self.scale or 1)
        value = python_value(value)
        if value is None or value is NULL:
            return None
        if isinstance(value, str):
            return self._of_text(value)
        if isinstance(value, _Number) and not isinstance(value, bool):
            return self._of_number(value, value)
        try:
            is_json = isinstance(value, bool | list | tuple | dict)
            text = json.dumps(value, ensure_ascii=False, default=str) if is_json else str(value)
        except (TypeError, ValueError, RecursionError):
            raise GraphError("a value is too deep or too large for a label") from None
        return self.repairs.string(unused(text, self.texts, "'"))

    def _of_text(self, text: str) -> int | str | None:
        if text in self.truths:
            return json.dumps(self.truths[text])
        number = self.number_in(text) if _MAY_BE_NUMBER.match(text) else None
        if number is None:
            if "text" not in self.remarks and spells_number(text.strip().replace(",", ".")):
                self.remarks["text"] = number_message(self.name, text, [text])
            return self.repairs.string(text)
        atom = self._of_number(number, text)
        is_clear = self.scale or not isinstance(atom, int) or text_key(text) == atom
        return atom if is_clear or self._is_free(atom) else text

    def number_in(self, text: str) -> _Number | None:
        """A scale asks for numbers. Without one, only untyped text that is no code can be one."""
        if self.scale:
            return self.numerals.number(text) if self.numerals else parse_number(text.strip())
        try:
            is_code = CODE.match(text.strip())
            return self.numerals.number(text) if self.numerals and not is_code else None
        except GraphError as error:
            self.fraction = self.fraction or str(error)
            return None

    def _is_free(self, atom: object) -> bool:
        """A numeral such as `7.0` is the atom 7 only if no other text of the column is."""
        is_free = key_text(atom) not in self.texts
        self.texts.add(key_text(atom))
        return is_free

    def _of_number(self, number: _Number, value: object) -> int | str | None:
        """Scale a number to an integer."""
        if number != number:  # NaN is how igraph and pandas spell a missing value.
            self.remarks["NaN"] = f"NaN in {excerpt(self.name)} counts as a missing value"
            return None
        if (ratio := _ratio(number)) is None:
            return self._as_text(value)
        numerator, denominator = ratio
        whole, rest = divmod(numerator * (self.scale or 1), denominator)
        if rest and not self.scale:
            is_caption = isinstance(value, str) and str(self.name).lower() == "label"
            if not (self.fraction or is_caption):
                sample = [value, *self.column[:1000]]  # The message may never be shown.
                self.fraction = number_message(self.name, value, sample, may_hide=True)
            return self._as_text(value)
        if rest and not self.rounded:
            self.rounded = f"{excerpt(self.name)} was rounded to its scale, as in {number}"
        return whole + (2 * rest + whole % 2 > denominator)  # Round half to even.

    def _as_text(self, value: object) -> str:
        if isinstance(value, str):
            return self.repairs.string(value)
        return unused(str(value), self.texts, "'")


class NumberMaker(AtomMaker):
    """For a signature's numbers. It never rounds: such a value becomes text, which does not fit."""

    @functools.cached_property
    def ratios(self) -> list[tuple[int, int] | None]:
        def ratio(value: Any) -> tuple[int, int] | None:
            return _ratio(self.number_in(value) if isinstance(value, str) else python_value(value))

        return mapped(self.column, ratio)

    def atoms(self) -> Column:
        unit = self.scale or 1
        return [unit // it[1] * it[0] if it and unit % it[1] == 0 else "?" for it in self.ratios]


class TextMaker(AtomMaker):
    """For a signature's strings, which a number becomes too."""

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


def number_message(name: Any, value: object, column: Column, may_hide: bool = False) -> Message:
    """Why a number has not become an integer, and the scale that makes integers of its column."""
    text = str(value).strip()
    fault = "has a fraction, which GP 2 lacks" if _places(text) else "spells a number, but is text"
    cause = f"{text[:60]} in {excerpt(name)} {fault}"
    if _places(text) == 3 and "," in text:
        cause += ", unless the comma sets off thousands, which the file must not have"
    scale = Option("scale", {name: 10 ** max(map(_places, set(map(str, column))))})
    advice = "{} multiplies its values to make integers"
    advice += ", and {} as the only label option leaves labels out" if may_hide else ""
    return Message(cause, advice, scale, Option("label", "none"))


def _places(numeral: str) -> int:
    """The number of decimal places, or 0 for other text."""
    numeral = numeral.strip().replace(",", ".")
    exponent = int(Decimal(numeral).as_tuple().exponent) if spells_number(numeral) else 0
    return -exponent if -_MAX_DIGITS < exponent < 0 else 0


def _ratio(number: object) -> tuple[int, int] | None:
    """A number in range as a fraction. A float counts as its repr, so 0.7 times 10 is 7."""
    if isinstance(number, float):
        return Decimal(repr(float(number))).as_integer_ratio() if math.isfinite(number) else None
    if isinstance(number, Decimal):
        is_in_range = max(abs(number.adjusted()), len(str(number))) <= _MAX_DIGITS
        return number.as_integer_ratio() if number.is_finite() and is_in_range else None
    if isinstance(number, bool) or not isinstance(number, int | Fraction):
        return None
    return number.as_integer_ratio()
