"""Gives items their marks and roots: from attributes, and to the nodes that the user names."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

from gp2_runtime._core.labels import UNMARKED
from gp2_runtime._values import to_mark, to_root

from .columns import BadValue, converted, fault
from .importer import NAME_ATTRIBUTES, Importer, Items
from .names import key_text
from .notes import counted, excerpt, listed, suggestion
from .origin import Flag
from .values import TRUTH, python_value

_TRUTH = TRUTH | {"yes": True, "1": True, "no": False, "0": False, "": False}
# In an exact import, these values are more likely a mistyped mark or root than the user's data.
_NEAR_MISSES = {*_TRUTH, "any", "black", "dashed", "gray", "pink", "white"}


def read_flags(importer: Importer, items: Items) -> tuple[Flag, ...]:
    """Set the items' marks and roots, and return the attributes that a result writes them to."""
    of_node = items is importer.nodes

    def mark(value: object) -> int:
        return to_mark(value.strip().lower() or None if isinstance(value, str) else value, of_node)

    def root(value: object) -> bool:
        if isinstance(value, str) and not importer.is_exact:
            value = _TRUTH.get(value.strip().lower(), value)
        return to_root(value)

    flags = [_read_flag(importer, items, "mark", importer.mark, mark)]
    items.marks = flags[0].values or [UNMARKED] * len(items)
    if of_node:
        flags.append(_read_flag(importer, items, "root", importer.root, root))
        items.roots = flags[1].values or [False] * len(items)
    return tuple(flags)


def _read_flag(
    importer: Importer, items: Items, role: str, wanted: str, convert: Callable[[Any], object]
) -> Flag:
    """Read the attribute for marks or roots, as `role` says.

    If a value is no mark or root, the attribute is the user's own and only shares the name.
    """
    name = importer.spelling(items, wanted)
    if name not in items.seen:
        return Flag(name)
    elsewhere = Flag(name if importer.is_encoded else f"gp2_{name}")
    if importer.mapping.ignore_marks or (name in items.label and not items.is_whole):
        return elsewhere
    column = items.column(name)
    try:
        types = set(map(type, column))
        return Flag(name, converted(column, lambda it, _: convert(_or_none(it)), types))
    except BadValue as bad:
        value = column[bad.number]
        is_slip = importer.is_exact and isinstance(value, str) and value.lower() in _NEAR_MISSES
        if importer.is_encoded or wanted != role or is_slip:
            hint = "; if the attribute is your own, give --ignore-marks" if is_slip else ""
            raise fault(importer, items, bad.number, f"{bad.cause}{hint}") from None
    if name not in items.label:
        importer.note(
            f"the {items.kind} attribute `{name}` holds {excerpt(value)}, which is no GP 2 {role},"
            f" so it is an ordinary attribute and makes no {role}s"
        )
    return elsewhere


def _or_none(value: object) -> object:
    value = python_value(value)
    return None if isinstance(value, float) and value != value else value


def pick_nodes(importer: Importer) -> None:
    """Apply the mapping's marks and roots. The lists are copied, as the origin shares them."""
    mapping, nodes = importer.mapping, importer.nodes
    if mapping.marks and (already_marked := len(nodes) - nodes.marks.count(UNMARKED)):
        importer.note(
            f"the attribute `{importer.mark}` already marks {counted(already_marked, 'node')};"
            " --ignore-marks starts without those marks",
            "warning",
        )
    default = to_mark(mapping.mark, of_node=True)
    if default or mapping.marks:
        nodes.marks = [mark or default for mark in nodes.marks]
    if not (mapping.marks or mapping.roots):
        return
    finder = _NodeFinder(importer)
    for name, mark in mapping.marks.items():
        nodes.marks[finder.number(name, f"mark {mark}")] = to_mark(mark, of_node=True)
    nodes.roots = nodes.roots.copy()
    for name in mapping.roots:
        nodes.roots[finder.number(name, "make a root")] = True


class _NodeFinder:
    """Finds a node by its key, by its key as text, or by its `name` or `label` attribute."""

    def __init__(self, importer: Importer) -> None:
        self.importer = importer
        keys = importer.nodes.keys
        self.by_key = dict(zip(keys, range(len(keys)), strict=True))
        self.by_text: dict[str, list[int]] = {}

    def number(self, name: Hashable, purpose: str) -> int:
        if name in self.by_key:
            return self.by_key[name]
        self.by_text = self.by_text or self._texts()
        numbers = self.by_text.get(key_text(name), [])
        if len(numbers) == 1:
            return numbers[0]
        keys = self.importer.nodes.keys
        if numbers:
            choices = listed([keys[number] for number in numbers], 5)
            message = f"several nodes are called {excerpt(name)}"
            message += f"; to {purpose}, name one of {choices}"
        else:
            examples = f"; the nodes are {listed(keys[:6], 5)}" if keys else ""
            hint = suggestion(key_text(name), self.by_text) or examples
            message = f"there is no node {excerpt(name)} to {purpose}{hint}"
        raise self.importer.error(message, -1)

    def _texts(self) -> dict[str, list[int]]:
        nodes = self.importer.nodes
        texts: dict[str, list[int]] = {}
        columns = [nodes.column(name) for name in NAME_ATTRIBUTES if name in nodes.seen]
        for column in (nodes.keys, *columns):
            found: dict[str, list[int]] = {}
            for number, value in enumerate(column):
                if value is not None:
                    found.setdefault(key_text(value), []).append(number)
            texts = found | texts
        return texts
