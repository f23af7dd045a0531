"""Reads and builds pandas data frames: one of edges, and one of nodes."""

import importlib
import warnings
from contextlib import suppress
from typing import Any

from gp2_runtime._errors import GraphError
from gp2c._extras import require_extra
from gp2c._messages import Notify

from .attributed import NULL, AttributedGraph, Column, Kind, Table, types_in
from .readers.key_columns import key_column, named_ends, require_first_two
from .readers.tables import declare_ends
from .values import with_types
from .wording import excerpt, listed, suggestion
from .writers.losses import Losses
from .writers.tables import headed_columns

_CANNOT_HOLD = TypeError, ValueError, OverflowError, NotImplementedError  # From pandas and Arrow.


def read_frames(
    edges: Any, nodes: Any, ends: tuple[Any, Any] | None, directed: bool, notify: Notify
) -> AttributedGraph:
    """Index levels count as columns, as OSMnx keeps the ends of edges there."""
    graph = AttributedGraph(edges=_table(edges, "edge"), directed=directed)
    graph.edges.key_headings = _ends(graph.edges, ends)
    graph.sources, graph.targets = (_keys(graph.edges, it) for it in graph.edges.key_headings)
    if nodes is not None:
        table = graph.nodes = _table(nodes, "node")
        named = {*graph.sources, *graph.targets}
        at = key_column(table.headings, list(table.columns.values()), named)
        table.key_headings = (table.headings[at],)
        table.keys = _keys(table, table.headings[at])
        if at and _only_numbers_rows(nodes):
            del table.columns[table.headings[0]], table.index[table.headings[0]]
    declare_ends(graph, notify)
    return graph


def _table(frame: Any, kind: Kind) -> Table:
    """An index that only numbers the rows may hold the names of nodes, but is no attribute."""
    if not hasattr(frame, "dtypes") or not hasattr(frame, "columns"):
        raise TypeError(f"expected a DataFrame of {kind}s, found {type(frame).__name__}")
    table, series = Table([None] * len(frame)), list(frame.items())
    if kind == "node" or not _only_numbers_rows(frame):
        # By position, as `get_level_values` would take a number for a level's name.
        levels = frame.index.set_names([None] * frame.index.nlevels)
        for at, name in enumerate(frame.index.names):
            is_sole = levels.nlevels == 1 and "index" not in frame.columns
            spare = "index" if is_sole else f"level_{at}"
            heading = spare if name is None or name in frame.columns else name
            table.index[heading] = name
            series.insert(at, (heading, levels.get_level_values(at)))
    for heading, values in series:
        if heading in table.columns:
            raise GraphError(f"the {kind}s have two columns {excerpt(heading)}")
        kept = float if values.dtype == "object" else None  # That dtype tells NaN from None.
        pairs = zip(values.tolist(), values.isna().tolist(), strict=True)
        column = [None if is_gap and type(it) is not kept else it for it, is_gap in pairs]
        table.columns[heading], table.types[heading] = column, values.dtype
    table.headings = list(table.columns)
    return table


def _only_numbers_rows(frame: Any) -> bool:
    return bool(frame.index.names == [None] and frame.index.tolist() == list(range(len(frame))))


def _ends(table: Table, chosen: tuple[Any, Any] | None) -> tuple[Any, Any]:
    headings = table.headings
    if chosen is not None:
        if isinstance(chosen, str) or len(chosen) != 2 or chosen[0] == chosen[1]:
            raise GraphError(f"ends is a pair of column names, not {chosen!r}")
        for name in chosen:
            if name not in headings:
                hint = suggestion(name, headings) or f"; they have {listed(headings, 20)}"
                raise GraphError(f"the edges have no column {excerpt(name)}{hint}")
        return chosen[0], chosen[1]
    if found := named_ends(list(map(str, headings))):
        return headings[found.source], headings[found.target]
    named = [name for name in headings if table.index.get(name, name) is not None]
    if len(named) < 2:
        raise GraphError("the edges need two columns, for their sources and their targets")
    require_first_two(named, [table.columns[name] for name in named])
    return named[0], named[1]


def _keys(table: Table, heading: Any) -> Column:
    values = table.columns.pop(heading)
    for row, value in enumerate(values):
        if value is None or value != value or type(value).__hash__ is None:
            raise GraphError(f"row {row} of the column {excerpt(heading)} names no node")
    return values


def build_frame(graph: AttributedGraph, kind: Kind, notify: Notify) -> Any:
    require_extra("pandas", "a data frame", "pandas")
    pandas = importlib.import_module("pandas")
    graph, losses = with_types(graph), Losses("a data frame")
    table, keys = graph.nodes, {"id": graph.nodes.keys}
    if kind == "edge":
        table = graph.edges
        if graph.undirected:
            table = losses.with_directions(graph, "Type", "Directed", "Undirected")
        keys = {"source": graph.sources, "target": graph.targets}
    dtypes = table.types if graph.format is None else {}
    columns = headed_columns(table, keys, losses).items()
    frame = pandas.DataFrame({name: _series(pandas, it, dtypes.get(name)) for name, it in columns})
    if index := [heading for heading in table.index if heading in frame.columns]:
        frame = frame.set_index(index)
        frame.index.names = [table.index[heading] for heading in index]
    elif table.headings and list(table.rows) != list(range(len(frame))):
        frame.index = table.rows
    for note in losses.notes():
        notify(note)
    return frame


def _series(pandas: Any, values: Column, dtype: Any) -> Any:
    """A series of the first dtype that holds the values exactly, starting with the original one."""
    values = [None if it is NULL else it for it in values]
    has_gaps, types = any(it is None for it in values), types_in(values)
    nullable = ["Int64", "UInt64"] if types == {int} else ["boolean"] if types == {bool} else []
    for guess in [*[dtype] * (dtype is not None), *nullable * has_gaps, None]:
        with suppress(*_CANNOT_HOLD), warnings.catch_warnings(action="ignore"):
            series = pandas.Series(values, dtype=guess)
            found = series.tolist(), series.isna().tolist()
            if series.dtype == "object" or all(map(_is_kept, values, *found)):
                return series
    return pandas.Series(values, dtype=object)


def _is_kept(old: Any, new: Any, is_gap: bool) -> bool:
    return is_gap if old is None or old != old else not is_gap and bool(old == new)
