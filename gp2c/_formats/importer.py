"""Collects the nodes and edges that a reader finds, with their values as the file has them.

Only at the end is it known what they mean: an edge may come before its ends, and the attribute that
says how labels are written may come last.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

from gp2_runtime._errors import GraphError
from gp2_runtime._run.machine import EdgeRow, NodeRow
from gp2_runtime._values import to_mark

from .detection import FORMATS
from .input_file import InputFile
from .labels import LabelMaker, parse_label_text
from .names import text_key, text_keys
from .notes import excerpt
from .readers.separators import check_separator

VERSION = "1"  # Of the graph attribute `gp2`, which says that labels are in GP 2 syntax.
Columns = Mapping[str, list[Any]]  # The values of each attribute, with None for a missing one.
NO_ATTRIBUTES: Mapping[str, object] = {}
_BATCH = 4096


@dataclass(frozen=True)
class ReadOptions:
    """The command line's --from, --mark, --label, --scale, --header, --ends and --separator."""

    format: str | None = None
    mark: str | None = None
    label: str | None = None
    scale: int | None = None
    header: bool | None = None
    ends: tuple[str, str] | None = None
    separator: str | None = None

    def __post_init__(self) -> None:
        if self.format not in (None, *FORMATS):
            raise ValueError(f"format is one of {', '.join(FORMATS)}, not {self.format!r}")
        if self.scale is not None and not (type(self.scale) is int and self.scale > 0):
            raise ValueError(f"scale is a positive integer, not {self.scale!r}")
        if self.ends is not None and (isinstance(self.ends, str) or len(self.ends) != 2):
            raise ValueError(f"ends is a pair of column names, not {self.ends!r}")
        if self.separator is not None:
            check_separator(self.separator)
        to_mark(self.mark, of_node=True)


class Items:
    """In columns, which take less memory than rows, and which C can fill and convert."""

    def __init__(self) -> None:
        self.keys: list[Any] = []
        self.labels: list[Any] = []
        self.marks: list[Any] = []
        self.places = array("q")
        self.batch: list[Any] = []  # The arguments of the latest calls, end to end.


class _Keys(dict[str | None, Hashable]):
    """The key for each name of a node. It is worked out, and stored, only once."""

    def __missing__(self, name: str | None) -> Hashable:
        key = self[name] = None if name is None else text_key(name)
        return key


class Importer:
    """A reader adds items with their attributes and places, and sets the fields that concern it."""

    def __init__(self, file: InputFile, options: ReadOptions) -> None:
        self.file = file
        self.options = options
        self.label = "" if options.label == "none" else options.label or "label"
        self.labels = LabelMaker(options.scale)
        self.nodes, self.edges = Items(), Items()
        self.roots: list[Any] = []
        self.sources: list[Any] = []
        self.targets: list[Any] = []
        self.seen: set[str] = set()  # The names of attributes.
        self._keys = _Keys()

        self.line_of: Callable[[int], int | None] = int  # For a place.
        self.edge_key = "gp2_id"
        self.keys_are_text = True
        self.directed = True
        self.has_unnamed_values = False

    @property
    def wanted(self) -> set[str]:
        return {self.label, "mark", "root", self.edge_key}

    @property
    def weight(self) -> str:
        """The attribute for a value that the file gives no name. It is the label by default."""
        return "weight" if self.label in ("", "id") else self.label

    def node(self, key: object, attributes: Mapping[str, object], place: int) -> None:
        batch = self.nodes.batch
        batch += key, attributes, place
        if len(batch) > _BATCH:
            self.flush()

    def edge(
        self, source: object, target: object, attributes: Mapping[str, object], place: int
    ) -> None:
        batch = self.edges.batch
        batch += source, target, attributes, place
        if len(batch) > _BATCH:
            self.flush()

    def nodes_at_once(self, keys: list[Any], columns: Columns, places: Iterable[int]) -> None:
        self.flush()
        self._extend(self.nodes, [keys], columns, places)

    def edges_at_once(self, ends: list[list[Any]], columns: Columns, places: Iterable[int]) -> None:
        self.flush()
        self._extend(self.edges, ends, columns, places)

    def flush(self) -> None:
        """Bring the columns up to date."""
        for items, width in ((self.nodes, 3), (self.edges, 4)):
            *keys, records, places = (items.batch[at::width] for at in range(width))
            items.batch.clear()
            names = set().union(*records)
            self.seen |= names
            columns = {name: [each.get(name) for each in records] for name in names & self.wanted}
            self._extend(items, keys, columns, places)

    def _extend(
        self, items: Items, keys: list[list[Any]], columns: Columns, places: Iterable[int]
    ) -> None:
        is_node = items is self.nodes
        for column, found in zip(
            [items.keys] if is_node else [self.sources, self.targets], keys, strict=True
        ):
            column += map(self._keys.__getitem__, found) if self.keys_are_text else found
        third = (self.roots, "root") if is_node else (items.keys, self.edge_key)
        for column, name in ((items.labels, self.label), (items.marks, "mark"), third):
            if name not in columns:
                column += [None] * len(keys[0])
            else:
                column += columns[name] if column is items.keys else _shared(columns[name])
        items.places.extend(places)
        self.seen.update(columns)

    def ends(self) -> list[Hashable]:
        """The nodes that the edges name, in that order."""
        self.flush()
        pairs = zip(self.sources, self.targets, strict=True)
        return list(dict.fromkeys(chain.from_iterable(pairs)))

    def declare_numbers(self, count: int, place: int) -> None:
        """For a format whose nodes are 1 to `count`."""
        if count > self.file.max_items():
            raise self.error(f"{excerpt(count)} nodes are too many for so short a file", place)
        self.keys_are_text = False
        self.declare(list(range(1, count + 1)), place)

    def declare(self, keys: list[Any], place: int) -> None:
        self.nodes.keys += keys
        self.nodes.places += array("q", [place]) * len(keys)
        for column in (self.nodes.labels, self.nodes.marks, self.roots):
            column += [None] * len(keys)

    def version(self, found: object) -> None:
        """Take the graph attribute `gp2`."""
        if found is not None and str(found) != VERSION:
            raise self.file.error(
                f"the graph attribute gp2 is {excerpt(found)}; this needs a newer gp2c"
            )
        if found is not None and self.label == "label":
            self.labels.interpret = parse_label_text

    def error(self, message: object, place: int) -> GraphError:
        return self.file.error(message, self.line_of(place))

    def note(self, message: str) -> None:
        self.file.notes.append(message)

    def reorder_edges(self, order: list[int]) -> None:
        edges = self.edges
        for column in (edges.keys, self.sources, self.targets, edges.labels, edges.marks):
            column[:] = [column[number] for number in order]
        edges.places = array("q", [edges.places[number] for number in order])

    def parse_keys(self) -> None:
        """Make numbers of keys that are all text, as host syntax does not tell the two apart."""
        if set(map(type, self.nodes.keys)) == {str}:
            parsed = dict(zip(self.nodes.keys, text_keys(self.nodes.keys), strict=True))
            for column in (self.nodes.keys, self.sources, self.targets):
                column[:] = map(parsed.__getitem__, column)
        if set(map(type, self.edges.keys)) == {str}:
            self.edges.keys = text_keys(self.edges.keys)

    def close(self) -> None:
        """No more items will come."""
        self.flush()
        self._keys.clear()

    def rows(self) -> tuple[Iterator[NodeRow], Iterator[EdgeRow]]:
        nodes, edges = self.nodes, self.edges
        return (
            zip(nodes.keys, nodes.labels, nodes.marks, self.roots, strict=True),
            zip(edges.keys, self.sources, self.targets, edges.labels, edges.marks, strict=True),
        )


def _shared(values: list[Any]) -> Iterable[Any]:
    """Equal strings become one object."""
    known: dict[str, str] = {}
    return map(known.setdefault, values, values) if set(map(type, values)) == {str} else values
