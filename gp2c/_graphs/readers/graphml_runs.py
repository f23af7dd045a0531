"""Cuts plainly written nodes or edges out of GraphML, and splits them into columns.

Building and visiting an element for each tag takes three times as long. The pattern matches only
well-formed XML. Each run of items leaves a placeholder, so the XML parser still checks its context.
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from html import unescape
from itertools import compress, pairwise

from ..attributed import Column, Kind, Table

# The tag of a placeholder, which no file can have. Its `start` and `stop` are rows of the table.
RUN = f"run{os.urandom(8).hex()}"
_MAX_KEYS = 40
_BARRED = r"<>&\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"
_TEXT = rf"([^{_BARRED}]*+(?>&(?:amp|lt|gt|quot|apos);[^{_BARRED}]*+)*+)"
_VALUE = rf'"([^"\t\n{_BARRED}]*+)"'
_SPACE = r"[ \t\n]*+"
_TAGS = {
    "node": (rf"id={_VALUE}", ["id"]),
    "edge": (
        rf"(?:id={_VALUE} )?source={_VALUE} target={_VALUE}(?(1)|(?: id={_VALUE})?)",
        ["id", "source", "target", "late id"],
    ),
}


def cut_runs(text: str, kind: Kind, keys: Sequence[str]) -> tuple[str, Table]:
    """The rest of the text, and the items whose data have only these keys.

    The table has the text of the data by their keys, and XML attributes by names such as `@id`.
    """
    if len(keys) > _MAX_KEYS or "<![CDATA[" in text:  # CDATA could look like an item.
        return text, Table()
    start, names = _TAGS[kind]
    data = "|".join(f'{re.escape(key)}">{_TEXT}' for key in keys) or "(?!)"
    inside = rf'{_SPACE}(?:<data key="(?:{data})</data>{_SPACE})*</{kind}>'
    cells = re.split(rf"<{kind} {start} ?(?:/>|>{inside}){_SPACE}", text)
    headings = ["", *(f"@{name}" for name in names), *keys]
    columns: dict[str, Column] = {it: cells[at :: len(headings)] for at, it in enumerate(headings)}
    gaps = columns.pop("")  # The text before each item, and after the last.
    size = len(gaps) - 1
    if "&" in text:
        columns |= {key: [it and unescape(it) for it in columns[key]] for key in keys}
    if any(late := columns.pop("@late id", [])):
        columns["@id"] = [a or b for a, b in zip(columns["@id"], late, strict=True)]
    bounds = pairwise(sorted({0, size, *compress(range(size), gaps)}))
    rest = [f'{gaps[a]}<{RUN} kind="{kind}" start="{a}" stop="{b}"/>' for a, b in bounds]
    return "".join([*rest, gaps[size]]), Table([None] * size, columns)
