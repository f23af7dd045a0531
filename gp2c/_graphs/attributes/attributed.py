"""A graph in its user's terms: named nodes, edges, and attributes of any type."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, repeat, starmap
from types import NoneType
from typing import Any

Record = Mapping[Any, Any]  # The attributes of one item. None is a value like any other.
Columns = Mapping[Any, list[Any]]  # The values of each attribute, with None for a missing one.


@dataclass
class _ColumnBlock:
    columns: Columns
    size: int

    def __iter__(self) -> Iterator[Record]:
        columns = self.columns
        for row in zip(*columns.values(), strict=True) if columns else repeat((), self.size):
            yield {name: it for name, it in zip(columns, row, strict=False) if it is not None}


class Records:
    """The attributes of a sequence of items, in the blocks of rows or columns that they came in."""

    def __init__(self, rows: Sequence[Record] = ()) -> None:
        self._blocks: list[Sequence[Record] | _ColumnBlock] = [rows]

    def add_rows(self, rows: Sequence[Record]) -> None:
        self._blocks.append(rows)

    def add_columns(self, columns: Columns, size: int) -> None:
        self._blocks.append(_ColumnBlock(columns, size))

    def __iter__(self) -> Iterator[Record]:
        return chain.from_iterable(self._blocks)

    def column(self, name: Hashable, default: object) -> list[Any]:
        values: list[Any] = []
        for block in self._blocks:
            if not isinstance(block, _ColumnBlock):
                values += [record.get(name, default) for record in block]
                continue
            found = block.columns.get(name) or repeat(None, block.size)
            values += found if default is None else (default if it is None else it for it in found)
        return values

    def spelt(self, spell: Callable[[Any, Any], str]) -> Iterator[Iterable[str]]:
        """For each item, `spell(attribute, value)` of each value. A missing one may be empty."""
        for block in self._blocks:
            if isinstance(block, _ColumnBlock) and block.columns:
                columns = (_spelt(spell, *each) for each in block.columns.items())
                yield from zip(*columns, strict=True)
            else:
                yield from (starmap(spell, record.items()) for record in block)

    def types(self) -> dict[Any, set[type]]:
        """The types of each attribute's values."""
        found: dict[Any, set[type]] = defaultdict(set)
        for block in self._blocks:
            if isinstance(block, _ColumnBlock):
                for name, column in block.columns.items():
                    found[name] |= set(map(type, column)) - {NoneType}
                continue
            for record in block:
                for name, value in record.items():
                    found[name].add(type(value))
        return found


def _spelt(spell: Callable[[Any, Any], str], name: Any, column: list[Any]) -> Iterator[str]:
    """Spell a column's values. If most are repeats, each distinct value is spelt only once."""
    is_text = set(map(type, column)) <= {str, bool, NoneType}
    if is_text and 2 * len(values := set(column)) < len(column):
        texts = {value: "" if value is None else spell(name, value) for value in values}
        return map(texts.__getitem__, column)
    return ("" if value is None else spell(name, value) for value in column)


@dataclass
class Table:
    """The nodes, or the edges."""

    # The nodes' names. For edges, what tells parallel ones apart in a multigraph, or None.
    keys: list[Any] = field(default_factory=list)
    records: Records = field(default_factory=Records)
    defaults: dict[Any, Any] = field(default_factory=dict)  # For the items that lack a value.
    # The attributes in their source's order, each with its GraphML type, pandas dtype or None.
    declared: dict[Any, Any] = field(default_factory=dict)
    # The columns in `declared` that hold the names of nodes, or the two ends of edges.
    key_columns: tuple[Any, ...] = ()
    # Attributes whose source has no types, so that their text may stand for numbers.
    untyped: frozenset[Any] = frozenset()

    def complete_records(self) -> Iterator[Record]:
        """The records, with the defaults filled in."""
        records = iter(self.records)
        return ({**self.defaults, **each} for each in records) if self.defaults else records

    def attributes(self) -> list[Any]:
        declared = [name for name in self.declared if name not in self.key_columns]
        return list(dict.fromkeys([*declared, *self.defaults, *self.records.types()]))


@dataclass
class AttributedGraph:
    nodes: Table = field(default_factory=Table)
    edges: Table = field(default_factory=Table)
    sources: list[Hashable] = field(default_factory=list)
    targets: list[Hashable] = field(default_factory=list)
    attributes: dict[Any, Any] = field(default_factory=dict)  # Of the graph itself.
    name: str = ""
    directed: bool = True
    multigraph: bool | None = None  # None if the source does not say.
    # How a spreadsheet of the user's country writes CSV.
    separator: str = ","
    decimal_point: str = "."

    def has_parallel_edges(self) -> bool:
        pairs = zip(self.sources, self.targets, strict=True)
        return len(set(pairs if self.directed else map(frozenset, pairs))) < len(self.sources)
