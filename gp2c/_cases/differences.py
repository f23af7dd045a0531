"""Shows how a graph differs from those expected. Identifiers do not count, so labels name items."""

from collections import Counter

from gp2_runtime._core.labels import format_label
from gp2c._graph import Graph
from gp2c._graphs.rows import rows_of

_MAX_DIFFERENCES = 10
_MAX_ITEMS_SHOWN = 40


def describe_differences(found: Graph, expected: list[Graph]) -> str:
    if len(expected) == 1:
        lines = ["the result is not the expected graph:"]
    else:
        lines = [f"the result is not one of the {len(expected)} graphs; against the nearest:"]
    differences = min((_differences(found, graph) for graph in expected), key=len)
    lines += differences[:_MAX_DIFFERENCES]
    if not differences:
        lines.append("it has the same nodes and edges, but they are joined differently")
    if len(differences) > _MAX_DIFFERENCES:
        lines.append(f"and {len(differences) - _MAX_DIFFERENCES} more")
    return "\n".join([*lines, *shown(found)])


def shown(graph: Graph) -> list[str]:
    """The lines that show a graph, or none if it is large."""
    is_small = len(graph) + len(rows_of(graph)[1]) <= _MAX_ITEMS_SHOWN
    return f"found {graph}".splitlines() if is_small else []


def _differences(found: Graph, wanted: Graph) -> list[str]:
    """List differing nodes, or else edges: every edge at a wrong node would differ too."""
    (nodes, edges), (wanted_nodes, wanted_edges) = _inventory(found), _inventory(wanted)
    ours, theirs = (nodes, wanted_nodes) if nodes != wanted_nodes else (edges, wanted_edges)
    return [*_listed("missing:", theirs - ours), *_listed("extra:  ", ours - theirs)]


def _listed(heading: str, items: Counter[str]) -> list[str]:
    return [
        f"{heading} {item}, {count} times" if count > 1 else f"{heading} {item}"
        for item, count in items.items()
    ]


def _inventory(graph: Graph) -> tuple[Counter[str], Counter[str]]:
    node_rows, edge_rows = rows_of(graph)
    nodes = {
        key: f"{'root ' if root else ''}({format_label(label, mark)})"
        for key, label, mark, root in node_rows.values()
    }
    edges = (
        f"edge {format_label(label, mark)} from {nodes[source]}"
        f" to {'itself' if source == target else nodes[target]}"
        for _, source, target, label, mark in edge_rows
    )
    return Counter(it if it[0] != "(" else f"node {it}" for it in nodes.values()), Counter(edges)
