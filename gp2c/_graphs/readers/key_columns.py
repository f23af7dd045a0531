"""Finds the columns of a table that name nodes: the two ends of edges, or the nodes themselves."""

import re
from collections.abc import Collection, Hashable, Sequence
from itertools import product
from numbers import Number
from typing import Any, Literal, NamedTuple

from gp2_runtime._errors import GraphError
from gp2c._messages import Message, Option

from ..attributed import Column, distinct
from ..values import spells_number
from ..wording import listed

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
_VALUES = {"weight", "label", "mark", "cost", "length", "km", "distance", "value", "capacity"}
_KEY_HEADINGS = ("id", "node", "node_id", "nodeid", "osmid", "key", "name")
# The headings of Neo4j's importer, such as `:START_ID(Person)`, and those that APOC exports.
_NEO4J = re.compile(r".*:(START_ID|END_ID|ID)(?:\(([^()]*)\))?(?:\{.*\})?|_(start|end|id)")


class Ends(NamedTuple):
    source: int
    target: int
    trust: Trust


def named_ends(header: list[str]) -> Ends | None:
    """Find the ends by their headings. Whole names win over ones like `from_station`."""
    roles = list(map(neo4j_role, header))
    if "start" in roles and "end" in roles:
        return Ends(roles.index("start"), roles.index("end"), "sure")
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


def require_first_two(headings: Sequence[object], columns: list[Column]) -> None:
    """Where no heading names the ends, refuse unless only the first two columns can hold them."""
    first, second, *others = map(distinct, columns)
    for heading, other in zip(headings[2:], others, strict=True):
        is_apart = not first.isdisjoint(second) and other.isdisjoint(first | second)
        is_unlike = are_numbers(other) and not (are_numbers(first) or are_numbers(second))
        if other and not (str(heading).lower() in _VALUES or is_apart or is_unlike):
            cause = f"it is unclear which of the columns {listed(headings, 12)} are the ends"
            raise GraphError(Message(cause, "name those two with {}", Option("ends")))


def key_column(headings: list[Any], columns: list[Column], ends: set[Hashable]) -> int:
    """The column with the names of the nodes: the one that has the most names that edges use.

    A column with a heading such as `id` wins if it has any of them.
    """
    counts = [len(ends & distinct(column)) for column in columns]
    fitting = [at for at, count in enumerate(counts) if count] or range(len(columns))
    names = [neo4j_role(name) or name.lower() for name in map(str, headings)]
    usual = [at for at in fitting if names[at] in _KEY_HEADINGS]
    best = max(usual or fitting, key=counts.__getitem__)
    tied = [headings[at] for at in fitting if counts[at] == counts[best]]
    if not usual and (tied[1:] or (ends and not counts[best])):
        cause = f"it is unclear which of the columns {listed(tied, 12)} names the nodes"
        raise GraphError(f"{cause}; call that one `id`")
    return best


def neo4j_role(heading: str) -> str | None:
    """What Neo4j keeps under a heading: "start", "end" or "id"."""
    found = _NEO4J.fullmatch(heading)
    return (found[1] or found[3]).lower().removesuffix("_id") if found else None


def id_space(heading: str) -> str:
    """`:START_ID(Person)` has the space Person. Nodes in two spaces may have the same id."""
    found = _NEO4J.fullmatch(heading)
    return (found[2] or "") if found else ""


def are_numbers(values: Collection[object]) -> bool:
    return bool(values) and all(
        spells_number(it.replace(",", ".")) if isinstance(it, str) else isinstance(it, Number)
        for it in values
    )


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
