"""Reads and builds pandas data frames: one of edges, and one of nodes."""

from __future__ import annotations

import importlib
import warnings
from contextlib import suppress
from itertools import repeat
from typing import Any, NamedTuple

from gp2_runtime._errors import GraphError
from gp2c._extras import require_extra

from ..attributes.attributed import AttributedGraph
from ..attributes.importer import Importer, Items
from ..attributes.notes import Notify, excerpt, listed, suggestion
from ..attributes.values import with_types
from .readers.ends import named_ends
from .readers.node_tables import declare_ends, key_column
from .writers.losses import Losses
from .writers.tables import columns_of


class _Column(NamedTuple):
    """What is needed to rebuild a column of the frame that was read."""

    dtype: Any
    is_index: bool  # The column is a level of the frame's index.
    is_named: bool


def read_frames(edges: Any, nodes: Any, ends: tuple[Any, Any] | None, importer: Importer) -> None:
    """Import the frames. Index levels count as columns, as OSMnx keeps the ends of edges there."""
    importer.keys_are_text = False
    columns = _columns(edges, importer.edges)
    importer.edges.table.key_columns = ends = _ends(list(columns), ends, importer)
    keys = [_keys(columns.pop(end), end) for end in ends]
    importer.add_columns(importer.edges, keys, columns, repeat(0, len(edges)))
    named = importer.ends()
    if nodes is not None:
        columns = _columns(nodes, importer.nodes, with_numbering=True)
        headings = dict(enumerate(columns))
        at = key_column(headings, dict(enumerate(columns.values())), set(named), importer)
        importer.nodes.table.key_columns = (headings[at],)
        if at and _only_numbers_rows(nodes):
            del columns[headings[0]], importer.nodes.table.declared[headings[0]]
        keys = [_keys(columns.pop(headings[at]), headings[at])]
        importer.add_columns(importer.nodes, keys, columns, repeat(0, len(nodes)))
    declare_ends(importer, named)


def _columns(frame: Any, items: Items, with_numbering: bool = False) -> dict[Any, list[Any]]:
    """The frame's columns. An index that only numbers the rows counts only `with_numbering`."""
    if not hasattr(frame, "dtypes") or not hasattr(frame, "columns"):
        raise TypeError(f"expected a DataFrame of {items.kind}s, found {type(frame).__name__}")
    index = frame.index
    series = [(name, False, values) for name, values in frame.items()]
    if with_numbering or not _only_numbers_rows(frame):
        levels = enumerate(index.names)
        series[:0] = [(name, True, index.get_level_values(at)) for at, name in levels]
    columns: dict[Any, list[Any]] = {}
    for at, (name, is_index, values) in enumerate(series):
        is_named = not is_index or (name is not None and name not in frame.columns)
        is_plain = index.nlevels == 1 and "index" not in frame.columns
        heading = name if is_named else "index" if is_plain else f"level_{at}"
        if heading in columns:
            raise GraphError(f"the {items.kind}s have two columns {excerpt(heading)}")
        items.table.declared[heading] = _Column(values.dtype, is_index, is_named)
        pairs = zip(values.tolist(), values.isna().tolist(), strict=True)
        is_object = values.dtype == "object"  # This dtype tells None from NaN, so NaN stays.
        columns[heading] = [
            None if is_missing and not (is_object and type(it) is float) else it
            for it, is_missing in pairs
        ]
    return columns


def _only_numbers_rows(frame: Any) -> bool:
    return bool(frame.index.names == [None] and frame.index.tolist() == list(range(len(frame))))


def _ends(
    headings: list[Any], chosen: tuple[Any, Any] | None, importer: Importer
) -> tuple[Any, Any]:
    if chosen is not None:
        if isinstance(chosen, str) or len(chosen) != 2 or chosen[0] == chosen[1]:
            raise ValueError(f"ends is a pair of column names, not {chosen!r}")
        for name in chosen:
            if name not in headings:
                hint = suggestion(name, headings) or f"; they have {listed(headings, 20)}"
                raise GraphError(f"the edges have no column {excerpt(name)}{hint}")
        return chosen[0], chosen[1]
    if found := named_ends(list(map(str, headings))):
        return headings[found.source], headings[found.target]
    own = [name for name in headings if importer.edges.table.declared[name].is_named]
    if len(own) < 2:
        raise GraphError("the edges need two columns, for their sources and their targets")
    if own[2:]:
        names = listed(own[:2])
        importer.note(f"the columns {names} were taken for the ends; --ends chooses others")
    return own[0], own[1]


def _keys(values: list[Any], heading: Any) -> list[Any]:
    for row, value in enumerate(values):
        if value is None or value != value or type(value).__hash__ is None:
            raise GraphError(f"row {row} of the column {excerpt(heading)} names no node")
    return values


def build_frame(graph: AttributedGraph, table_name: str, notify: Notify) -> Any:
    if table_name not in ("edges", "nodes"):
        raise ValueError(f"table is 'edges' or 'nodes', not {table_name!r}")
    require_extra("pandas", "a data frame", "pandas")
    pandas = importlib.import_module("pandas")
    graph = with_types(graph)
    if table_name == "nodes":
        table, keys = graph.nodes, {"id": graph.nodes.keys}
    else:
        table, keys = graph.edges, {"source": graph.sources, "target": graph.targets}
    losses = Losses("a data frame", notify)
    known = {name: it for name, it in table.declared.items() if isinstance(it, _Column)}
    frame = pandas.DataFrame(
        {
            heading: _series(pandas, values, known[heading].dtype if heading in known else None)
            for heading, values in columns_of(table, keys, losses).items()
        }
    )
    if index := [name for name, column in known.items() if column.is_index]:
        frame = frame.set_index(index)
        frame.index.names = [name if known[name].is_named else None for name in index]
    losses.report()
    return frame


def _series(pandas: Any, values: list[Any], dtype: Any) -> Any:
    """A series of the original dtype if that holds the values, or else of a nullable one."""
    types = set(map(type, values))
    nullable = {int: "Int64", bool: "boolean"}
    guesses = [it for kind, it in nullable.items() if types == {kind, type(None)}]
    for guess in ([] if dtype is None else [dtype]) + guesses:
        with (
            suppress(TypeError, ValueError, OverflowError),
            warnings.catch_warnings(action="ignore"),
        ):
            series = pandas.Series(values, dtype=guess)
            pairs = zip(values, series.tolist(), series.isna().tolist(), strict=True)
            if series.dtype == "object" or all(
                is_missing if old is None else not is_missing and old == new
                for old, new, is_missing in pairs
            ):
                return series
    return pandas.Series(values)
