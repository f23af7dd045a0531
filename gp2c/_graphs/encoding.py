"""How gp2c's own GraphML and DOT files spell a GP 2 graph, as those formats have no lists."""

from __future__ import annotations

import re

from gp2_runtime._core.labels import UNMARKED, Label, format_label
from gp2_runtime._errors import GraphError
from gp2_runtime._text.tokens import Tokens

from .attributed import AttributedGraph, mapped
from .names import text_keys
from .wording import excerpt

VERSION = 1  # The value of the graph attribute `gp2`, which says that labels are in GP 2 syntax.


def label_text(label: Label) -> str:
    """GP 2 syntax, with character references for what XML or Graphviz would not keep."""
    text = format_label(label, UNMARKED)
    if text.isprintable() and "&" not in text and "\\" not in text:
        return text
    return "".join(c if c.isprintable() and c not in "&\\" else f"&#{ord(c)};" for c in text)


def parse_label(text: str) -> Label:
    """The inverse of `label_text`."""
    try:
        plain = re.sub(r"&#([0-9]{1,7});", lambda found: chr(int(found[1])), text)
        tokens = Tokens(plain.encode() or b"empty")
        label, mark = tokens.label(False)
        tokens.expect(b"", "the end of the label")
    except ValueError as error:
        raise GraphError(f"label {excerpt(text)}: {error.args[0]}") from None
    if mark != UNMARKED:
        raise GraphError(f"label {excerpt(text)}: the mark goes in the attribute `mark`")
    return label


def decode(graph: AttributedGraph) -> None:
    """If gp2c wrote the graph to hold a GP 2 graph, parse its labels and edge identifiers."""
    version = graph.attributes.pop("gp2", None)
    if version is None:
        return
    if str(version).strip() != str(VERSION):
        raise GraphError(f"the graph attribute gp2 is {excerpt(version)}; this needs a newer gp2c")
    graph.is_encoded = True
    graph.edge_ids = text_keys(mapped(graph.edges.columns.pop("gp2_id", []), str))
    for table in (graph.nodes, graph.edges):
        if "label" in table.columns:
            table.columns["label"] = mapped(table.columns["label"], lambda it: parse_label(str(it)))
            table.untyped.discard("label")
