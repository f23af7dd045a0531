"""Long strings in DOT. Graphviz refuses one of over 16,384 bytes, but joins those with a `+`."""

import re

LONGEST = 2000  # In characters, each of which may be an escape and take several bytes.
_PIECE = re.compile(rf"(?s:\\.|.){{1,{LONGEST}}}")


def in_quotes(escaped: str) -> str:
    """Quote escaped text. Long text is cut into pieces, but never inside an escape."""
    if len(escaped) <= LONGEST:
        return f'"{escaped}"'
    return " + ".join(f'"{piece}"' for piece in _PIECE.findall(escaped))
