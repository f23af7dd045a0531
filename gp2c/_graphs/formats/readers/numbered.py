"""Reads Matrix Market and DIMACS, which count their nodes from 1 and give an edge on each line."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ...attributes.importer import NO_ATTRIBUTES
from ...attributes.notes import counted, excerpt
from ...attributes.values import number_or_text, parse_number
from ..file_importer import FileImporter
from ..input_file import InputFile, lines_of

_Line = tuple[int, list[str]]  # A line's number and its words.
_BANNER = [
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern", "complex"),
    ("general", "symmetric", "skew-symmetric", "hermitian"),
]
_ARC_VALUES = {"min": ("low", "capacity", "cost"), "max": ("capacity",)}


def read_matrix_market(importer: FileImporter) -> None:
    """Row i and column j give an edge from i to j. A symmetric matrix gives one for each pair."""
    text = importer.file.text()
    layout, field, symmetry = _banner(text, importer.file)
    lines = _words(text, "%")
    place, words = next(lines, (1, []))
    count, wanted = 2, "the numbers of rows and columns"
    if layout != "array":
        count, wanted = 3, f"{wanted}, and of entries"
    rows, columns, *entries = _numbers(importer, place, words, count, wanted)
    shift = 0 if rows == columns else rows
    if shift:
        importer.note(f"the matrix is not square, so column j is the node {rows:,} + j")
    importer.declare(importer.numbers(shift + columns, place), place)
    importer.graph.directed = symmetry == "general"
    has_values = field not in ("pattern", None)
    names: tuple[str, ...] = ()
    if layout == "array":
        lines = _nonzero(lines, rows, columns, symmetry, importer)
    for place, words in lines:
        row, column = _numbers(importer, place, words, 2, "a row and a column")
        if not (1 <= row <= rows and 1 <= column <= columns):
            raise importer.error(f"this is outside the {rows:,} by {columns:,} matrix", place)
        if has_values and not words[2:]:
            raise importer.error("this entry has no value", place)
        values = words[2 : 3 + (field == "complex")]
        if values and not names:
            names = importer.name_values(importer.edges, "weight")
        importer.edge(row, shift + column, _values(importer, place, names[:1], values), place)
    importer.flush()
    if entries and entries[0] != len(importer.sources):
        raise importer.file.error(_miscount(entries[0], importer))


def _banner(text: str, file: InputFile) -> tuple[str, str | None, str]:
    name, *words = text.lstrip()[:200].partition("\n")[0].lower().split() or [""]
    if name.lstrip("%") != "matrixmarket":
        return "coordinate", None, "general"
    for word, known in zip([*words, *[""] * 4], _BANNER, strict=False):
        if word not in known:
            wanted = " or ".join(known)
            raise file.error(f"expected {wanted} in the banner, found {excerpt(word)}", 1)
    return words[1], words[2], words[3]


def _nonzero(
    lines: Iterator[_Line], rows: int, columns: int, symmetry: str, importer: FileImporter
) -> Iterator[_Line]:
    """An array lists its columns in turn. A symmetric one leaves out what is above the diagonal."""
    for column in range(1, columns + 1):
        first = 1 if symmetry == "general" else column + (symmetry == "skew-symmetric")
        for row in range(first, rows + 1):
            place, words = next(lines, (0, []))
            if not words:
                raise importer.file.error(f"it ends before row {row}, column {column}")
            if any(parse_number(word) != 0 for word in words):
                yield place, [str(row), str(column), *words]
    for place, _ in lines:
        raise importer.error("the matrix is complete before this line", place)


def read_dimacs(importer: FileImporter) -> None:
    """`p` gives the problem and its size, `n` a node's value, `a` an arc and `e` an edge."""
    lines = _words(importer.file.text(), "cC#%")
    place, words = next(lines, (1, []))
    wanted = "the DIMACS line `p PROBLEM NODES EDGES`"
    sizes = words[2:] if words[:1] in (["p"], ["P"]) else []
    nodes, edges = _numbers(importer, place, sizes, 2, wanted)
    if words[1].lower() in ("cnf", "wcnf", "sat"):
        raise importer.error("this DIMACS file holds a formula, not a graph", place)
    keys, start = importer.numbers(nodes, place), place
    known = _ARC_VALUES.get(words[1].lower(), ())
    importer.ignore_case()
    is_known = bool(known) and not {name.lower() for name in importer.edges.label}.isdisjoint(known)
    names = known if is_known else ()
    described: dict[int, tuple[str, int]] = {}  # The value of each `n` line, and its place.
    for place, words in lines:
        # The PACE challenges leave the letter out.
        kind, words = ("e", words) if words[0].isdigit() else (words[0].lower(), words[1:])
        if kind in ("a", "e"):
            tail, head = _numbers(importer, place, words, 2, "two nodes")
            if words[2:] and not names:
                names = importer.name_values(importer.edges, "weight")
            importer.edge(tail, head, _values(importer, place, names, words[2:]), place)
            importer.graph.directed &= kind == "a"
        elif kind == "n":
            (node,) = _numbers(importer, place, words, 1, "a node")
            if not 1 <= node <= nodes:
                raise importer.error(f"there is no node {node}", place)
            if words[1:]:
                described[node] = words[1], place
        else:
            raise importer.error(f"expected `a`, `e`, `n` or `c`, found {excerpt(kind)}", place)
    _declare_nodes(importer, keys, described, start)
    found = len(importer.sources)
    # Well-known colouring instances count each edge twice, or list it twice.
    if not importer.graph.directed and edges != found and edges in (2 * found, found / 2):
        importer.note(f"{_miscount(edges, importer)}; each was taken to count twice")
    elif edges != found:
        raise importer.file.error(_miscount(edges, importer))


def _declare_nodes(
    importer: FileImporter, keys: list[int], described: dict[int, tuple[str, int]], start: int
) -> None:
    if not described:
        importer.declare(keys, start)
        return
    name = importer.name_values(importer.nodes, "value", is_quiet=True)[0]
    values: list[object] = [None] * len(keys)
    places = [start] * len(keys)
    for node, (word, place) in described.items():
        values[node - 1], places[node - 1] = number_or_text(word), place
    importer.add_columns(importer.nodes, [keys], {name: values}, places)


def _words(text: str, comments: str) -> Iterator[_Line]:
    for place, line in enumerate(lines_of(text), 1):
        words = line.split()
        if words and words[0][0] not in comments:
            yield place, words


def _numbers(
    importer: FileImporter, place: int, words: list[str], count: int, wanted: str
) -> list[int]:
    numbers = [int(word) for word in words[:count] if word.isdecimal() and len(word) < 19]
    if len(numbers) < count:
        raise importer.error(f"expected {wanted}", place)
    return numbers


def _values(
    importer: FileImporter, place: int, names: tuple[str, ...], words: list[str]
) -> Mapping[str, object]:
    """Several values for one name make a list."""
    values = [parse_number(word) for word in words]
    if None in values:
        word = words[values.index(None)]
        raise importer.error(f"expected a number, found {excerpt(word)}", place)
    if values[1:] and len(names) == 1:
        return {names[0]: values}
    return dict(zip(names, values, strict=False)) if values else NO_ATTRIBUTES


def _miscount(declared: int, importer: FileImporter) -> str:
    return f"it declares {counted(declared, 'edge')}, but has {len(importer.sources):,}"
