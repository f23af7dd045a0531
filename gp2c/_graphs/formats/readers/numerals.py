"""Numbers as spreadsheets write them, with a decimal comma or with groups of thousands."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ...attributes.notes import excerpt
from ...attributes.values import spells_number

_OTHER = {",": ".", ".": ","}
_GROUPED = {
    group: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}(?:\{group}[0-9]{{3}})+(?:\{point}[0-9]+)?")
    for group, point in _OTHER.items()
}
_SPACED = re.compile("[-+]?[1-9][0-9]{0,2}(?:[ '\u00a0\u202f][0-9]{3})+(?:[.,][0-9]+)?")


class Numerals:
    """`1,000` is one or a thousand. The other numbers of its column may tell which."""

    def __init__(self, sample: Iterable[str], separator: str) -> None:
        self.usual = "," if separator == ";" else "."  # Semicolons come with decimal commas.
        self.points = {
            point
            for text in sample
            for point in _OTHER
            if point in text
            and spells_number(text.replace(",", "."))
            and not _GROUPED[point].fullmatch(text)
        }

    def plain(self, text: str) -> str:
        """Rewrite a number with a decimal point and no groups. Ambiguity is a ValueError."""
        text = text.strip()
        if text.isdigit():
            return text
        if _SPACED.fullmatch(text):
            return re.sub(r"[^-+0-9.]", "", text.replace(",", "."))
        for group, point in _OTHER.items():
            if _GROUPED[group].fullmatch(text) and group not in self.points:
                is_usual = point == self.usual
                if point in text or point in self.points or (is_usual and text.count(group) > 1):
                    return text.replace(group, "").replace(point, ".")
                if is_usual:
                    raise ValueError(
                        f"in {excerpt(text)}, `{group}` may set off thousands or a fraction;"
                        " save the numbers without groups of thousands"
                    )
        pointed = text.replace(",", ".")
        return pointed if spells_number(pointed) else text
