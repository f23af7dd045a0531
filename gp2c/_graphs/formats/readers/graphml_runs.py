"""Splits runs of plainly written GraphML nodes or edges into columns, by regular expression.

Building and visiting an element for each tag takes three times as long. The pattern matches only
well-formed XML. The XML parser gets one placeholder for the run, and so still checks its context.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from html import unescape
from typing import NamedTuple

_MAX_KEYS = 40
_BARRED = r"<>&\r\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"
_ENTITY = "&(?:amp|lt|gt|quot|apos);"
_TEXT = rf"([^{_BARRED}]*+(?>{_ENTITY}[^{_BARRED}]*+)*+)"
_VALUE = rf'"([^"\t\n{_BARRED}]*+)"'
_SPACE = r"[ \t\r\n]*+"
_TAGS = {
    "node": (rf"id={_VALUE}", ["id"]),
    "edge": (
        rf"(?:id={_VALUE} )?source={_VALUE} target={_VALUE}(?(1)|(?: id={_VALUE})?)",
        ["id", "source", "target", "late id"],
    ),
}

Column = list[str | None]


class Run(NamedTuple):
    tag: str
    attributes: dict[str, Column]
    data: dict[str, Column]  # By key.


def split_run(chunk: bytes, keys: Sequence[str]) -> Run | None:
    """Split a chunk, or return None unless all of it is one run whose data have these keys."""
    tag = chunk[1:5].decode("latin-1")
    if tag not in _TAGS or len(keys) > _MAX_KEYS or not all(map(str.isidentifier, keys)):
        return None
    start, names = _TAGS[tag]
    data = "|".join(f'{key}">{_TEXT}' for key in keys) or "(?!)"
    inside = rf'{_SPACE}(?:<data key="(?:{data})</data>{_SPACE})*</{tag}>'
    # The last group takes all that is left, so that the split cannot skip anything.
    cells = re.split(rf"<{tag} {start} ?(?:/>|>{inside}){_SPACE}|(?s:(.+))", chunk.decode())
    if cells[-2]:
        return None
    width = len(names) + len(keys) + 2
    columns: list[Column] = [cells[at::width] for at in range(1, width - 1)]
    if b"&" in chunk:
        columns = [[text and unescape(text) for text in each] for each in columns]
    attributes = dict(zip(names, columns, strict=False))
    if any(late := attributes.pop("late id", [])):
        attributes["id"] = [a or b for a, b in zip(attributes["id"], late, strict=True)]
    return Run(tag, attributes, dict(zip(keys, columns[len(names) :], strict=True)))
