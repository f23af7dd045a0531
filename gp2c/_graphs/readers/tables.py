"""Reads edge lists, CSV and TSV: a table with an edge in each row, and perhaps one of nodes."""

import functools
import re
import unicodedata
from collections.abc import Hashable, Mapping
from itertools import chain

from gp2_runtime._errors import GraphError
from gp2c._messages import Message, Notify, Option

from ..attributed import AttributedGraph, Column, Table, mapped, taken
from ..files.input_file import at_line
from ..values import parse_number
from ..wording import counted, excerpt
from .cells import Cells
from .dictionaries import read_dictionary
from .headers import MAX_TITLE, Layout, chosen_layout, count_title, find_layout, require_first_edge
from .key_columns import are_numbers, id_space, key_column, require_first_two
from .rows import NO_HEADER, Sheet, trimmed

_FORMATS = {"": "edgelist", "\t": "tsv"}  # By separator, for a text of no known format.
_SUMS = ("total", "totals", "grand total", "sum")
_WHOLE = re.compile(r"-?(?:0|[1-9][0-9]*)\.0")


def read(
    text: str,
    format: str | None,
    has_header: bool | None,
    ends: tuple[str, str] | None,
    separator: str | None,
) -> AttributedGraph:
    """Without a format, the text is whichever of the three its separator suggests."""
    sheet = Sheet(text, separator, format in (None, "edgelist"), has_header is False)
    has_header = False if text.startswith(NO_HEADER) else has_header
    sample = sheet.sample()
    table = [cells for _, cells in sample]
    comments = {at: sheet.comment_above(row) for at, (row, _) in enumerate(sample[:MAX_TITLE])}
    find = functools.partial(find_layout, table, comments, has_header, not sheet.separator)
    layout = chosen_layout(table, ends, has_header, find) if ends else find()
    header, first = layout.header or [], sample[layout.title][0] if sample else 0
    has_header_row = bool(header) and not layout.is_comment
    rows = sheet.rows(has_header_row)
    if not layout.has_named_ends:
        sheet.require_clear_separator()
    sheet.require_clear_comments(first + 1 if header or not sheet.separator else 1)

    graph = AttributedGraph(format=format or _FORMATS.get(sheet.separator, "csv"))
    if not sample and has_header is None and format in ("csv", "tsv"):
        cause = "the table is empty, without even a header"
        graph.doubt = Message(cause, "{} takes it for the empty graph", Option("header", False))
    if layout.title or (sheet.comments and not text.startswith(NO_HEADER)):
        graph.unread.add("title" if layout.title else "comments")
    cells = Cells(sheet, rows, first + has_header_row, header, pads=ends is not None)
    _read_edges(graph, cells, layout)
    if cells.body and not layout.has_named_ends:
        _require_clear_ends(graph, cells, layout)
    if cells.body and not header and has_header is None and format != "edgelist":
        require_first_edge(trimmed(cells.body[0]), graph.sources, graph.targets)
    _mend_names(graph)
    return graph


def _require_clear_ends(graph: AttributedGraph, cells: Cells, layout: Layout) -> None:
    is_spaced = not (cells.header or cells.sheet.separator) and graph.edges.untyped
    third = graph.edges.columns.get("weight", []) if is_spaced else []
    if cells.header[layout.target + 1 :]:
        columns = slice(layout.source, len(cells.header))
        require_first_two(cells.header[columns], cells.columns[columns])
    elif third and not any(are_numbers([it]) for it in third + graph.sources):
        cause = f"in {excerpt(' '.join(cells.body[0]))}, a name may have several words"
        advice = "put quotes around such names, or else give {}"
        raise at_line(Message(cause, advice, Option("ends", ["1", "2"])), cells.line(0))


def _read_edges(graph: AttributedGraph, cells: Cells, layout: Layout) -> None:
    columns = cells.columns
    if not cells.header and columns[2:] and set(columns[1]) in ({"->"}, {"--"}):
        graph.directed = columns.pop(1)[0] == "->"
        graph.unread.add("layout")
    graph.sources, graph.targets = cells.names(layout.source), cells.names(layout.target)
    keys: Column = [None] * len(cells.body)
    edges = graph.edges = cells.table(keys, [layout.source, layout.target], graph)
    if not cells.header and any(cell[:1] == "{" for column in columns[2:] for cell in column[:200]):
        _read_dictionaries(edges, cells)
    elif not cells.header:
        graph.style["bare"] = True
    elif edges.key_headings == ("_start", "_end") and "_id" in edges.columns:
        _split_apoc(graph)
    for missing, ends in (("source", graph.sources), ("target", graph.targets)):
        if None in ends:
            row = ends.index(None)
            advice = "two names, not in brackets" if "(" in cells.body[row][0] else "both ends"
            raise at_line(f"this row has no {missing}; an edge needs {advice}", cells.line(row))
    edges, weight = graph.edges, graph.edges.find("weight")
    if weight not in edges.columns and layout.is_comment and edges.columns:
        weight = next(iter(edges.columns))
    if not any(it is not None for it in edges.columns.get(edges.find("label"), ())):
        edges.label = (weight,)
    edges.numeric = {edges.find("weight")}
    # Gephi's column `Type` says which edges are undirected.
    if (name := edges.find("type")) in edges.untyped:
        kinds = mapped(edges.columns.get(name, []), lambda it: it.strip().lower())
        if "undirected" in kinds and set(kinds) <= {"undirected", "directed", None}:
            graph.set_directions([kind == "undirected" for kind in kinds])


def _read_dictionaries(edges: Table, cells: Cells) -> None:
    """NetworkX writes an edge's attributes after its ends. A row may have a weight instead."""

    @functools.lru_cache(1 << 12)
    def attributes(text: str | None) -> Mapping[str, object]:
        number = None if not text or text[0] == "{" else parse_number(text)
        found = read_dictionary(text or "{}") if number is None else {"weight": number}
        if found is None or len(edges.columns) > 1:
            cause = f"expected two names and then a Python dictionary, found {excerpt(text)}"
            raise at_line(cause, cells.line(column.index(text)))
        return found

    column = next(iter(edges.columns.values()))
    edges.columns, edges.untyped = Table.of(list(map(attributes, column))).columns, set()


def _split_apoc(graph: AttributedGraph) -> None:
    """Neo4j's APOC exports nodes and edges in one table. The rows of nodes have an `_id`."""
    ids = graph.edges.columns.pop("_id")
    nodes = [row for row, id in enumerate(ids) if id and not graph.sources[row]]
    edges = sorted(set(range(len(ids))).difference(nodes))
    graph.nodes, graph.edges = graph.edges.take(nodes), graph.edges.take(edges)
    graph.nodes.keys, graph.nodes.key_headings = taken(ids, nodes), ()
    graph.sources, graph.targets = taken(graph.sources, edges), taken(graph.targets, edges)
    for table in (graph.nodes, graph.edges):
        table.columns = {name: column for name, column in table.columns.items() if any(column)}
    graph.unread.add("layout")


def _mend_names(graph: AttributedGraph) -> None:
    """Keep Neo4j's id spaces apart, and undo pandas' 1.0 for 1 in a column that has had a gap."""
    ends: list[Column] = [graph.sources, graph.targets]
    spaces = list(map(id_space, graph.edges.key_headings))
    if len(set(spaces)) > 1 and not set(graph.sources).isdisjoint(graph.targets):
        for space, names in zip(spaces, ends, strict=True):
            names[:] = (f"{space}_{name}" for name in names)
        graph.unread.add("layout")
    for names, others in (ends, ends[::-1]):
        if all(map(_WHOLE.fullmatch, names)) and all(map(str.isdecimal, others)):
            names[:] = (name[:-2] for name in names)


def read_nodes(text: str, separator: str | None, graph: AttributedGraph) -> None:
    """Give a graph of edges its nodes. A title may precede the header."""
    sheet = Sheet(text, separator, loose=False, is_literal=False)
    ends = {*graph.sources, *graph.targets}
    sample = sheet.sample()
    if not sample:
        raise GraphError("a table of nodes needs a header")
    if not sheet.separator and len(sample[0][1]) == 1:
        sheet.separator = ","  # With only one column, spaces belong to the names.
        sample = sheet.sample()
    table = [cells for _, cells in sample]
    title = count_title(table, not sheet.separator, True) if max(map(len, table)) > 1 else 0
    row, header = sample[title]
    cells = Cells(sheet, sheet.rows(has_header=True), row + 1, header, pads=False)
    graph.unread |= {"title"} if title else {"comments"} if sheet.comments else set()
    columns = [_in_space(cells.names(at), id_space(it), ends) for at, it in enumerate(header)]
    at = key_column(header, columns, ends)
    keys = columns[at]
    if header[at] in ends and header[at] not in keys:
        raise at_line(f"{excerpt(header[at])} is a node, but a header is needed", row + 1)
    if None in keys:
        raise at_line(f"this row has no {excerpt(header[at])}", cells.line(keys.index(None)))
    if keys and keys[-1].lower() in _SUMS and keys[-1] not in ends:
        cause = f"the last row, {excerpt(keys[-1])}, may be a sum; remove it, or else move it up"
        raise at_line(cause, cells.line(-1))
    graph.nodes = cells.table(keys, [at], graph)


def _in_space(names: Column, space: str, ends: set[Hashable]) -> Column:
    """Use Neo4j's id space as a prefix if the edges do."""
    spaced = [name and f"{space}_{name}" for name in names] if space else []
    return names if ends.isdisjoint(spaced) else spaced


def doubt_names(graph: AttributedGraph) -> None:
    """In a typed table, `Ford` and `FORD.` may be one node, though `x` and `X` are two."""
    first: dict[str, str] = {}
    for name in (it for it in graph.nodes.keys if len(it) > 2 and not it.isdecimal()):
        other = first.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            cause = f"{excerpt(other)} and {excerpt(name)} may be one node, or two"
            advice = "spell them alike, or keep all names apart with {}"
            graph.doubt = Message(cause, advice, Option("ends"))


def declare_ends(graph: AttributedGraph, notify: Notify) -> None:
    """Add the nodes that only edges name, in the order of their first mention."""
    ends = dict.fromkeys(chain.from_iterable(zip(graph.sources, graph.targets, strict=True)))
    known = set(graph.nodes.keys)
    added = [end for end in ends if end not in known]
    graph.nodes.extend(Table(added))
    if known and added:
        lacking = f"{counted(len(added), 'node')} that edges name, such as {excerpt(added[0])}"
        notify(f"the table of nodes lacks {lacking}; such a node has no attributes")
