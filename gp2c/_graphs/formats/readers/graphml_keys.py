"""GraphML's keys, which give the data their names, types and defaults."""

from __future__ import annotations

import functools
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ...attributes.importer import Importer, Items
from ...attributes.values import TRUTH, parse_number, parse_real

_TRUTH = TRUTH | {"1": True, "0": False}


def _integer(text: str) -> object:
    number = parse_number(text.strip())
    return _real(text) if number is None else number


def _real(text: str) -> object:
    """graph-tool writes hexadecimal floats. Text that is no number stays text."""
    try:
        return parse_real(text)
    except (ValueError, ArithmeticError):
        with suppress(ValueError, OverflowError):
            if "0x" in text.lower():
                return float.fromhex(text)
    return text.strip() or None


def _boolean(text: str) -> object:
    return _TRUTH.get(text.strip().lower(), text.strip() or None)


def _spelt_boolean(items: Items, text: str) -> object:
    value = _boolean(text)
    if isinstance(value, bool):
        items.truth_texts.setdefault(value, text)
    return value


_PARSERS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(["int", "integer", "long", "short"], _integer),
    **dict.fromkeys(["float", "double"], _real),
    "boolean": _boolean,
}


class Key(NamedTuple):
    name: str
    parse: Callable[[str], object] | None = None  # None for text, and for values nobody needs.

    def value(self, text: str) -> object:
        return self.parse(text) if self.parse else text


class Keys:
    def __init__(self, importer: Importer) -> None:
        self.importer = importer
        # The keys by kind and id, as Neo4j gives a key for nodes and one for edges the same id.
        self.of: dict[str, dict[str | None, Key]] = {"node": {}, "edge": {}, "graph": {}}
        self.numeric: set[str] = set()  # The names of attributes that have a number's type.
        self.has_version = False  # There is a key for gp2c's attribute `gp2`.

    def declare(self, element: Element) -> None:
        importer, id = self.importer, element.get("id")
        name = element.get("attr.name") or element.get("yfiles.type") or id or "?"
        type_name = element.get("attr.type", "string").lower()
        default, domain = element.findtext("{*}default"), element.get("for")
        self.has_version |= name == "gp2"
        if _PARSERS.get(type_name) in (_integer, _real):
            self.numeric.add(name)
        for kind, items in (("node", importer.nodes), ("edge", importer.edges), ("graph", None)):
            key = Key(name, self._parser(items, name, type_name))
            if domain not in (None, kind, "all"):
                self.of[kind].setdefault(id, key)
                continue
            self.of[kind][id] = key
            if items is not None and domain == kind and "yfiles.type" not in element.attrib:
                is_standard = type_name in ("int", "long", "float", "double", "boolean")
                items.table.declared.setdefault(name, type_name if is_standard else "string")
            if default and (items is not None or domain == kind):
                defaults = importer.graph.attributes if items is None else items.table.defaults
                defaults[name] = key.value(default)

    def _parser(
        self, items: Items | None, name: str, type_name: str
    ) -> Callable[[str], object] | None:
        if items is None:
            return _PARSERS.get(type_name)
        if type_name == "boolean" and name.lower() in map(str.lower, items.label):
            return functools.partial(_spelt_boolean, items)
        is_needed = self.importer.keeps_all or self.importer.wants(items, name)
        is_flag = type_name == "boolean" and not self.importer.keeps_all  # `read_flags` takes text.
        return _PARSERS.get(type_name) if is_needed and not is_flag else None
