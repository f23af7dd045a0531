"""Makes labels of the values in other tools' files, and spells labels for formats without lists."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from gp2_runtime._host.labels import UNMARKED, Label, format_label
from gp2_runtime._text.tokens import Tokens

from .names import text_key
from .notes import counted, excerpt

_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]{1,9})?")
_NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)", re.IGNORECASE)
_MAX_DIGITS = 400  # Beyond the range of floating point. Plain integers have no limit.
_REPAIRS = {
    "a quote became ' in {}": (re.compile('"'), "'"),
    "a line break became a space in {}": (re.compile(r"\r\n?|\n"), " "),
    "half a surrogate pair became U+FFFD in {}": (re.compile("[\ud800-\udfff]"), "\ufffd"),
}
_FLAWED = re.compile('["\r\n\ud800-\udfff]')
_AMONG_NUMBERS = "there is text among the numbers, in {}"
_WAYS_OUT = "`--label none` leaves labels out"


def spells_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def parse_number(text: str) -> int | Decimal | None:
    if spells_number(text) or _NOT_FINITE.fullmatch(text):
        whole = text_key(text)
        return whole if isinstance(whole, int) else Decimal(text)
    return None


def label_text(label: Label) -> str:
    """GP 2 syntax, with character references for what XML or Graphviz would not keep."""
    text = format_label(label, UNMARKED)
    if text.isprintable() and "&" not in text and "\\" not in text:
        return text
    return "".join(c if c.isprintable() and c not in "&\\" else f"&#{ord(c)};" for c in text)


def parse_label_text(text: str) -> Label:
    """The inverse of `label_text`."""
    return parse_label(re.sub(r"&#([0-9]{1,7});", lambda found: chr(int(found[1])), text))


def parse_label(text: str) -> Label:
    try:
        tokens = Tokens(text.encode() or b"empty")
        label, mark = tokens.label(False)
        tokens.expect(b"", "the end of the label")
    except ValueError as error:
        raise ValueError(f"label {excerpt(text)}: {error.args[0]}") from None
    if mark != UNMARKED:
        raise ValueError(f"label {excerpt(text)}: the mark goes in the attribute `mark`")
    return label


class LabelMaker:
    """Faults are ValueErrors. A reader chooses `interpret`, which says what a text stands for."""

    def __init__(self, scale: int | None) -> None:
        self.scale = scale
        self.interpret: Callable[[str], object] = self.string
        self._changes: Counter[str] = Counter()
        self._examples: dict[str, object] = {}
        self._items = 1
        self._has_numbers = False

    def string(self, text: str) -> object:
        """For formats with types. Only a scale makes a number of a string."""
        return parse_number(text) if self.scale and spells_number(text) else text

    def caption(self, text: str) -> object:
        """For untyped text that is meant to be shown, where 1.10 may be a name."""
        value = self.string(text) if self.scale else text_key(text)
        if isinstance(value, str) and "." in text and spells_number(text):
            self._count("a number with a point stays text in {}; `--scale N` converts it", text)
        return value

    def quantity(self, text: str) -> object:
        """For other untyped text."""
        if (number := parse_number(text)) is not None:
            return number
        self._count(_AMONG_NUMBERS, text)
        return text

    def label(self, value: object, count: int = 1) -> Label:
        """The label for a value that so many items have."""
        self._items = count
        value = self.interpret(value) if isinstance(value, str) else value
        if isinstance(value, list | tuple):
            return tuple(map(self._atom, value)) if value else ()
        is_missing = value is None or value != value  # igraph and pandas write NaN for that.
        return () if is_missing else (self._atom(value),)

    def notes(self) -> list[str]:
        return [
            change.format(f"{counted(count, 'label')}, such as {excerpt(self._examples[change])}")
            for change, count in self._changes.items()
            if change != _AMONG_NUMBERS or self._has_numbers
        ]

    def _atom(self, value: object) -> int | str:
        if isinstance(value, str):
            return self._repair(value) if _FLAWED.search(value) else value
        if type(value) is int:
            self._has_numbers = True
            return value * (self.scale or 1)
        if isinstance(value, Decimal | float):
            self._has_numbers = True
            return self._whole(Decimal(str(value)))
        text = json.dumps(value, ensure_ascii=False, skipkeys=True, default=str)
        self._count("a value that is no number or string became text in {}", text)
        return self._atom(text.replace('"', "'"))

    def _whole(self, number: Decimal) -> int:
        if not number.is_finite() or max(abs(number.adjusted()), len(str(number))) > _MAX_DIGITS:
            raise ValueError(f"the label {excerpt(number)} is out of range; {_WAYS_OUT}")
        numerator, denominator = number.as_integer_ratio()
        whole, rest = divmod(numerator * (self.scale or 1), denominator)
        if rest == 0:
            return whole
        if self.scale is None:
            raise ValueError(
                f"the label {number} has a fraction, which GP 2 lacks;"
                f" `--scale N` multiplies all by N and rounds, and {_WAYS_OUT}"
            )
        self._count("a number was rounded in {}", number)
        return round(Fraction(numerator * self.scale, denominator))

    def _repair(self, text: str) -> str:
        repaired = text
        for change, (flaw, replacement) in _REPAIRS.items():
            repaired, count = flaw.subn(replacement, repaired)
            if count:
                self._count(change, text)
        return repaired

    def _count(self, change: str, example: object) -> None:
        self._changes[change] += self._items
        self._examples.setdefault(change, example)
