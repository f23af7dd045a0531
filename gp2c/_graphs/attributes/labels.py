"""Makes atoms and labels of an attribute's values, and says what that changes."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from gp2_runtime._core.labels import Label
from gp2_runtime._values import to_label

from .names import text_key
from .notes import counted, excerpt
from .values import parse_number, python_value, spells_number

_MAX_DIGITS = 400  # Beyond the range of floating point. Plain integers have no limit.
_REPAIRS = {
    "a quote became ' in {labels}": (re.compile('"'), "'"),
    "a line break became a space in {labels}": (re.compile(r"\r\n?|\n"), " "),
    "half a surrogate pair became U+FFFD in {labels}": (re.compile("[\ud800-\udfff]"), "\ufffd"),
}
_FLAWED = re.compile('["\r\n\ud800-\udfff]')
_AMONG_NUMBERS = "there is text among the numbers, in {labels}"
_NUMBER_AS_TEXT = (
    "text that spells a number stays text in {labels}; `{scale}` makes numbers of such text and"
    " multiplies them by N, which may be 1"
)


class LabelMaker:
    """Converts the values of one attribute, and raises ValueError for one that it cannot.

    `interpret` turns a text into a value. It is `string`, `caption`, `quantity` or a label parser.
    """

    def __init__(self, name: str, scale: int | None, is_named: bool, is_exact: bool) -> None:
        self.scale = scale
        self.interpret: Callable[[str], object] = self.string
        self.truth_texts: dict[bool, str] = {}  # The atoms for True and False, if not JSON's.
        self.missing = 0  # How many items have no value.
        self._is_named = is_named
        self._is_exact = is_exact
        self._scale_option = f"--scale {name}=N" if is_named else "--scale N"
        self._advice = "" if is_named else "; `--label none` leaves labels out"
        self._changes: Counter[str] = Counter()
        self._examples: dict[str, object] = {}
        self._repeats = 1  # How many items have the value that is being converted.
        self._has_numbers = False

    def string(self, text: str) -> object:
        """Interpret text from a typed source. It becomes a number only if there is a scale."""
        if self.scale:
            number = parse_number(text.strip())
            if number is not None and (self._is_named or spells_number(text)):
                return number
        elif spells_number(text.strip()):
            self._count(_NUMBER_AS_TEXT, text)
            return text
        return self._word(text) if self._is_named else text

    def caption(self, text: str) -> object:
        """Interpret untyped text that is meant for display, where 1.10 may be a name."""
        value = text if self.scale else text_key(text)
        return self.string(value) if isinstance(value, str) else value

    def quantity(self, text: str) -> object:
        """Interpret other untyped text: as a number if it spells one."""
        number = parse_number(text)
        return self._word(text) if number is None else number

    def label(self, value: object, count: int) -> Label:
        """The whole label for a value. `count` items have that value, which matters for notes."""
        value = self._meaning(value, count)
        if isinstance(value, list | tuple):
            return tuple(map(self._atom, value)) if value else ()
        return () if value is None else (self._atom(value),)

    def atom(self, value: object, count: int) -> int | str | None:
        """The atom for a value that `count` items have, or None if the value is missing."""
        value = self._meaning(value, count)
        if isinstance(value, list | tuple) and len(value) < 2:  # As in gp2c's own files.
            value = value[0] if value else None
        return None if value is None else self._atom(value)

    def text(self, text: str) -> int | str:
        """The atom for a text that is never a number."""
        self._repeats = 1
        return self._atom(text)

    def notes(self) -> list[str]:
        return [
            change.format(
                labels=f"{counted(count, 'label')}, such as {excerpt(self._examples[change])}",
                count=counted(count, "label"),
                scale=self._scale_option,
            )
            for change, count in self._changes.items()
            if change != _AMONG_NUMBERS or self._has_numbers or (self.scale and self._is_named)
        ]

    def _meaning(self, value: object, count: int) -> object:
        self._repeats = count
        value = self.interpret(value) if isinstance(value, str) else python_value(value)
        if isinstance(value, float | Decimal) and value != value:  # NaN, as in igraph and pandas.
            self._count("NaN counts as a missing value, in {count}", value)
            value = None
        if value is None:
            self.missing += count
        return value

    def _word(self, text: str) -> str:
        self._count(_AMONG_NUMBERS, text)
        return text

    def _atom(self, value: object) -> int | str:
        if type(value) is int:
            self._has_numbers = True
            return value * (self.scale or 1)
        if isinstance(value, str) and not _FLAWED.search(value):
            return str.__str__(value)
        value = python_value(value)
        if isinstance(value, int | float | Decimal | Fraction) and not isinstance(value, bool):
            self._has_numbers = True
            return self._whole(value)
        if isinstance(value, bool) and value in self.truth_texts:
            return self._atom(self.truth_texts[value])
        if self._is_exact:
            return to_label([value])[0]
        if isinstance(value, str):
            return self._repair(value)
        text = json.dumps(value, ensure_ascii=False, skipkeys=True, default=str)
        self._count("a value that is no number or string became text in {labels}", text)
        return self._atom(text.replace('"', "'"))

    def _whole(self, number: int | float | Decimal | Fraction) -> int:
        """Scale a number to an integer. A float counts as its repr, so 0.7 times 10 is 7."""
        exact = Decimal(repr(float(number))) if isinstance(number, float) else number
        if isinstance(exact, Decimal) and (
            not exact.is_finite() or max(abs(exact.adjusted()), len(str(exact))) > _MAX_DIGITS
        ):
            raise ValueError(f"the label {excerpt(number)} is out of range{self._advice}")
        numerator, denominator = exact.as_integer_ratio()
        whole, rest = divmod(numerator * (self.scale or 1), denominator)
        if rest == 0:
            return whole
        if self.scale is None:
            raise ValueError(
                f"the label {excerpt(number)} has a fraction, which GP 2 lacks;"
                f" `{self._scale_option}` multiplies all by N and rounds{self._advice}"
            )
        self._count("a number was rounded in {labels}", number)
        return whole + (2 * rest + whole % 2 > denominator)  # Round half to even.

    def _repair(self, text: str) -> str:
        repaired = text
        for change, (flaw, replacement) in _REPAIRS.items():
            repaired, count = flaw.subn(replacement, repaired)
            if count:
                self._count(change, text)
        return repaired

    def _count(self, change: str, example: object) -> None:
        self._changes[change] += self._repeats
        self._examples.setdefault(change, example)
