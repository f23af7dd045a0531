"""Labels a user's graph by a signature, and says how the result is to come back."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from gp2_runtime._errors import GraphError
from gp2c._compiler.needs import Needs
from gp2c._compiler.signature import ItemType, Signature
from gp2c._graphs.attributed import AttributedGraph
from gp2c._graphs.mapping.labelling import label_graph
from gp2c._graphs.mapping.options import AttributeMapping
from gp2c._graphs.mapping.origin import KINDS, Origin, Outputs, Rows
from gp2c._graphs.wording import excerpt, listed
from gp2c._messages import Message, Notify, Option

from .marks import Settings, attribute_of, with_marks, with_picks


def label_for(
    needs: Needs, settings: Settings, graph: AttributedGraph, given: AttributeMapping, say: Notify
) -> tuple[Rows, Origin]:
    """Like `label_graph`. A GP 2 graph stays as it is, but for the nodes that the settings pick."""
    signature = needs.signature
    of_nodes = [kind.name for kind in signature.of("node") if kind.name] if signature else []
    known = signature.names if signature and not graph.is_encoded else of_nodes
    if unknown := [name for name in settings if name not in known]:
        reason = f"the names are {listed(known) or 'none'}" if signature else "it has no signature"
        raise GraphError(f"the program has no {excerpt(unknown[0])} to set; {reason}")
    if not all(isinstance(settings[name][-1], Hashable) for name in settings.keys() - of_nodes):
        raise GraphError("a variable or an output is set to the name of an attribute, not to data")
    if signature is None or graph.is_encoded:
        picked = with_picks(signature, settings, graph, given) if signature else given
        return label_graph(graph, picked, say)
    mapping = with_marks(signature, settings, graph, given)
    for item in KINDS:
        mapping = _with_label(signature, settings, graph, mapping, item)
    rows, origin = label_graph(graph, mapping, say)
    scales = [(item, *it) for item in KINDS for it in origin.items(item).scales.items()]
    units = [it or 1 for item, name, it in scales if mapping.types.get((item, name)) != "int"]
    has_marks = needs.answers_by_marks or not mapping.ignore_marks
    has_marks |= bool(given.mark or given.marks or given.roots)
    outputs = {
        it: _outputs(signature, settings, it, max(units, default=1), has_marks) for it in KINDS
    }
    nodes, edges = (replace(origin.items(it), outputs=outputs[it]) for it in KINDS)
    return rows, replace(origin, nodes=nodes, edges=edges)


def _with_label(
    signature: Signature,
    settings: Settings,
    graph: AttributedGraph,
    mapping: AttributeMapping,
    item: ItemType,
) -> AttributeMapping:
    """Read an attribute for each variable: as a label option lists them, or else by its name."""
    kinds, table, chosen = signature.of(item), graph.table(item), mapping.atoms(item)
    variables = max((kind.variables for kind in kinds), key=len)
    if mapping.chooses_label(item) and not len(chosen or ()) == len(variables) > 0:
        return mapping
    if any(kind.variables != variables[: len(kind.variables)] for kind in kinds):
        raise GraphError(f"the kinds of {item} have unlike variables, so the host must be GP 2's")
    names = chosen or [attribute_of(name, settings) for name, _ in variables]
    types = {(item, table.find(it)): type for it, (_, type) in zip(names, variables, strict=True)}
    if len(types) < len(names):
        raise GraphError(f"two variables cannot read one attribute, but they name {listed(names)}")
    known = {*table.columns, *table.shown, *(["id", *table.key_headings] if item == "node" else [])}
    for name, (variable, _) in zip(names, variables, strict=True):
        if table.keys and table.find(name) not in known:
            has = listed(table.columns, 20) or "none"
            cause = f"no {item} has the attribute {excerpt(name)}; they have {has}"
            raise GraphError(Message(cause, "{} names another", Option("set", {variable: "NAME"})))
    widths = {(item, kind.mark, kind.root): len(kind.variables) for kind in kinds}
    fields: dict[str, Any] = {f"{item}_label": tuple(names), "types": {**mapping.types, **types}}
    return replace(mapping, widths={**mapping.widths, **widths}, **fields)


def _outputs(
    signature: Signature, settings: Settings, item: ItemType, unit: int, has_marks: bool
) -> Outputs:
    attributes = {name: attribute_of(name, settings) for name in signature.names}
    outputs = Outputs(has_marks, [attributes[name] for name in settings])
    for kind in (it for it in signature.outputs if it.item == item):
        if kind.name:
            outputs.truths[attributes[kind.name]] = kind.mark, kind.root
        for name, type in kind.variables:
            mark = kind.mark if kind.mark or kind.name else None
            outputs.names.setdefault(mark, []).append(attributes[name])
            outputs.scales[attributes[name]] = unit if type == "number" else 1
    return outputs
