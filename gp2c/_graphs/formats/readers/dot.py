"""Reads DOT as gp2c, York's GP 2 editor and other tools write it."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Mapping

from ...attributes.names import key_text
from ..encoding import parse_label
from ..file_importer import FileImporter
from .dot_parser import Attributes, Parser
from .dot_runs import Run
from .dot_tokens import Html

_EDITOR_NODE = {"pos", "label", "fillcolor", "style"}
_EDITOR = _EDITOR_NODE | {"dir", "color", "id"}
_COLOURS = {"white": "", "black": "", "pink": "any"}
_COLOURS |= {mark: mark for mark in ("red", "green", "blue", "grey")}
_ESCAPES = re.compile(r"\\(.)|&#?\w{1,10};")
_TAG = re.compile(r"<!--(?s:.*?)(?:-->|\Z)|<(/?\w*)[^>]*+>?")


class _Shown(str):
    """A label as Graphviz shows it, which is not the text in the file."""


def read(importer: FileImporter) -> None:
    _Reader(importer).read()


class _Reader:
    def __init__(self, importer: FileImporter) -> None:
        self.importer = importer
        self.parser = Parser(importer.file, self._is_wanted, self._first_edge)
        self.is_from_editor = False

    def read(self) -> None:
        importer, parser, graph = self.importer, self.parser, self.importer.graph
        importer.line_of, importer.edge_key = importer.file.line_at, "key"
        parser.parse()
        if parser.on_edge == self._first_edge:
            self._choose_dialect()
        described = parser.nodes.values()
        records = list(map(_editor_node, described) if self.is_from_editor else described)
        if importer.keeps_all:  # Graphviz writes out the default label, which says nothing.
            records = [
                {k: v for k, v in it.items() if (k, v) != ("label", "\\N")} for it in records
            ]
        importer.add_rows(importer.nodes, [list(parser.nodes)], records, parser.places.values())
        parser.close()
        graph.name, graph.directed = parser.name, parser.directed
        graph.multigraph = False if parser.strict else None
        if self.is_from_editor:
            importer.parse_label, importer.is_encoded = parse_label, True
            importer.note(
                "this is from York's GP 2 editor, so labels are in GP 2 syntax, colours are marks"
                " and bold nodes are roots"
            )
            return
        graph.attributes = dict(parser.top.settings)
        importer.nodes.is_untyped = importer.edges.is_untyped = True
        importer.take_version()
        if parser.has_subgraphs:
            importer.unread.add("subgraphs")
        if not importer.is_encoded:
            self._show_labels()

    def _is_wanted(self, name: str) -> bool:
        return name in _EDITOR or name == "key" or self.importer.needs(name)

    def _first_edge(self, tail: str, head: str, attributes: Attributes, place: int) -> None:
        self._choose_dialect(attributes)
        self.parser.on_edge(tail, head, attributes, place)

    def _choose_dialect(self, first_edge: Iterable[str] = ()) -> None:
        """Detect York's editor, which writes all nodes first, with the same four attributes."""
        nodes = self.parser.nodes.values()
        self.is_from_editor = (
            bool(nodes)
            and self.importer.nodes.label == ("label",)
            and _EDITOR.issuperset(first_edge)
            and all(map(_is_editor_node, nodes))
        )
        self.parser.on_edge = self._editor_edge if self.is_from_editor else self.importer.edge
        self.parser.on_run = None if self.is_from_editor else self._run

    def _run(self, run: Run) -> None:
        self.importer.add_columns(self.importer.edges, run.ends, run.attributes, run.places)

    def _editor_edge(self, tail: str, head: str, attributes: Attributes, place: int) -> None:
        if attributes.get("dir") == "both":
            raise self.importer.error("an edge that points both ways is for rules", place)
        colour = attributes.get("color", "black")
        mark = "dashed" if attributes.get("style") == "dashed" else _COLOURS.get(colour, colour)
        own = {
            "label": attributes.get("label"),
            "mark": mark,
            "gp2_id": attributes.get("id") or None,
        }
        self.importer.edge(tail, head, own, place)

    def _show_labels(self) -> None:
        """Replace each label that has escapes or markup with the text that Graphviz shows."""
        importer, arrow = self.importer, "->" if self.parser.directed else "--"
        for items in (importer.nodes, importer.edges):
            labels = items.columns.get("label", [])
            for number, label in enumerate(labels):
                if isinstance(label, Html):
                    labels[number] = _Shown(_without_markup(label))
                elif label == "\\N":  # Graphviz's default label, the node's name.
                    labels[number] = None
                elif label and ("\\" in label or "&" in label):
                    names = {"G": self.parser.name}
                    if items is importer.nodes:
                        names["N"] = key_text(importer.nodes.keys[number])
                    else:
                        tail = key_text(importer.sources[number])
                        head = key_text(importer.targets[number])
                        names |= {"T": tail, "H": head, "E": tail + arrow + head}
                    labels[number] = _Shown(_without_escapes(label, names))


def _is_editor_node(attributes: Attributes) -> bool:
    if attributes.keys() != _EDITOR_NODE or attributes["fillcolor"] not in _COLOURS:
        return False
    try:
        parse_label(attributes["label"])
    except ValueError:
        return False
    return attributes["style"] in ("filled", "filled,bold")


def _editor_node(attributes: Attributes) -> Mapping[str, object]:
    return {
        "label": attributes.get("label"),
        "mark": _COLOURS.get(attributes.get("fillcolor", "white")),
        "root": "bold" in attributes.get("style", ""),
    }


def _without_escapes(label: str, names: Mapping[str, str]) -> str:
    """Resolve Graphviz's escapes. A break ends a line, so a final break is dropped."""
    meanings = {"n": "\n", "l": "\n", "r": "\n", "\\": "\\"}
    meanings |= {letter: name[:1000] for letter, name in names.items()}

    def replace(found: re.Match[str]) -> str:
        return meanings.get(found[1], found[0]) if found[1] else html.unescape(found[0])

    return _ESCAPES.sub(replace, label).removesuffix("\n")


def _without_markup(label: str) -> str:
    def replace(tag: re.Match[str]) -> str:
        return " " if (tag[1] or "").lower() in ("br", "td", "hr", "vr") else ""

    return html.unescape(" ".join(_TAG.sub(replace, label).split()))
