"""Labels, marks and the arithmetic that differs from Python's."""

from __future__ import annotations

from typing import Final

Label = tuple[int | str, ...]

UNMARKED: Final = 0
RED: Final = 1
GREEN: Final = 2
BLUE: Final = 3
GREY: Final = 4
DASHED: Final = 5
DELETED: Final = 6  # The mark of an item that is not in the graph.
ANY: Final = 7  # Only in patterns: every mark but UNMARKED.

MARK_NAMES: Final = ("none", "red", "green", "blue", "grey", "dashed")

# CPython caps conversions between int and str, for the whole process, at 640 digits or
# more. Longer numbers are converted in halves, which leaves that setting alone.
_SAFE_DIGITS: Final = 600
_SAFE_BITS: Final = 1900


def parse_int(digits: str) -> int:
    """Convert any number of digits."""
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return parse_int(digits[:-half]) * scale + parse_int(digits[-half:])


def format_int(number: int) -> str:
    """Write an integer of any size."""
    if number.bit_length() <= _SAFE_BITS:
        return str(number)
    if number < 0:
        return "-" + format_int(-number)
    half = number.bit_length() * 3 // 20
    high, low = divmod(number, 10**half)
    return format_int(high) + format_int(low).zfill(half)


def format_atom(atom: int | str) -> str:
    return f'"{atom}"' if isinstance(atom, str) else format_int(atom)


def format_label(label: Label, mark: int) -> str:
    if len(label) == 1:
        text = format_atom(label[0])
    else:
        text = ":".join([format_atom(atom) for atom in label]) or "empty"
    return text if mark == UNMARKED else f"{text} # {MARK_NAMES[mark]}"


def divide(dividend: int, divisor: int, rule: str) -> int:
    """Divide, truncating toward zero."""
    if divisor == 0:
        raise ZeroDivisionError(f"rule {rule}: division by zero")
    quotient = abs(dividend) // abs(divisor)
    return quotient if (dividend < 0) == (divisor < 0) else -quotient


def clamp(value: int, low: int, high: int) -> int:
    """Probabilistic GP 2's `bound`."""
    return low if value < low else high if value > high else value


def atom_length(atom: int | str) -> int:
    """GP 2's `length` of an atom: a string's characters, and 1 for an integer."""
    return len(atom) if isinstance(atom, str) else 1
