"""Gives items their marks and roots: from attributes, and to the nodes that the user names."""

from collections.abc import Callable, Hashable
from typing import Any

from gp2_runtime._core.labels import MARK_NAMES, UNMARKED
from gp2_runtime._errors import GraphError
from gp2_runtime._values import to_mark, to_root
from gp2c._messages import Message, Option

from ..attributed import NULL, AttributedGraph, Column, Kind, Table, mapped
from ..names import key_text
from ..values import TRUTH, python_value
from ..wording import counted, excerpt, listed, suggestion
from .options import AttributeMapping

_TRUTH = TRUTH | {"yes": True, "1": True, "no": False, "0": False}


def read_flags(
    graph: AttributedGraph, kind: Kind, mapping: AttributeMapping, label: list[Any]
) -> dict[Any, Column | None]:
    """The attribute for marks and, for nodes, that for roots, each with the codes that it gives.

    If an attribute of that name is the user's own data, a result gets another one instead.
    """
    table, flags = graph.table(kind), dict[Any, Column | None]()
    roles: dict[str, tuple[str, Callable[[Any], int]]] = {
        "mark": (mapping.mark_attribute, lambda it: to_mark(it, of_node=kind == "node")),
        "root": (mapping.root_attribute, _truth),
    }
    for role, (wanted, convert) in list(roles.items())[: 2 if kind == "node" else 1]:
        name, codes = wanted if graph.is_encoded else table.find(wanted), None
        if name in table.columns and name not in label and not mapping.ignore_marks:
            try:
                codes = _codes(table.columns[name], convert)
            except (ValueError, TypeError) as error:
                if graph.is_encoded or wanted != role or _is_mistyped(table.columns[name]):
                    cause = f"the {kind} attribute {excerpt(name)} is not a {role}: {error}"
                    advice = "if it is your own data, give {}"
                    raise GraphError(Message(cause, advice, Option("ignore_marks", True))) from None
        if name in table.columns and codes is None and not graph.is_encoded:
            name = f"gp2_{name}"
        if name in flags:
            raise GraphError(f"marks and roots cannot share the attribute {excerpt(wanted)}")
        flags[name] = codes
    return flags


def flag_codes(flags: dict[Any, Column | None], size: int) -> tuple[Column, Column]:
    """The marks and the roots that `read_flags` has found. No edge is a root."""
    marks, roots, *_ = *flags.values(), None
    return marks or [UNMARKED] * size, roots or [False] * size


def pick_edges(graph: AttributedGraph, mapping: AttributeMapping, marks: Column) -> Column:
    marks = [mapping.edge_mark] * len(marks) if mapping.edge_mark else marks
    for name, mark in mapping.edge_marks.items() if marks else ():
        try:
            flags = _codes(graph.edges.columns[graph.edges.find(name)], _truth)
        except (KeyError, ValueError, TypeError):
            raise GraphError(f"edges need an attribute {excerpt(name)} of truth values") from None
        marks = [mark if flag else it for flag, it in zip(flags, marks, strict=True)]
    return marks


def _truth(value: Any) -> bool:
    return to_root(_TRUTH.get(value, value))


def _codes(column: Column, convert: Callable[[Any], int]) -> Column:
    return [code or convert(None) for code in mapped(column, lambda it: convert(_cleaned(it)))]


def _cleaned(value: Any) -> Any:
    value = python_value(value)
    if isinstance(value, str):
        return value.strip().lower() or None
    return None if value is NULL or (isinstance(value, float) and value != value) else value


def _is_mistyped(column: Column) -> bool:
    """True if the values look like marks with a slip among them, such as `gray`."""
    texts = {it.strip().lower() for it in column if isinstance(it, str)}
    return bool(texts - _TRUTH.keys()) and texts <= {*MARK_NAMES, "", "any", "gray"}


def pick_nodes(
    graph: AttributedGraph, mapping: AttributeMapping, marks: Column, roots: Column
) -> tuple[Column, Column]:
    """The nodes' marks and roots once the mapping's own are added."""
    marked = len(marks) - marks.count(UNMARKED)
    if marked and mapping.marks and mapping.ignore_marks is None and not graph.is_encoded:
        cause = f"the attribute `mark` already marks {counted(marked, 'node')}"
        options = Option("ignore_marks", True), Option("ignore_marks", False)
        raise GraphError(Message(cause, "{} starts without those, and {} keeps them", *options))
    default = to_mark(mapping.mark, of_node=True)
    marks, roots = [mark or default for mark in marks], roots.copy()
    rows = _rows_by_name(graph.nodes, [*mapping.marks, *mapping.roots])
    for name, mark in mapping.marks.items():
        marks[_row(graph.nodes, rows, name, f"mark {mark}")] = to_mark(mark, of_node=True)
    for name in mapping.roots:
        roots[_row(graph.nodes, rows, name, "make a root")] = True
    return marks, roots


def _rows_by_name(nodes: Table, names: list[Hashable]) -> dict[Hashable, list[int]]:
    """A name is a node's key, or else its key as text, or else its `name` or `label`."""
    wanted = set(names)
    rows = {key: [row] for row, key in enumerate(nodes.keys if names else ()) if key in wanted}
    others = (nodes.columns.get(nodes.find(name), []) for name in ("name", "label"))
    for column in (nodes.keys, *others) if len(rows) < len(wanted) else ():
        found: dict[Hashable, list[int]] = {}
        for row, text in enumerate(mapped(column, key_text)):
            found.setdefault(text, []).append(row)
        rows = found | rows
    return rows


def _row(nodes: Table, rows: dict[Hashable, list[int]], name: Hashable, purpose: str) -> int:
    found = rows.get(name) or rows.get(key_text(name), [])
    if found[1:]:
        choices = listed([nodes.keys[row] for row in found], 5)
        raise GraphError(f"several nodes are called {excerpt(name)}; name one of {choices}")
    if not found:
        others = f"; the nodes are {listed(nodes.keys[:6], 5) or 'none'}"
        hint = suggestion(name, filter(None, rows)) or others
        raise GraphError(f"there is no node {excerpt(name)} to {purpose}{hint}")
    return found[0]
