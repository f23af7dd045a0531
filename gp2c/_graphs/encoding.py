"""How a file that is not plain spells a GP 2 graph in the attributes of its format."""

import functools
import re
from dataclasses import replace

from gp2_runtime._core.labels import UNMARKED, Label, format_label
from gp2_runtime._errors import GraphError
from gp2_runtime._graph import _identifiers
from gp2_runtime._text.tokens import Tokens

from .attributed import NULL, AttributedGraph, Kind, mapped
from .names import key_text, text_key, text_keys
from .wording import excerpt
from .writers.losses import Losses

_VERSION = 1  # The value of the graph attribute `gp2`, which says that labels are in GP 2 syntax.


def _label_text(label: Label) -> str:
    """GP 2 syntax, with character references for what XML or Graphviz would not keep."""
    text = format_label(label, UNMARKED)
    if text.isprintable() and "&" not in text and "\\" not in text:
        return text
    return "".join(c if c.isprintable() and c not in "&\\" else f"&#{ord(c)};" for c in text)


def parse_label(text: str) -> Label:
    """The inverse of `_label_text`."""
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
    if str(version).strip() != str(_VERSION):
        raise GraphError(f"the graph attribute gp2 is {excerpt(version)}; this needs a newer gp2c")
    graph.is_encoded = True
    graph.edge_ids = text_keys(mapped(graph.edges.columns.pop("gp2_id", []), str))
    for table in (graph.nodes, graph.edges):
        if "label" in table.columns:
            table.columns["label"] = mapped(table.columns["label"], lambda it: parse_label(str(it)))
            table.untyped.discard("label")


def encoded(graph: AttributedGraph, format: str, kind: Kind, losses: Losses) -> AttributedGraph:
    """`graph` has labels as tuples, marks and roots. `kind` says which table is to be written."""
    nodes, edges = graph.nodes, graph.edges
    if format == "json":  # It has lists, and null for no mark.
        edges.columns = {"id": graph.edge_ids, **edges.columns}
        return replace(graph, multigraph=True)
    for table in (nodes, edges):
        table.columns["mark"] = [None if it is NULL else it for it in table.columns["mark"]]
    if format in ("graphml", "dot"):
        return _in_gp2_syntax(graph, format)
    table = graph.table(kind)
    lost = [] if kind == "node" else [(nodes, "node", name) for name in ("label", "mark", "root")]
    lost += [(edges, "edge", "label"), (edges, "edge", "mark")] * (format == "edgelist")
    losses.dropped += [f"{own} {name}s" for it, own, name in lost if any(it.columns.pop(name))]
    if format != "edgelist":
        cells = {label: _cell(label) for label in set(table.columns["label"])}
        if any(label != ((text_key(it),) if it else ()) for label, it in cells.items()):
            losses.dropped.append(f"the types of some {kind} labels")
        table.columns["label"] = list(map(cells.get, table.columns["label"]))
    if kind == "edge" and graph.edge_ids != list(range(len(graph.edge_ids))):
        losses.dropped.append("edge identifiers")
    return graph


def _in_gp2_syntax(graph: AttributedGraph, format: str) -> AttributedGraph:
    """For GraphML and DOT, which have no lists. `decode` undoes it."""
    nodes, edges = graph.nodes, graph.edges
    edges.columns["gp2_id"] = list(map(key_text, _identifiers(graph.edge_ids)))
    for table in (nodes, edges):
        table.columns["label"] = list(map(functools.cache(_label_text), table.columns["label"]))
        table.types = table.types | {"label": "string", "mark": "string"}
    if format == "dot":
        nodes.columns["root"] = ["true" if root else None for root in nodes.columns["root"]]
        return replace(graph, attributes={**graph.attributes, "gp2": _VERSION}, multigraph=None)
    for table in (nodes, edges):
        table.columns["mark"] = table.pop("mark")  # It comes last in GraphML.
    edges.keys = list(range(len(edges.keys)))
    return replace(graph, attributes={**graph.attributes, "gp2": str(_VERSION)})


def _cell(label: Label) -> str:
    return format_label(label, UNMARKED) if label[1:] else "".join(map(key_text, label))
