"""A graph in its user's terms: named nodes, edges, and a column of values for each attribute."""

from __future__ import annotations

import gc
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain, repeat
from types import NoneType
from typing import Any, Literal, TypeVar

from gp2_runtime._errors import GraphError

from .names import text_keys
from .wording import described, excerpt

Kind = Literal["node", "edge"]
Column = list[Any]  # A value for each item, or None for an item that lacks the attribute.
NULL = ...  # In a column, this stands for a value that really is None, such as JSON's null.

_T = TypeVar("_T")
_MAX_GAPS = 50_000_000  # Missing values take room too, so a small file could fill the memory.


@dataclass
class Table:
    """The nodes or the edges. An item's row is its position in each list."""

    keys: Column = field(default_factory=list)  # Names of nodes; multigraph keys of edges, or None.
    columns: dict[Any, Column] = field(default_factory=dict)
    shown: dict[Any, Column] = field(default_factory=dict)  # For labels, these override `columns`.
    label: tuple[str, ...] = ("label",)  # The attributes that make the label by default.
    untyped: set[Any] = field(default_factory=set)  # Attributes whose text may spell numbers.
    numeric: set[Any] = field(default_factory=set)  # Those of them that are meant as numbers.
    # The remaining fields let a writer lay the table out as its source did.
    types: dict[Any, Any] = field(default_factory=dict)  # GraphML's types, or pandas' dtypes.
    defaults: dict[Any, Any] = field(default_factory=dict)  # GraphML's. The columns hold them too.
    headings: list[Any] = field(default_factory=list)  # In order, with those of `key_headings`.
    key_headings: tuple[Any, ...] = ()  # The headings of the nodes' names, or of the two ends.
    index: dict[Any, Any] = field(default_factory=dict)  # A frame's level names, by heading.
    rows: Sequence[int] = ()  # In a result: each item's row in the input, or a later number.

    @classmethod
    def of(cls, records: Sequence[Mapping[Any, Any]]) -> Table:
        """A table of items that have these attributes, and no keys yet."""
        counts = Counter(chain.from_iterable(records))
        require_room(len(counts), len(records), counts.total())
        columns = {name: [each.get(name) for each in records] for name in counts}
        for name, column in columns.items():
            if list(map(type, column)).count(NoneType) > len(records) - counts[name]:
                pairs = zip(column, records, strict=True)
                columns[name] = [NULL if it is None and name in its else it for it, its in pairs]
        return cls([None] * len(records), columns)

    def pop(self, name: Any) -> Column:
        """Remove a column and return it. For an unknown name, every value is missing."""
        return self.columns.pop(name, None) or [None] * len(self.keys)

    def find(self, name: Any) -> Any:
        """The column that a name means: ignore letter case, and a type as in `cost:int`."""
        alike = (it for it in self.columns if str(it).lower().split(":")[0] == str(name).lower())
        return name if name in self.columns else next(alike, name)

    def take(self, rows: Sequence[int | None]) -> Table:
        """A table of these rows, in which None stands for a new item."""
        columns = {name: taken(column, rows) for name, column in self.columns.items()}
        return replace(self, keys=taken(self.keys, rows), columns=columns, shown={})

    def extend(self, other: Table) -> None:
        for name in dict.fromkeys([*self.columns, *other.columns]):
            column = self.columns.setdefault(name, [None] * len(self.keys))
            column += other.columns.get(name) or [None] * len(other.keys)
        self.keys += other.keys

    def records(self) -> Iterator[dict[Any, Any]]:
        """The attributes of each item."""
        names, columns = list(self.columns), self.columns.values()
        for row in zip(*columns, strict=True) if names else repeat((), len(self.keys)):
            pairs = zip(names, row, strict=True)
            yield {name: None if it is NULL else it for name, it in pairs if it is not None}


@dataclass
class AttributedGraph:
    nodes: Table = field(default_factory=Table)
    edges: Table = field(default_factory=Table)
    sources: Column = field(default_factory=list)
    targets: Column = field(default_factory=list)
    directed: bool = True
    undirected: list[bool] = field(default_factory=list)  # By edge, if a directed graph has some.
    multigraph: bool | None = None  # None if the source does not say.
    attributes: dict[Any, Any] = field(default_factory=dict)  # Of the graph itself.
    name: str = ""
    edge_ids: Column = field(default_factory=list)  # Keys for the GP 2 graph, if not positions.
    is_encoded: bool = False  # `label`, `mark` and `root` only spell a GP 2 graph.
    format: str | None = None  # None if the source is no file.
    style: dict[str, Any] = field(default_factory=dict)  # For that format, such as the separator.
    doubt: str | None = None  # Why the source may mean another graph, so that a run is refused.
    unread: set[str] = field(default_factory=set)  # What the source holds and this graph does not.

    def table(self, kind: Kind) -> Table:
        return self.nodes if kind == "node" else self.edges

    def item(self, kind: Kind, row: int) -> str:
        if kind == "node":
            return described(self.nodes.keys[row])
        return described(self.sources[row], self.targets[row])

    def set_directions(self, undirected: list[bool]) -> None:
        """Take a flag for each edge. A graph with both kinds of edge counts as directed."""
        self.directed = not all(undirected) if undirected else self.directed
        self.undirected = undirected if self.directed and any(undirected) else []

    def undirected_flags(self) -> list[bool]:
        """For each edge, whether it is undirected."""
        return self.undirected or [not self.directed] * len(self.sources)

    def has_parallel_edges(self) -> bool:
        pairs = zip(self.sources, self.targets, strict=True)
        return len(set(pairs if self.directed else map(frozenset, pairs))) < len(self.sources)

    def parse_names(self) -> None:
        """In a format whose names are all text, the name "7" is the key 7."""
        keys = dict(zip(self.nodes.keys, text_keys(self.nodes.keys), strict=True))
        for names in (self.nodes.keys, self.sources, self.targets):
            names[:] = map(keys.get, names, names)

    def check(self) -> None:
        """Refuse a node that is declared twice, and an edge whose end is not declared."""
        keys = set(self.nodes.keys)
        if len(keys) < len(self.nodes.keys):
            ((key, _),) = Counter(self.nodes.keys).most_common(1)
            raise GraphError(f"{described(key)} is declared twice")
        if not keys.issuperset(chain(self.sources, self.targets)):
            pairs = zip(self.sources, self.targets, strict=True)
            pair, end = next((pair, end) for pair in pairs for end in pair if end not in keys)
            fault = "an end is missing" if end is None else f"there is no node {excerpt(end)}"
            raise GraphError(f"{described(*pair)}: {fault}")


@contextmanager
def collector_paused() -> Iterator[None]:
    """A conversion makes many tuples and no cycles. The garbage collector would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def require_room(attributes: int, items: int, values: int) -> None:
    if attributes * items - values > _MAX_GAPS:
        raise GraphError(f"{attributes:,} attributes are too many, when most items lack them")


def taken(column: Column, rows: Sequence[int | None]) -> Column:
    if isinstance(rows, range):
        return column[rows.start : rows.stop]
    return [None if row is None else column[row] for row in rows]


def types_in(column: Column) -> set[type]:
    return set(map(type, column)) - {NoneType}


def distinct(column: Column) -> set[Any]:
    """A column's values. Lists and the like name nothing, so a column of them gives none."""
    return set() if types_in(column) & {list, dict, set} else set(column) - {None, ""}


def mapped(column: Column, convert: Callable[[Any], _T]) -> list[_T | None]:
    """Convert the values that are present. Equal values of one plain type share one call."""
    if types_in(column) in ({str}, {int}, {bool}):
        known = {it: convert(it) for it in dict.fromkeys(column) if it is not None}
        return list(map(known.get, column))
    return [None if it is None else convert(it) for it in column]
