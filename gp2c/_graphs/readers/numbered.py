"""Reads Matrix Market and DIMACS, which count their nodes from 1 and give an edge on each line."""

import functools
from collections.abc import Iterator
from itertools import zip_longest

from gp2_runtime._errors import GraphError

from ..attributed import AttributedGraph, Column, Table
from ..files.input_file import IMPLIED_ITEMS, at_line
from ..values import parse_number
from ..wording import counted, excerpt

_Line = tuple[int, list[str]]  # A line's number and its words.
_Edge = Column  # A source, a target, and any values.
_BANNER = [
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern", "complex"),
    ("general", "symmetric", "skew-symmetric", "hermitian"),
]
_ARC_VALUES = {"min": ("low", "capacity", "cost"), "max": ("capacity",)}
_number = functools.lru_cache(1 << 12)(parse_number)


def read_matrix_market(text: str) -> AttributedGraph:
    """Row i and column j give an edge from i to j. A symmetric matrix is an undirected graph."""
    layout, field, symmetry = _banner(text)
    lines = _words(text, "%")
    line, words = next(lines, (1, []))
    wanted = "the numbers of rows and columns" + ("" if layout == "array" else ", and of entries")
    rows, columns, *entries = _numbers(line, words, 2 if layout == "array" else 3, wanted)
    shift = 0 if rows == columns else rows  # Columns of a matrix that is not square are more nodes.
    nodes, edges = _nodes(shift + columns, text), list[_Edge]()
    if layout == "array":
        lines = _nonzero(lines, rows, columns, symmetry)
    for line, words in lines:
        row, column = _numbers(line, words, 2, "a row and a column")
        if not (1 <= row <= rows and 1 <= column <= columns):
            raise at_line(f"this is outside the {rows:,} by {columns:,} matrix", line)
        if field not in ("pattern", None) and not words[2:]:
            raise at_line("this entry has no value", line)
        edges.append([row, shift + column, *_values(line, words[2:])])
    if entries and entries[0] != len(edges):
        raise GraphError(_miscount(entries[0], len(edges)))
    if symmetry in ("skew-symmetric", "hermitian"):
        # The entries that the file leaves out are the negatives, or the conjugates, of the others.
        kept = int(symmetry == "hermitian")  # A conjugate keeps its real part.
        for row, column, *own in edges.copy():
            if row != column:
                edges.append([column, row, *own[:kept], *(-it for it in own[kept:])])
    names = ("weight", "imaginary") if field == "complex" else ("weight",)
    return AttributedGraph(nodes, *_columns(edges, names), directed=symmetry != "symmetric")


def _banner(text: str) -> tuple[str, str | None, str]:
    name, *words = text.lstrip()[:200].partition("\n")[0].lower().split() or [""]
    if name.lstrip("%") != "matrixmarket":
        return "coordinate", None, "general"
    for word, known in zip([*words, *[""] * 4], _BANNER, strict=False):
        if word not in known:
            raise at_line(f"expected {' or '.join(known)} in the banner, found {excerpt(word)}", 1)
    return words[1], words[2], words[3]


def _nonzero(lines: Iterator[_Line], rows: int, columns: int, symmetry: str) -> Iterator[_Line]:
    """An array lists its columns in turn. A symmetric one leaves out what is above the diagonal."""
    for column in range(1, columns + 1):
        first = 1 if symmetry == "general" else column + (symmetry == "skew-symmetric")
        for row in range(first, rows + 1):
            line, words = next(lines, (0, []))
            if not words:
                raise GraphError(f"it ends before row {row}, column {column}")
            if any(_number(word) != 0 for word in words):
                yield line, [str(row), str(column), *words]
    for line, _ in lines:
        raise at_line("the matrix is complete before this line", line)


def read_dimacs(text: str) -> AttributedGraph:
    """`p` gives the problem and its size, `n` a node's value, `a` an arc and `e` an edge."""
    lines = _words(text, "cC#%")
    line, words = next(lines, (1, []))
    sizes = words[2:] if words[:1] in (["p"], ["P"]) else []
    size, count = _numbers(line, sizes, 2, "the DIMACS line `p PROBLEM NODES EDGES`")
    if (problem := words[1].lower()) in ("cnf", "wcnf", "sat"):
        raise at_line("this DIMACS file holds a formula, not a graph", line)
    nodes, edges, undirected = _nodes(size, text), list[_Edge](), list[bool]()
    of_nodes: dict[int, object] = {}
    for line, words in lines:
        # The PACE challenges leave the letter out.
        kind, words = ("e", words) if words[0].isdigit() else (words[0].lower(), words[1:])
        if kind not in ("a", "e", "n"):
            raise at_line(f"expected `a`, `e`, `n` or `c`, found {excerpt(kind)}", line)
        ends = _numbers(line, words, *((1, "a node") if kind == "n" else (2, "two nodes")))
        if not 1 <= min(ends) <= max(ends) <= size:
            raise at_line(f"there is no node {min(ends) and max(ends)}", line)
        if kind != "n":
            edges.append(ends + _values(line, words[2:]))
            undirected.append(kind == "e")
        elif words[1:]:
            of_nodes[ends[0]] = words[1] if _number(words[1]) is None else _number(words[1])
    graph = AttributedGraph(nodes, *_columns(edges, _ARC_VALUES.get(problem, ("weight",))))
    graph.set_directions(undirected)
    # Well-known colouring instances count each edge twice, or list it twice.
    if count != len(edges) and (graph.directed or count not in (2 * len(edges), len(edges) / 2)):
        raise GraphError(_miscount(count, len(edges)))
    if of_nodes:
        nodes.columns["value"], nodes.label = list(map(of_nodes.get, nodes.keys)), ("value",)
    return graph


def _nodes(size: int, text: str) -> Table:
    if size > IMPLIED_ITEMS + len(text):
        raise GraphError(f"{size:,} nodes are too many for so short a file")
    return Table(list(range(1, size + 1)))


def _columns(edges: list[_Edge], names: tuple[str, ...]) -> tuple[Table, Column, Column]:
    """The edges' table, sources and targets. The values get these names, which make the label."""
    sources, targets, *values = map(list, zip_longest(*edges)) if edges else ([], [])
    named = {names[at] if names[at:] else f"column{at + 3}": it for at, it in enumerate(values)}
    return Table([None] * len(edges), named, label=names), sources, targets


def _words(text: str, comments: str) -> Iterator[_Line]:
    for number, words in enumerate(map(str.split, text.split("\n")), 1):
        if words and words[0][0] not in comments:
            yield number, words


def _numbers(line: int, words: list[str], count: int, wanted: str) -> list[int]:
    numbers = [int(word) for word in words[:count] if word.isdecimal() and len(word) < 19]
    if len(numbers) < count:
        raise at_line(f"expected {wanted}", line)
    return numbers


def _values(line: int, words: list[str]) -> Column:
    values = list(map(_number, words[:100]))
    if None in values:
        raise at_line(f"expected a number, found {excerpt(words[values.index(None)])}", line)
    return values


def _miscount(declared: int, found: int) -> str:
    return f"it declares {counted(declared, 'edge')}, but has {found:,}"
