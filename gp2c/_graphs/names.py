"""Names as text: the keys of nodes and edges, and names that must not clash."""

import re
from collections.abc import Container, Hashable
from typing import Any

from gp2_runtime._core.labels import format_int, parse_int

_INTEGER = re.compile(r"0|-?[1-9][0-9]*")


def key_text(key: Hashable) -> str:
    return format_int(key) if type(key) is int else str(key)


def text_key(text: str) -> int | str:
    """The key for a name: an int if the text is how that int prints, so `007` stays text."""
    if not _INTEGER.fullmatch(text):
        return text
    return -parse_int(text[1:]) if text[0] == "-" else parse_int(text)


def text_keys(texts: list[Any]) -> list[Any]:
    """`text_key` of each text that is not None, with a fast path for a list of integers."""
    try:
        numbers = list(map(int, texts))
        if list(map(str, numbers)) == texts:
            return numbers
    except (TypeError, ValueError):
        pass
    return [text and text_key(text) for text in texts]


def unused(text: str, taken: Container[object], suffix: str) -> str:
    while text in taken:
        text += suffix
    return text
