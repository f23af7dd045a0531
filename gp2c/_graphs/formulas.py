"""Keeps a spreadsheet from running a cell's text as a formula.

A `'` goes before such text. A table in which gp2c has done that starts with a quoted heading, and
only from a table that starts so does the reader take a `'` off again.
"""

import re

from .values import spells_number

_FORMULA = re.compile(r"'*+\s*+[-=+@]\s*+\S")
_GUARDED = re.compile(r"'\s*+[-=+@]")


def guarded(text: str, decimal_point: str) -> str:
    """Text that looks guarded already gets a `'` too, so that `unguarded` is the inverse."""
    is_formula = _FORMULA.match(text) and not spells_number(text.replace(decimal_point, "."))
    return f"'{text}" if is_formula else text


def unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text


def has_guards(table: str) -> bool:
    return table.startswith('"') and _GUARDED.search(table) is not None
