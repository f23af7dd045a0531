"""Checks what an importer has collected, makes GP 2's values of it, and says what is lost."""

from __future__ import annotations

import difflib
from collections import Counter
from collections.abc import Callable, Hashable
from decimal import Decimal
from itertools import chain, repeat
from types import NoneType
from typing import Any

from gp2_runtime._errors import GraphError
from gp2_runtime._values import to_mark, to_root

from .importer import Importer, Items
from .labels import LabelMaker
from .names import key_text, text_key, text_keys
from .notes import Notify, excerpt

_TRUTH = {"true": True, "false": False, "1": True, "0": False, "": False}
_NAMES_SHOWN = 12
_FOR_UNNAMED_VALUES = ("label", "weight", "id", "")
# Within one of these sets of types, equal values mean the same. Tuples hold integers and strings.
_COMPARABLE = [{str, int, Decimal, tuple, NoneType}, {str, bool, NoneType}]


def finish(importer: Importer) -> None:
    """Check the items, and turn their values into GP 2's."""
    importer.close()
    nodes, edges = importer.nodes, importer.edges
    _check_nodes(importer)
    if importer.keys_are_text and None not in edges.keys:
        edges.keys = text_keys(edges.keys)
    else:
        edges.keys = [
            number if key is None else text_key(key) if importer.keys_are_text else key
            for number, key in enumerate(edges.keys)
        ]
    default = to_mark(importer.options.mark, of_node=True)
    _convert(importer, nodes, importer.roots, lambda value, _: _root(value))
    _convert(importer, nodes, nodes.marks, lambda value, _: _mark(value, True) or default)
    _convert(importer, edges, edges.marks, lambda value, _: _mark(value, False))
    for items in (nodes, edges):
        _convert(importer, items, items.labels, importer.labels.label)
    if importer.label == "id":
        _label_with_keys(importer)


def report(importer: Importer, notify: Notify) -> None:
    name, dropped = importer.file.name, sorted(map(str, importer.seen - importer.wanted))
    if not importer.directed and importer.sources:
        notify(f"{name} is undirected; each edge gets the direction in which it is written")
    for note in importer.labels.notes():
        notify(f"{name}: {note}")
    if dropped and importer.label:
        shown = [each if each.isidentifier() else excerpt(each) for each in dropped]
        names = ", ".join(shown[:_NAMES_SHOWN]) + (", ..." if len(shown) > _NAMES_SHOWN else "")
        notify(f"{name}: these attributes are dropped (--label takes one): {names}")
    if importer.has_unnamed_values and importer.label.lower() not in _FOR_UNNAMED_VALUES:
        message = f"no node or edge has the attribute {importer.label!r}"
        notify(f"{name}: {message}, so the values without a name were taken for it", "warning")
    elif importer.options.label and importer.label not in {*importer.seen, "", "id"}:
        by_case = {each.lower(): each for each in dropped}
        close = difflib.get_close_matches(importer.label.lower(), by_case, 1)
        hint = f"; did you mean {by_case[close[0]]!r}?" if close else ""
        notify(f"{name}: no node or edge has the attribute {importer.label!r}{hint}", "warning")


def _check_nodes(importer: Importer) -> None:
    keys = set(importer.nodes.keys)
    if len(keys) < len(importer.nodes.keys):
        for number, key in enumerate(importer.nodes.keys):
            if key not in keys:
                raise _fault(importer, importer.nodes, number, "it is declared twice")
            keys.remove(key)
    if not keys.issuperset(chain(importer.sources, importer.targets)):
        pairs = enumerate(zip(importer.sources, importer.targets, strict=True))
        number, end = next((at, end) for at, pair in pairs for end in pair if end not in keys)
        message = "an end is missing" if end is None else f"there is no node {_shown(end)}"
        raise _fault(importer, importer.edges, number, message)


def _label_with_keys(importer: Importer) -> None:
    maker, nodes = LabelMaker(None), importer.nodes
    nodes.labels = [
        label or maker.label(key if type(key) is int else key_text(key))
        for key, label in zip(nodes.keys, nodes.labels, strict=True)
    ]
    importer.file.notes += maker.notes()


def _convert(
    importer: Importer, items: Items, column: list[Any], convert: Callable[[Any, int], object]
) -> None:
    """`convert` gets a value and how many items have it. Equal values share a call."""
    types = set(map(type, column))
    counts = Counter(column) if any(types <= each for each in _COMPARABLE) else None
    values = column if counts is None else list(counts)
    done: list[object] = []
    try:
        done.extend(map(convert, values, repeat(1) if counts is None else counts.values()))
    except (ValueError, RecursionError) as error:
        number = len(done) if counts is None else column.index(values[len(done)])
        cause = error if isinstance(error, ValueError) else "a value nests too deep"
        raise _fault(importer, items, number, cause) from None
    column[:] = done if counts is None else map(dict(zip(values, done, strict=True)).get, column)


def _fault(importer: Importer, items: Items, number: int, message: object) -> GraphError:
    if items is importer.nodes:
        item = f"node {_shown(items.keys[number])}"
    else:
        source, target = _shown(importer.sources[number]), _shown(importer.targets[number])
        item = f"edge from node {source} to node {target}"
    return importer.error(f"{item}: {message}", items.places[number])


def _shown(key: Hashable) -> str:
    if key is None:
        return "?"
    text = key_text(key)
    return excerpt(text) if isinstance(text_key(text), str) else text[:60]


def _mark(value: object, of_node: bool) -> int:
    value = value.strip().lower() if isinstance(value, str) else value
    return to_mark(value or None, of_node)


def _root(value: object) -> bool:
    return to_root(_TRUTH.get(value.strip().lower(), value) if isinstance(value, str) else value)
