"""The names that a table's header gives to the two ends of an edge."""

from __future__ import annotations

import re
from itertools import product
from typing import Literal, NamedTuple

from .neo4j import end_columns

Trust = Literal["sure", "likely", "doubtful"]  # That two names are headings, and not nodes.

# Each row pairs any of some names for the source with any of some for the target.
_NAMES: list[tuple[str, str, Trust]] = [
    ("source", "target", "sure"),
    ("from", "to", "sure"),
    ("src", "dst", "sure"),
    ("src", "dest tgt trg target", "likely"),
    ("source origin", "destination dest", "likely"),
    ("start", "end", "likely"),
    ("parent", "child", "likely"),
    ("sender", "receiver recipient", "likely"),
    ("#1", "#2", "likely"),
    ("#a", "#b", "likely"),
    ("#u", "#v", "likely"),
    ("u", "v", "doubtful"),
    ("i", "j", "doubtful"),
]
_PAIRS = {pair: trust for *ends, trust in _NAMES for pair in product(*map(str.split, ends))}
_FILLER = re.compile(r"node|vertex|name|id")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+")
_NO_NODES = {"date", "time", "timestamp", "year", "day", "at", "port", "lat", "lon", "lng"}


class Ends(NamedTuple):
    source: int
    target: int
    trust: Trust


def named_ends(header: list[str]) -> Ends | None:
    """Find the ends by their headings. Whole names win over ones like `from_station`."""
    if columns := end_columns(header):
        return Ends(*columns, "sure")
    names = list(map(bare_name, header))
    for (source, target), trust in _PAIRS.items():
        if source in names and target in names:
            return Ends(names.index(source), names.index(target), trust)
    compounds = _compounds(header)
    for (source, target), trust in _PAIRS.items():
        for (word, rest), column in compounds.items():
            if trust != "doubtful" and word == source and (target, rest) in compounds:
                return Ends(column, compounds[target, rest], "likely")
    return None


def chosen_ends(header: list[str] | None, wanted: tuple[str, str]) -> Ends:
    """The columns that the user has named, or numbered from 1. An unknown one is a ValueError."""
    columns = {str(number + 1): number for number in range(100)}
    columns |= {name.lower(): number for number, name in enumerate(header or ())}
    for name in wanted:
        if name.lower() not in columns:
            known = ", ".join(map(repr, header[:12])) if header else "numbered from 1"
            raise ValueError(f"--ends: there is no column {name!r}; they are {known}")
    return Ends(columns[wanted[0].lower()], columns[wanted[1].lower()], "sure")


def bare_name(cell: str) -> str:
    """`FromNodeId` gives "from", and `node_1` gives "#1"."""
    name = re.sub(r"[\W_]", "", cell.lower())
    bare = _FILLER.sub("", name)
    return f"#{bare}" if len(bare) == 1 and bare != name else bare


def _compounds(header: list[str]) -> dict[tuple[str, tuple[str, ...]], int]:
    """The columns by their first or last word, and their other words."""
    found: dict[tuple[str, tuple[str, ...]], int] = {}
    for column, cell in enumerate(header):
        words = tuple(word.lower() for word in _WORD.findall(cell))
        if len(words) > 1 and _NO_NODES.isdisjoint(words):
            found.setdefault((words[0], words[1:]), column)
            found.setdefault((words[-1], words[:-1]), column)
    return found
