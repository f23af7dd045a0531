"""The marks and roots that a signature gives to a user's graph."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from gp2_runtime._core.labels import MARK_NAMES
from gp2_runtime._errors import GraphError
from gp2c._compiler.signature import Kind, Signature
from gp2c._graphs.attributed import AttributedGraph
from gp2c._graphs.mapping.marks import flag_codes, read_flags
from gp2c._graphs.mapping.options import AttributeMapping
from gp2c._graphs.mapping.origin import KINDS
from gp2c._messages import Message, Option

Settings = Mapping[str, list[Any]]  # The values of `--set`, by the signature's names.


def attribute_of(name: str, settings: Settings) -> Any:
    """The attribute for one of the signature's names: the last one that is set, or that name."""
    return settings.get(name, [name])[-1]


def _has_fitting_marks(signature: Signature, graph: AttributedGraph) -> bool:
    """True if the attributes `mark` and `root` mark something, and all as the signature wants."""
    try:
        flags = {it: read_flags(graph, it, AttributeMapping(), []) for it in KINDS}
    except GraphError:
        return False
    if not any(any(codes or ()) for each in flags.values() for codes in each.values()):
        return False
    for item in KINDS:
        kinds, size = signature.of(item), len(graph.table(item).keys)
        counts = Counter(zip(*flag_codes(flags[item], size), strict=True))
        has_singles = all(counts[it.mark, it.root] == 1 for it in kinds if it.is_single)
        if not (has_singles and counts.keys() <= {(it.mark, it.root) for it in kinds}):
            return False
    return True


def with_picks(
    signature: Signature, settings: Settings, graph: AttributedGraph, mapping: AttributeMapping
) -> AttributeMapping:
    """Add the nodes that the settings pick for the named kinds."""
    marks, roots, keys = dict(mapping.marks), list(mapping.roots), set(graph.nodes.keys)
    for kind in signature.of("node"):
        nodes = [it for value in settings.get(kind.name, ()) for it in _nodes(value, kind, keys)]
        marks |= dict.fromkeys(nodes, MARK_NAMES[kind.mark])
        roots += nodes if kind.root else []
    return replace(mapping, marks=marks, roots=tuple(roots))


def _nodes(value: Any, kind: Kind, keys: set[Hashable]) -> list[Hashable]:
    """Several nodes may come as a list, or as text with commas."""
    if isinstance(value, str) and not (kind.is_single or value in keys):
        return [name.strip() for name in value.split(",") if name]
    is_many = isinstance(value, tuple) and not (kind.is_single or value in keys)
    return list(value) if is_many or not isinstance(value, Hashable) else [value]


def with_marks(
    signature: Signature, settings: Settings, graph: AttributedGraph, given: AttributeMapping
) -> AttributeMapping:
    """The graph's own marks count if they fit. Otherwise the signature gives them."""
    mapping = with_picks(signature, settings, graph, given)
    is_own = not (mapping.marks or mapping.roots) and _has_fitting_marks(signature, graph)
    if given.ignore_marks is False or (is_own and not given.ignore_marks):
        return replace(mapping, ignore_marks=False)
    for kind in signature.of("node"):
        if kind.name and not (kind.name in settings or given.marks or given.roots):
            option = Option("set", {kind.name: "NODE"})
            raise GraphError(Message(f"the program takes `{kind.text}`", "name it with {}", option))
    usual = signature.usual("node")
    edges = [it for it in signature.of("edge") if it.name]
    return replace(
        mapping,
        mark=given.mark or MARK_NAMES[usual.mark],
        roots=tuple(graph.nodes.keys) if usual.root else mapping.roots,
        ignore_marks=True,
        edge_mark=signature.usual("edge").mark,
        edge_marks={attribute_of(it.name, settings): it.mark for it in edges},
    )
